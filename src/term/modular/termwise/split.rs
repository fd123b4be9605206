//! Numbers as a fraction of units, times powers of the [shared factors](super::shared_factors).

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive};

use super::counters::Counter;
use super::evaluator::RingFraction;
use super::shared_factors::{Discovery, SharedFactors};
use crate::error::Error;
use crate::term::arith::factorial_quotient::FactorRun;
use crate::term::arith::guard::Guard;
use crate::term::normal::NumberPowers;
use crate::tuned::arith::ring::Ring;
use crate::tuned::arith::word::step_count;

/// Why an attempt stops.
pub enum Stop {
    Restart(Discovery),
    Failure(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failure(error)
    }
}

pub type Attempted<T> = Result<T, Stop>;

/// Which divisors are tested for a factor of Q. A test takes a gcd, and so is slow.
#[derive(Clone, Copy, PartialEq)]
pub enum Testing {
    /// Only the product of a whole batch of them.
    TheirProduct,
    EachDivisor,
}

/// Takes a batch the quick way, and again with each divisor tested if that leaves a doubt. `batch`
/// moves `state` on, and gives `None` if the product of its divisors is not a unit.
pub fn twice_if_need_be<State: Clone, T>(
    state: &mut State,
    mut batch: impl FnMut(&mut State, Testing) -> Attempted<Option<T>>,
) -> Attempted<T> {
    let start = state.clone();
    match batch(state, Testing::TheirProduct) {
        Ok(Some(value)) => Ok(value),
        // A term that seems to have no residue may only follow a divisor that was no unit.
        Ok(None) | Err(Stop::Failure(Error::Undefined { .. })) => {
            *state = start;
            Ok(batch(state, Testing::EachDivisor)?.ok_or(Error::NO_INVERSE)?)
        }
        Err(stop) => Err(stop),
    }
}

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

    /// Multiplies by the magnitudes of some factors, none of which is 0.
    pub fn multiply(
        &self,
        number: &mut SplitNumber<R::Element>,
        factors: &Counter,
        testing: Testing,
        guard: &mut Guard,
    ) -> Attempted<()> {
        let ring = self.ring;
        let lowest = factors.differences[0].magnitude();
        let exponent = &factors.exponent;
        let mut product = None;
        for i in 0..factors.count {
            guard.cx.meter.spend(self.factor_price)?;
            let mut factor = if i == 0 { lowest.clone() } else { lowest + i };
            self.shared
                .remove_from(&mut factor, exponent, &mut number.valuations, guard.cx)?;
            if testing == Testing::EachDivisor && exponent.is_negative() {
                let common = guard.cx.gcd(&factor, self.q)?;
                if common != BigUint::ONE {
                    return Err(Stop::Restart(Discovery::Factor(common)));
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
        &self,
        numbers: &NumberPowers,
        guard: &mut Guard,
    ) -> Attempted<SplitNumber<R::Element>> {
        let mut number = self.one();
        if numbers.sign.offset.bit(0) {
            self.negate(&mut number);
        }
        for power in &numbers.powers {
            let factor = Counter::fixed(power.base.clone(), 1, power.exponent.offset.clone());
            self.multiply(&mut number, &factor, Testing::EachDivisor, guard)?;
        }
        Ok(number)
    }

    /// As [`multiply`](Self::multiply), for a run of any length, whose divisors are tested in
    /// batches.
    pub fn multiply_by_long_run(
        &self,
        number: &mut SplitNumber<R::Element>,
        run: &FactorRun,
        guard: &mut Guard,
    ) -> Attempted<()> {
        const FACTORS_IN_A_BATCH: u64 = 4096;

        let count = step_count(&run.count)?;
        for done in (0..count).step_by(FACTORS_IN_A_BATCH as usize) {
            let length = FACTORS_IN_A_BATCH.min(count - done);
            let batch = Counter::fixed(&run.lowest + done, length, run.exponent.clone());
            twice_if_need_be(number, |number, testing| {
                self.multiply(number, &batch, testing, guard)?;
                Ok(match &number.units.denominator {
                    Some(divisors) => self.is_unit(divisors, guard)?.then_some(()),
                    None => Some(()),
                })
            })?;
        }
        Ok(())
    }
}
