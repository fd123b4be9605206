//! The sum of `k^m` modulo one part q of Q, for m ≥ 1.
//!
//! The polynomial `S_m` serves for bounds of either sign, so a range is `S_m(to) − S_m(from − 1)`.
//! Whole periods are free, and what is left is taken from its nearer end:
//!
//! ```text
//! S_m(c·q + s) ≡ c·S_m(q) + S_m(s)        S_m(s) ≡ S_m(q) − (−1)^m·S_m(q − 1 − s)
//! ```
//!
//! For `q = p^e` with p odd, `S_m(q)` is `−q/p` if p − 1 divides m, and otherwise 0. For p = 2 it
//! is q/2 if e = 1, m = 1 or m is even, and otherwise 0. So it is 0 wherever every prime is above m + 1.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};

use super::sequence_sums::{self, Symmetric};
use super::{Part, prime_power, walk};
use crate::arith::long::context::Context;
use crate::arith::ring::{RingPrices, side_by_side, with_ring};
use crate::arith::word::logarithm::float;
use crate::engine::sequence::polynomial_tree::{Linear, PolynomialTree};
use crate::engine::sequence::{self, Interpolation, interpolation_cost};
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::target::SMALL;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Route {
    /// The terms of the range, less any whole periods.
    Terms,
    /// The terms from 1 to each end, with a table of their powers.
    Sieve,
    /// The [recurrence](crate::engine::power) in O(m), where no prime is at most m + 2.
    Interpolation,
    /// By the [residues](prime_power) of the bases modulo p.
    Residues { p: u64, e: u64 },
    /// Through all the units modulo a prime. See [`walk`].
    Walk(u64),
}

/// A sum over a range that is not empty.
#[derive(Clone)]
pub struct Job {
    /// It may be a smaller one that gives the same powers.
    m: BigUint,
    /// The sum is this, and the sums up to the `ends`, rising. Each has whether it is taken away.
    known: BigInt,
    ends: Vec<(BigInt, bool)>,
    /// The base before the first.
    start: BigInt,
    pub modulus: BigUint,
    pub route: Route,
    pub cost: Cost,
}

impl Job {
    /// Adds the terms, modulo any q.
    pub(crate) fn terms(
        m: &BigUint,
        from: &BigInt,
        to: &BigInt,
        q: &BigUint,
        cx: &Context,
    ) -> Self {
        let (start, count, prices) = (
            from - 1u8,
            to - from + 1u8,
            RingPrices::side_by_side(q, cx.backend),
        );
        let cost = sequence::cost(&powers(m, &start), false, float(&count), prices)
            + prices.element(start.bits());
        let cost =
            cost.holding(prices.scratch_bits + 4.0 * (from.bits() + to.bits() + m.bits()) as f64);
        let (m, modulus) = (m.clone(), q.clone());
        Self {
            m,
            known: BigInt::ZERO,
            ends: vec![(count, false)],
            start,
            modulus,
            route: Route::Terms,
            cost,
        }
    }

