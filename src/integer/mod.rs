//! What an integer is.

mod checked;
pub(crate) mod convert;
mod range;

use num_traits::{FromPrimitive, NumAssignRef, ToPrimitive};

pub(crate) use self::checked::Int;
pub use self::range::IndexRange;

/// An integer type that the formulas can run on. It is implemented for every type that has the
/// listed num-traits and num-integer traits, so there is nothing to implement.
///
/// That covers the primitive integers, num-bigint in any version, dashu-int and bnum. A type that
/// owns heap memory is taken to be unbounded. Any other is taken to have a fixed width: each
/// operation on it is checked, and gives [`Error::Overflow`](crate::Error::Overflow) rather than
/// wrap or panic. So a fixed-width type with a destructor is not supported.
///
/// Bounds and [`Method::Auto`](crate::Method::Auto)'s results pass through
/// [`BigInt`](crate::BigInt), as do fixed-width steps of over 128 bits. The work limit does not
/// count those conversions.
///
/// ```
/// use powersum::{Error, Integer, Method, PowerSum};
///
/// fn cubes<T: Integer>(n: T) -> Result<T, Error> {
///     PowerSum::new(Method::Eulerian, 3)?.sum(&n)
/// }
/// assert_eq!(cubes(10u32), Ok(3025));
/// assert_eq!(cubes(10u8), Err(Error::Overflow));
/// ```
pub trait Integer:
    num_integer::Integer + NumAssignRef + FromPrimitive + ToPrimitive + Clone + 'static
{
}

impl<T: num_integer::Integer + NumAssignRef + FromPrimitive + ToPrimitive + Clone + 'static> Integer
    for T
{
}

/// At least the number of bits in `T`, or `None` if it is unbounded.
///
/// The `Checked` and `Bounded` traits would tell, but not every big-integer library has them.
pub(crate) const fn fixed_width<T>() -> Option<u64> {
    if core::mem::needs_drop::<T>() {
        None
    } else {
        Some(8 * size_of::<T>() as u64)
    }
}

/// Whether `T` is too narrow for any form's coefficients of the power m. Past m = 64, the longest
/// of them has more than m bits.
pub(crate) fn surely_overflows<T>(m: u32) -> bool {
    fixed_width::<T>().is_some_and(|width| u64::from(m) > width.max(64))
}

fn is_unsigned<T: Integer>() -> bool {
    T::from_i8(-1).is_none()
}
