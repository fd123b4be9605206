//! The domains in which a term is a real number.
//!
//! | Domain | It gives |
//! |---|---|
//! | [`RealValues`] | The value at one k, as a short fraction or else a ball |
//! | [`Trends`] | Bounds on the values along a stretch of k, by which a sum may stop early |
//! | [`Expander`] | The expansion in powers of 1/k, with a bound on its rest |
//!
//! The last two also prove that the term has a value wherever they speak of it. Where they can prove
//! nothing they fail with [`UNKNOWN`].

mod arithmetic;
pub mod ball;
mod bounds;
pub mod decimal;
mod envelope;
pub mod euler_maclaurin;
mod expander;
mod expansion;
pub mod gamma;
mod harmonic;
mod number;
mod taylor;
mod trend;
mod values;

pub use self::arithmetic::{Operations, Reals};
pub use self::envelope::{Envelope, RealStretch};
pub use self::expander::Expander;
pub use self::expansion::Expansion;
pub use self::number::Real;
pub use self::trend::Trends;
pub use self::values::{KEPT_BITS, RealValues, floor};
use crate::error::{Error, Result};
use crate::term::real::ball::TOO_WIDE;

/// No rule applies, or a ball was too wide for one.
pub const UNKNOWN: Error = TOO_WIDE;

/// What was proved, if anything. A part with no value, or one too large to hold, proves nothing.
pub fn if_known<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(Error::Unsettled { .. } | Error::Undefined { .. } | Error::OutOfReach { .. }) => {
            Ok(None)
        }
        Err(Error::Indeterminate { .. }) => Ok(None),
        Err(error) => Err(error),
    }
}
