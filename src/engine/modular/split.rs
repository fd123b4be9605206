//! Splitting a modulus into coprime parts. The primes up to a bound must come off, and trial
//! division can do that. Factoring it completely is tried as far as that pays.

use alloc::{vec, vec::Vec};

use num_bigint::BigUint;
use num_traits::Zero;

use super::Part;
use crate::arith::factor::{self, prime};
use crate::arith::lanes::Backend;
use crate::arith::long::context::Context;
use crate::arith::ring::RingPrices;
use crate::arith::word::classical::{self, words};
use crate::arith::word::logarithm::log2;
use crate::arith::word::sieve::{Sieve, prime_count};
use crate::engine::choice::{BY_PARTS, Offer, TERM_BY_TERM};
use crate::error::{Error, Result};
use crate::job::meter::{Cost, LONGEST_STEP};
use crate::job::options::Options;
use crate::job::prices::{PLAN_BITS, WORD_DIVISION};
use crate::target::SMALL;

/// Primes up to here are tried before the job is priced. Going further is worth it only if O(m)
/// work is affordable.
const FIRST_BOUND: u32 = 10_000_000;

/// The primes are sieved in stages, since most moduli are done with long before the last.
const STAGES: [u32; 3] = [1000, 100_000, FIRST_BOUND];

/// No stage is begun for the sake of pricing that could take more operations than this.
const PATIENCE: f64 = 1.5e9;

/// Q is reduced modulo the product of this many divisors at a time, which saves most of the word
/// divisions.
const BATCH: usize = 64;

/// Factoring may take this share of the job as it stands, but by default no more than `PATIENCE`.
const FACTORING_SHARE: f64 = 1.0 / 8.0;

/// A higher work limit allows it more, up to this share of the limit, and this many operations.
const LIMIT_SHARE: f64 = 1.0 / 400.0;
const MOST_FACTORING: f64 = 6e11;

/// Splits the primes up to `bound` off Q, and makes a `plan` for the parts. `None` if the `rival`
/// is cheaper than that.
pub fn plan_by_parts<T>(
    q: &BigUint,
    bound: u64,
    rival: Cost,
    options: &Options,
    plan: impl Fn(&[Part], &mut Context) -> Result<(T, Cost)>,
) -> Result<Option<(T, Cost)>> {
    let (mut split, cx) = (Split::new(bound, q), &mut Context::planning(options));
    let splitting = Cost {
        work: 0.0,
        ..split.cost_to_complete()
    }
    .holding(PLAN_BITS * log2(q.bits() as f64));
    if options.admit(splitting).is_err() {
        return Ok(None);
    }
    let planned = |split: &Split, cx: &mut Context| {
        let (parts, length) = (split.parts(), |part: &Part| {
            6.0 * part.modulus.bits() as f64
        });
        let held: f64 = parts
            .iter()
            .map(|part| 16.0 * size_of::<Part>() as f64 + length(part))
            .sum();
        plan(&parts, cx).map(|(plan, cost)| (plan, splitting + cost.holding(held)))
    };
    split.begin(rival.work, options, cx)?;
    if split.cost_to_complete().work < LONGEST_STEP {
        split.complete(cx)?;
    }
    let mut best = planned(&split, cx)?;
    // Once the split is complete, only a prime of one word has better routes.
    if !split.is_factored() && (!split.is_complete() || split.rest.bits() <= 64) {
        let most = (options.most_work() * LIMIT_SHARE)
            .clamp(PATIENCE, MOST_FACTORING)
            .min(options.most_work());
        let worth = FACTORING_SHARE * rival.work.min(split.cost_to_complete().work + best.1.work);
        let (found, is_refused) = (
            split.found.len(),
            options.admit(rival).is_err() && options.admit(best.1).is_err(),
        );
        split.factor(if is_refused { most } else { worth.min(most) }, options, cx)?;
        if split.found.len() > found {
            drop(best);
            best = planned(&split, cx)?;
        }
    }
    let cost = split.cost_to_complete() + best.1;
    let rival_wins =
        Offer::new(TERM_BY_TERM, (), rival).beats(&Offer::new(BY_PARTS, (), cost), options);
    if let Err(Error::TooMuchWork {
        operations, limit, ..
    }) = options.admit(if rival_wins { rival } else { cost })
        && !split.is_complete()
    {
        return Err(Error::TooMuchWork {
            operations,
            limit,
            unfactored: true,
        });
    } else if rival_wins || split.is_complete() {
        return Ok((!rival_wins).then_some(best));
    }
    // The rest of the search is admitted with the job as it now stands.
    split.complete(&mut Context::new(
        cx.backend,
        1,
        options.without_progress().start(cost)?,
    ))?;
    planned(&split, cx).map(Some)
}

