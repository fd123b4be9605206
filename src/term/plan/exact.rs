//! The exact sum: each summand by the cheapest route for its kind.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive, Zero};

use crate::arith::lanes::Backend;
use crate::arith::long::context::Context;
use crate::arith::long::guard::Guard;
use crate::arith::word::classical;
use crate::arith::word::logarithm::float;
use crate::arith::word::logarithm::log2;
use crate::engine::choice::{BY_PARTS, Offer, TERM_BY_TERM, choose};
use crate::engine::sequence::polynomial_tree::{Linear, PolynomialTree};
use crate::engine::summand::geometric::{GeometricRoute, GeometricSum};
use crate::engine::summand::harmonic;
use crate::error::{Error, Result};
use crate::fraction::{Fraction, Unreduced};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::parse::{Join, Tree};
use crate::term::normal::scale::Scale;
use crate::term::normal::{Group, Sorter};
use crate::term::steps::Steps;
use crate::term::termwise::balanced::Splitting;
use crate::term::termwise::value;

/// Past so many terms, adding them is not even priced against another route.
const MOST_TERMS: u64 = 1 << 40;

/// A summand without its constant scale. Each polynomial has the weights of the fold in it, times
/// `(R − 1)!`.
enum Summand<'t> {
    Geometric(GeometricSum, GeometricRoute),
    /// One term, at this t: the others have a factor 0.
    Single(PolynomialTree, BigInt),
    Harmonic(Reciprocal),
    Other(Join, Splitting<'t>),
}

/// `(±1)^t·f(t)/(slope·t + offset)^m`, where no base is beyond `largest`.
struct Reciprocal {
    f: PolynomialTree,
    alternates: bool,
    line: [i64; 2],
    m: u64,
    largest: u32,
}

struct Planned<'t> {
    summand: Summand<'t>,
    scale: Scale,
    bits: f64,
    cost: Cost,
}

pub fn sum(tree: &Tree, steps: &Steps, options: &Options) -> Result<Fraction> {
    let cx = &mut Context::planning(options);
    let plan = Planner {
        steps,
        options,
        guard: &mut Guard::new(options, cx),
    }
    .plan(tree)?;
    options.admit_bits(plan.iter().map(|each| each.bits).fold(0.0, f64::max))?;
    *cx = Context::planning(options);
    Guard::run(options, total(&plan, tree, steps), |guard| {
        // The primes that can cancel in a sum of two fractions divide both their supports.
        let (mut total, mut support) = (Fraction::zero(), BigUint::ONE);
        for each in &plan {
            guard.cx.meter.stage(each.cost.work);
            let (sum, own) = guard
                .holding(total.numer().bits() + 2 * total.denom().bits(), |guard| {
                    each.sum(steps, guard)
                })?;
            let common = guard.gcd(&support, &own)?;
            total = if total.is_zero() {
                sum
            } else {
                Unreduced::from(total)
                    .plus(&sum.into(), guard.cx)?
                    .reduced_by(&common, guard.cx)?
            };
            support = guard
                .cx
                .div_rem(&own, &common)
                .and_then(|(new, _)| guard.cx.mul(&support, &new))?;
        }
        Ok(total)
    })
}

/// All the summands, with their running total.
fn total(plan: &[Planned], tree: &Tree, steps: &Steps) -> Cost {
    let earlier: f64 = plan.iter().rev().skip(1).map(|each| 6.0 * each.bits).sum();
    let own = (4 * size_of_val(plan)) as f64 * 8.0 + 6.0 * tree.memory() + steps.memory();
    plan.iter()
        .fold(Cost::default(), |cost, each| cost + each.cost)
        .holding(earlier + own)
}

struct Planner<'p, 'c, 'a> {
    steps: &'p Steps,
    options: &'p Options<'a>,
    guard: &'p mut Guard<'c, 'a>,
}

