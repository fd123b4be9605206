//! Terms from numbers and operators.

use alloc::vec;
use core::ops::{Add, Div, Mul, Neg, Sub};

use num_bigint::{BigInt, BigUint};
use num_rational::Ratio;
use num_traits::float::FloatCore;

use super::Term;
use crate::error::{Error, Result};
use crate::integer::Integer;
use crate::integer::convert::to_big;
use crate::term::parse::{Join, Tree};

impl Term {
    /// Extends a sum or a product, or begins one.
    fn joined(self, is_sum: bool, join: Join, other: Self) -> Self {
        Self::within_depth(self.tree.zip(other.tree).map(
            |((left, left_depth), (right, right_depth))| {
                let (mut chain, depth) = match left {
                    Tree::Sum(chain) if is_sum && chain.len() > 1 => (chain, left_depth),
                    Tree::Product(chain) if !is_sum => (chain, left_depth),
                    first => (vec![(Join::Direct, first)], left_depth + 1),
                };
                chain.push((join, right));
                (
                    if is_sum {
                        Tree::Sum(chain)
                    } else {
                        Tree::Product(chain)
                    },
                    depth.max(right_depth + 1),
                )
            },
        ))
    }
}

impl From<&Term> for Term {
    fn from(term: &Term) -> Self {
        term.clone()
    }
}

/// A fraction over any integer type, such as `Ratio<i32>` or `num::BigRational`.
impl<T: Integer> From<Ratio<T>> for Term {
    fn from(x: Ratio<T>) -> Self {
        let numerator = Self::from(to_big(x.numer()));
        if x.denom().is_one() {
            numerator
        } else {
            numerator / to_big(x.denom())
        }
    }
}

/// The exact binary value of a double, so that 0.1 is not quite a tenth. It must be finite.
impl TryFrom<f64> for Term {
    type Error = Error;

    fn try_from(x: f64) -> Result<Self> {
        if !x.is_finite() {
            return Err(Error::InvalidRequest {
                reason: "a double is infinite or not a number",
            });
        }
        let (mantissa, exponent, sign) = FloatCore::integer_decode(x);
        if mantissa == 0 {
            return Ok(0.into());
        }
        let twos = mantissa.trailing_zeros();
        let odd = i64::from(sign) * (mantissa >> twos) as i64;
        Ok(Self::from(odd) * Self::from(2).pow(exponent + twos as i16))
    }
}

impl Neg for Term {
    type Output = Term;

    fn neg(self) -> Term {
        Self::within_depth(self.tree.map(|(tree, depth)| (tree.negated(), depth + 1)))
    }
}

impl Neg for &Term {
    type Output = Term;

    fn neg(self) -> Term {
        -self.clone()
    }
}

macro_rules! integers {
    ($($T:ty),*) => {$(
        impl From<$T> for Term {
            fn from(x: $T) -> Self {
                Self::new(Tree::integer(BigInt::from(x)))
            }
        }
    )*};
}
integers!(
    i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, BigInt, BigUint
);

/// Any integer may stand on the right. Only `i32` may on the left, so that `(2 * k).pow(3)` needs
/// no type to be named.
macro_rules! operators {
    ($($Operator:ident $method:ident $is_sum:literal $join:ident;)*) => {$(
        operators!(@ [T: Into<Term>] $Operator $method $is_sum $join: Term, T);
        operators!(@ [T: Into<Term>] $Operator $method $is_sum $join: &Term, T);
        operators!(@ [] $Operator $method $is_sum $join: i32, Term);
        operators!(@ [] $Operator $method $is_sum $join: i32, &Term);
    )*};
    (@ [$($generics:tt)*] $Operator:ident $method:ident $is_sum:literal $join:ident: $Left:ty, $Right:ty) => {
        impl<$($generics)*> $Operator<$Right> for $Left {
            type Output = Term;

            fn $method(self, other: $Right) -> Term {
                Term::from(self).joined($is_sum, Join::$join, other.into())
            }
        }
    };
}
operators! {
    Add add true Direct;
    Sub sub true Inverse;
    Mul mul false Direct;
    Div div false Inverse;
}
