//! A product of powers `b^(slope·t + offset)`. It holds a summand's constants and its ratio, and
//! builds neither.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};

use crate::arith::long::context::Context;
use crate::arith::long::guard::Guard;
use crate::arith::ring::RingPrices;
use crate::arith::word::logarithm::{float, log2_big};
use crate::engine::sequence::polynomial_tree::Linear;
use crate::error::Result;
use crate::fraction::Unreduced;
use crate::job::prices::CALL;

/// The bases are −1, 0 and pairwise coprime numbers above 1, so each value is in lowest terms as it
/// stands. The exponent of 0 is never negative within the range.
#[derive(Clone, Debug, Default)]
pub struct Scale {
    pub powers: Vec<(BigInt, Linear)>,
}

impl Scale {
    /// For x ≠ 0.
    pub fn of(x: &BigInt) -> Self {
        let bases = [x.signum(), x.abs()]
            .into_iter()
            .filter(|base| *base != BigInt::ONE);
        Self {
            powers: bases.map(|base| (base, Linear::new(0, 1))).collect(),
        }
    }

    pub(crate) fn times(mut self, other: &Self, guard: &mut Guard) -> Result<Self> {
        let mut waiting = other.powers.clone();
        'next: while let Some((base, exponent)) = waiting.pop() {
            let exponent = match base.is_negative() {
                true => Linear::new(exponent.slope.bit(0), exponent.offset.bit(0)),
                false => exponent,
            };
            if base == BigInt::ONE || exponent == Linear::default() {
                continue;
            }
            for (i, (known, _)) in self.powers.iter().enumerate() {
                guard
                    .admit(0.0, 0.0, CALL)
                    .and(guard.cx.meter.spend(CALL))?;
                if *known == base {
                    waiting.push((base, self.powers.swap_remove(i).1.plus(&exponent)));
                    continue 'next;
                } else if !known.is_positive() || !base.is_positive() {
                    continue;
                }
                let common = BigInt::from(guard.gcd(known.magnitude(), base.magnitude())?);
                if common != BigInt::ONE {
                    let (known, its_exponent) = self.powers.swap_remove(i);
                    let [known, base] = [known, base].map(|x| guard.cx.divide_exactly(&x, &common));
                    waiting.extend([
                        (common, its_exponent.plus(&exponent)),
                        (known?, its_exponent),
                        (base?, exponent),
                    ]);
                    continue 'next;
                }
            }
            self.powers.push((base, exponent));
        }
        Ok(self)
    }

    /// Either the scale or the exponent must be constant.
    pub(crate) fn power(&self, by: &Linear, guard: &mut Guard) -> Result<Self> {
        let mut powers = vec![];
        for (base, own) in &self.powers {
            let exponent = if own.is_constant() {
                by.times(&own.offset, guard)?
            } else {
                own.times(&by.offset, guard)?
            };
            powers.push((base.clone(), exponent));
        }
        Self::default().times(&Self { powers }, guard)
    }

    /// For a scale with no base 0.
    pub fn inverse(&self) -> Self {
        Self {
            powers: self
                .powers
                .iter()
                .map(|(base, exponent)| (base.clone(), exponent.negated()))
                .collect(),
        }
    }

    /// The exponent of the base 0, if there is one.
    pub fn zero(&self) -> Option<&Linear> {
        self.powers
            .iter()
            .find(|(base, _)| base.is_zero())
            .map(|(_, exponent)| exponent)
    }

    pub fn is_constant(&self) -> bool {
        self.powers
            .iter()
            .all(|(_, exponent)| exponent.is_constant())
    }

    /// The constant whose exponents are `exponent` of these.
    pub(crate) fn fixed(
        &self,
        mut exponent: impl FnMut(&Linear) -> Result<BigInt>,
    ) -> Result<Self> {
        let powers = self
            .powers
            .iter()
            .map(|(base, line)| Ok((base.clone(), Linear::new(0, exponent(line)?))));
        Ok(Self {
            powers: powers.collect::<Result<_>>()?,
        })
    }

    pub(crate) fn at(&self, t: &BigInt, cx: &mut Context) -> Result<Self> {
        self.fixed(|line| line.at(t, cx))
    }

    /// The constant that each step multiplies it by.
    pub fn ratio(&self) -> Self {
        self.fixed(|line| Ok(line.slope.clone()))
            .unwrap_or_default()
    }

    /// The lengths of the numerator and the denominator at t = 0.
    pub fn bits(&self) -> [f64; 2] {
        let length = |(base, line): &(BigInt, Linear)| {
            log2_big(base.magnitude()) * float(line.offset.magnitude()).min(f64::MAX)
        };
        [false, true].map(|denominator| {
            self.powers
                .iter()
                .filter(|(_, line)| line.offset.is_negative() == denominator)
                .map(length)
                .sum()
        })
    }

    /// The bits that it holds.
    pub fn memory(&self) -> f64 {
        self.powers
            .iter()
            .map(|(base, line)| {
                (base.bits() + line.bits()) as f64 + 32.0 * size_of_val(&self.powers[0]) as f64
            })
            .sum()
    }

    /// The value at t = 0.
    pub(crate) fn value(&self, guard: &mut Guard) -> Result<Unreduced> {
        let mut value = Unreduced::whole(1);
        for (base, Linear { offset, .. }) in &self.powers {
            let held = value.bits();
            let part = if offset.is_negative() && base.is_positive() {
                &mut value.denominator
            } else {
                &mut value.numerator
            };
            let power = guard.holding(held, |guard| guard.pow(base, offset.magnitude()))?;
            *part = if *part == BigInt::ONE {
                power
            } else {
                guard.holding(held, |guard| guard.mul(part, &power))?
            };
        }
        Ok(value)
    }

    /// The product of the bases that are in the denominator at t = 0.
    pub(crate) fn support(&self, cx: &mut Context) -> Result<BigUint> {
        let mut denominator = self
            .powers
            .iter()
            .filter(|(_, line)| line.offset.is_negative());
        denominator.try_fold(BigUint::ONE, |product, (base, _)| {
            cx.mul(&product, base.magnitude())
        })
    }

    /// The value at t = 0 modulo q, if the denominator has an inverse.
    pub(crate) fn modulo(&self, q: &BigUint, cx: &mut Context) -> Result<Option<BigUint>> {
        let mut product = BigUint::ONE % q;
        for (base, line) in &self.powers {
            let Some(power) = cx.pow_modulo(base, &line.offset, q)? else {
                return Ok(None);
            };
            product = cx.mul_modulo(&product, &power, q)?;
        }
        Ok(Some(product))
    }

    /// The price of [`modulo`](Self::modulo), for any t of so many bits.
    pub fn modular_price(&self, t_bits: u64, modulus_bits: u64) -> f64 {
        let prices = RingPrices::new(modulus_bits);
        let each = |line: &Linear| {
            prices.power(line.bits() + if line.is_constant() { 0 } else { t_bits }) + prices.inverse
        };
        self.powers.iter().map(|(_, line)| 4.0 * each(line)).sum()
    }
}
