//! The sum of any term over a stretch, by the [routes](crate::term::plan) for terms.
//!
//! On a block, the floors are numbers. What is left of the term is planned like any other, and so is
//! quick wherever its running total is, as for `2^k*floor(n/k)` or `k*(-1)^floor(n/k)`.

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::quotient::FloorTerm;
use super::stretch::{Stretch, Stride};
use crate::error::{Error, Result};
use crate::fraction::Fraction;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::term::arith::guard::Guard;
use crate::term::constants;
use crate::term::parse::Tree;
use crate::term::plan::{self, is_too_big};
use crate::term::value::range::{Interval, TermRange};
use crate::tuned::arith::long::context::Context;
use crate::tuned::engine::sequence::polynomial_tree::Linear;

/// The price of planning one sum, for each node of its tree.
const NODE_PLANNING: f64 = 2500.0;

/// Terms are priced from so many of them.
const SAMPLED_TERMS: u16 = 1024;

pub struct PlannedSums<'p, 'a> {
    pub term: &'p FloorTerm,
    /// k, as a function of x.
    pub index: &'p Linear,
    pub q: Option<&'p BigUint>,
    /// Those of a step, which has one thread and reports no progress.
    pub options: Options<'a>,
}

/// What a stretch would take.
pub struct PlannedCost {
    pub cost: Cost,
    /// The part of the work that each piece of it repeats.
    pub starting: f64,
}

impl<'a> PlannedSums<'_, 'a> {
    /// The sum over an interval, or a number with its residue. Each step has this price.
    pub fn sum(
        &self,
        interval: &Interval,
        stride: Stride,
        price: f64,
        cx: &mut Context,
    ) -> Result<Fraction> {
        let own = &mut Context::planning(&self.options);
        let guard = &mut Guard::new(&self.options, own);
        let mut total = Fraction::zero();
        let mut rest = interval.clone();
        while !rest.is_empty() {
            let (tree, block) = match stride {
                Stride::Term => (self.term.tree.clone(), rest.clone()),
                Stride::Block => self.first_block(&rest),
            };
            let sum = self.planned(&tree, &self.range(&block, guard.cx)?, &self.options)?;
            total = guard.add_fractions(&total, &sum)?;
            let steps = if stride == Stride::Term {
                block.rough_count()
            } else {
                1.0
            };
            cx.meter.spend(price * steps)?;
            rest.first = block.last + 1u8;
        }
        Ok(total)
    }

    /// A floor of a block's numbers is a number too.
    fn planned(&self, tree: &Tree, range: &TermRange, options: &Options) -> Result<Fraction> {
        plan::sum(&*constants::built(tree, options)?, range, self.q, options)
    }

    /// The first block of an interval, and the term with the values that its floors have there.
    fn first_block(&self, interval: &Interval) -> (Tree, Interval) {
        let mut tree = self.term.tree.clone();
        let mut block = interval.clone();
        let Interval { first, last } = &mut block;
        for (call, quotient) in self.term.calls.iter().zip(&self.term.quotients) {
            let value = quotient.turned_at(first).block_from(first, last);
            tree = tree.replacing(call, &Tree::integer(value));
        }
        (tree, block)
    }

    fn range(&self, interval: &Interval, cx: &mut Context) -> Result<TermRange> {
        Ok(TermRange {
            index: self.index.of(&interval.upwards(), cx)?,
            count: interval.count(),
            fold: 1,
        })
    }

    /// The cost of a stretch, from a block in its middle or from its last terms.
    pub fn cost(&self, stretch: &Stretch, stride: Stride, cx: &mut Context) -> Result<PlannedCost> {
        let Interval { first, last } = &stretch.interval;
        let steps = stretch.steps(stride);
        if stride == Stride::Block {
            let middle: BigInt = (first + last) >> 1u8;
            let (_, before) = self.first_block(&Interval::new(middle.clone(), last.clone()));
            // The middle may be near the end of its block, so the next one is priced too.
            let mut cost = Cost::default();
            for start in [first.clone(), middle, before.last + 1u8] {
                if start <= *last {
                    let (tree, block) = self.first_block(&Interval::new(start, last.clone()));
                    let own = self.estimate(&tree, &block, cx)?;
                    cost = if own.work > cost.work { own } else { cost };
                }
            }
            return Ok(PlannedCost {
                cost: cost.times(steps),
                starting: 0.0,
            });
        }
        let sample = Interval::new(first.clone().max(last - SAMPLED_TERMS), last.clone());
        let one = self.estimate(&self.term.tree, &Interval::point(last), cx)?;
        let mut cost = self.estimate(&self.term.tree, &sample, cx)?;
        let longer = steps / sample.rough_count();
        if cost.work.is_finite() {
            cost.work = one.work + (cost.work - one.work).max(0.0) * longer;
        }
        Ok(PlannedCost {
            cost,
            starting: one.work,
        })
    }

    /// The cost of one sum, with its planning. It is infinite if that is over the limits.
    fn estimate(&self, tree: &Tree, interval: &Interval, cx: &mut Context) -> Result<Cost> {
        let range = self.range(interval, cx)?;
        let planning = NODE_PLANNING * tree.size() as f64;
        cx.meter.spend(planning)?;
        match self
            .options
            .estimate(|options| self.planned(tree, &range, options))
        {
            Ok(estimate) => Ok(Cost {
                work: planning + estimate.operations(),
                memory: 8.0 * estimate.bytes(),
            }),
            Err(Error::TooMuchWork { operations, .. }) => Ok(Cost::work(operations)),
            Err(error) if is_too_big(&error) => Ok(Cost::work(f64::INFINITY)),
            Err(error) => Err(error),
        }
    }
}
