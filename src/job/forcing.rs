//! The one way for tests, benchmarks and fuzz targets to reach a route or a back end.
//!
//! Without the `__internals` feature nothing can be forced, and none of this is linked.

use super::meter::Cost;

/// What a job is made to use.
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
