//! Quotients of factorials, such as binomial coefficients, without building what cancels.
//!
//! In `Π x_i!^(e_i)`, the number j occurs to the power `Σ_(x_i ≥ j) e_i`. That power is the same
//! all the way between two neighbouring x, so the product is one of runs of consecutive numbers.
//! For example, `1000!/(998!·2!)` is the run 999·1000 over the run 1·2.
//!
//! Where the runs fill much of the way up to the largest x, it is faster to take each prime's
//! exponent from Legendre's formula. That also gives lowest terms with no gcd.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive, Zero};

use crate::arith::classical;
use crate::arith::logarithm::{float, log2_big};
use crate::error::Result;
use crate::fraction::Fraction;
use crate::job::meter::Cost;
use crate::term::arith::fractions::Lengths;
use crate::term::arith::guard::Guard;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::long::factorial;
use crate::tuned::arith::splitting::split;
use crate::tuned::arith::word::sieve::{Sieve, factorial_valuation, prime_count};

/// The primes are sieved if the runs hold at least this share of the numbers up to the largest.
const DENSE_SHARE: f64 = 1.0 / 16.0;

/// The numbers that building a value holds at once, in lengths of the value.
const COPIES: f64 = 6.0;

/// `(lowest·(lowest + 1)·…)^exponent`, with `count` factors.
#[derive(Clone, Debug)]
pub struct FactorRun {
    pub lowest: BigUint,
    pub count: BigUint,
    pub exponent: BigInt,
}

impl FactorRun {
    fn highest(&self) -> BigUint {
        &self.lowest + &self.count - 1u8
    }

    /// About the length of its product, before the exponent.
    fn bits(&self) -> f64 {
        let highest = self.highest();
        let as_if_all_highest = float(&self.count) * log2_big(&highest);
        if highest.bits() > 32 {
            return as_if_all_highest;
        }
        let difference =
            factorial::bits(float(&highest)) - factorial::bits(float(&self.lowest) - 1.0);
        difference.max(0.0)
    }
}

/// A product of factorials, each to a power of either sign.
#[derive(Clone, Debug, Default)]
pub struct FactorialQuotient {
    /// From the highest down. No exponent is 0.
    pub runs: Vec<FactorRun>,
}

impl FactorialQuotient {
    /// `Π x!^e`, from each x and its e.
    pub fn new(mut factorials: Vec<(BigUint, BigInt)>) -> Self {
        factorials.sort_unstable();
        let mut runs = Vec::new();
        let mut exponent = BigInt::ZERO;
        while let Some((highest, own_exponent)) = factorials.pop() {
            exponent += own_exponent;
            let next = factorials.last().map_or(&BigUint::ZERO, |(x, _)| x);
            if highest > *next && !exponent.is_zero() {
                runs.push(FactorRun {
                    lowest: next + 1u8,
                    count: highest - next,
                    exponent: exponent.clone(),
                });
            }
        }
        Self { runs }
    }

    /// Its value, in lowest terms.
    pub(crate) fn value(&self, guard: &mut Guard) -> Result<Fraction> {
        if let Some(largest) = self.sieve_limit() {
            return self.by_primes(largest, guard);
        }
        let mut numerator = BigInt::ONE;
        let mut denominator = BigInt::ONE;
        for run in &self.runs {
            let part = if run.exponent.is_positive() {
                &mut numerator
            } else {
                &mut denominator
            };
            let product = guard.rising(&run.lowest, &run.count)?;
            let power = guard.pow(&product, run.exponent.magnitude())?;
            *part = guard.mul(part, &power)?;
        }
        guard.fraction(&numerator, &denominator)
    }

    /// The largest factor, if the value is best found from its primes.
    fn sieve_limit(&self) -> Option<u32> {
        let largest = self.runs.first()?.highest().to_u32()?;
        let exponents = || self.runs.iter().map(|run| &run.exponent);
        let can_cancel =
            exponents().any(Signed::is_positive) && exponents().any(Signed::is_negative);
        let is_dense = self.factor_count() >= DENSE_SHARE * f64::from(largest);
        let exponents_are_short = exponents().all(|e| e.bits() < 32);
        (can_cancel && is_dense && exponents_are_short).then_some(largest)
    }

    fn by_primes(&self, largest: u32, guard: &mut Guard) -> Result<Fraction> {
        let cost = self.cost();
        guard.admit(self.lengths().total() / 2.0, 0.0, cost.work)?;
        guard.admit_memory(cost.memory)?;

        // The ends fit 32 bits and the exponents 31, so no prime's exponent overflows.
        let word = |x: &BigUint| x.to_u64().unwrap_or_default();
        let mut powers = [Vec::new(), Vec::new()];
        for p in Sieve::metered(largest, &mut guard.cx.meter)?.primes() {
            let mut exponent = 0;
            for run in &self.runs {
                guard.cx.meter.spend(classical::CALL)?;
                let before = word(&run.lowest) - 1;
                let in_run = factorial_valuation(before + word(&run.count), p.into())
                    - factorial_valuation(before, p.into());
                exponent += i128::from(in_run) * run.exponent.to_i128().unwrap_or_default();
            }
            if exponent != 0 {
                let power = guard.cx.pow(&p.into(), exponent.unsigned_abs() as u64)?;
                powers[usize::from(exponent < 0)].push(power);
            }
        }
        let numerator = product(&powers[0], guard.cx)?;
        let denominator = product(&powers[1], guard.cx)?;
        Ok(Fraction::new_raw(numerator.into(), denominator.into()))
    }

