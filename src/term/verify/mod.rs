//! A second opinion on the sum of a term, modulo Q or modulo fresh primes.
//!
//! A [`Witness`] gives the values. A short range is added up. A sum of polynomials
//! times ratios has the generating function `N(x)/Π (1 − r·x)^(d+1)`, so its first values fix N,
//! and two more test the ratios and degrees. Each fold divides that by 1 − x. The coefficient of
//! `x^(T−1)` is then found by halving T, as A. Bostan and R. Mori describe. No route computes a sum
//! in this way.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};

use super::naive::{self, Naive};
use super::normal::{self, Group};
use super::steps::Steps;
use super::termwise::{modulo, sample};
use crate::arith::lanes::Backend;
use crate::arith::long::context::Context;
use crate::arith::long::guard::Guard;
use crate::arith::ring::RingPrices;
use crate::arith::series;
use crate::arith::word::logarithm::{float, log2};
use crate::engine::choice::{Offer, TERM_BY_TERM};
use crate::engine::sequence::polynomial_tree::Linear;
use crate::error::{Error, Result};
use crate::fraction::Fraction;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::parse::{Join, Tree};
use crate::sum::Verification;

/// Primes that no route uses, as their distances below 2^64. Some are to spare, in case a
/// denominator has one.
const FRESH_PRIMES: [u64; 6] = [59, 83, 95, 179, 189, 257];

/// Values beyond those that fix N.
const EXTRA: usize = 2;

/// The code that gives the terms for a check. It must not be the code that computed the sum.
#[derive(Clone, Copy)]
pub enum Witness {
    /// The naive oracle, which checks the routes.
    Oracle,
    /// The route that adds residues term by term, which checks the oracle.
    Routes,
}

impl Witness {
    fn sum(self, tree: &Tree, steps: &Steps, q: &BigUint, guard: &mut Guard) -> Result<BigUint> {
        match self {
            Self::Oracle => {
                let residue = Naive::new(guard).sum(tree, steps, Some(&q.clone().into()))?;
                Ok(residue.numer().magnitude().clone())
            }
            Self::Routes => {
                let count = u64::try_from(&steps.count).map_err(|_| Error::OutOfReach {
                    bits: float(&steps.count),
                })?;
                let (_, term_price) = modulo::cost(tree, steps, q, guard)?;
                modulo::sum(tree, steps, count, q, term_price, guard)
            }
        }
    }
}

pub fn verify(
    witness: Witness,
    tree: &Tree,
    steps: &Steps,
    q: Option<&BigUint>,
    value: &Fraction,
    options: &Options,
) -> Result<Verification> {
    let cx = &mut Context::planning(options);
    let (guard, bits) = (&mut Guard::new(options, cx), q.map_or(64, BigUint::bits));
    let mut groups = normal::closed(tree, &steps.index, Some(steps.last()), guard)?;
    for group in groups.clone().into_iter().flatten() {
        let is_reversed_zero = group
            .scale
            .zero()
            .is_some_and(|exponent| exponent.slope.is_negative());
        if is_reversed_zero
            || q.map(|q| group.scale.ratio().modulo(q, guard.cx))
                .transpose()?
                == Some(None)
        {
            groups = None;
        }
    }
    let mut cost = naive::cost(tree, steps, Some(bits), guard)?;
    let term = naive::term_cost(
        sample::range(&[(Join::Direct, tree)], steps, guard)?,
        Some(bits),
    );
    let groups = groups.filter(|groups| {
        let order: f64 = groups
            .iter()
            .map(|group| group.f.rough_degree() + 1.0)
            .sum();
        let (length, prices) = (order + steps.fold as f64 + 3.0, RingPrices::new(bits));
        let products = 2.0 * steps.count.bits() as f64
            + (groups.len() as f64 + 1.0) * (3.0 + log2(length) / 8.0);
        let own = (term + Cost::work(prices.inverse)).times(order)
            + series::cost(length, bits, Backend::of(options)).times(1.5 * products);
        let own =
            own.holding(8.0 * series::memory(length, bits) + steps.memory() + 4.0 * tree.memory());
        let is_better = order + (EXTRA as f64) < float(&steps.count)
            && !Offer::new(TERM_BY_TERM, (), cost)
                .beats(&Offer::new("linear recurrence", (), own), options);
        cost = if is_better { own } else { cost };
        is_better
    });
    let reading = RingPrices::new(bits).element(value.numer().bits().max(value.denom().bits()));
    let (needed, moduli) = match q {
        Some(q) => (1, vec![q.clone()]),
        None => (
            3,
            FRESH_PRIMES
                .iter()
                .map(|gap| gap.wrapping_neg().into())
                .collect(),
        ),
    };
    Guard::run(options, (cost + reading).times(needed.into()), |guard| {
        let (mut passed, mut obstacle) = (0, Error::Mismatch);
        for q in &moduli {
            match check(witness, tree, steps, groups.as_deref(), value, q, guard) {
                Ok(Some(true)) if passed + 1 == needed => return Ok(()),
                Ok(Some(true)) => passed += 1u8,
                Ok(Some(false)) => return Err(Error::Mismatch),
                Ok(None) => {}
                Err(error @ Error::Undefined { .. }) => obstacle = error,
                Err(error) => return Err(error),
            }
        }
        Err(obstacle)
    })?;
    let route = if groups.is_some() {
        "a linear recurrence"
    } else {
        "term-by-term summation"
    };
    Ok(Verification {
        route,
        moduli: if q.is_some() {
            "Q"
        } else {
            "three fresh primes"
        },
    })
}

