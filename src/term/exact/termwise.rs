//! The exact sum of any summand, term by term, as a balanced tree.
//!
//! The term is `h(t)·rest(t)`, where h holds the powers of numbers and the factorials. A run of
//! terms is summed relative to its first h, so only the short ratios `h(t+1)/h(t)` are needed. Two
//! runs join as
//!
//! ```text
//! ratio = ratio_left·ratio_right        sum = sum_left + ratio_left·sum_right
//! ```

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive};

use crate::arith::logarithm::{float, log2, log2_big};
use crate::error::Result;
use crate::fraction::Fraction;
use crate::job::meter::Cost;
use crate::term::arith::fractions::{Lengths, Unreduced};
use crate::term::arith::guard::Guard;
use crate::term::constants;
use crate::term::exact::antidifference::{self, NewtonSizes};
use crate::term::normal::Power;
use crate::term::parse::Tree;
use crate::term::prices::EXACT_NODE;
use crate::term::rewrite::Summand;
use crate::term::value;
use crate::term::value::range::Interval;
use crate::term::value::sample;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::splitting::split;
use crate::tuned::arith::word::step_count;
use crate::tuned::engine::sequence::polynomial_tree::{Linear, PolynomialTree};

/// Denominators shorter than this are multiplied together, with no search for a common factor.
const SHORT_DENOMINATOR_BITS: u64 = 2048;

/// The work for each term, apart from its long arithmetic.
const TERM_WORK: f64 = 8.0 * EXACT_NODE;

/// The numbers held at once, in lengths of the longest.
const COPIES: f64 = 6.0;

/// A summand, ready to be added up.
pub struct BalancedSum {
    summand: Summand,
    index: Linear,
    /// The polynomials in the rest.
    numerator: PolynomialTree,
    denominator: PolynomialTree,
    /// Its trees that have k, and those that do not, which multiply the whole sum.
    varying: Vec<Tree>,
    constant: Vec<Tree>,
}

/// Over a run of terms, h is multiplied by `ratio`. The terms over the first h add up to `sum` over
/// `ratio.denominator`.
struct TermRun {
    ratio: Unreduced,
    sum: Unreduced,
}

/// What is built once for all the terms.
struct CommonFactors {
    /// The part of `h(t+1)/h(t)` that is the same for every t.
    ratio: Unreduced,
    differences: Option<Vec<BigInt>>,
}

impl BalancedSum {
    pub fn new(summand: &Summand, index: &Linear, guard: &mut Guard) -> Result<Self> {
        let product = &summand.product;
        let mut varying = Vec::new();
        let mut constant = Vec::new();
        for tree in &product.trees {
            if tree.has_index() {
                varying.push(constants::with_numbers(tree, true, guard)?);
            } else {
                constant.push(tree.clone());
            }
        }
        Ok(Self {
            varying,
            constant,
            numerator: product.numerator_tree(guard)?,
            denominator: product.polynomial_denominator().numerator_tree(guard)?,
            summand: summand.clone(),
            index: index.clone(),
        })
    }

    /// The sum, divided by its first h.
    pub fn sum(&self, guard: &mut Guard) -> Result<Fraction> {
        let Summand {
            product,
            interval,
            differences,
        } = &self.summand;
        let count = step_count(interval.count().magnitude())?;
        let mut shared = CommonFactors {
            ratio: Unreduced::whole(1),
            differences: None,
        };
        if count > 1 {
            shared.ratio = product.numbers.ratio().value(guard)?.into();
        }
        if let Some(g) = differences {
            let last = step_count(interval.last.magnitude())?;
            shared.differences = Some(antidifference::differences(g, last + 1, guard.cx)?);
        }

        let first_k = self.index.at(&interval.first, guard.cx)?;
        let constant = value::at(&Tree::product(self.constant.clone()), &first_k, guard)?;
        let TermRun { ratio, mut sum } =
            guard.holding(constant.bits(), |guard| self.run(count, &shared, guard))?;
        if !self.constant.is_empty() {
            sum = value::times(&sum, &constant, guard)?;
        }
        let denominator = guard.mul(&sum.denominator, &ratio.denominator)?;
        drop(ratio);
        guard.fraction(&sum.numerator, &denominator)
    }

