//! The sum modulo Q. A term's residue is that of its value in lowest terms.
//!
//! The terms can always be added modulo the whole of Q, which needs no factoring. The rival plan
//! splits Q into coprime parts. For each part it [makes sure](super::residues) that every term has
//! a residue, and then gives each summand its best route.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::residues::ResidueCheck;
use super::steps::{ModularStep, PartRoutes, total_cost};
use super::valuation::PartPrimes;
use crate::error::{Error, Result};
use crate::fraction::Fraction;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::term::arith::guard::Guard;
use crate::term::modular::geometric;
use crate::term::modular::termwise::{ModularTerms, whole_residue};
use crate::term::normal::{Domain, Piece, normalise};
use crate::term::parse::Tree;
use crate::term::plan::{Planner, is_too_big, weighted_summands};
use crate::term::prices::PLANNING_BITS;
use crate::term::rewrite::Summand;
use crate::term::value::range::TermRange;
use crate::tuned::arith::long::context::Context;
use crate::tuned::engine::modular::{CoprimePart, JoinedResidue, plan_by_parts};

/// A job that is refused is first tried for this many operations, since a term with no value is the
/// better reason.
const TRIAL: u64 = 20_000_000;

/// The first terms of a trial are tried by themselves, in case a whole batch is too much.
const FIRST_TERMS: u8 = 16;

/// Modulo 1 everything is zero, so a tree's divisors are computed modulo this prime instead.
const STAND_IN_PRIME: u64 = (1 << 61) - 1;

/// The steps whose sums add up to the whole sum, modulo one factor of Q.
struct PartPlan {
    modulus: BigUint,
    steps: Vec<ModularStep>,
}

/// A term's normal form over a range.
struct ModularJob<'j> {
    tree: &'j Tree,
    range: &'j TermRange,
    pieces: Vec<Piece>,
    /// The products, with the weights of the fold.
    summands: Vec<Summand>,
}

pub fn sum(tree: &Tree, range: &TermRange, q: &BigUint, options: &Options) -> Result<BigUint> {
    let cx = &mut Context::planning(options);
    let guard = &mut Guard::new(options, cx);
    let job = ModularJob::new(tree, range, guard)?;
    let held = guard.held + tree.memory() + range.memory() + PLANNING_BITS;

    let mut plans = vec![job.by_terms(q, guard)?];
    let mut cost = total_cost(&plans[0].steps).holding(held);
    // A tree must be computed for every term in any case.
    if !job.has_trees() && *q != BigUint::ONE {
        let bound = job.prime_bound(q, guard)?;
        let plan = |parts: &[CoprimePart], _: &mut Context| {
            let (plans, cost) = job.by_parts(parts, bound, options)?;
            Ok((plans, cost.holding(held)))
        };
        let by_parts = plan_by_parts(q, bound, cost, options, plan);
        if let Some(offer) = by_parts.or_else(|error| job.better_reason(error, q, options))? {
            plans = offer.route;
            cost = offer.cost;
        }
    }
    options
        .admit(cost)
        .or_else(|error| job.better_reason(error, q, options))?;
    drop(job);
    Guard::run(options, cost, |guard| {
        let mut residue = JoinedResidue::default();
        for plan in &plans {
            residue.join(plan.sum(true, guard)?, &plan.modulus, guard.cx)?;
        }
        Ok(residue.value)
    })
}

/// The sum by adding its terms, as a step of another job.
pub fn sum_by_terms(
    tree: &Tree,
    range: &TermRange,
    q: &BigUint,
    guard: &mut Guard,
) -> Result<BigUint> {
    let held = guard.held;
    let plan = ModularJob::new(tree, range, guard)?.by_terms(q, guard)?;
    let sum = plan.sum(false, guard);
    guard.held = held;
    sum
}

impl PartPlan {
    /// Each step may be a stage of the job's progress.
    fn sum(&self, has_stages: bool, guard: &mut Guard) -> Result<BigUint> {
        let is_modulo_one = self.modulus == BigUint::ONE;
        let modulus = if is_modulo_one {
            &STAND_IN_PRIME.into()
        } else {
            &self.modulus
        };
        let mut total = Fraction::default();
        for step in &self.steps {
            if has_stages {
                guard.cx.meter.stage(step.cost.work);
            }
            let next = step.sum(modulus, guard)?;
            total = guard.add_fractions(&total, &next)?;
        }
        if is_modulo_one {
            return Ok(BigUint::ZERO);
        }
        let residue = whole_residue(&total, guard.cx)?;
        Ok(guard.cx.div_rem(&residue, &self.modulus)?.1)
    }
}

impl<'j> ModularJob<'j> {
    fn new(tree: &'j Tree, range: &'j TermRange, guard: &mut Guard) -> Result<Self> {
        let pieces = normalise(tree, Domain::of(range), guard)?;
        Ok(Self {
            summands: weighted_summands(&pieces, range, guard)?,
            pieces,
            tree,
            range,
        })
    }

    fn has_trees(&self) -> bool {
        self.summands
            .iter()
            .any(|summand| !summand.product.trees.is_empty())
    }

    /// The terms of each piece, as they were written.
    fn unweighted_terms(&self) -> impl Iterator<Item = ModularTerms> {
        let pieces = self
            .pieces
            .iter()
            .filter(|piece| !piece.products.is_empty());
        pieces.map(|piece| {
            let interval = piece.domain.interval(&self.range.last());
            ModularTerms::checked(piece.products.clone(), interval, &self.range.index)
        })
    }

