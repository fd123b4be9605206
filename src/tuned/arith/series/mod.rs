//! Products and quotients of power series.

mod division;
mod kronecker;
pub mod transformed;

pub(crate) use self::division::Series;
pub(crate) use self::kronecker::*;
