//! The one way for tests, benchmarks and fuzz targets to reach a route or a back end.
//!
//! Without the `__internals` feature nothing can be forced, and the compiler can see that.

use super::meter::Cost;
use super::options::Options;

/// What a job is made to use.
#[derive(Clone, Copy)]
pub struct Forcing<'a> {
    /// Is asked about the name and the cost of each route on offer. One that it accepts wins over
    /// any that it does not.
    pub route: &'a (dyn Fn(&'static str, Cost) -> bool + Sync),
    /// The place of a back end in `Backend::all()`, where 0 is the fastest.
    #[cfg(feature = "__internals")]
    pub backend: usize,
    /// The length of the recurrence's blocks, in place of the best one.
    pub block_length: Option<u32>,
}

#[cfg(feature = "__internals")]
impl<'a> Forcing<'a> {
    pub fn new(route: &'a (dyn Fn(&'static str, Cost) -> bool + Sync), backend: usize) -> Self {
        Self {
            route,
            backend,
            block_length: None,
        }
    }

    pub fn apply(&'a self, mut options: Options<'a>) -> Options<'a> {
        options.forcing = Some(self);
        options
    }
}

impl Options<'_> {
    #[inline]
    pub(crate) fn forced(&self) -> Option<&Forcing<'_>> {
        self.forcing.filter(|_| cfg!(feature = "__internals"))
    }

    /// Whether a route may be forced. If so, no offer may be left out just to save pricing it.
    #[inline]
    pub(crate) fn is_forcing(&self) -> bool {
        self.forced().is_some()
    }

    pub(crate) fn forced_block_length(&self) -> Option<u32> {
        self.forced()?.block_length
    }

    pub(crate) fn forces(&self, name: &'static str, cost: Cost) -> bool {
        self.forced()
            .is_some_and(|forcing| (forcing.route)(name, cost))
    }
}
