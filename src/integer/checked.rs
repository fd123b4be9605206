//! Arithmetic that reads like the formula, and cannot go wrong in silence.

use core::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use super::convert::{from_big, to_big};
use super::{Integer, fixed_width, is_unsigned};
use crate::error::{Error, Result};

/// A `T`, or the first fault met in computing it. Like a NaN, a fault spreads to all that uses it.
///
/// `/` is exact division by a positive number: a remainder is a fault. The right operand of any
/// operator may be an `Int`, a reference to one, or a `u64`. An owned left operand is reused in
/// place.
#[derive(Clone, Debug)]
pub struct Int<T>(core::result::Result<T, Fault>);

/// The errors that arithmetic can meet. It is far smaller than an [`Error`], and can be copied.
#[derive(Clone, Copy, Debug)]
enum Fault {
    Overflow,
    Negative,
    Inexact,
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Overflow => Self::Overflow,
            Fault::Negative => Self::NeedsSign,
            Fault::Inexact => Self::INEXACT,
        }
    }
}

#[derive(Clone, Copy)]
enum Operation {
    Add,
    Sub,
    Mul,
    Div,
}

impl<T: Integer> Int<T> {
    pub fn new(value: T) -> Self {
        Self(Ok(value))
    }

    pub fn into_value(self) -> Result<T> {
        Ok(self.0?)
    }

    pub fn value(&self) -> Result<&T> {
        self.0.as_ref().map_err(|&fault| fault.into())
    }

    /// The smaller of `limit` and this value, which is not negative.
    pub fn at_most(&self, limit: u64) -> u64 {
        self.value()
            .ok()
            .and_then(T::to_u64)
            .map_or(limit, |value| value.min(limit))
    }

    /// The remainder of this value, which is not negative, by a positive divisor.
    pub fn remainder(&self, divisor: u64) -> Result<u64> {
        let divisor = Self::from(divisor).into_value()?;
        self.value()?
            .mod_floor(&divisor)
            .to_u64()
            .ok_or(Error::Overflow)
    }

    /// With 0^0 = 1.
    pub fn pow(&self, exponent: u32) -> Self {
        let Some(top) = exponent.checked_ilog2() else {
            return 1.into();
        };
        let mut power = self.clone();
        for bit in (0..top).rev() {
            power = &power * &power;
            if exponent >> bit & 1 == 1 {
                power *= self;
            }
        }
        power
    }

    /// Applies an operation in place. Where both sides hold a fault, the left one is kept.
    #[inline]
    fn apply(&mut self, operation: Operation, other: &Self) {
        let outcome = match (&mut self.0, &other.0) {
            (Ok(a), Ok(b)) => operation.apply(a, b),
            (Ok(_), &Err(fault)) => Err(fault),
            (Err(_), _) => Ok(()),
        };
        if let Err(fault) = outcome {
            self.0 = Err(fault);
        }
    }
}

impl Operation {
    /// Sets `a` to `a ∘ b`. Only an unbounded type is trusted with its own operators.
    #[inline]
    fn apply<T: Integer>(self, a: &mut T, b: &T) -> core::result::Result<(), Fault> {
        match self {
            Self::Div if *b <= T::zero() => return Err(Fault::Inexact),
            Self::Div if b.is_one() => {}
            Self::Div => match a.div_rem(b) {
                (quotient, remainder) if remainder.is_zero() => *a = quotient,
                _ => return Err(Fault::Inexact),
            },
            Self::Sub if *a < *b && is_unsigned::<T>() => return Err(Fault::Negative),
            _ if fixed_width::<T>().is_some() => *a = self.checked(a, b).ok_or(Fault::Overflow)?,
            Self::Add => *a += b,
            Self::Sub => *a -= b,
            Self::Mul => *a *= b,
        }
        Ok(())
    }

    /// A sum, difference or product that cannot wrap: in 128 bits if they suffice, or else in a
    /// `BigInt`.
    fn checked<T: Integer>(self, a: &T, b: &T) -> Option<T> {
        let narrow = a.to_i128().zip(b.to_i128()).and_then(|(a, b)| match self {
            Self::Add => a.checked_add(b),
            Self::Sub => a.checked_sub(b),
            _ => a.checked_mul(b),
        });
        narrow.and_then(T::from_i128).or_else(|| {
            let mut wide = to_big(a);
            self.apply(&mut wide, &to_big(b)).ok()?;
            from_big(wide).ok()
        })
    }
}

impl<T: Integer> From<u64> for Int<T> {
    fn from(value: u64) -> Self {
        Self(T::from_u64(value).ok_or(Fault::Overflow))
    }
}

impl<T: Integer> Neg for Int<T> {
    type Output = Self;

    fn neg(self) -> Self {
        Self::from(0) - self
    }
}

/// Gives an operator each of its forms, all by way of `Int::apply`.
macro_rules! operator {
    ($Operator:ident $method:ident, $Assign:ident $assign:ident) => {
        impl<T: Integer> $Assign<&Self> for Int<T> {
            fn $assign(&mut self, other: &Self) {
                self.apply(Operation::$Operator, other);
            }
        }

        impl<T: Integer> $Assign for Int<T> {
            fn $assign(&mut self, other: Self) {
                self.$assign(&other);
            }
        }

        impl<T: Integer> $Assign<u64> for Int<T> {
            fn $assign(&mut self, other: u64) {
                self.$assign(&Self::from(other));
            }
        }

        impl<T: Integer, Other> $Operator<Other> for Int<T>
        where
            Self: $Assign<Other>,
        {
            type Output = Self;

            fn $method(mut self, other: Other) -> Self {
                self.$assign(other);
                self
            }
        }

        impl<T: Integer, Other> $Operator<Other> for &Int<T>
        where
            Int<T>: $Assign<Other>,
        {
            type Output = Int<T>;

            fn $method(self, other: Other) -> Int<T> {
                self.clone().$method(other)
            }
        }
    };
}

operator!(Add add, AddAssign add_assign);
operator!(Sub sub, SubAssign sub_assign);
operator!(Mul mul, MulAssign mul_assign);
operator!(Div div, DivAssign div_assign);

#[cfg(test)]
mod tests {
    use num_bigint::{BigInt, BigUint};

    use super::*;

    #[test]
    fn a_remainder_is_a_fault_that_spreads() {
        let inexact = Int::<BigInt>::from(7) / 2;
        assert_eq!(
            (Int::from(1) + inexact * 2).into_value(),
            Err(Error::INEXACT)
        );
        assert_eq!((Int::<u8>::from(7) / 0).into_value(), Err(Error::INEXACT));
        assert_eq!((Int::<u8>::from(8) / 2).into_value(), Ok(4));
    }

    #[test]
    fn each_type_stops_at_its_own_edge() {
        assert_eq!((Int::new(u128::MAX - 1) + 1).into_value(), Ok(u128::MAX));
        assert_eq!((Int::new(u128::MAX) + 1).into_value(), Err(Error::Overflow));
        assert_eq!((Int::new(i128::MIN / 2) * 2).into_value(), Ok(i128::MIN));
        assert_eq!((-Int::new(i128::MIN)).into_value(), Err(Error::Overflow));
        assert_eq!((Int::new(-127i8) - 2).into_value(), Err(Error::Overflow));
        assert_eq!((Int::new(1u64) - 2).into_value(), Err(Error::NeedsSign));
        assert_eq!(
            (Int::new(BigUint::ONE) - 2).into_value(),
            Err(Error::NeedsSign)
        );
    }
}
