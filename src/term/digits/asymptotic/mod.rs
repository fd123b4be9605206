//! The sum of a product as a ball, from its [expansion](crate::term::real::Expansion) in a variable
//! x.
//!
//! A centre cuts the range into two *wings*, in each of which x is the distance from the centre. The
//! first terms of a wing are added. The rest of it is summed one power of x at a time, if the ratio
//! of the expansion is [1 or −1](powers), or in closed form if it is a [polynomial](geometric).

mod geometric;
mod outline;
mod powers;
mod sizes;
mod split;

use alloc::{rc::Rc, vec::Vec};

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use self::outline::Outline;
use self::sizes::Sizes;
use self::split::WingSplit;
use super::series::FEW_TERMS;
use super::shape::{Axis, MOST_COEFFICIENTS, OUTLINE_ORDER};
use super::terms::Terms;
use super::{LastPlan, rough};
use crate::arith::logarithm::log2;
use crate::error::Result;
use crate::fraction::Fraction;
use crate::job::meter::Cost;
use crate::term::parse::{Evaluator, Tree};
use crate::term::real::ball::{Ball, BallArithmetic, BallPrices};
use crate::term::value::range::Interval;
use crate::tuned::arith::long::context::Context;

/// No polynomial of a higher degree is written out for the closed form.
const HIGHEST_DEGREE: usize = 500;

pub struct AsymptoticSum {
    pub terms: Rc<Terms>,
    /// The product, in t.
    tree: Tree,
    wings: Vec<Wing>,
    splits: LastPlan<Vec<WingSplit>>,
    is_partial_fraction: bool,
}

/// The terms on one side of the centre.
struct Wing {
    axis: Axis,
    /// The t that is nearest to the centre.
    start: BigInt,
    /// `None` if there is no end.
    count: Option<BigInt>,
    /// `None` if every term is added.
    outline: Option<Outline>,
}

/// The values x, x + 1, …, so many of them, with x ≥ 2.
struct UnitSteps {
    first: Fraction,
    count: Option<BigInt>,
    /// Whether the sum has no end, and no other sum cancels what it leaves out there.
    must_converge: bool,
}

impl AsymptoticSum {
    /// `None` if no wing has an expansion that can be summed, or if an endless one has none.
    pub fn new(terms: Rc<Terms>, cx: &mut Context) -> Result<Option<Self>> {
        let tree = terms.shape.tree();
        let far_t = terms.span.last.as_ref().unwrap_or(&terms.span.first);
        let centre = terms.shape.centre(&terms.index, far_t, &mut rough(cx))?;
        let (floor, _) = cx.div_floor(centre.numer(), centre.denom().magnitude())?;
        let right = terms.span.first.clone().max(&floor + 1u8);
        let left = terms.span.last.iter().cloned().fold(floor, BigInt::min);
        let sides = [
            (
                1,
                terms.span.last.as_ref().map(|last| last - &right + 1u8),
                right,
            ),
            (-1, Some(&left - &terms.span.first + 1u8), left),
        ];
        let may_grow = terms.shape.divisors.is_empty() && terms.shape.factorials.is_empty();
        let mut wings = Vec::new();
        for (direction, count, start) in sides {
            let centre = centre.clone();
            let mut wing = Wing {
                axis: Axis { centre, direction },
                start,
                count,
                outline: None,
            };
            if wing.has_more_than(FEW_TERMS.into()) {
                let balls = &mut rough(cx);
                let far_degree = wing.far_degree(&terms.shape.polynomial_part, balls)?;
                wing.outline = wing.find_outline(&tree, far_degree, may_grow, balls)?;
            }
            if wing.has_more_than(0) {
                wings.push(wing);
            }
        }
        let is_covered = wings
            .iter()
            .all(|wing| wing.outline.is_some() || wing.count.is_some());
        let is_of_use = wings.iter().any(|wing| wing.outline.is_some());
        Ok((is_covered && is_of_use).then_some(Self {
            terms,
            tree,
            wings,
            splits: LastPlan::default(),
            is_partial_fraction: false,
        }))
    }

    /// The same sum, as one of the [partial fractions](super::fractions) of one that converges.
    pub fn into_partial_fraction(mut self) -> Self {
        self.is_partial_fraction = true;
        self
    }

    pub fn cancelling_bits(&self) -> f64 {
        let outlines = self.wings.iter().filter_map(|wing| wing.outline.as_ref());
        outlines
            .map(|outline| outline.cancelling_bits)
            .fold(0.0, f64::max)
    }

    fn splits(&self, prices: BallPrices, cx: &mut Context) -> Result<Rc<Vec<WingSplit>>> {
        let each = self
            .wings
            .iter()
            .map(|wing| wing.best_split(&self.terms, prices, cx));
        self.splits.at(prices.precision as u64, || each.collect())
    }

