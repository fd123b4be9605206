//! The one way for tests, benchmarks and fuzz targets to reach a route or a back end.
//!
//! Without the `__internals` feature nothing can be forced, and none of this is linked.

use super::meter::Cost;
use super::options::Options;

/// Is told of all the work that a job's meter counts, even beyond the estimate.
#[cfg(feature = "__internals")]
pub(crate) type WorkCounter<'a> = &'a (dyn Fn(f64) + Sync);

/// What a job is made to use.
#[cfg(feature = "__internals")]
#[derive(Clone, Copy)]
pub struct Forcing<'a> {
    /// Is asked about the name and the cost of each route on offer. One that it accepts wins over
    /// any that it does not.
    pub route: &'a (dyn Fn(&'static str, Cost) -> bool + Sync),
    /// The place of a back end in `Backend::all()`, where 0 is the fastest.
    pub backend: usize,
    /// The length of the recurrence's blocks, in place of the best one.
    pub block_length: Option<u32>,
}

#[cfg(feature = "__internals")]
impl<'a> Forcing<'a> {
    pub fn apply(&'a self, mut options: Options<'a>) -> Options<'a> {
        options.forcing = Some(self);
        options
    }
}

#[cfg(feature = "__internals")]
impl Options<'_> {
    /// Whether a route may be forced. If so, no offer may be left out just to save pricing it.
    pub(crate) fn is_forcing(&self) -> bool {
        self.forcing.is_some()
    }

    pub(crate) fn forced_block_length(&self) -> Option<u32> {
        self.forcing?.block_length
    }

    pub(crate) fn forces(&self, name: &'static str, cost: Cost) -> bool {
        self.forcing
            .is_some_and(|forcing| (forcing.route)(name, cost))
    }
}

#[cfg(not(feature = "__internals"))]
impl Options<'_> {
    pub(crate) fn is_forcing(&self) -> bool {
        false
    }

    pub(crate) fn forced_block_length(&self) -> Option<u32> {
        None
    }

    pub(crate) fn forces(&self, _name: &'static str, _cost: Cost) -> bool {
        false
    }
}