    /// How many numbers the runs hold.
    pub fn factor_count(&self) -> f64 {
        self.runs.iter().map(|run| float(&run.count)).sum()
    }

    /// The lengths of the runs above and below, before anything cancels.
    fn uncancelled(&self) -> Lengths {
        let each = |run: &FactorRun| Lengths::whole(run.bits()).power(float(&run.exponent));
        self.runs
            .iter()
            .map(each)
            .fold(Lengths::default(), Lengths::times)
    }

    /// About the lengths of its value. Where the primes are sieved, nearly all of the shorter part
    /// cancels.
    pub(crate) fn lengths(&self) -> Lengths {
        let uncancelled = self.uncancelled();
        let Some(largest) = self.sieve_limit() else {
            return uncancelled;
        };
        let shorter = uncancelled.numerator.min(uncancelled.denominator);
        let cancelled = (shorter - f64::from(largest) / 4.0).max(0.0);
        Lengths {
            numerator: uncancelled.numerator - cancelled,
            denominator: uncancelled.denominator - cancelled,
        }
    }

    /// The cost of [`value`](Self::value).
    pub fn cost(&self) -> Cost {
        if self.runs.is_empty() {
            return Cost::default();
        }
        let lengths = self.lengths();
        let bits = lengths.total();
        let memory = COPIES * bits + Context::product_memory(bits);
        let Some(largest) = self.sieve_limit() else {
            let shorter = lengths.numerator.min(lengths.denominator);
            let work = factorial::price(self.factor_count(), bits)
                + Context::product_price(bits / 2.0, bits / 2.0)
                + Context::euclid_price(shorter);
            return Cost { work, memory };
        };
        let primes = prime_count(largest.into());
        let work =
            primes * classical::CALL * self.runs.len() as f64 + factorial::price(primes, bits);
        let list_bits = 16.0 * size_of::<BigUint>() as f64 * primes;
        (Sieve::cost(largest.into()) + Cost { work, memory }).holding(list_bits)
    }
}

/// The product of some numbers, as a balanced tree.
fn product(factors: &[BigUint], cx: &mut Context) -> Result<BigUint> {
    if factors.is_empty() {
        return Ok(BigUint::ONE);
    }
    let factor = |_: &mut _, i| Ok(factors[i as usize].clone());
    split(0..factors.len() as u64, cx, &factor, &|cx, a, b| {
        cx.mul(&a, &b)
    })
}

/// `C(a,b) = a(a−1)…(a−b+1)/b!`, for whole numbers of any sign. It is 0 for b < 0.
pub(crate) fn binomial(a: &BigInt, b: &BigInt, guard: &mut Guard) -> Result<BigInt> {
    if b.is_negative() || !a.is_negative() && b > a {
        return Ok(BigInt::ZERO);
    }
    if a.is_negative() {
        // Negating each of the b factors gives C(a,b) = (−1)^b·C(b−a−1, b).
        let magnitude = binomial(&(b - a - 1u8), b, guard)?;
        return Ok(if b.bit(0) { -magnitude } else { magnitude });
    }
    let quotient = FactorialQuotient::new(vec![
        (a.magnitude().clone(), BigInt::ONE),
        (b.magnitude().clone(), -BigInt::ONE),
        (a.magnitude() - b.magnitude(), -BigInt::ONE),
    ]);
    let value = quotient.value(guard)?;
    guard.divide_exactly(value.numer(), value.denom())
}

#[cfg(test)]
#[test]
fn runs_and_primes_give_the_plain_quotient() {
    let cx = &mut Context::default();
    let guard = &mut Guard::new(&crate::Options::new(), cx);
    let mut sieved = Vec::new();
    for factorials in [
        [(400u32, 1i32), (200, -1), (200, -1)],
        [(400, 1), (388, -1), (12, -1)],
        [(400, 1), (387, -1), (13, -1)],
        [(90, -2), (300, 1), (0, 5)],
        [(7, 2), (50, 1), (7, -2)],
    ] {
        let mut expected = Fraction::from(BigInt::ONE);
        for (x, e) in factorials {
            expected *= Fraction::from((1..=x).map(BigInt::from).product::<BigInt>()).pow(e);
        }
        let quotient = FactorialQuotient::new(factorials.map(|(x, e)| (x.into(), e.into())).into());
        assert_eq!(
            quotient.value(guard).unwrap().into_raw(),
            expected.into_raw()
        );
        sieved.push(quotient.sieve_limit().is_some());
    }
    assert_eq!(sieved, [true, false, true, true, false]);
}
