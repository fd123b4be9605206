//! The sum modulo Q. A term's residue is that of its value in lowest terms.
//!
//! A sum of polynomials times ratios may have a denominator D that shares primes with Q. Then D
//! times the sum is found modulo Q·D′, where D′ is the part of D with those primes, and D is
//! divided out at the end.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};

use crate::arith::long::context::Context;
use crate::arith::long::factorial;
use crate::arith::long::guard::Guard;
use crate::arith::ring::RingPrices;
use crate::arith::word::logarithm::float;
use crate::engine::choice::{Offer, choose};
use crate::engine::modular::geometric::{self, ModularGeometricRoute, ModularGeometricSum};
use crate::engine::modular::{CoprimePart, JoinedResidue, plan_by_parts};
use crate::engine::sequence;
use crate::engine::sequence::polynomial_tree::Linear;
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::parse::Tree;
use crate::term::normal::scale::Scale;
use crate::term::normal::{self, Group, SHORT_BITS};
use crate::term::steps::Steps;
use crate::term::termwise::modulo;
use crate::term::termwise::value::{NO_INVERSE, undefined};

/// A job that is refused is first tried for this many operations, since a term with no value is the
/// better reason.
const TRIAL: f64 = 2e7;

pub fn sum(tree: &Tree, steps: &Steps, q: &BigUint, options: &Options) -> Result<BigUint> {
    let cx = &mut Context::planning(options);
    let guard = &mut Guard::new(options, cx);
    let groups = normal::closed(tree, &steps.index, Some(steps.last()), guard)?;
    let (by_terms, price) = match modulo::cost(tree, steps, q, guard) {
        Err(error) if groups.is_none() || error == Error::Cancelled => return Err(error),
        cost => cost.unwrap_or((Cost::work(f64::INFINITY), f64::INFINITY)),
    };
    let cleared = groups
        .map(|groups| Cleared::new(groups, steps, q, guard))
        .transpose()?
        .flatten();
    let mut cost = by_terms;
    if let Some(cleared) = cleared {
        let degree = cleared
            .groups
            .iter()
            .map(|group| group.f.rough_degree())
            .fold(0.0, f64::max)
            + steps.fold as f64;
        let bound = geometric::prime_bound(degree, cleared.modulus.bits());
        let plan =
            |parts: &[CoprimePart], cx: &mut Context| cleared.plan(parts, steps, options, cx);
        if let Some(plan) = plan_by_parts(&cleared.modulus, bound, by_terms, options, plan)? {
            cost = plan.cost.holding(steps.memory() + tree.memory());
            if options.admit(cost).is_ok() {
                return Guard::run(options, cost, |guard| {
                    cleared.sum(&plan.route, steps, q, guard.cx)
                });
            }
        }
    }
    let count = u64::try_from(&steps.count).unwrap_or(u64::MAX);
    if let Err(refusal) = options.admit(cost) {
        let trial = Steps {
            fold: 1,
            ..steps.clone()
        };
        let guard = &mut Guard::new(&options.max_work(TRIAL as u64), guard.cx);
        return match modulo::sum(
            tree,
            &trial,
            count.min((TRIAL / price) as u64),
            q,
            price,
            guard,
        ) {
            Err(error @ Error::Undefined { .. }) => Err(error),
            _ => Err(refusal),
        };
    }
    Guard::run(options, by_terms, |guard| {
        modulo::sum(tree, steps, count, q, price, guard)
    })
}

/// D times a term.
struct Cleared {
    /// No base that shares a prime with Q has a negative exponent within the range.
    groups: Vec<Group>,
    /// D′, which must divide each value of the groups' sum.
    shared: BigUint,
    /// `D·(R − 1)!`, as the part with the primes of Q and the rest.
    denominator: (BigUint, BigUint),
    /// Q times the first of those.
    modulus: BigUint,
}

/// One group's sum modulo a part is its scale at `start` times the job's sum.
struct Piece {
    start: BigInt,
    job: ModularGeometricSum,
    route: Offer<ModularGeometricRoute>,
}