    /// All the terms, of which there are so many.
    fn run(&self, count: u64, shared: &CommonFactors, guard: &mut Guard) -> Result<TermRun> {
        /// The products that join two runs, in lengths of those.
        const COPIES: u64 = 2;

        // Each run counts as held from when it is made until it has been joined.
        let keep = |run: TermRun, guard: &mut Guard| {
            guard.held += run.bits() as f64;
            Ok(run)
        };
        let single = |guard: &mut Guard, i| {
            let t = &self.summand.interval.first + i;
            keep(self.term(&t, shared, guard)?, guard)
        };
        let join = |guard: &mut Guard, left: TermRun, right: TermRun| {
            let bits = left.bits() + right.bits();
            let joined = guard.holding(COPIES * bits, |guard| left.then(&right, guard))?;
            guard.held -= bits as f64;
            keep(joined, guard)
        };
        let held = guard.held;
        let run = split(0..count, guard, &single, &join);
        guard.held = held;
        run
    }

    fn term(&self, t: &BigInt, shared: &CommonFactors, guard: &mut Guard) -> Result<TermRun> {
        let product = &self.summand.product;
        guard.cx.meter.spend(TERM_WORK)?;
        let denominator = self.denominator.at(t, guard.cx)?;
        let mut rest = Unreduced {
            numerator: self.numerator.at(t, guard.cx)? * denominator.signum(),
            denominator: denominator.abs(),
        };
        if let Some(differences) = &shared.differences {
            let difference = &differences[t.to_usize().unwrap_or_default()];
            rest.numerator = guard.mul(&rest.numerator, difference)?;
        }
        for tree in &self.varying {
            let k = self.index.at(t, guard.cx)?;
            let factor = guard.holding(rest.bits(), |guard| value::at(tree, &k, guard))?;
            rest = value::times(&rest, &factor, guard)?;
        }

        // Past the last term, h may have no value.
        if *t == self.summand.interval.last {
            return Ok(TermRun {
                ratio: Unreduced::whole(1),
                sum: rest,
            });
        }
        let mut ratio = shared.ratio.clone();
        for Power { base, exponent } in product.varying_factorials() {
            let lower = base.at(t, guard.cx)? + base.slope.clone().min(BigInt::ZERO);
            let mut factors = guard.rising(&(lower.magnitude() + 1u8), base.slope.magnitude())?;
            if *exponent.magnitude() != BigUint::ONE {
                factors = guard.pow(&factors, exponent.magnitude())?;
            }
            let part = if exponent.sign() == base.slope.sign() {
                &mut ratio.numerator
            } else {
                &mut ratio.denominator
            };
            *part = guard.mul(part, &factors)?;
        }
        rest.numerator = guard.mul(&rest.numerator, &ratio.denominator)?;
        Ok(TermRun { ratio, sum: rest })
    }
}

impl TermRun {
    fn bits(&self) -> u64 {
        self.ratio.bits() + self.sum.bits()
    }

    /// This run, and then the next.
    fn then(&self, next: &Self, guard: &mut Guard) -> Result<Self> {
        // The denominators of the rests often share most of their factors.
        let mut own_share = self.sum.denominator.clone();
        let mut next_share = next.sum.denominator.clone();
        if own_share == next_share {
            own_share = BigInt::ONE;
            next_share = BigInt::ONE;
        } else if own_share.bits().min(next_share.bits()) >= SHORT_DENOMINATOR_BITS {
            (own_share, next_share) = guard.fraction(&own_share, &next_share)?.into_raw();
        }
        let earlier_scale = guard.mul(&next_share, &next.ratio.denominator)?;
        let later_scale = guard.mul(&own_share, &self.ratio.numerator)?;
        let earlier = guard.mul(&self.sum.numerator, &earlier_scale)?;
        let later = guard.mul(&next.sum.numerator, &later_scale)?;
        Ok(Self {
            sum: Unreduced {
                numerator: guard.add(earlier, later)?,
                denominator: guard.mul(&self.sum.denominator, &next_share)?,
            },
            ratio: value::times(&self.ratio, &next.ratio, guard)?,
        })
    }
}

