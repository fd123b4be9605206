//! A product of powers of distinct bases, in one fixed order.

use alloc::vec::Vec;
use core::ops::Deref;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::error::Result;
use crate::term::arith::guard::Guard;

/// `base^exponent`, where the exponent is not 0.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Power<Base> {
    pub base: Base,
    pub exponent: BigInt,
}

/// The powers are sorted by their bases, so two equal products compare as equal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Powers<Base>(Vec<Power<Base>>);

impl<Base> Default for Powers<Base> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<Base> Deref for Powers<Base> {
    type Target = [Power<Base>];

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<Base: Clone + Ord> Powers<Base> {
    /// Multiplies by `base^exponent`.
    pub fn multiply(&mut self, base: &Base, exponent: &BigInt) {
        match self.0.binary_search_by(|power| power.base.cmp(base)) {
            Ok(place) => {
                self.0[place].exponent += exponent;
                if self.0[place].exponent.is_zero() {
                    self.0.remove(place);
                }
            }
            Err(_) if exponent.is_zero() => {}
            Err(place) => {
                let power = Power {
                    base: base.clone(),
                    exponent: exponent.clone(),
                };
                self.0.insert(place, power);
            }
        }
    }

    pub fn multiply_all(&mut self, other: &Self) {
        for power in other.iter() {
            self.multiply(&power.base, &power.exponent);
        }
    }

    /// 0 if it has no such base.
    pub fn exponent_of(&self, base: &Base) -> &BigInt {
        let place = self.0.binary_search_by(|power| power.base.cmp(base));
        place.map_or(&BigInt::ZERO, |place| &self.0[place].exponent)
    }

    /// Its m-th power, for m ≠ 0.
    pub fn power(&self, m: &BigInt, guard: &mut Guard) -> Result<Self> {
        let mut raised = self.clone();
        for power in &mut raised.0 {
            power.exponent = guard.mul(&power.exponent, m)?;
        }
        Ok(raised)
    }

    pub fn inverse(&self) -> Self {
        let mut inverse = self.clone();
        for power in &mut inverse.0 {
            power.exponent = -core::mem::take(&mut power.exponent);
        }
        inverse
    }

    /// The powers whose exponents are positive.
    pub fn numerator(&self) -> Self {
        let positive = self.iter().filter(|power| power.exponent.is_positive());
        Self(positive.cloned().collect())
    }

    /// The others, with their exponents made positive.
    pub fn denominator(&self) -> Self {
        self.inverse().numerator()
    }

    pub fn has_denominator(&self) -> bool {
        self.iter().any(|power| power.exponent.is_negative())
    }
}