impl Planner<'_, '_, '_> {
    fn plan<'t>(&mut self, tree: &'t Tree) -> Result<Vec<Planned<'t>>> {
        let steps = self.steps;
        let mut sorter = Sorter {
            index: &steps.index,
            last: Some(steps.last()),
            guard: self.guard,
        };
        let (mut groups, mut sorted, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for (join, summand) in tree.summands() {
            match sorter.summand(join, summand)? {
                Some(own)
                    if own.iter().all(|group| {
                        group.divisor.is_none() || reciprocal(group, steps).is_some()
                    }) =>
                {
                    groups.extend(own);
                    sorted.push((join, summand));
                }
                _ => others.push((join, summand)),
            }
        }
        let groups = sorter.merged(groups)?;
        let mut plan = groups
            .iter()
            .map(|group| self.group(group))
            .collect::<Result<Vec<_>>>()?;
        if steps.count <= MOST_TERMS.into() {
            match self.by_terms(&sorted) {
                Ok(rival)
                    if Offer::new(TERM_BY_TERM, (), total(&rival, tree, steps)).beats(
                        &Offer::new(BY_PARTS, (), total(&plan, tree, steps)),
                        self.options,
                    ) =>
                {
                    plan = rival
                }
                Err(error @ Error::Cancelled) => return Err(error),
                _ => {}
            }
        }
        plan.extend(self.by_terms(&others)?);
        Ok(plan)
    }

    fn by_terms<'t>(&mut self, summands: &[(Join, &'t Tree)]) -> Result<Vec<Planned<'t>>> {
        let each = summands.iter().map(|&(join, tree)| {
            let job = Splitting::new(tree, self.steps, self.guard)?;
            Ok(Planned {
                bits: job.bits,
                cost: job.cost,
                scale: Scale::default(),
                summand: Summand::Other(join, job),
            })
        });
        each.collect()
    }

    fn group(&mut self, group: &Group) -> Result<Planned<'static>> {
        let (steps, cx, backend) = (self.steps, &mut *self.guard.cx, Backend::of(self.options));
        let (f, last) = (steps.weighted(&group.f), steps.last());
        let value_bits = f.log2_bound(&last, cx)?.log2();
        let (summand, scale, bits, cost) = if let Some(job) = reciprocal(group, steps) {
            let (m, n, price) = (
                job.m as f64,
                job.largest.into(),
                f.value_price(value_bits, backend),
            );
            let cost = harmonic::cost(
                m,
                n,
                value_bits,
                if f.as_constant().is_some() {
                    10.0
                } else {
                    price
                },
                backend,
            );
            let bits = harmonic::bits(m, n).min(float(&steps.count) * m * log2(n)) + value_bits;
            (
                Summand::Harmonic(Reciprocal { f, ..job }),
                group.scale.clone(),
                bits,
                cost,
            )
        } else if let Some(exponent) = group.scale.zero() {
            let t = if exponent.slope.is_positive() {
                BigInt::ZERO
            } else {
                last
            };
            let memory = 4.0 * value_bits + Context::product_memory(backend, value_bits);
            let (scale, work) = (group.scale.at(&t, cx)?, f.value_price(value_bits, backend));
            (
                Summand::Single(f, t),
                scale,
                value_bits,
                Cost { work, memory },
            )
        } else {
            // Each base is taken at its lowest exponent, which leaves whole numbers to sum.
            let scale = group.scale.fixed(|line| {
                if line.slope.is_negative() {
                    line.at(&last, cx)
                } else {
                    Ok(line.offset.clone())
                }
            })?;
            let ratio = if last.is_zero() {
                Unreduced::whole(1)
            } else {
                group.scale.ratio().value(self.guard)?
            };
            let job = GeometricSum {
                f,
                u: ratio.numerator,
                v: ratio.denominator,
                count: steps.count.clone(),
            };
            let (bits, Offer { route, cost, .. }) = (
                job.bits(self.guard.cx)?,
                choose(job.routes(self.guard.cx)?, self.options)?,
            );
            (Summand::Geometric(job, route), scale, bits, cost)
        };
        let ([numerator, denominator], product) =
            (scale.bits(), |a, b| Context::product_price(backend, a, b));
        let fold = crate::arith::long::factorial::bits((steps.fold - 1) as f64);
        let work = classical::power((numerator + denominator) / 2.0, 2.0, product)
            + product(bits, numerator)
            + product(bits, fold);
        let all = bits + numerator + denominator;
        let scaling = if numerator + denominator + fold > 64.0 {
            Context::product_memory(backend, all)
        } else {
            0.0
        };
        let cost = (cost
            + Cost {
                work,
                memory: 4.0 * all + scaling,
            })
        .holding(2.0 * group.memory());
        Ok(Planned {
            summand,
            scale,
            bits: (bits + numerator - fold).max(denominator),
            cost,
        })
    }
}