/// The prices. No digit depends on these.
impl BalancedSum {
    /// About the lengths of [`sum`](Self::sum), and its cost.
    pub fn size(&self, guard: &mut Guard) -> Result<(Lengths, Cost)> {
        let Summand {
            product,
            interval,
            differences,
        } = &self.summand;
        let trees = sample::over(&self.varying, interval, &self.index, None, guard)?;
        let first = Interval::point(&interval.first);
        let constant = sample::over(&self.constant, &first, &self.index, None, guard)?.first;
        let mut polynomial_bits = |f: &PolynomialTree| -> Result<f64> {
            let from_first = f.of(&interval.upwards(), guard.cx)?;
            Ok(from_first
                .log2_bound(&(interval.count() - 1u8), guard.cx)?
                .log2())
        };
        let polynomials = Lengths {
            numerator: polynomial_bits(&self.numerator)?,
            denominator: polynomial_bits(&self.denominator)?,
        };
        let mut sizes = TermSizes {
            count: interval.rough_count(),
            step: self.step_lengths(guard.cx)?,
            numerator_bits: polynomials.numerator + trees.most.lengths.numerator,
            denominator_bits: polynomials.denominator + trees.mean.lengths.denominator,
            price: TERM_WORK
                + trees.mean.exact_price
                + self.numerator.value_price(polynomials.numerator)
                + self.denominator.value_price(polynomials.denominator),
        };

        let mut table = Cost::default();
        if let Some(g) = differences {
            let newton = NewtonSizes {
                nodes: float(&interval.last) + 1.0,
                value_bits: g.log2_bound(&interval.last, guard.cx)?.log2(),
                scale_bits: 0.0,
                point_bits: 0.0,
            };
            table = antidifference::cost(g, newton);
            sizes.numerator_bits += newton.value_bits + newton.nodes;
        }
        let (mut lengths, mut cost) = sizes.cost();
        if !self.constant.is_empty() {
            lengths = lengths.times(constant.lengths);
            cost.work += constant.exact_price + Context::euclid_price(lengths.denominator);
            cost.memory += COPIES * (constant.lengths.total() + constant.inner_bits);
        }
        Ok((
            lengths,
            table + cost.holding(table.memory + 2.0 * product.memory()),
        ))
    }

    /// About the lengths of `h(t+1)/h(t)`.
    fn step_lengths(&self, cx: &mut Context) -> Result<Lengths> {
        let Summand {
            product, interval, ..
        } = &self.summand;
        if interval.is_point() {
            return Ok(Lengths::default());
        }
        let mut lengths = product.numbers.ratio().lengths();
        for Power { base, exponent } in product.varying_factorials() {
            let [_, largest] = base.extremes(interval, cx)?;
            let factor = Lengths::whole(log2_big(largest.magnitude()));
            lengths = lengths.times(factor.power(float(&(exponent * &base.slope))));
        }
        Ok(lengths)
    }
}

/// The sizes that set the cost of a balanced sum.
struct TermSizes {
    count: f64,
    /// The lengths of `h(t+1)/h(t)`.
    step: Lengths,
    /// The longest numerator of a rest, and the mean denominator.
    numerator_bits: f64,
    denominator_bits: f64,
    /// The price of one rest.
    price: f64,
}

impl TermSizes {
    /// The denominators of the rests may share most of their factors. The memory assumes that they
    /// do, and the guard keeps to the limit if they do not. The work assumes that they share few.
    fn cost(&self) -> (Lengths, Cost) {
        /// The share of the denominators that is assumed to be left.
        const UNSHARED: f64 = 1.0 / 32.0;

        let product = Context::product_price;
        let count = self.count;
        let mut work = count * self.price;
        let mut terms = 1.0;
        while terms < count && work.is_finite() {
            let factor_bits = terms * (self.step.total() + self.denominator_bits);
            let mut join = 2.0 * product(self.numerator_bits + factor_bits, factor_bits)
                + product(factor_bits, factor_bits);
            if terms * self.denominator_bits >= SHORT_DENOMINATOR_BITS as f64 {
                join += Context::euclid_price(terms * self.denominator_bits);
            }
            work += count / terms / 2.0 * join;
            terms *= 2.0;
        }
        let all_denominators = count * (self.step.denominator + self.denominator_bits);
        work += Context::euclid_price(all_denominators / 2.0);

        let denominators = f64::max(count * UNSHARED, 1.0) * self.denominator_bits;
        let lengths = Lengths {
            numerator: self.numerator_bits
                + log2(count)
                + denominators
                + count * self.step.numerator.max(self.step.denominator),
            denominator: denominators + count * self.step.denominator,
        };
        let longest = self.numerator_bits + 2.0 * denominators + count * self.step.total();
        let cost = Cost {
            work: if work.is_nan() { f64::INFINITY } else { work },
            memory: COPIES * longest + Context::product_memory(longest),
        };
        (lengths, cost)
    }
}