impl Cleared {
    /// `None` if the denominator is too long.
    fn new(
        mut groups: Vec<Group>,
        steps: &Steps,
        q: &BigUint,
        guard: &mut Guard,
    ) -> Result<Option<Self>> {
        let (mut clearing, last) = (Scale::default(), steps.last());
        for group in &groups {
            let mut needed = Scale::default();
            for (base, line) in group.scale.clone().times(&clearing, guard)?.powers {
                let lowest = line.at(&last, guard.cx)?.min(line.offset);
                if base.is_positive()
                    && lowest.is_negative()
                    && guard.gcd(base.magnitude(), q)? != BigUint::ONE
                {
                    needed.powers.push((base, Linear::new(0, -lowest)));
                }
            }
            clearing = clearing.times(&needed, guard)?;
        }
        if clearing.bits()[0] > SHORT_BITS || factorial::bits(steps.fold as f64) > 32.0 * SHORT_BITS
        {
            return Ok(None);
        }
        for group in &mut groups {
            group.scale = core::mem::take(&mut group.scale).times(&clearing, guard)?;
        }
        let (d, fold) = (
            clearing.value(guard)?.numerator,
            guard.factorial(&(steps.fold - 1).into())?,
        );
        let (whole, cx) = (guard.mul(&d, &fold)?, &mut *guard.cx);
        let (shared, denominator) = (
            cx.split_by(d.magnitude(), q)?.0,
            cx.split_by(whole.magnitude(), q)?,
        );
        Ok(Some(Self {
            groups,
            shared,
            modulus: cx.mul(q, &denominator.0)?,
            denominator,
        }))
    }

    /// How many terms from the start, and from the end, show whether D′ divides every one.
    ///
    /// Take one prime of D′. A group whose ratio has that prime is zero modulo its power in D′,
    /// except within as many steps of an end as D′ has bits. The other groups together satisfy a
    /// linear recurrence that runs both ways, so they are zero throughout if they are for as many
    /// steps as its order. A group adds to that order one more than its degree, or else D′, which
    /// is a period of its polynomial.
    fn tested(&self) -> [f64; 2] {
        let order: f64 = self
            .groups
            .iter()
            .map(|group| (group.f.rough_degree() + 1.0).min(float(&self.shared)))
            .sum();
        let edge = self.shared.bits() as f64;
        if self.shared == BigUint::ONE {
            [0.0; 2]
        } else {
            [order + edge, edge]
        }
    }

    fn test_price(&self, steps: &Steps) -> f64 {
        let prices = RingPrices::new(self.shared.bits());
        let each = |group: &Group| {
            let value = sequence::cost(&group.f, false, 1.0, prices).work;
            2.0 * value
                + group
                    .scale
                    .modular_price(steps.count.bits(), self.shared.bits())
        };
        self.groups.iter().map(each).sum()
    }

    fn plan(
        &self,
        parts: &[CoprimePart],
        steps: &Steps,
        options: &Options,
        cx: &mut Context,
    ) -> Result<(Vec<Vec<Piece>>, Cost)> {
        let tests = self.tested().iter().sum::<f64>().min(float(&steps.count));
        let (mut plan, mut cost, mut held) =
            (Vec::new(), Cost::work(tests * self.test_price(steps)), 0.0);
        for group in &self.groups {
            let ratio = Cost::work(
                2.0 * group
                    .scale
                    .modular_price(steps.count.bits(), self.modulus.bits()),
            );
            cost = cost + ratio;
            options.admit(ratio)?;
            let mut pieces = Vec::new();
            for part in parts {
                for (start, mut job) in jobs(group, steps, part, cx)? {
                    let route = choose(core::mem::take(&mut job.routes), options)?;
                    (cost, held) = (
                        cost + route.cost,
                        held + job.memory() + 32.0 * size_of::<Piece>() as f64,
                    );
                    pieces.push(Piece { start, job, route });
                }
            }
            held += 2.0 * group.memory();
            plan.push(pieces);
        }
        let scratch = RingPrices::new(self.modulus.bits()).scratch_bits;
        Ok((
            plan,
            cost.holding(held + scratch + self.denominator.1.bits() as f64),
        ))
    }

    fn sum(
        &self,
        plan: &[Vec<Piece>],
        steps: &Steps,
        q: &BigUint,
        cx: &mut Context,
    ) -> Result<BigUint> {
        self.test(steps, cx)?;
        let mut total = BigUint::ZERO;
        for (group, pieces) in self.groups.iter().zip(plan) {
            let mut known = JoinedResidue::default();
            for Piece { start, job, route } in pieces {
                cx.meter.stage(route.cost.work);
                let sum = scaled(group, start, job.sum(&route.route, cx)?, &job.modulus, cx)?;
                known.join(sum, &job.modulus, cx)?;
            }
            total += known.value;
        }
        let total = cx.divide_exactly(&total.into(), &self.denominator.0.clone().into())?;
        let inverse = cx
            .inverse(&self.denominator.1, q)?
            .ok_or(Error::NO_INVERSE)?;
        cx.mul_modulo(total.magnitude(), &inverse, q)
    }