/// Whether the sum is `value` modulo q. `None` if q cannot tell.
fn check(
    witness: Witness,
    tree: &Tree,
    steps: &Steps,
    groups: Option<&[Group]>,
    value: &Fraction,
    q: &BigUint,
    guard: &mut Guard,
) -> Result<Option<bool>> {
    let Some(inverse) = guard.cx.pow_modulo(value.denom(), &(-1).into(), q)? else {
        return Ok(None);
    };
    let numerator = guard.cx.residue(value.numer(), q)?;
    let sum = match groups {
        Some(groups) => by_recurrence(witness, tree, steps, groups, q, guard)?,
        None => Some(witness.sum(tree, steps, q, guard)?),
    };
    let claimed = guard.cx.mul_modulo(&numerator, &inverse, q)?;
    Ok(sum.map(|sum| sum == claimed))
}

fn by_recurrence(
    witness: Witness,
    tree: &Tree,
    steps: &Steps,
    groups: &[Group],
    q: &BigUint,
    guard: &mut Guard,
) -> Result<Option<BigUint>> {
    let mut denominator = vec![BigUint::ONE % q];
    for group in groups {
        let Some(r) = group.scale.ratio().modulo(q, guard.cx)? else {
            return Ok(None);
        };
        denominator = with_root(&denominator, &r, group.f.nodes(), q, guard.cx)?;
    }
    let order = denominator.len() - 1;
    let mut values = Vec::new();
    for t in 0..order + EXTRA {
        let k = &steps.index.offset + &steps.index.slope * t;
        let one_term = Steps {
            index: Linear::new(1, k),
            count: BigInt::ONE,
            fold: 1,
        };
        values.push(witness.sum(tree, &one_term, q, guard)?);
    }
    let cx = &mut *guard.cx;
    let mut numerator = series::mul(&values, &denominator, order + EXTRA, q, cx)?;
    if !numerator[order..].iter().all(Zero::is_zero) {
        return Err(Error::Internal {
            check: "a term does not satisfy its recurrence",
        });
    }
    denominator = with_root(&denominator, &BigUint::ONE, steps.fold, q, cx)?;
    // N(x)/D(x) = N(x)·D(−x)/(D(x)·D(−x)), and the new denominator is even.
    let last = steps.last();
    for bit in 0..last.bits() {
        let signed = |(i, c): (usize, &BigUint)| {
            if i % 2 == 0 || c.is_zero() {
                c.clone()
            } else {
                q - c
            }
        };
        let mirror: Vec<BigUint> = denominator.iter().enumerate().map(signed).collect();
        let mut half = |a: &[BigUint], parity| {
            series::mul(a, &mirror, a.len() + mirror.len(), q, cx)
                .map(|all| all.into_iter().skip(parity).step_by(2).collect())
        };
        (numerator, denominator) = (
            half(&numerator, usize::from(last.bit(bit)))?,
            half(&denominator, 0)?,
        );
    }
    Ok(Some(numerator.swap_remove(0)))
}

/// `a(x)·(1 − r·x)^count`.
fn with_root(
    a: &[BigUint],
    r: &BigUint,
    count: u64,
    q: &BigUint,
    cx: &mut Context,
) -> Result<Vec<BigUint>> {
    let (factor, mut power) = ([BigUint::ONE % q, (q - r % q) % q], vec![BigUint::ONE % q]);
    for bit in (0..=count.ilog2()).rev() {
        power = series::mul(&power, &power, 2 * power.len() - 1, q, cx)?;
        if count >> bit & 1 == 1 {
            power = series::mul(&power, &factor, power.len() + 1, q, cx)?;
        }
    }
    series::mul(a, &power, a.len() + power.len() - 1, q, cx)
}
