//! `Σ_(x=1..N) w(x)/x^m` for whole weights, with no long gcd.
//!
//! Each x is its largest prime factor p times a rest j. For `p ≤ √N`, all such terms have one short
//! denominator D. For a larger p, j is below √N, so its terms add up to `A_p/(L·p^m)` where L
//! divides D. Those primes are summed as a tree over coprime denominators, and one can cancel only
//! if it divides its own short `A_p`.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use crate::arith::lanes::Backend;
use crate::arith::long::context::Context;
use crate::arith::long::factorial;
use crate::arith::word::classical;
use crate::arith::word::logarithm::{exp2, log2};
use crate::arith::word::sieve::{Sieve, prime_count};
use crate::error::Result;
use crate::fraction::{Fraction, Unreduced};
use crate::job::meter::Cost;
use crate::job::prices::NUMBER_BITS;

pub(crate) type Weight<'w> = &'w dyn Fn(u32, &mut Context) -> Result<BigInt>;

struct Harmonic<'w> {
    m: u64,
    n: u32,
    weight: Weight<'w>,
    /// The primes up to √N, and their powers.
    small: Vec<(u32, BigInt)>,
}

/// In lowest terms.
pub fn sum(m: u64, n: u32, weight: Weight, cx: &mut Context) -> Result<Fraction> {
    let (sieve, mut primes) = (
        Sieve::metered(n, &mut cx.meter)?,
        Vec::with_capacity(prime_count(n.into()) as usize),
    );
    for p in sieve.primes() {
        cx.meter.spend(classical::CALL).map(|()| primes.push(p))?;
    }
    drop(sieve);
    let (small, mut large) = primes.split_at(primes.partition_point(|&p| p <= n / p));
    let small = small
        .iter()
        .map(|&p| Ok((p, cx.pow(&p.into(), m)?.into())))
        .collect::<Result<_>>()?;
    let job = Harmonic {
        m,
        n,
        weight,
        small,
    };

    let common = job.denominator(n, cx)?;
    let mut total = Unreduced::whole(job.smooth(&common, cx)?);
    // An octave of primes at a time, since the higher ones have a shorter L.
    while let Some(&lowest) = large.first() {
        let octave = large
            .split_off(..large.partition_point(|&p| p / 2 < lowest))
            .unwrap_or_default();
        let own = job.denominator(n / lowest, cx)?;
        let quotient = |j: u32| {
            cx.pow(&j.into(), m)
                .and_then(|power| cx.divide_exactly(&own, &power.into()))
        };
        let quotients = (1..=n / lowest).map(quotient).collect::<Result<Vec<_>>>()?;
        let (sum, scale) = (
            job.tree(octave, &quotients, cx)?,
            cx.divide_exactly(&common, &own)?,
        );
        total = total.plus(
            &Unreduced {
                numerator: cx.mul_signed(&sum.numerator, &scale)?,
                ..sum
            },
            cx,
        )?;
    }
    let support: BigUint = job
        .small
        .iter()
        .try_fold(BigUint::ONE, |all, &(p, _)| cx.mul(&all, &p.into()))?;
    let short = Unreduced {
        numerator: total.numerator,
        denominator: common,
    }
    .reduced_by(&support, cx)?
    .into_raw();
    Ok(Fraction::new_raw(
        short.0,
        cx.mul_signed(&short.1, &total.denominator)?,
    ))
}

impl Harmonic<'_> {
    /// The least common multiple of `x^m` for each x up to `limit` that has only small primes.
    fn denominator(&self, limit: u32, cx: &mut Context) -> Result<BigInt> {
        let mut powers = self.small.iter().map(|&(p, _)| p.pow(limit.ilog(p)));
        let multiple = powers.try_fold(BigUint::ONE, |all, power| cx.mul(&all, &power.into()))?;
        Ok(cx.pow(&multiple, self.m)?.into())
    }

    /// Adds `w(x)·quotient`.
    fn add(&self, total: &mut BigInt, x: u32, quotient: &BigInt, cx: &mut Context) -> Result<()> {
        cx.meter.spend(classical::pass(quotient.bits() as f64))?;
        match (self.weight)(x, cx)? {
            weight if weight == BigInt::ONE => *total += quotient,
            weight if weight.is_zero() => {}
            weight => *total += cx.mul_signed(quotient, &weight)?,
        }
        Ok(())
    }

    /// D times the terms that have only small primes.
    fn smooth(&self, common: &BigInt, cx: &mut Context) -> Result<BigInt> {
        let (mut by_prime, mut total) = (vec![BigInt::ZERO; self.small.len()], BigInt::ZERO);
        self.add(&mut total, 1, common, cx)?;
        self.visit(1, common, 0, &mut by_prime, cx)?;
        for (sum, (_, power)) in by_prime.iter().zip(&self.small) {
            total += cx.divide_exactly(sum, power)?;
        }
        Ok(total)
    }

    /// Adds `w(p·j)·D/j^m` to the sum of each p from the `first` on, and goes on to the rests that
    /// are multiples of j.
    fn visit(
        &self,
        j: u32,
        quotient: &BigInt,
        first: usize,
        by_prime: &mut [BigInt],
        cx: &mut Context,
    ) -> Result<()> {
        let room = self.n / j;
        for (i, (p, power)) in self
            .small
            .iter()
            .enumerate()
            .skip(first)
            .take_while(|(_, (p, _))| *p <= room)
        {
            self.add(&mut by_prime[i], p * j, quotient, cx)?;
            if p * p <= room {
                self.visit(p * j, &cx.divide_exactly(quotient, power)?, i, by_prime, cx)?;
            }
        }
        Ok(())
    }

    /// `Σ A_p/p^m` in lowest terms, from each `L/j^m`.
    fn tree(&self, primes: &[u32], quotients: &[BigInt], cx: &mut Context) -> Result<Unreduced> {
        let &[p] = primes else {
            let (low, high) = primes.split_at(primes.len() / 2);
            return self
                .tree(low, quotients, cx)?
                .plus(&self.tree(high, quotients, cx)?, cx);
        };
        let mut numerator = BigInt::ZERO;
        for (j, quotient) in (1..=self.n / p).zip(quotients) {
            self.add(&mut numerator, p * j, quotient, cx)?;
        }
        let leaf = Unreduced {
            denominator: cx.pow(&p.into(), self.m)?.into(),
            numerator,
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
pub fn cost(m: f64, n: f64, (weight_bits, weight_price): (f64, f64), backend: Backend) -> Cost {
    let (root, all) = (exp2(log2(n) / 2.0), bits(m, n) + weight_bits);
    let (common, power) = (2.0 * bits(m, root + 1.0) + weight_bits, m * log2(n));
    let term = weight_price
        + classical::pass(common / 2.0)
        + if weight_bits > 0.0 {
            classical::product(common, weight_bits)
        } else {
            0.0
        };
    // There are about N^(2/3) rests.
    let divisions =
        (exp2(log2(n) * 0.67) + 2.0 * root) * Context::division_price(backend, common, power / 2.0);
    let tree = 3.0 * factorial::price(3.0 * prime_count(n), all, backend);
    let rows = (root / 2.0 + prime_count(root) + log2(n)) * (common + NUMBER_BITS);
    let sums = rows + 8.0 * all + Context::product_memory(backend, all);
    (Sieve::cost(n)
        + Cost {
            work: n * term + divisions + tree,
            memory: sums,
        })
    .holding(32.0 * prime_count(n))
}