    /// One for each route that applies.
    pub(crate) fn all(
        m: &BigUint,
        from: &BigInt,
        to: &BigInt,
        part: &Part,
        cx: &mut Context,
    ) -> Result<Vec<Self>> {
        let (m, q) = (part.shrink(m, cx)?, &part.modulus);
        let (period, mut known, mut ends) = (whole_period(&m, part, cx)?, BigInt::ZERO, Vec::new());
        for (n, is_taken) in [(to.clone(), false), (from - 1u8, true)] {
            let (periods, s) = cx.div_floor(&n, q)?;
            let is_far = &s * 2u8 >= *q;
            let whole = cx
                .residue(&(periods + u8::from(is_far)), q)
                .and_then(|count| cx.mul(&count, &period))?;
            known += if is_taken {
                -BigInt::from(whole)
            } else {
                whole.into()
            };
            let end = if is_far {
                (q - 1u8 - s, is_taken == m.bit(0))
            } else {
                (s, is_taken)
            };
            ends.extend((!end.0.is_zero()).then(|| (BigInt::from(end.0), end.1)));
        }
        if ends.len() == 2 && ends[0].0 > ends[1].0 {
            ends.swap(0, 1);
        }

        let (prices, f, count) = (
            RingPrices::side_by_side(q, cx.backend),
            powers(&m, &BigInt::ZERO),
            ends.len() as f64,
        );
        let mut routes = vec![(
            Route::Sieve,
            sequence::cost(
                &f,
                false,
                ends.last().map_or(0.0, |end| float(&end.0)),
                prices,
            ),
        )];
        if part.is_rough_past(&(&m + 2u8)) {
            let (kind, h) = (Interpolation::Symmetric(m.bit(0)), float(&m) / 2.0 + 0.5);
            routes.push((
                Route::Interpolation,
                interpolation_cost(kind, &f, h, count, prices),
            ));
        }
        if let Some((p, e)) = part.word_prime() {
            routes.push((
                Route::Residues { p, e },
                prime_power::cost(p, e, &m, q.bits(), count),
            ));
            routes.extend(
                (!SMALL && e == 1 && walk::PRIMES.contains(&p))
                    .then(|| (Route::Walk(p), walk::cost(p, &m, cx.backend).times(count))),
            );
        }
        // The range itself is also whole periods, and a run of terms more or less.
        let (periods, gap) = cx.nearest_multiple(&(to - from + 1u8), q)?;
        let (start, count) = (gap.clone().min(BigInt::ZERO) + from, gap.abs());
        let mut terms = Self::terms(&m, &start, &(count + &start - 1u8), q, cx);
        (terms.known, terms.ends[0].1) = (
            cx.residue(&periods, q)
                .and_then(|c| cx.mul(&c, &period))?
                .into(),
            gap.is_negative(),
        );
        let held = prices.scratch_bits + 4.0 * (from.bits() + to.bits() + m.bits()) as f64;
        let job = |(route, cost): (Route, Cost)| {
            let cost = (cost + Cost::work(2.0 * prices.inverse)).holding(held);
            Self {
                m: m.clone(),
                known: known.clone(),
                ends: ends.clone(),
                start: BigInt::ZERO,
                modulus: q.clone(),
                route,
                cost,
            }
        };
        Ok(routes.into_iter().map(job).chain([terms]).collect())
    }

    pub(crate) fn sum(&self, cx: &mut Context) -> Result<BigUint> {
        let (Self { m, modulus: q, .. }, ends) = (
            self,
            self.ends
                .iter()
                .map(|end| end.0.clone())
                .collect::<Vec<_>>(),
        );
        let (f, short) = (
            powers(m, &self.start),
            ends.iter()
                .map(|end| u64::try_from(end).unwrap_or(u64::MAX)),
        );
        let sums = match self.route {
            _ if ends.is_empty() => Vec::new(),
            Route::Terms | Route::Sieve => {
                let ranges: Vec<_> = short
                    .scan(0, |start, end| Some(core::mem::replace(start, end)..end))
                    .collect();
                let sums = sequence_sums::totals(&f, &BigUint::ONE, &ranges, q, cx)?;
                (1..=sums.len())
                    .map(|count| sums[..count].iter().sum())
                    .collect()
            }
            Route::Interpolation => side_by_side(q, Symmetric(&f, m, &ends), cx)?,
            Route::Residues { p, e } => {
                with_ring!(q, cx, |ring| prime_power::sums(ring, p, e, m, &ends, cx))?
            }
            Route::Walk(_) if SMALL => {
                return Err(Error::Internal {
                    check: "a small target has no walk",
                });
            }
            Route::Walk(p) => short
                .map(|end| walk::sum(p, m, end, cx))
                .collect::<Result<_>>()?,
        };
        let signed = sums.into_iter().zip(&self.ends).map(|(sum, end)| {
            if end.1 {
                -BigInt::from(sum)
            } else {
                sum.into()
            }
        });
        cx.residue(&(signed.sum::<BigInt>() + &self.known), q)
    }
}

/// `(start + 1 + t)^m`.
pub fn powers(m: &BigUint, start: &BigInt) -> PolynomialTree {
    PolynomialTree::Power(
        PolynomialTree::Linear(Linear::new(1, start + 1u8)).into(),
        m.clone(),
    )
}

/// `S_m(q)` modulo q.
fn whole_period(m: &BigUint, part: &Part, cx: &mut Context) -> Result<BigUint> {
    let Some((p, e)) = &part.prime else {
        return Ok(BigUint::ZERO);
    };
    let counts = match u8::try_from(p) {
        Ok(2) => *e == 1 || m.bits() == 1 || !m.bit(0),
        _ => cx.div_rem(m, &(p - 1u8))?.1.is_zero(),
    };
    Ok(if counts {
        &part.modulus - cx.div_rem(&part.modulus, p)?.0
    } else {
        BigUint::ZERO
    })
}
