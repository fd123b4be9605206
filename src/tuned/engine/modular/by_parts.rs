//! Deciding how far to factor Q, and whether summing by its parts beats adding the terms.
//!
//! A job cannot be priced until Q's parts are known, and finding them may cost more than the job.
//! So the search for primes goes in three phases, each paid for by what it could save:
//!
//! 1. Trial division, for as long as a stage of it is cheaper than adding the terms.
//! 2. Factoring, for a share of the cheapest plan so far.
//! 3. The rest of the trial division up to the bound, which the routes need in order to be right.
//!    It is priced and admitted as a part of the job.
//!
//! For example, take m = 10^9 and `Q = 2^10·(10^9 + 7)`. The first stage of trial division finds
//! 2^10. What is left is prime, which a probable-prime test shows long before trial division would.
//! With only ten terms to add, not even the first stage would have been begun.

use num_bigint::BigUint;

use super::part::CoprimePart;
use super::split::{FACTORING_SHARE, ModulusSplit, PATIENCE};
use crate::arith::logarithm::log2;
use crate::error::{Error, Result};
use crate::job::choice::{BY_PARTS, Offer, TERM_BY_TERM};
use crate::job::meter::{Cost, LONGEST_STEP};
use crate::job::options::Options;
use crate::tuned::arith::long::context::Context;
use crate::tuned::prices::PLAN_BITS;

/// A high work limit allows factoring more than [`PATIENCE`], up to this share of the limit.
const LIMIT_SHARE: f64 = 1.0 / 400.0;

/// Whatever the limit, factoring takes no more operations than this.
const MOST_FACTORING: f64 = 6e11;

/// When the parts are forced, the search goes on as if the terms took at least this many
/// operations. Otherwise a short range would leave Q whole, and hide the routes that need a prime.
const FORCED_SEARCH: f64 = 1e7;

/// The copies of each part's record that are allowed for: one in the split, and one for the plan.
const RECORD_COPIES: f64 = 2.0;

/// The numbers as long as its modulus that are allowed for each part.
const MODULUS_COPIES: f64 = 6.0;

/// Splits the primes up to `bound` off Q, and makes a `plan` for the parts. `None` if adding the
/// terms, which costs `by_terms`, is the better route.
pub fn plan_by_parts<T>(
    q: &BigUint,
    bound: u64,
    by_terms: Cost,
    options: &Options,
    plan: impl Fn(&[CoprimePart], &mut Context) -> Result<(T, Cost)>,
) -> Result<Option<Offer<T>>> {
    let cx = &mut Context::planning(options);
    let mut split = ModulusSplit::new(bound, q);

    // The search itself must fit the memory limit, and its peak counts towards every plan.
    let searching = Cost::default()
        .holding(split.memory())
        .holding(PLAN_BITS * log2(q.bits() as f64));
    if options.admit(searching).is_err() {
        return Ok(None);
    }
    let plan_for = |split: &ModulusSplit, cx: &mut Context| -> Result<Offer<T>> {
        let parts = split.parts();
        let (plan, cost) = plan(&parts, cx)?;
        let cost = searching + cost.holding(parts_memory(&parts));
        Ok(Offer::new(BY_PARTS, plan, cost))
    };

    // Phase 1. If what is left of the trial division is only one short step, it is done at once.
    let search_budget = search_budget(by_terms, options);
    split.divide_in_stages(search_budget, options, cx)?;
    if split.cost_to_complete().work < LONGEST_STEP {
        split.complete(cx)?;
    }
    let mut by_parts = plan_for(&split, cx)?;

    // Phase 2. A new prime changes the parts, so they are planned again.
    if split.may_gain_by_factoring() {
        let is_refused = options.admit(by_terms).is_err() && options.admit(by_parts.cost).is_err();
        let budget = if is_refused {
            // Only a factor can save the job.
            most_factoring(options)
        } else {
            let job_work = search_budget.min(split.cost_to_complete().work + by_parts.cost.work);
            (FACTORING_SHARE * job_work).min(most_factoring(options))
        };
        let primes_before = split.primes_found();
        split.factor(budget, options, cx)?;
        if split.primes_found() > primes_before {
            // The estimate allows for one plan at a time.
            drop(by_parts);
            by_parts = plan_for(&split, cx)?;
        }
    }

    // The parts must also pay for the trial division that is still to do.
    let whole_cost = split.cost_to_complete() + by_parts.cost;
    let terms_offer = Offer::new(TERM_BY_TERM, (), by_terms);
    let terms_win = terms_offer.beats(&Offer::new(BY_PARTS, (), whole_cost), options);
    if !split.is_complete() {
        refuse_as_unfactored(if terms_win { by_terms } else { whole_cost }, options)?;
    }
    if terms_win {
        return Ok(None);
    }
    if split.is_complete() {
        return Ok(Some(by_parts));
    }

    // Phase 3. It is admitted with the job as it stands, and may still find primes.
    drop(by_parts);
    let meter = options.without_progress().start(whole_cost)?;
    split.complete(&mut Context::new(cx.backend, 1, meter))?;
    plan_for(&split, cx).map(Some)
}

/// The work that a search for primes could save at most, which is that of adding the terms.
fn search_budget(by_terms: Cost, options: &Options) -> f64 {
    if options.forces(BY_PARTS, Cost::default()) {
        by_terms.work.max(FORCED_SEARCH)
    } else {
        by_terms.work
    }
}

/// The most operations that factoring may take within these limits.
fn most_factoring(options: &Options) -> f64 {
    let limit = options.most_work();
    let share = (limit * LIMIT_SHARE).clamp(PATIENCE, MOST_FACTORING);
    share.min(limit)
}

/// Refuses a job that takes too much work, with an error that says that Q could not be factored.
/// Any other refusal is left to the caller.
fn refuse_as_unfactored(cost: Cost, options: &Options) -> Result<()> {
    match options.admit(cost) {
        Err(Error::TooMuchWork {
            operations, limit, ..
        }) => Err(Error::TooMuchWork {
            operations,
            limit,
            unfactored: true,
            untuned: false,
        }),
        _ => Ok(()),
    }
}

/// The bits that the parts take.
fn parts_memory(parts: &[CoprimePart]) -> f64 {
    let record_bits = 8.0 * size_of::<CoprimePart>() as f64;
    parts
        .iter()
        .map(|part| RECORD_COPIES * record_bits + MODULUS_COPIES * part.modulus.bits() as f64)
        .sum()
}
