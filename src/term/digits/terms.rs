//! The terms of a product as balls, and their sum over an interval.
//!
//! The product is `H(t)·V(t)`, where H has its powers of numbers and its factorials, and V its
//! polynomials and trees. Each H comes from the last by a ratio of polynomials, which suits
//! [binary splitting](crate::term::real::ball::splitting).

use core::cell::RefCell;

use num_bigint::BigInt;

use super::shape::Shape;
use super::values::{self, RationalFunction};
use super::{OpenSummand, rough};
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::term::arith::guard::Guard;
use crate::term::normal::Product;
use crate::term::parse::Tree;
use crate::term::real::ball::splitting::{self, BallFraction, BallRun};
use crate::term::real::ball::{Ball, BallArithmetic, BallPrices};
use crate::term::real::{KEPT_BITS, Operations, RealValues};
use crate::term::rewrite::telescoping::step_ratio;
use crate::term::value::range::{Interval, OpenInterval};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::word::step_count;
use crate::tuned::engine::sequence::polynomial_tree::Linear;

/// From this distance on, a tree is taken to have no more powers of small numbers to share.
const FAR: u32 = 1 << 16;

pub struct Terms {
    pub span: OpenInterval,
    /// k, as a function of t.
    pub index: Linear,
    pub shape: Shape,
    h: Product,
    /// `H(t+1)/H(t)`, and its polynomial factors.
    pub ratio: Product,
    ratio_factors: RationalFunction,
    polynomials: RationalFunction,
    /// The product of the trees that have t, if any has, and that of the others.
    varying: Option<Tree>,
    constant: Option<Tree>,
    /// What a value of the trees takes near the first t, and further on.
    near: Operations,
    far: Operations,
    /// Whether their values share the powers of small numbers.
    keeps_powers: bool,
}

impl Terms {
    /// It fails if one of the first terms, or the last, has no value.
    pub fn new(summand: &OpenSummand, index: &Linear, guard: &mut Guard) -> Result<Self> {
        let product = &summand.product;
        let mut shape = Shape::of(product, index, guard)?;
        let mut h = product.without_polynomials();
        let ratio = match step_ratio(&h, guard)? {
            Some(ratio) => ratio,
            // Factorials that take such long steps are found afresh for each term.
            None => {
                shape.trees.append(&mut shape.factorials);
                h = h.numbers.into();
                h.numbers.ratio().into()
            }
        };
        let trees_that = |have_index| {
            let mut trees = shape
                .trees
                .iter()
                .filter(|tree| tree.has_index() == have_index)
                .peekable();
            trees
                .peek()
                .is_some()
                .then(|| Tree::product(trees.cloned()))
        };
        let mut terms = Self {
            span: summand.span.clone(),
            index: index.clone(),
            varying: trees_that(true),
            constant: trees_that(false),
            shape,
            h,
            ratio_factors: RationalFunction::of(&ratio, guard)?,
            ratio,
            polynomials: RationalFunction::of(product, guard)?,
            near: Operations::default(),
            far: Operations::default(),
            keeps_powers: false,
        };
        terms.sample(&mut rough(guard.cx))?;
        Ok(terms)
    }

    pub fn has_trees(&self) -> bool {
        !self.shape.trees.is_empty()
    }

    /// Takes a few values of the trees, to price them.
    fn sample(&mut self, balls: &mut BallArithmetic) -> Result<()> {
        let mut values = RealValues::default();
        if let Some(tree) = &self.constant {
            self.tree_at(tree, &self.span.first, &mut values, balls)?;
        }
        let Some(tree) = &self.varying else {
            return Ok(());
        };
        let far = self.span.last.clone().unwrap_or(&self.span.first + FAR);
        for t in [self.span.first.clone(), &self.span.first + 1u8, far] {
            if !self.span.has(&t) {
                continue;
            }
            match self.tree_at(tree, &t, &mut values, balls) {
                Err(Error::OutOfReach { .. } | Error::Indeterminate { .. }) | Ok(_) => {}
                Err(error) => return Err(error),
            }
            self.far = self.far.max(values.operations);
            if t < &self.span.first + FAR {
                self.near = self.far;
            }
        }
        self.keeps_powers = values.keeps_powers();
        Ok(())
    }