    pub fn cost(&self, prices: BallPrices, cx: &mut Context) -> Result<Cost> {
        let splits = self.splits(prices, cx)?;
        Ok(splits
            .iter()
            .fold(Cost::default(), |cost, split| cost + split.cost))
    }

    pub fn sum(&self, balls: &mut BallArithmetic) -> Result<Ball> {
        let mut sum = Ball::default();
        let splits = self.splits(balls.prices(), balls.cx)?;
        for (wing, split) in self.wings.iter().zip(splits.iter()) {
            let direct = self.terms.sum(&wing.first_terms(&split.direct), balls)?;
            sum = balls.add(sum, direct)?;
            let rest = wing.rest(self, split, balls)?;
            sum = balls.add(sum, rest)?;
        }
        Ok(sum)
    }
}

impl Wing {
    fn has_more_than(&self, terms: u64) -> bool {
        self.count
            .as_ref()
            .is_none_or(|count| *count > terms.into())
    }

    /// The t that has so many terms before it.
    fn place(&self, skipped: &BigInt) -> BigInt {
        &self.start + skipped * self.axis.direction
    }

    fn first_terms(&self, count: &BigInt) -> Interval {
        match self.axis.direction {
            1 => Interval::new(self.start.clone(), self.place(count) - 1u8),
            _ => Interval::new(self.place(count) + 1u8, self.start.clone()),
        }
    }

    /// The degree in 1/x of a polynomial that has far roots, as `(n − k)^d` has, and otherwise 0.
    /// Cut short, its series would be of use only past those roots. Written out, it holds anywhere.
    fn far_degree(&self, polynomial: &Tree, balls: &mut BallArithmetic) -> Result<usize> {
        let mut order = OUTLINE_ORDER;
        while order <= MOST_COEFFICIENTS
            && let Some((expansion, mut expander)) =
                self.axis.outline(polynomial, &self.start, order, balls)?
        {
            let sizes = Sizes::of(&expansion, &mut expander)?;
            // A root is far if adding the terms up to it would cost more than writing out.
            let writing_out = (4 * order * order) as u64;
            let is_far = sizes.growth_after(0, 0) > log2(writing_out as f64);
            if !is_far || !self.has_more_than(writing_out) {
                break;
            }
            if expansion.is_polynomial() {
                return Ok(sizes.last());
            }
            order *= 2;
        }
        Ok(0)
    }

    /// A short expansion shows what a long one would be like. It `may_grow` to a whole polynomial.
    fn find_outline(
        &self,
        tree: &Tree,
        far_degree: usize,
        may_grow: bool,
        balls: &mut BallArithmetic,
    ) -> Result<Option<Outline>> {
        let mut order = OUTLINE_ORDER + far_degree;
        loop {
            let Some((expansion, mut expander)) =
                self.axis.outline(tree, &self.start, order, balls)?
            else {
                return Ok(None);
            };
            let degree = expansion.power.as_whole().and_then(ToPrimitive::to_usize);
            let could_be_polynomial =
                expansion.order.is_exactly_zero() && expansion.series.len() == 1;
            match degree.filter(|&degree| could_be_polynomial && degree <= HIGHEST_DEGREE) {
                _ if expansion.is_balanced() => {}
                Some(_) if geometric::degree(&expansion, expander.root).is_some() => {}
                Some(degree) if order <= degree && may_grow => {
                    order = degree + 1;
                    continue;
                }
                _ => return Ok(None),
            }
            return Outline::new(self, far_degree, &expansion, &mut expander).map(Some);
        }
    }

    /// The sum of the terms that a split does not add.
    fn rest(
        &self,
        sum: &AsymptoticSum,
        split: &WingSplit,
        balls: &mut BallArithmetic,
    ) -> Result<Ball> {
        let Some((outline, plan)) = self.outline.as_ref().zip(split.rest.as_ref()) else {
            return Ok(Ball::default());
        };
        let t = self.place(&split.direct);
        let range = UnitSteps {
            first: self.axis.x_at(&t),
            count: self.count.as_ref().map(|count| count - &split.direct),
            must_converge: self.count.is_none() && !sum.is_partial_fraction,
        };
        let least = balls
            .at_precision(64)
            .ratio(range.first.numer(), range.first.denom())?;
        let mut expander =
            self.axis
                .expander(&t, &least, outline.root, plan.order, balls.finer(0))?;
        let expansion = expander.evaluate(&sum.tree)?;
        let reals = &mut expander.models.reals;
        if expansion.is_balanced() {
            return powers::sum(&expansion, outline.root, &range, plan, reals);
        }
        geometric::sum(&expansion, outline.root, &range, reals)
    }
}