    /// Fails if a term has no residue.
    fn test(&self, steps: &Steps, cx: &mut Context) -> Result<()> {
        let [first, last] = self
            .tested()
            .map(|count| BigInt::from(count as u64).min(steps.count.clone()));
        let (part, mut t) = (
            CoprimePart {
                modulus: self.shared.clone(),
                prime: None,
            },
            BigInt::ZERO,
        );
        cx.meter
            .stage(float(&(&first + &last)) * self.test_price(steps));
        while t < steps.count && self.shared != BigUint::ONE {
            let mut value = BigUint::ZERO;
            for group in &self.groups {
                let job = ModularGeometricSum::by_terms(
                    &group.f.of(&Linear::new(1, t.clone()), cx)?,
                    &BigUint::ONE,
                    BigInt::ONE,
                    &part,
                    cx,
                )?;
                value += scaled(
                    group,
                    &t,
                    job.sum(&ModularGeometricRoute::Terms, cx)?,
                    &self.shared,
                    cx,
                )?;
            }
            if !cx.div_rem(&value, &self.shared)?.1.is_zero() {
                return Err(undefined(&steps.index.at(&t, cx)?, NO_INVERSE));
            }
            cx.meter.advance(self.test_price(steps))?;
            t = if &t + 1u8 == first {
                (&steps.count - &last).max(first.clone())
            } else {
                t + 1u8
            };
        }
        Ok(())
    }
}

/// `x` times the group's scale at t.
fn scaled(group: &Group, t: &BigInt, x: BigUint, q: &BigUint, cx: &mut Context) -> Result<BigUint> {
    let scale = group
        .scale
        .at(t, cx)?
        .modulo(q, cx)?
        .ok_or(Error::NO_INVERSE)?;
    cx.mul_modulo(&x, &scale, q)
}

/// The jobs that sum a group modulo one part, each with the t that it starts from.
fn jobs(
    group: &Group,
    steps: &Steps,
    part: &CoprimePart,
    cx: &mut Context,
) -> Result<Vec<(BigInt, ModularGeometricSum)>> {
    let (f, mut rest, mut jobs) = (steps.weighted(&group.f), part.modulus.clone(), Vec::new());
    let mut varying: Vec<_> = group
        .scale
        .powers
        .iter()
        .filter(|(_, line)| !line.is_constant())
        .collect();
    varying.sort_by_key(|(base, _)| !base.is_zero());
    // Modulo the primes of a base, the terms vanish a few steps from where its exponent is lowest.
    for (base, exponent) in varying {
        let modulus;
        (modulus, rest) = cx.split_by(&rest, base.magnitude())?;
        if modulus == BigUint::ONE {
            continue;
        }
        let (way, ratio) = match exponent.slope.is_positive() {
            true => (Linear::new(1, 0), group.scale.ratio()),
            false => (Linear::new(-1, steps.last()), group.scale.ratio().inverse()),
        };
        let (count, ratio) = match base.is_zero() {
            true => (BigInt::ONE, BigUint::ONE),
            false => (
                steps.count.clone().min(modulus.bits().into()),
                ratio.modulo(&modulus, cx)?.ok_or(Error::NO_INVERSE)?,
            ),
        };
        let own = CoprimePart {
            modulus,
            prime: part.prime.clone(),
        };
        jobs.push((
            way.offset.clone(),
            ModularGeometricSum::by_terms(&f.of(&way, cx)?, &ratio, count, &own, cx)?,
        ));
    }
    if rest != BigUint::ONE {
        let ratio = group
            .scale
            .ratio()
            .modulo(&rest, cx)?
            .ok_or(Error::NO_INVERSE)?;
        let all = ModularGeometricSum::covering(
            &f,
            &ratio,
            &steps.count,
            &CoprimePart {
                modulus: rest,
                prime: part.prime.clone(),
            },
            cx,
        )?;
        jobs.extend(all.into_iter().map(|job| (BigInt::ZERO, job)));
    }
    Ok(jobs)
}
