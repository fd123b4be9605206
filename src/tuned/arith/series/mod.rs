//! Products and quotients of power series.

mod division;
mod kronecker;
pub mod transformed;

pub(crate) use self::division::Series;
pub use self::kronecker::{cost, memory};
pub(crate) use self::kronecker::{mul, power};
