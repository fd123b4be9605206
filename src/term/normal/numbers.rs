//! A product of powers of numbers, `±Π b^(a·t + c)`. It holds a product's constant and its ratio,
//! and builds neither.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use super::affine::Affine;
use crate::arith::logarithm::{float, log2_big};
use crate::arith::ring_prices::RingPrices;
use crate::error::Result;
use crate::fraction::Fraction;
use crate::job::prices::CALL;
use crate::term::arith::fractions::Lengths;
use crate::term::arith::guard::Guard;
use crate::term::value::range::Interval;
use crate::tuned::arith::long::context::Context;

/// `base^exponent`, for a base above 1 and an exponent that is not always 0.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NumberPower {
    pub base: BigUint,
    pub exponent: Affine,
}

/// The bases are pairwise coprime, so each value is in lowest terms as it stands.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct NumberPowers {
    /// The exponent of −1, with its coefficients taken modulo 2.
    pub sign: Affine,
    pub powers: Vec<NumberPower>,
}

impl NumberPowers {
    /// For x ≠ 0.
    pub fn of(x: &BigInt) -> Self {
        let power = NumberPower {
            base: x.magnitude().clone(),
            exponent: Affine::constant(1),
        };
        Self {
            sign: Affine::constant(x.is_negative()),
            powers: if x.bits() > 1 {
                vec![power]
            } else {
                Vec::new()
            },
        }
    }

    /// For x ≠ 0.
    pub fn of_fraction(x: &Fraction) -> Self {
        let mut numbers = Self::of(x.numer());
        numbers.powers.extend(Self::of(x.denom()).inverse().powers);
        numbers
    }

    pub fn negate(&mut self) {
        self.sign = self.sign.plus_constant(1).parity();
    }

    /// Two bases with a common factor g are replaced by g and by what is left of each. That makes
    /// the product of all the bases smaller, so it comes to an end.
    pub fn multiply(&mut self, other: &Self, guard: &mut Guard) -> Result<()> {
        self.sign = self.sign.plus(&other.sign).parity();
        let mut waiting = other.powers.clone();
        while let Some(mut power) = waiting.pop() {
            if power.base == BigUint::ONE || power.exponent.is_zero() {
                continue;
            }
            let Some((place, common)) = self.first_sharing(&power.base, guard)? else {
                self.powers.push(power);
                continue;
            };
            let mut known = self.powers.remove(place);
            let mut exponent = Affine::default();
            for each in [&mut known, &mut power] {
                let count = guard.cx.remove_powers(&mut each.base, &common)?;
                exponent = exponent.plus(&each.exponent.times(&count.into(), guard)?);
            }
            let shared = NumberPower {
                base: common,
                exponent,
            };
            waiting.extend([shared, known, power]);
        }
        self.powers.sort_unstable();
        Ok(())
    }

    /// The place of the first base that has a factor in common with x, and their gcd.
    fn first_sharing(&self, x: &BigUint, guard: &mut Guard) -> Result<Option<(usize, BigUint)>> {
        for (place, known) in self.powers.iter().enumerate() {
            guard.cx.meter.spend(CALL)?;
            let common = if known.base == *x {
                x.clone()
            } else {
                guard.gcd(&known.base, x)?
            };
            if common != BigUint::ONE {
                return Ok(Some((place, common)));
            }
        }
        Ok(None)
    }

    /// The same bases, each with another exponent.
    fn with_exponents(&self, mut change: impl FnMut(&Affine) -> Result<Affine>) -> Result<Self> {
        let mut powers = Vec::with_capacity(self.powers.len());
        for power in &self.powers {
            let exponent = change(&power.exponent)?;
            if !exponent.is_zero() {
                let base = power.base.clone();
                powers.push(NumberPower { base, exponent });
            }
        }
        let sign = change(&self.sign)?.parity();
        Ok(Self { sign, powers })
    }

    /// The same, for a change that cannot fail.
    fn with_plain_exponents(&self, change: fn(&Affine) -> Affine) -> Self {
        let changed = self.with_exponents(|exponent| Ok(change(exponent)));
        changed.unwrap_or_default()
    }

    /// Its power. Either it or the exponent must be constant.
    pub fn power(&self, exponent: &Affine, guard: &mut Guard) -> Result<Self> {
        self.with_exponents(|own| {
            if own.is_constant() {
                exponent.times(&own.offset, guard)
            } else {
                own.times(&exponent.offset, guard)
            }
        })
    }

