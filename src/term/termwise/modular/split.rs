//! Numbers as a fraction of units, times powers of the [shared factors](super::shared_factors).

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive};

use super::evaluator::RingFraction;
use super::shared_factors::{SharedFactors, Surprise};
use crate::arith::long::guard::Guard;
use crate::arith::ring::Ring;
use crate::error::Error;
use crate::term::normal::NumberPowers;

/// Why an attempt stops.
pub enum Setback {
    Surprise(Surprise),
    Failure(Error),
}

impl From<Error> for Setback {
    fn from(error: Error) -> Self {
        Self::Failure(error)
    }
}

pub type Attempted<T> = Result<T, Setback>;

/// `units·Π base^valuation`, over the shared factors.
#[derive(Clone)]
pub struct SplitNumber<E> {
    pub units: RingFraction<E>,
    pub valuations: Vec<BigInt>,
}

/// Multiplies split numbers by integers.
pub struct Splitter<'s, R> {
    pub ring: &'s R,
    pub q: &'s BigUint,
    pub shared: &'s SharedFactors,
    /// The price of taking in one integer.
    pub factor_price: f64,
    /// Whether each divisor is tested for a factor of Q. That is slow, so it is done only to find
    /// the cause once a whole batch has failed the test.
    pub is_careful: bool,
}

impl<R: Ring> Splitter<'_, R> {
    pub fn one(&self) -> SplitNumber<R::Element> {
        SplitNumber {
            units: RingFraction::whole(self.ring.small(1)),
            valuations: vec![BigInt::ZERO; self.shared.0.len()],
        }
    }

    pub fn is_unit(&self, x: &R::Element, guard: &mut Guard) -> Result<bool, Error> {
        self.ring.finish()?;
        Ok(guard.cx.gcd(&self.ring.value(x), self.q)? == BigUint::ONE)
    }

    pub fn negate(&self, number: &mut SplitNumber<R::Element>) {
        number.units.numerator = self
            .ring
            .sub_cold(&self.ring.small(0), &number.units.numerator);
    }

    /// Multiplies by `(lowest·(lowest + 1)·…)^exponent`, with `count` ≥ 1 factors above 0.
    pub fn multiply(
        &self,
        number: &mut SplitNumber<R::Element>,
        lowest: &BigUint,
        count: u64,
        exponent: &BigInt,
        guard: &mut Guard,
    ) -> Attempted<()> {
        let ring = self.ring;
        let mut product = None;
        for i in 0..count {
            guard.cx.meter.spend(self.factor_price)?;
            let mut factor = if i == 0 { lowest.clone() } else { lowest + i };
            self.shared
                .remove_from(&mut factor, exponent, &mut number.valuations, guard.cx)?;
            if self.is_careful && exponent.is_negative() {
                let common = guard.cx.gcd(&factor, self.q)?;
                if common != BigUint::ONE {
                    return Err(Setback::Surprise(Surprise::Factor(common)));
                }
            }
            let unit = match factor.to_u64() {
                Some(word) => ring.small(word),
                None => ring.element(&factor.into(), guard.cx)?,
            };
            product = Some(match product {
                Some(product) => ring.mul(&product, &unit),
                None => unit,
            });
        }
        let Some(mut power) = product else {
            return Ok(());
        };
        if exponent.bits() != 1 {
            power = ring.pow(&power, exponent.magnitude(), &mut guard.cx.meter)?;
        }
        if exponent.is_negative() {
            number.units.divide_by(&power, ring);
        } else {
            number.units.numerator = ring.mul(&number.units.numerator, &power);
        }
        Ok(())
    }

    /// A constant, with each divisor tested.
    pub fn of_numbers(
        &mut self,
        numbers: &NumberPowers,
        guard: &mut Guard,
    ) -> Attempted<SplitNumber<R::Element>> {
        let mut number = self.one();
        if numbers.sign.offset.bit(0) {
            self.negate(&mut number);
        }
        self.is_careful = true;
        for power in &numbers.powers {
            self.multiply(&mut number, &power.base, 1, &power.exponent.offset, guard)?;
        }
        self.is_careful = false;
        Ok(number)
    }

    /// As [`multiply`](Self::multiply), for a run of any length, whose divisors are tested in
    /// batches.
    pub fn multiply_by_long_run(
        &mut self,
        number: &mut SplitNumber<R::Element>,
        lowest: &BigUint,
        count: u64,
        exponent: &BigInt,
        guard: &mut Guard,
    ) -> Attempted<()> {
        const BATCH: u64 = 4096;

        let mut done = 0;
        while done < count {
            let length = BATCH.min(count - done);
            let lowest = lowest + done;
            self.multiply(number, &lowest, length, exponent, guard)?;
            if let Some(denominator) = &number.units.denominator
                && !self.is_unit(denominator, guard)?
            {
                // Going over the batch again stops at the divisor that is to blame.
                self.is_careful = true;
                self.multiply(number, &lowest, length, exponent, guard)?;
                return Err(Error::NO_INVERSE.into());
            }
            done += length;
        }
        Ok(())
    }
}