/// A split under way.
struct Split {
    bound: u64,
    found: Vec<Part>,
    rest: BigUint,
    /// `rest` has no prime factor up to here.
    tried: u64,
}

impl Split {
    fn new(bound: u64, q: &BigUint) -> Self {
        Self {
            bound,
            found: Vec::new(),
            rest: q.clone(),
            tried: 1,
        }
    }

    /// The most that it can cost to go on with a sieve up to `stage`.
    fn stage_cost(&self, stage: u32) -> Cost {
        let last = self.last().min(stage.into()) as f64;
        Sieve::cost(last).holding(self.memory()) + Cost::work(self.price(prime_count(last)))
    }

    /// The price of trying so many divisors, and of dividing out their powers.
    fn price(&self, divisors: f64) -> f64 {
        let (bits, batch) = (
            self.rest.bits() as f64,
            BATCH as f64 * log2(self.last() as f64),
        );
        let each = classical::product(bits, batch) / BATCH as f64
            + classical::CALL
            + WORD_DIVISION * words(batch.min(bits));
        divisors * each + 2.0 * Context::division_price(Backend::fastest(), bits, bits)
    }

    fn memory(&self) -> f64 {
        let bits = self.rest.bits() as f64;
        64.0 * BATCH as f64 + 4.0 * bits + Context::product_memory(Backend::fastest(), bits)
    }

    /// The last divisor that may have to be tried.
    fn last(&self) -> u64 {
        u64::try_from(&self.rest).map_or(self.bound, |rest| rest.isqrt().min(self.bound))
    }

    /// Tries the primes in stages, for as long as each stage takes under `budget` operations.
    fn begin(&mut self, budget: f64, limits: &Options, cx: &mut Context) -> Result<()> {
        for stage in STAGES {
            if self.tried > 1 && !self.is_complete() {
                self.factor(
                    self.stage_cost(stage).work.min(PATIENCE).min(budget) * FACTORING_SHARE,
                    limits,
                    cx,
                )?;
            }
            let (cost, last, tried) = (
                self.stage_cost(stage),
                self.last().min(stage.into()),
                self.tried,
            );
            if self.is_complete()
                || cost.work > PATIENCE.min(budget)
                || limits.admit(Cost::work(cost.work)).is_err()
            {
                break;
            }
            match limits.admit(cost) {
                Ok(()) if !SMALL => {
                    let sieve = Sieve::metered(last as u32, &mut cx.meter)?;
                    self.try_all(sieve.primes().map(u64::from).filter(|&p| p > tried), cx)?;
                }
                // There is no room for the sieve.
                _ => self.try_all((tried + 1..=last).filter(|&d| d == 2 || d % 2 == 1), cx)?,
            }
            self.tried = last;
        }
        Ok(())
    }

    /// Takes off as many primes as it can find within `budget` operations.
    fn factor(&mut self, mut budget: f64, limits: &Options, cx: &mut Context) -> Result<()> {
        let prices = RingPrices::new(self.rest.bits());
        let scratch = Cost {
            work: 0.0,
            memory: prices.scratch_bits + 64.0 * prices.element_bits,
        };
        let mut waiting =
            vec![self.rest.clone(); usize::from(self.tried > 1 && limits.admit(scratch).is_ok())];
        while let Some(factor) = waiting.pop() {
            let price = prime::price(&factor, cx.backend);
            if price > budget {
                continue;
            }
            // Some of its primes may have been taken off since.
            let factor = cx.gcd(&factor, &self.rest)?;
            budget -= price / 3.0;
            if prime::is_probable_prime(&factor, cx)? {
                self.take_off(factor, cx)?;
            } else if factor != BigUint::ONE
                && let Some(smaller) = factor::find(&factor, &mut budget, cx)?
            {
                waiting.extend([cx.div_rem(&factor, &smaller)?.0, smaller]);
            }
        }
        Ok(())
    }

    fn take_off(&mut self, p: BigUint, cx: &mut Context) -> Result<()> {
        let e = remove(&mut self.rest, &p, cx)?;
        if e > 0 {
            self.found.push(Part {
                modulus: cx.pow(&p, e)?,
                prime: Some((p, e)),
            });
        }
        Ok(())
    }