    pub fn inverse(&self) -> Self {
        self.with_plain_exponents(Affine::negated)
    }

    /// The constant that it is at this t.
    pub fn at(&self, t: &BigInt, cx: &mut Context) -> Result<Self> {
        self.with_exponents(|exponent| exponent.at(t, cx).map(Affine::constant))
    }

    /// The constant that has each base at its lowest exponent in the interval, and the sign at its
    /// start. Every value there is that constant times a whole number.
    pub fn lowest(&self, interval: &Interval, cx: &mut Context) -> Result<Self> {
        self.with_exponents(|exponent| {
            let lowest_end = interval.ends()[usize::from(exponent.slope.is_negative())];
            exponent.at(lowest_end, cx).map(Affine::constant)
        })
    }

    /// The constant by which each step of t multiplies it.
    pub fn ratio(&self) -> Self {
        self.with_plain_exponents(|exponent| Affine::constant(exponent.slope.clone()))
    }

    /// The constant by which each step of n multiplies it.
    pub fn bound_ratio(&self) -> Self {
        self.with_plain_exponents(|exponent| Affine::constant(exponent.bound.clone()))
    }

    /// The denominator of a constant.
    pub fn denominator(&self) -> Self {
        self.with_plain_exponents(|exponent| {
            Affine::constant((-&exponent.offset).max(BigInt::ZERO))
        })
    }

    /// Whether only its sign may vary.
    pub fn has_constant_magnitude(&self) -> bool {
        self.powers.iter().all(|power| power.exponent.is_constant())
    }

    pub fn is_constant(&self) -> bool {
        self.sign.is_constant() && self.has_constant_magnitude()
    }

    pub fn is_one(&self) -> bool {
        self.sign.is_zero() && self.powers.is_empty()
    }

    /// The value at t = 0.
    pub fn value(&self, guard: &mut Guard) -> Result<Fraction> {
        let is_negative = self.sign.offset.bit(0);
        let mut numerator = BigInt::from(if is_negative { -1 } else { 1 });
        let mut denominator = BigInt::ONE;
        for NumberPower { base, exponent } in &self.powers {
            let held = numerator.bits() + denominator.bits();
            let part = if exponent.offset.is_negative() {
                &mut denominator
            } else {
                &mut numerator
            };
            guard.holding(held, |guard| {
                let power = guard.pow(&base.clone().into(), exponent.offset.magnitude())?;
                *part = if *part == BigInt::ONE {
                    power
                } else {
                    guard.mul(part, &power)?
                };
                Ok::<_, crate::Error>(())
            })?;
        }
        Ok(Fraction::new_raw(numerator, denominator))
    }

    /// The value at t = 0 modulo q, if its denominator has an inverse.
    pub fn modulo(&self, q: &BigUint, cx: &mut Context) -> Result<Option<BigUint>> {
        let is_negative = self.sign.offset.bit(0);
        let mut product = cx.residue(&BigInt::from(if is_negative { -1 } else { 1 }), q)?;
        for NumberPower { base, exponent } in &self.powers {
            let Some(power) = cx.pow_modulo(&base.clone().into(), &exponent.offset, q)? else {
                return Ok(None);
            };
            product = cx.mul_modulo(&product, &power, q)?;
        }
        Ok(Some(product))
    }

    /// The lengths of its value at t = 0.
    pub fn lengths(&self) -> Lengths {
        let each = self.powers.iter().map(|NumberPower { base, exponent }| {
            Lengths::whole(log2_big(base)).power(float(&exponent.offset))
        });
        each.fold(Lengths::default(), Lengths::times)
    }

    /// The price of [`modulo`](Self::modulo).
    pub fn modular_price(&self, prices: RingPrices) -> f64 {
        let each = |NumberPower { base, exponent }: &NumberPower| {
            prices.element(base.bits()).work + prices.power(exponent.offset.bits()) + prices.inverse
        };
        self.powers.iter().map(each).sum()
    }

    /// The bits that it holds.
    pub fn memory(&self) -> f64 {
        let record_bits = 16 * size_of::<NumberPower>() as u64;
        let each = |power: &NumberPower| record_bits + power.base.bits() + power.exponent.bits();
        self.powers.iter().map(each).sum::<u64>() as f64
    }
}
