//! `Σ_(x=1..N) w(x)/x^m` for whole weights, with no long gcd.
//!
//! Call a prime *small* if it is at most √N, and *large* otherwise. An x has at most one large
//! prime factor.
//!
//! - The terms with none have one short denominator D, the least common multiple of their `x^m`.
//! - The terms with the large prime p have `x = p·j`, where j is below √N. So they add up to
//!   `A_p/(L·p^m)`, where L is a common multiple of those `j^m`, and divides D.
//!
//! The large primes are summed as a tree, in which all denominators are coprime. One of them can
//! cancel only if it divides its own short `A_p`, so only D is left to reduce at the end.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use crate::arith::classical;
use crate::arith::logarithm::float;
use crate::arith::logarithm::{exp2, log2};
use crate::error::{Error, Result};
use crate::fraction::Fraction;
use crate::job::meter::Cost;
use crate::job::prices::NUMBER_BITS;
use crate::term::arith::fractions::Unreduced;
use crate::term::arith::guard::Guard;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::long::factorial;
use crate::tuned::arith::splitting::split;
use crate::tuned::arith::word::sieve::{Sieve, prime_count};

/// The function w.
pub(crate) type HarmonicWeight<'w> = &'w dyn Fn(u32, &mut Context) -> Result<BigInt>;

struct HarmonicSum<'w> {
    m: u64,
    n: u32,
    weight: HarmonicWeight<'w>,
    small_primes: Vec<SmallPrime>,
}

struct SmallPrime {
    p: u32,
    /// `p^m`.
    power: BigInt,
}

/// The harmonic number `1/1^m + … + 1/n^m`.
pub fn number(n: &BigUint, m: &BigUint, guard: &mut Guard) -> Result<Fraction> {
    if *n <= BigUint::ONE {
        return Ok(BigInt::from(n.clone()).into());
    }
    let bits = bits(float(m), float(n));
    let (Ok(n), Ok(m)) = (u32::try_from(n), u64::try_from(m)) else {
        return Err(Error::OutOfReach { bits });
    };
    let cost = cost(m as f64, n.into(), 1.0, 0.0);
    guard.holding(cost.memory as u64, |guard| {
        guard.admit(bits, 0.0, cost.work)
    })?;
    sum(m, n, &|_, _| Ok(BigInt::ONE), guard.cx)
}

/// The sum, in lowest terms.
pub fn sum(m: u64, n: u32, weight: HarmonicWeight, cx: &mut Context) -> Result<Fraction> {
    let primes = primes_up_to(n, cx)?;
    let (small, mut large) = primes.split_at(primes.partition_point(|&p| p <= n / p));
    let mut small_primes = Vec::with_capacity(small.len());
    for &p in small {
        let power = cx.pow(&p.into(), m)?.into();
        small_primes.push(SmallPrime { p, power });
    }
    let harmonic = HarmonicSum {
        m,
        n,
        weight,
        small_primes,
    };

    // The total is D times the sum so far, so its own denominator has only large primes.
    let common = harmonic.common_denominator(n, cx)?;
    let mut total = Unreduced::whole(harmonic.smooth_terms(&common, cx)?);

    // The large primes go an octave at a time, since the higher ones have a shorter L.
    while let Some(&lowest) = large.first() {
        let (octave, higher) = large.split_at(large.partition_point(|&p| p / 2 < lowest));
        total = total.plus(&harmonic.octave_terms(octave, &common, cx)?, cx)?;
        large = higher;
    }

    // Only the small primes can still cancel, and only against D.
    let mut small_product = BigUint::ONE;
    for &p in small {
        small_product = cx.mul(&small_product, &p.into())?;
    }
    let over_common = Unreduced {
        numerator: total.numerator,
        denominator: common,
    };
    let (numerator, small_denominator) = over_common.reduced_by(&small_product, cx)?.into_raw();
    let denominator = cx.mul_signed(&small_denominator, &total.denominator)?;
    Ok(Fraction::new_raw(numerator, denominator))
}

fn primes_up_to(n: u32, cx: &mut Context) -> Result<Vec<u32>> {
    let sieve = Sieve::metered(n, &mut cx.meter)?;
    let mut primes = Vec::with_capacity(prime_count(n.into()) as usize);
    for p in sieve.primes() {
        cx.meter.spend(classical::CALL)?;
        primes.push(p);
    }
    Ok(primes)
}