    /// The plan that adds every term modulo the whole of Q.
    fn by_terms(&self, q: &BigUint, guard: &mut Guard) -> Result<PartPlan> {
        let mut steps = Vec::new();
        for mut terms in self.unweighted_terms() {
            if *q == BigUint::ONE {
                // Normalising has found every place without a value, but for those of the trees.
                terms.products.retain(|product| !product.trees.is_empty());
                terms.checks_residues = false;
                if !terms.products.is_empty() {
                    steps.push(ModularStep::test(terms, &STAND_IN_PRIME.into(), guard)?);
                }
            } else if self.range.fold == 1 {
                steps.push(ModularStep::terms(terms, q, guard)?);
            } else if terms.may_lack_residues() {
                // A weight could hide a denominator, so the terms are first tested without them.
                steps.push(ModularStep::test(terms, q, guard)?);
            }
        }
        if self.range.fold > 1 && *q != BigUint::ONE {
            for summand in &self.summands {
                let terms = ModularTerms::of(summand.clone(), &self.range.index);
                steps.push(ModularStep::terms(terms, q, guard)?);
            }
        }
        let modulus = q.clone();
        Ok(PartPlan { modulus, steps })
    }

    /// How far the primes of Q must be split off: as far as interpolation needs, and past every
    /// denominator, so that each is a unit modulo what is left.
    fn prime_bound(&self, q: &BigUint, guard: &mut Guard) -> Result<u64> {
        let mut largest = BigUint::ZERO;
        for Summand { product, .. } in &self.summands {
            let polynomial = product.as_scaled_polynomial(guard)?;
            let degree = polynomial
                .as_ref()
                .map_or(product.degree(), |polynomial| polynomial.f.rough_degree());
            let scale = polynomial.map(|polynomial| polynomial.scale);
            // The modulus may be multiplied by a denominator.
            largest = largest.max(geometric::prime_bound(degree, 2 * q.bits()).into());
            // A polynomial's constant has no more primes in its denominator than this.
            for power in scale
                .iter()
                .flat_map(|scale| scale.factorials.denominator().to_vec())
            {
                largest = largest.max(power.base.offset.magnitude().clone());
            }
        }
        for terms in self.unweighted_terms() {
            for product in &terms.products {
                let mut divisors = product.linears.denominator().to_vec();
                // A binomial is whole, whatever the primes.
                let primes = PartPrimes {
                    part: &CoprimePart {
                        modulus: q.clone(),
                        prime: None,
                    },
                    bound: 0,
                };
                if !primes.factorials_have_residues(product, &terms.interval, guard)? {
                    divisors.extend_from_slice(&product.factorials.denominator());
                }
                for power in divisors {
                    for end in power.base.extremes(&terms.interval, guard.cx)? {
                        largest = largest.max(end.into_parts().1);
                    }
                }
            }
        }
        Ok(largest.to_u64().unwrap_or(u64::MAX))
    }

    fn by_parts(
        &self,
        parts: &[CoprimePart],
        bound: u64,
        options: &Options,
    ) -> Result<(Vec<PartPlan>, Cost)> {
        let cx = &mut Context::planning(options);
        let guard = &mut Guard::new(options, cx);
        let planner = Planner::new(options);
        let index = &self.range.index;
        let mut plans = Vec::new();
        for part in &self.split_by_bases(parts, guard)? {
            let primes = PartPrimes { part, bound };
            let check = ResidueCheck { primes, index };
            let mut tests = Vec::new();
            for terms in self.unweighted_terms() {
                tests.extend(check.tests(&terms.products, &terms.interval, guard)?);
            }
            let mut steps = Vec::new();
            if !tests.is_empty() && !check.holds_as_written(self.tree, self.range, guard)? {
                for test in tests {
                    steps.push(ModularStep::test(test, &part.modulus, guard)?);
                }
            }
            let routes = PartRoutes {
                primes,
                index,
                options,
            };
            steps.extend(planner.plan(&routes, &self.summands, guard)?);

            let modulus = part.modulus.clone();
            plans.push(PartPlan { modulus, steps });
        }
        let cost = total_cost(plans.iter().flat_map(|plan| &plan.steps));
        Ok((plans, cost))
    }

    /// The parts, cut further so that each base of a ratio has all the primes of a part or none.
    fn split_by_bases(&self, parts: &[CoprimePart], guard: &mut Guard) -> Result<Vec<CoprimePart>> {
        let mut parts = parts.to_vec();
        for summand in &self.summands {
            for power in summand.product.numbers.ratio().powers {
                for place in 0..parts.len() {
                    if parts[place].prime.is_some() {
                        continue;
                    }
                    let (shared, coprime) =
                        guard.cx.split_by(&parts[place].modulus, &power.base)?;
                    if shared != BigUint::ONE && coprime != BigUint::ONE {
                        parts[place].modulus = shared;
                        parts.push(CoprimePart {
                            modulus: coprime,
                            prime: None,
                        });
                    }
                }
            }
        }
        Ok(parts)
    }

    /// Fails with a refusal, unless one of the first terms turns out to have no value. An estimate
    /// runs no term, since one plan may ask for hundreds of estimates.
    fn better_reason<T>(&self, refusal: Error, q: &BigUint, options: &Options) -> Result<T> {
        if !is_too_big(&refusal) || *q == BigUint::ONE || options.probe.is_some() {
            return Err(refusal);
        }
        let cx = &mut Context::planning(options);
        let guard = &mut Guard::new(&options.max_work(TRIAL), cx);
        for mut terms in self
            .unweighted_terms()
            .filter(ModularTerms::may_lack_residues)
        {
            let last = terms.interval.last.clone();
            for count in [BigInt::from(FIRST_TERMS), TRIAL.into()] {
                terms.interval.last = last.clone().min(&terms.interval.first + count);
                match terms.sum(q, guard) {
                    Err(error) if !is_too_big(&error) => return Err(error),
                    _ => {}
                }
            }
        }
        Err(refusal)
    }
}
