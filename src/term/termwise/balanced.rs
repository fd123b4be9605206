//! The exact sum of any summand, term by term, as a balanced tree.
//!
//! The summand is `h(t)·rest(t)`, where h holds the factorials and the powers of constants. h may
//! be very long, but `h(t+1)/h(t)` is short. So a run of terms is summed relative to its first h,
//! and only `h(0)` is ever built.

use alloc::vec::Vec;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::sample::{self, Samples};
use super::value;
use crate::arith::lanes::Backend;
use crate::arith::long::context::Context;
use crate::arith::long::guard::Guard;
use crate::arith::word::logarithm::{float, log2};
use crate::engine::sequence::polynomial_tree::Linear;
use crate::error::{Error, Result};
use crate::fraction::{Fraction, Unreduced};
use crate::job::meter::Cost;
use crate::job::prices::EXACT_NODE;
use crate::parse::{Join, Tree};
use crate::term::normal::Sorter;
use crate::term::steps::Steps;

/// Denominators shorter than this are multiplied together, with no search for a common factor.
const SHORT_BITS: u64 = 2048;

/// What a factor of h does to `h(t+1)/h(t)`.
enum Change {
    /// A constant tree, to this power.
    Power(BigInt),
    /// The factorial of a line, to this power.
    Factorial(Linear, BigInt),
}

pub struct Splitting<'t> {
    /// The factors of h. Each has its base and its change.
    running: Vec<((Join, &'t Tree), &'t Tree, Change)>,
    rest: Vec<(Join, &'t Tree)>,
    /// The result is surely not much shorter than this.
    pub bits: f64,
    pub cost: Cost,
}

/// Over a run of terms, h is multiplied by `ratio`. The terms over the first h add up to `sum` over
/// `ratio.denominator`.
struct Run {
    ratio: Unreduced,
    sum: Unreduced,
}

impl<'t> Splitting<'t> {
    pub(crate) fn new(tree: &'t Tree, steps: &Steps, guard: &mut Guard) -> Result<Self> {
        let (mut running, mut rest) = (Vec::new(), Vec::new());
        for (join, factor) in tree.factors() {
            let sorter = &mut Sorter {
                index: &steps.index,
                last: Some(steps.last()),
                guard,
            };
            match change(factor, join, sorter)? {
                Some((base, change)) => running.push(((join, factor), base, change)),
                None => rest.push((join, factor)),
            }
        }
        let h = sample::range(
            &running
                .iter()
                .map(|(factor, ..)| *factor)
                .collect::<Vec<_>>(),
            steps,
            guard,
        )?;
        let (bits, cost) = cost(
            h,
            sample::range(&rest, steps, guard)?,
            steps,
            guard.cx.backend,
        );
        Ok(Self {
            running,
            rest,
            bits,
            cost,
        })
    }

    pub(crate) fn sum(&self, steps: &Steps, guard: &mut Guard) -> Result<Fraction> {
        let count = u64::try_from(&steps.count).map_err(|_| Error::OutOfReach {
            bits: float(&steps.count),
        })?;
        let (first, mut constant) = (&steps.index.offset, Unreduced::whole(1));
        for (_, base, change) in &self.running {
            if let (Change::Power(exponent), true) = (change, count > 1) {
                let power = value::power(value::at(base, first, guard)?, exponent, first, guard)?;
                constant = value::times(&constant, &power, guard)?;
            }
        }
        let mut terms = Terms {
            job: self,
            steps,
            count,
            constant,
            weight: steps.first_weight(guard)?,
        };
        let Run { ratio, sum } = terms.run(0, count, guard)?;
        let h = guard.holding(ratio.bits() + sum.bits(), |guard| {
            let h = value::product(
                self.running.iter().map(|(factor, ..)| *factor),
                first,
                guard,
            )?;
            value::times(
                &h,
                &Unreduced {
                    numerator: BigInt::ONE,
                    denominator: ratio.denominator,
                },
                guard,
            )
        })?;
        let Unreduced {
            numerator,
            denominator,
        } = value::times(&h, &sum, guard)?;
        let common = guard
            .gcd(numerator.magnitude(), denominator.magnitude())?
            .into();
        Ok(Fraction::new_raw(
            guard.cx.divide_exactly(&numerator, &common)?,
            guard.cx.divide_exactly(&denominator, &common)?,
        ))
    }
}

/// The base and the change of a factor that belongs in h. It is never zero.
fn change<'t>(
    factor: &'t Tree,
    join: Join,
    sorter: &mut Sorter,
) -> Result<Option<(&'t Tree, Change)>> {
    let (base, exponent) = match factor {
        Tree::Power(pair) => (&pair[0], sorter.line(&pair[1])?),
        _ => (factor, Some(Linear::new(0, 1))),
    };
    let Some(exponent) = exponent.map(|line| {
        if join == Join::Direct {
            line
        } else {
            line.negated()
        }
    }) else {
        return Ok(None);
    };
    Ok(match base {
        Tree::Factorial(n) if exponent.is_constant() => sorter
            .line(n)?
            .map(|line| (base, Change::Factorial(line, exponent.offset))),
        _ if base.has_index()
            || value::at(base, &sorter.index.offset, sorter.guard)?
                .numerator
                .is_zero() =>
        {
            None
        }
        _ => Some((base, Change::Power(exponent.slope))),
    })
}