impl HarmonicSum<'_> {
    /// The least common multiple of `x^m` for each x up to `limit` that has only small primes.
    fn common_denominator(&self, limit: u32, cx: &mut Context) -> Result<BigInt> {
        let mut multiple = BigUint::ONE;
        for &SmallPrime { p, .. } in &self.small_primes {
            let highest_power = p.pow(limit.ilog(p));
            multiple = cx.mul(&multiple, &highest_power.into())?;
        }
        Ok(cx.pow(&multiple, self.m)?.into())
    }

    /// Adds `w(x)·quotient` to `total`.
    fn add(&self, total: &mut BigInt, x: u32, quotient: &BigInt, cx: &mut Context) -> Result<()> {
        cx.meter.spend(classical::pass(quotient.bits() as f64))?;
        let weight = (self.weight)(x, cx)?;
        if weight == BigInt::ONE {
            *total += quotient;
        } else if !weight.is_zero() {
            *total += cx.mul_signed(quotient, &weight)?;
        }
        Ok(())
    }

    /// D times the terms that have only small primes.
    ///
    /// Each x above 1 is its largest prime p times a rest j. The terms of one p are added up as
    /// `w(x)·D/j^m`, and divided by `p^m` once. So a division is needed for each rest, of which
    /// there are far fewer than terms.
    fn smooth_terms(&self, common: &BigInt, cx: &mut Context) -> Result<BigInt> {
        let mut by_prime = vec![BigInt::ZERO; self.small_primes.len()];
        let mut total = BigInt::ZERO;
        self.add(&mut total, 1, common, cx)?;
        self.visit(1, common, 0, &mut by_prime, cx)?;
        for (sum, prime) in by_prime.iter().zip(&self.small_primes) {
            total += cx.divide_exactly(sum, &prime.power)?;
        }
        Ok(total)
    }

    /// Adds `w(p·j)·quotient` to the sum of each small prime p from the `first` on, and goes on to
    /// the rests that are multiples of j. The quotient is `D/j^m`.
    fn visit(
        &self,
        j: u32,
        quotient: &BigInt,
        first: usize,
        by_prime: &mut [BigInt],
        cx: &mut Context,
    ) -> Result<()> {
        let room = self.n / j;
        for (i, SmallPrime { p, power }) in self.small_primes.iter().enumerate().skip(first) {
            if *p > room {
                break;
            }
            self.add(&mut by_prime[i], p * j, quotient, cx)?;
            // p·j is itself a rest only if a prime of at least p still fits beside it.
            if p * p <= room {
                let next_quotient = cx.divide_exactly(quotient, power)?;
                self.visit(p * j, &next_quotient, i, by_prime, cx)?;
            }
        }
        Ok(())
    }

    /// D times the terms of some large primes, which are in rising order and share one L.
    fn octave_terms(&self, primes: &[u32], common: &BigInt, cx: &mut Context) -> Result<Unreduced> {
        let largest_rest = self.n / primes[0];
        let multiple = self.common_denominator(largest_rest, cx)?;
        let mut quotients = Vec::with_capacity(largest_rest as usize);
        for j in 1..=largest_rest {
            let power = cx.pow(&j.into(), self.m)?;
            quotients.push(cx.divide_exactly(&multiple, &power.into())?);
        }
        let single = |cx: &mut Context, i| self.prime_terms(primes[i as usize], &quotients, cx);
        let indices = 0..primes.len() as u64;
        let sum = split(indices, cx, &single, &|cx, low, high| low.plus(&high, cx))?;
        let scale = cx.divide_exactly(common, &multiple)?;
        Ok(Unreduced {
            numerator: cx.mul_signed(&sum.numerator, &scale)?,
            denominator: sum.denominator,
        })
    }

    /// `A_p/p^m` in lowest terms, from the quotients `L/j^m`.
    fn prime_terms(&self, p: u32, quotients: &[BigInt], cx: &mut Context) -> Result<Unreduced> {
        let mut numerator = BigInt::ZERO;
        for (j, quotient) in (1..=self.n / p).zip(quotients) {
            self.add(&mut numerator, p * j, quotient, cx)?;
        }
        let leaf = Unreduced {
            numerator,
            denominator: cx.pow(&p.into(), self.m)?.into(),
        };
        if (leaf.numerator.magnitude() % p).is_zero() {
            leaf.reduced_by(&p.into(), cx).map(Unreduced::from)
        } else {
            Ok(leaf)
        }
    }
}

/// About the length of the denominator. By the prime number theorem, `lcm(1..N)` is near `e^N`.
pub fn bits(m: f64, n: f64) -> f64 {
    core::f64::consts::LOG2_E * m * (n - 1.0)
}

/// The cost of [`sum`], where a weight has so many bits and such a price.
pub fn cost(m: f64, n: f64, weight_bits: f64, weight_price: f64) -> Cost {
    /// The smooth terms have about N to this power of rests.
    const RESTS_EXPONENT: f64 = 0.67;
    /// A sum of two fractions takes this many products.
    const FRACTION_PRODUCTS: f64 = 3.0;
    /// The tree is priced as a product of this many factors for each prime.
    const FACTORS_PER_PRIME: f64 = 3.0;
    /// The two parts of the total, of an octave and of their sum, in lengths of the result.
    const COPIES: f64 = 8.0;

    let root = exp2(log2(n) / 2.0);
    let result_bits = bits(m, n) + weight_bits;
    // D has each small prime about twice, where the common multiple up to √N has it once.
    let common_bits = 2.0 * bits(m, root + 1.0) + weight_bits;
    let power_bits = m * log2(n);

    let weighting = if weight_bits > 0.0 {
        classical::product(common_bits, weight_bits)
    } else {
        0.0
    };
    let term = weight_price + classical::pass(common_bits / 2.0) + weighting;
    // Besides one for each rest, the octaves' quotients take √N + √N/2 + … divisions.
    let divisions = exp2(log2(n) * RESTS_EXPONENT) + 2.0 * root;
    let dividing = divisions * Context::division_price(common_bits, power_bits / 2.0);
    let factors = FACTORS_PER_PRIME * prime_count(n);
    let tree = FRACTION_PRODUCTS * factorial::price(factors, result_bits);

    // The short numbers are an octave's quotients, the small primes' sums, and the visit's stack.
    let short_numbers = (root / 2.0 + prime_count(root) + log2(n)) * (common_bits + NUMBER_BITS);
    let adding = Cost {
        work: n * term + dividing + tree,
        memory: short_numbers + COPIES * result_bits + Context::dot_memory(result_bits),
    };
    let primes_bits = f64::from(u32::BITS) * prime_count(n);
    (Sieve::cost(n) + adding).holding(primes_bits)
}