    /// Whether what is left is 1 or a prime.
    fn is_factored(&self) -> bool {
        u64::try_from(&self.rest).is_ok_and(|rest| self.tried >= rest.isqrt())
    }

    /// The most that [`complete`](Self::complete) can cost.
    fn cost_to_complete(&self) -> Cost {
        let work = if self.is_complete() {
            0.0
        } else {
            self.price(((self.last() - self.tried) / 2 + 1) as f64)
        };
        Cost {
            work,
            memory: self.memory(),
        }
    }

    /// Tries the rest of the numbers up to the bound.
    fn complete(&mut self, cx: &mut Context) -> Result<()> {
        let last = self.last();
        self.try_all(
            (self.tried + 1..=last).filter(|&d| d == 2 || d % 2 == 1),
            cx,
        )?;
        self.tried = self.tried.max(last);
        Ok(())
    }

    /// The parts. Until the split is complete, the last is only a guess, good for estimates.
    fn parts(&self) -> Vec<Part> {
        let last = Part {
            modulus: self.rest.clone(),
            prime: self.is_factored().then(|| (self.rest.clone(), 1)),
        };
        self.found
            .iter()
            .cloned()
            .chain((self.rest != BigUint::ONE).then_some(last))
            .collect()
    }

    fn is_complete(&self) -> bool {
        self.tried >= self.last()
    }

    /// The divisors must rise, and leave out no prime.
    fn try_all(&mut self, mut divisors: impl Iterator<Item = u64>, cx: &mut Context) -> Result<()> {
        while !self.is_complete() {
            let batch: Vec<u64> = divisors.by_ref().take(BATCH).collect();
            let Some(&last) = batch.last() else { break };
            let short = match self.rest.bits() > 64 * BATCH as u64 {
                true => cx.div_rem(&self.rest, &batch.iter().product())?.1,
                false => self.rest.clone(),
            };
            cx.meter
                .spend(BATCH as f64 * classical::division(short.bits() as f64, 0.0))?;
            for p in batch.into_iter().filter(|&p| (&short % p).is_zero()) {
                self.take_off(p.into(), cx)?;
            }
            self.tried = last;
        }
        Ok(())
    }
}

/// Divides `x` by `factor` as often as it goes, and says how often. Squares go first, for speed.
fn remove(x: &mut BigUint, factor: &BigUint, cx: &mut Context) -> Result<u64> {
    let (quotient, remainder) = cx.div_rem(x, factor)?;
    if !remainder.is_zero() {
        return Ok(0);
    }
    *x = quotient;
    let square = if 2 * factor.bits() - 1 <= x.bits() {
        Some(cx.mul(factor, factor)?)
    } else {
        None
    };
    let squares = square.map_or(Ok(0), |square| remove(x, &square, cx))?;
    let (quotient, remainder) = cx.div_rem(x, factor)?;
    if remainder.is_zero() {
        *x = quotient;
    }
    Ok(1 + 2 * squares + u64::from(remainder.is_zero()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_primes_on_both_sides_of_each_stage() {
        let primes = [
            2, 997, 1009, 99_991, 100_003, 9_999_991, 10_000_019, 10_000_079,
        ];
        let cx = &mut Context::unwatched(Backend::fastest());
        for (m, count, e) in [
            (1u32, 1, 3),
            (994, 1, 3),
            (995, 2, 40),
            (1007, 3, 3),
            (100_001, 5, 41),
            (10_000_016, 6, 3),
            (10_000_017, 7, 3),
        ] {
            let part = |&p: &u64| Part {
                modulus: BigUint::from(p).pow(e),
                prime: Some((p.into(), e.into())),
            };
            let (m, q) = (
                BigUint::from(m),
                primes.iter().map(|p| part(p).modulus).product::<BigUint>(),
            );
            for sieved in [true, m > 200_000u32.into()] {
                let mut split = Split::new(u64::try_from(&m).unwrap() + 2, &q);
                split
                    .begin(if sieved { PATIENCE } else { 0.0 }, &Options::new(), cx)
                    .and_then(|()| split.complete(cx))
                    .unwrap();
                let parts = split.parts();
                assert!(
                    primes[..count].iter().all(|p| parts.contains(&part(p))),
                    "{m}"
                );
                assert_eq!(
                    parts.iter().map(|part| &part.modulus).product::<BigUint>(),
                    q
                );
            }
        }
    }
}