/// A group with a divisor, if its bases are short and its ratio is ±1.
fn reciprocal(Group { scale, f, divisor }: &Group, steps: &Steps) -> Option<Reciprocal> {
    let (Linear { slope, offset }, m) = divisor.as_ref()?;
    let line: [i64; 2] = [slope.to_i32()?.into(), offset.to_i32()?.into()];
    let last = line[1] + line[0] * i64::from(steps.last().to_i32()?);
    let largest = u32::try_from(last.abs().max(line[1].abs())).ok()?;
    let varying = || {
        scale
            .powers
            .iter()
            .filter(|(_, exponent)| !exponent.is_constant())
    };
    let job = Reciprocal {
        f: f.clone(),
        alternates: varying().count() > 0,
        line,
        m: m.to_u64()?,
        largest,
    };
    varying().all(|(base, _)| base.is_negative()).then_some(job)
}

impl Reciprocal {
    fn sum(&self, count: i64, fold: &BigInt, cx: &mut Context) -> Result<Fraction> {
        let Self {
            ref f,
            alternates,
            line: [slope, offset],
            m,
            largest,
        } = *self;
        let weight = |x: u32, cx: &mut Context| {
            let mut total = BigInt::ZERO;
            for base in [i64::from(x), -i64::from(x)] {
                let gap = base - offset;
                let Some(t) = (gap * slope.signum() >= 0)
                    .then(|| gap / slope)
                    .filter(|&t| t < count && t * slope == gap)
                else {
                    continue;
                };
                let value = match f.as_constant() {
                    Some(constant) => constant.clone(),
                    None => f
                        .at(&t.into(), cx)
                        .and_then(|multiple| cx.divide_exactly(&multiple, fold))?,
                };
                total += if (alternates && t % 2 == 1) != (base < 0 && m % 2 == 1) {
                    -value
                } else {
                    value
                };
            }
            Ok(total)
        };
        harmonic::sum(m, largest, &weight, cx)
    }
}

impl Planned<'_> {
    /// The sum, and a number that has all the primes of its denominator.
    fn sum(&self, steps: &Steps, guard: &mut Guard) -> Result<(Fraction, BigUint)> {
        let mut fold = || guard.factorial(&(steps.fold - 1).into());
        let sum = match &self.summand {
            Summand::Other(join, job) => {
                let sum = job.sum(steps, guard)?;
                let support = sum.denom().magnitude().clone();
                return Ok((if *join == Join::Direct { sum } else { -sum }, support));
            }
            Summand::Harmonic(job) => job
                .sum(steps.count.to_i64().unwrap_or(i64::MAX), &fold()?, guard.cx)?
                .into(),
            Summand::Geometric(job, route) => whole(fold()?, job.sum(route, guard.cx)?, guard.cx)?,
            Summand::Single(f, t) => whole(fold()?, f.at(t, guard.cx)?, guard.cx)?,
        };
        let support = self
            .scale
            .support(guard.cx)
            .and_then(|support| guard.cx.mul(&support, sum.denominator.magnitude()))?;
        let bases = self.scale.powers.iter().filter(|(base, line)| {
            base.is_positive() && (line.offset.is_negative() || sum.denominator != BigInt::ONE)
        });
        let cancelling = bases
            .map(|(base, _)| base.magnitude())
            .try_fold(BigUint::ONE, |all, base| guard.cx.mul(&all, base))?;
        let scale = self.scale.value(guard)?;
        let product = if scale.numerator == scale.denominator {
            sum
        } else {
            value::times(&sum, &scale, guard)?
        };
        Ok((product.reduced_by(&cancelling, guard.cx)?, support))
    }
}

fn whole(fold: BigInt, multiple: BigInt, cx: &mut Context) -> Result<Unreduced> {
    Ok(Unreduced::whole(if fold == BigInt::ONE {
        multiple
    } else {
        cx.divide_exactly(&multiple, &fold)?
    }))
}