    /// An error names k, though the tree is in t.
    fn tree_at(
        &self,
        tree: &Tree,
        t: &BigInt,
        values: &mut RealValues,
        balls: &mut BallArithmetic,
    ) -> Result<BallFraction> {
        let mut value = values.at(tree, t, balls);
        if let Err(Error::Undefined { index, .. } | Error::Indeterminate { index }) = &mut value {
            *index = self.index.at(t, balls.cx)?;
        }
        Ok(value?.into_quotient())
    }

    pub(crate) fn h_at(&self, t: &BigInt, balls: &mut BallArithmetic) -> Result<Ball> {
        values::constant(&self.h.constant_at(t, balls.cx)?, balls)
    }

    pub(crate) fn sum(&self, interval: &Interval, balls: &mut BallArithmetic) -> Result<Ball> {
        if interval.is_empty() {
            return Ok(Ball::default());
        }
        let count = step_count(interval.count().magnitude())?;
        let numbers = values::numbers(&self.ratio.numbers, balls)?;
        let tree_values = RefCell::new(RealValues::default());
        let term = |i: u64, balls: &mut BallArithmetic| {
            let t = &interval.first + i;
            let mut value = self.polynomials.at(&t, balls)?;
            if let Some(tree) = &self.varying {
                value = self
                    .tree_at(tree, &t, &mut tree_values.borrow_mut(), balls)?
                    .times(&value, balls)?;
            }
            // The ratio after the last term is not needed, and may have no value.
            let mut ratio = None;
            if self.has_ratio() && i + 1 < count {
                ratio = Some(self.ratio_factors.at(&t, balls)?.times(&numbers, balls)?);
            }
            BallRun::single(value, ratio, balls)
        };
        let mut sum = BallRun::of(0..count, &term, balls)?.sum(balls)?;
        if let Some(tree) = &self.constant {
            let factor = self.tree_at(tree, &interval.first, &mut RealValues::default(), balls)?;
            sum = balls.mul(&sum, &factor.numerator)?;
            sum = balls.div(&sum, &factor.denominator)?;
        }
        let first_h = self.h_at(&interval.first, balls)?;
        balls.mul(&sum, &first_h)
    }

    fn has_ratio(&self) -> bool {
        !self.ratio.numbers.is_one() || !self.ratio.linears.is_empty()
    }

    /// The cost of [`sum`](Self::sum).
    pub(crate) fn cost(
        &self,
        interval: &Interval,
        prices: BallPrices,
        cx: &mut Context,
    ) -> Result<Cost> {
        /// The products that make a single term from its value and its ratio.
        const TERM_PRODUCTS: f64 = 5.0;

        if interval.is_empty() {
            return Ok(Cost::default());
        }
        let count = interval.rough_count().min(1e300);
        let value_bits = self.polynomials.bits(&interval.last, cx)?;
        let mut bits = value_bits;
        let mut each = self.polynomials.price(value_bits, prices);
        if self.has_ratio() {
            let ratio_bits =
                self.ratio_factors.bits(&interval.last, cx)? + self.ratio.numbers.lengths().total();
            each += self.ratio_factors.price(ratio_bits, prices)
                + TERM_PRODUCTS * prices.product(value_bits, ratio_bits);
            bits += ratio_bits;
        }
        let mut cost = splitting::cost(count, bits.clamp(1.0, 1e300), prices);
        if self.varying.is_some() {
            let is_near = interval.last < &self.span.first + FAR;
            let operations = if is_near { self.near } else { self.far };
            each +=
                operations.price(prices) + TERM_PRODUCTS * prices.product(prices.precision, bits);
        }
        if self.keeps_powers {
            cost = cost.holding((count * (prices.precision + 2048.0)).min(KEPT_BITS as f64));
        }
        if self.has_trees() {
            cost = cost + Cost::work(2.0 * prices.exponential());
            cost = cost.holding(prices.exponential_memory());
        }
        let first_h = values::constant_price(&self.h.constant_at(&interval.first, cx)?, prices);
        Ok(cost + Cost::work(count * each + first_h))
    }
}