struct Terms<'j> {
    job: &'j Splitting<'j>,
    steps: &'j Steps,
    count: u64,
    /// The part of `h(t+1)/h(t)` that is the same for every t.
    constant: Unreduced,
    /// That of the next term.
    weight: BigInt,
}

impl Terms<'_> {
    fn run(&mut self, start: u64, end: u64, guard: &mut Guard) -> Result<Run> {
        if end - start == 1 {
            return self.term(start, guard);
        }
        let left = self.run(start, start.midpoint(end), guard)?;
        let held = left.ratio.bits() + left.sum.bits();
        let right = guard.holding(held, |guard| self.run(start.midpoint(end), end, guard))?;
        guard.holding(
            3 * (held + right.ratio.bits() + right.sum.bits()),
            |guard| {
                let [mut a, mut b] = [left.sum.denominator.clone(), right.sum.denominator];
                if a.bits().min(b.bits()) >= SHORT_BITS || a == b {
                    let common = if a == b {
                        a.clone()
                    } else {
                        guard.gcd(a.magnitude(), b.magnitude())?.into()
                    };
                    (a, b) = (
                        guard.cx.divide_exactly(&a, &common)?,
                        guard.cx.divide_exactly(&b, &common)?,
                    );
                }
                let (earlier, later) = (
                    guard.mul(&b, &right.ratio.denominator)?,
                    guard.mul(&a, &left.ratio.numerator)?,
                );
                let (earlier, later) = (
                    guard.mul(&left.sum.numerator, &earlier)?,
                    guard.mul(&right.sum.numerator, &later)?,
                );
                let sum = Unreduced {
                    numerator: guard.add(earlier, later)?,
                    denominator: guard.mul(&left.sum.denominator, &b)?,
                };
                Ok(Run {
                    ratio: value::times(&left.ratio, &right.ratio, guard)?,
                    sum,
                })
            },
        )
    }

    fn term(&mut self, t: u64, guard: &mut Guard) -> Result<Run> {
        let k = self.steps.index.at(&t.into(), guard.cx)?;
        guard.cx.meter.spend(8.0 * EXACT_NODE)?;
        let mut sum = value::product(self.job.rest.iter().copied(), &k, guard)?;
        sum.numerator = guard.mul(&sum.numerator, &self.weight)?;
        if t + 1 == self.count {
            return Ok(Run {
                ratio: Unreduced::whole(1),
                sum,
            });
        }
        self.weight = self.steps.next_weight(&self.weight, t, guard.cx)?;
        let mut ratio = self.constant.clone();
        for (_, _, change) in &self.job.running {
            let Change::Factorial(line, exponent) = change else {
                continue;
            };
            // The samples at both ends have shown that the line is never negative.
            let lowest =
                line.at(&(t + u64::from(line.slope.is_negative())).into(), guard.cx)? + 1u8;
            let factors =
                Unreduced::whole(guard.rising(lowest.magnitude(), line.slope.magnitude())?);
            let factors = value::power(factors, &(exponent * line.slope.signum()), &k, guard)?;
            ratio = value::times(&ratio, &factors, guard)?;
        }
        Ok(Run {
            sum: Unreduced {
                numerator: guard.mul(&sum.numerator, &ratio.denominator)?,
                ..sum
            },
            ratio,
        })
    }
}

/// A low estimate of the result's length, and the cost. The denominators of the rest may share most
/// of their factors, so the memory is low too, and the guard keeps to the limit. The work assumes
/// that they share few.
fn cost(h: Samples, rest: Samples, steps: &Steps, backend: Backend) -> (f64, Cost) {
    let (count, term) = (
        float(&steps.count),
        rest.most.numerator + steps.weight_bits(),
    );
    let (spread, denominator) = (h.most.bits() / count, rest.mean.denominator);
    let product = |a, b| Context::product_price(backend, a, b);
    let mut work = count
        * (rest.mean.exact + 16.0 * EXACT_NODE + steps.weight_price(term, backend))
        + 2.0 * h.most.exact;
    for level in 0..log2(count).min(64.0) as u32 + 1 {
        let terms = (1u128 << level) as f64;
        let (factor, gcd) = (
            terms * (spread + denominator),
            Context::euclid_price(backend, terms * denominator),
        );
        let gcd = if terms * denominator < SHORT_BITS as f64 {
            0.0
        } else {
            gcd
        };
        work += count / terms / 2.0
            * (2.0 * product(term + factor, factor) + product(factor, factor) + gcd);
    }
    let all_denominators = h.most.denominator + count * denominator;
    work += product(h.most.bits(), term + count * denominator)
        + Context::euclid_price(backend, all_denominators / 2.0);
    let bits = (h.most.bits() / 2.0 + rest.most.bits() / 2.0).max(count * denominator / 32.0);
    let longest = 2.0 * bits + steps.weight_bits();
    let work = if work.is_nan() { f64::INFINITY } else { work };
    (
        bits,
        Cost {
            work,
            memory: 6.0 * longest + Context::product_memory(backend, longest),
        },
    )
}
