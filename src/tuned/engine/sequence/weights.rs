//! Weighted sums of the running totals `y_j = Σ_(t<j) r^t·f(t)`, with no division:
//!
//! ```text
//! Σ_(j=0..n) w_j·y_j        w_j = a_1·…·a_j · b_(j+1)·…·b_n
//! ```
//!
//! So `w_j/w_(j−1) = a_j/b_j`, and the sum follows by Horner's rule: at each j, multiply it by
//! `b_j` and add `a_1·…·a_j·y_j`. Both a and b are products of a few linear polynomials in j, so
//! their next values take only sums, of their forward differences.

use alloc::vec::Vec;

use super::polynomial_tree::Linear;
use super::stretches::Stretches;
use super::totals::{Sequence, broadcast, share};
use crate::arith::ring_prices::RingPrices;
use crate::error::Result;
use crate::job::meter::{Cost, Meter};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::Arithmetic;

/// The most linear factors in a or b.
const DEGREE: usize = 4;

/// A polynomial's value at some j, and then its forward differences there.
type ForwardDifferences<E> = [E; DEGREE + 1];

/// A linear factor of a or b.
#[derive(Clone, Copy)]
pub enum WeightFactor {
    /// `slope·j + offset`.
    Plain { slope: i8, offset: i64 },
    /// `x + slope·j + offset`, where x is the point of interpolation.
    AtPoint { slope: i8, offset: i64 },
    /// `r·j`.
    RatioTimesIndex,
}

/// The factors of a and of b, of which there are equally many.
pub struct Weights<'w, E> {
    pub a: &'w [WeightFactor],
    pub b: &'w [WeightFactor],
    /// The point of interpolation.
    pub x: E,
}

/// The sums over some consecutive j, as if they were all that there is.
pub struct WeightedSums<E> {
    /// `Π a_j`.
    pub a: E,
    /// `Π b_j`.
    pub b: E,
    /// `Σ w_j·y_j`.
    pub weighted: E,
    /// `Σ w_j`.
    pub weight: E,
}

impl<E> WeightedSums<E> {
    pub fn map<T>(&self, convert: &dyn Fn(&E) -> T) -> WeightedSums<T> {
        WeightedSums {
            a: convert(&self.a),
            b: convert(&self.b),
            weighted: convert(&self.weighted),
            weight: convert(&self.weight),
        }
    }
}

/// What some consecutive j contribute: the sums for each set of weights, and the total of their
/// values, which every later `y_j` includes.
struct WeightedBundle<E> {
    sums: Vec<WeightedSums<E>>,
    total: E,
}

/// The sums of each stretch so far, and the next a and b.
struct WeightingState<E> {
    sums: WeightedSums<E>,
    a: ForwardDifferences<E>,
    b: ForwardDifferences<E>,
}

impl<A: Arithmetic> Sequence<'_, A> {
    /// The sums over j from 0 to n, for each of `all`. One pass over the values serves them all.
    pub fn weighted(
        &self,
        n: u64,
        all: &[Weights<A::Element>],
        cx: &mut Context,
    ) -> Result<Vec<WeightedSums<A::Element>>> {
        let mut step_price = 0.0;
        for weights in all {
            step_price += price((weights.a.len() + weights.b.len()) as f64, self.prices);
        }
        let step = self.value_cost + Cost::work(step_price);
        let bundles = share(0..n, A::WIDTH, step, self.prices, cx, &|bundle, meter| {
            self.weigh_bundle(all, bundle, step_price, meter)
        })?;

        // The bundles begin at j = 1. For j = 0, y is 0 and the weight so far is an empty product.
        let mut whole = self.empty_bundle(all.len(), 1);
        for bundle in &bundles {
            for i in 0..all.len() {
                self.append(&mut whole.sums[i], &whole.total, &bundle.sums[i]);
            }
            whole.total = self.ring.add_cold(&whole.total, &bundle.total);
        }
        Ok(whole.sums)
    }

    fn weigh_bundle(
        &self,
        all: &[Weights<A::Element>],
        bundle: Stretches,
        step_price: f64,
        meter: &mut Meter,
    ) -> Result<WeightedBundle<A::Element>> {
        let ring = self.ring;
        let start = |factors, x| {
            differences(
                ring,
                &factors_in_ring(ring, factors, x, self.ratio.as_ref()),
                bundle,
            )
        };

        // The stretches advance side by side, each as if it were the first.
        let mut states = Vec::with_capacity(all.len());
        for weights in all {
            states.push(WeightingState {
                sums: self.empty_sums(0),
                a: start(weights.a, &weights.x),
                b: start(weights.b, &weights.x),
            });
        }
        let totals = self.running_totals(bundle, meter, &mut |totals, meter| {
            for i in 0..all.len() {
                self.weigh_block(&mut states[i], all[i].a.len(), totals);
            }
            meter.spend(step_price * self.prices.width * totals.len() as f64)
        })?;

        // The loop leaves its two sums unreduced, and adding 0 reduces them.
        let zero = ring.small(0);
        for WeightingState { sums, .. } in &mut states {
            sums.weighted = ring.add_cold(&sums.weighted, &zero);
            sums.weight = ring.add_cold(&sums.weight, &zero);
        }

        // Then the stretches are joined in order.
        let mut joined = self.empty_bundle(all.len(), 0);
        for place in bundle.places(A::WIDTH) {
            for (i, WeightingState { sums, .. }) in states.iter().enumerate() {
                let stretch = sums.map(&|sum| broadcast(ring, sum, place));
                self.append(&mut joined.sums[i], &joined.total, &stretch);
            }
            joined.total = ring.add_cold(&joined.total, &broadcast(ring, &totals, place));
        }
        Ok(joined)
    }

    /// The sums before any step, with this weight so far.
    #[inline(never)]
    fn empty_sums(&self, weight: u64) -> WeightedSums<A::Element> {
        WeightedSums {
            a: self.ring.small(1),
            b: self.ring.small(1),
            weighted: self.ring.small(0),
            weight: self.ring.small(weight),
        }
    }

    #[inline(never)]
    fn empty_bundle(&self, count: usize, weight: u64) -> WeightedBundle<A::Element> {
        let mut sums = Vec::with_capacity(count);
        for _ in 0..count {
            sums.push(self.empty_sums(weight));
        }
        let total = self.ring.small(0);
        WeightedBundle { sums, total }
    }

    /// Extends `sums`, whose values add up to `total`, by those over the j that come next.
    ///
    /// Each earlier weight gains the later b's, each later weight gains the earlier a's, and each
    /// later `y_j` gains `total`.
    #[inline(never)]
    fn append(
        &self,
        sums: &mut WeightedSums<A::Element>,
        total: &A::Element,
        next: &WeightedSums<A::Element>,
    ) {
        let ring = self.ring;
        let join = |earlier: &A::Element, later: &A::Element| {
            let earlier = ring.mul_cold(earlier, &next.b);
            ring.add_cold(&earlier, &ring.mul_cold(&sums.a, later))
        };
        let next_weighted = ring.add_cold(&next.weighted, &ring.mul_cold(total, &next.weight));
        sums.weighted = join(&sums.weighted, &next_weighted);
        sums.weight = join(&sums.weight, &next.weight);
        sums.a = ring.mul_cold(&sums.a, &next.a);
        sums.b = ring.mul_cold(&sums.b, &next.b);
    }

    /// Where products are short, a copy of the loop for each degree is faster than a test inside
    /// it.
    fn weigh_block(
        &self,
        state: &mut WeightingState<A::Element>,
        degree: usize,
        totals: &[A::Element],
    ) {
        if !A::IS_INLINE {
            return horner_steps::<A, DEGREE>(self.ring, state, degree, totals);
        }
        match degree {
            1 => horner_steps::<A, 1>(self.ring, state, degree, totals),
            2 => horner_steps::<A, 2>(self.ring, state, degree, totals),
            3 => horner_steps::<A, 3>(self.ring, state, degree, totals),
            _ => horner_steps::<A, DEGREE>(self.ring, state, degree, totals),
        }
    }
}

/// The product of some plain factors over j from 1 to n.
pub(crate) fn factor_product<A: Arithmetic>(
    ring: &A,
    prices: RingPrices,
    n: u64,
    factors: &[WeightFactor],
    cx: &mut Context,
) -> Result<A::Element> {
    let factors = &factors_in_ring(ring, factors, &ring.small(0), None);
    let step = Cost {
        work: prices.product + factors.len() as f64 * prices.pass,
        memory: (DEGREE + 1) as f64 * prices.width * prices.element_bits,
    };
    let bundle_products = share(0..n, A::WIDTH, step, prices, cx, &|bundle, meter| {
        let mut products = ring.small(1);
        let mut factor = differences(ring, factors, bundle);
        for block in bundle.blocks(prices) {
            ring.enter(
                #[inline(always)]
                || {
                    for _ in 0..block.length {
                        products = ring.mul(&products, &factor[0]);
                        advance(ring, &mut factor, factors.len());
                    }
                },
            );
            meter.spend(step.work * prices.width * block.length as f64)?;
        }
        let mut product = ring.small(1);
        for place in bundle.places(A::WIDTH) {
            product = ring.mul_cold(&product, &broadcast(ring, &products, place));
        }
        Ok(product)
    })?;
    let mut product = ring.small(1);
    for bundle_product in &bundle_products {
        product = ring.mul_cold(&product, bundle_product);
    }
    Ok(product)
}

/// The factors in a ring, for the point x. A ratio of `None` is 1.
#[inline(never)]
fn factors_in_ring<A: Arithmetic>(
    ring: &A,
    factors: &[WeightFactor],
    x: &A::Element,
    ratio: Option<&A::Element>,
) -> Vec<Linear<A::Element>> {
    let mut in_ring = Vec::with_capacity(factors.len());
    for &factor in factors {
        let (slope, offset) = match factor {
            WeightFactor::Plain { slope, offset } => (slope, offset),
            WeightFactor::AtPoint { slope, offset } => (slope, offset),
            WeightFactor::RatioTimesIndex => (1, 0),
        };
        let mut slope = signed(ring, slope.into());
        let mut offset = signed(ring, offset);
        match (factor, ratio) {
            (WeightFactor::AtPoint { .. }, _) => offset = ring.add_cold(x, &offset),
            (WeightFactor::RatioTimesIndex, Some(r)) => slope = r.clone(),
            _ => {}
        }
        in_ring.push(Linear { slope, offset });
    }
    in_ring
}

#[inline(never)]
fn signed<A: Arithmetic>(ring: &A, x: i64) -> A::Element {
    let magnitude = ring.small(x.unsigned_abs());
    if x < 0 {
        ring.sub_cold(&ring.small(0), &magnitude)
    } else {
        magnitude
    }
}

/// The product of these factors and its forward differences, at the first j of each stretch.
#[inline(never)]
fn differences<A: Arithmetic>(
    ring: &A,
    factors: &[Linear<A::Element>],
    bundle: Stretches,
) -> ForwardDifferences<A::Element> {
    let degree = factors.len();
    let one = ring.small(1);

    // Start from its values at `degree + 1` consecutive j. The value at t ends `y_(t+1)`.
    let mut table = core::array::from_fn(|_| one.clone());
    let mut j = ring.numbers(|place| bundle.start(place) + 1);
    for value in &mut table[..=degree] {
        for factor in factors {
            let factor = ring.add_cold(&ring.mul_cold(&factor.slope, &j), &factor.offset);
            *value = ring.mul_cold(value, &factor);
        }
        j = ring.add_cold(&j, &one);
    }
    for order in 0..degree {
        for i in (order..degree).rev() {
            table[i + 1] = ring.sub_cold(&table[i + 1], &table[i]);
        }
    }
    table
}

/// The hot loop: one step of Horner's rule for each running total. A ring that has a copy for each
/// degree takes it from `D`.
fn horner_steps<A: Arithmetic, const D: usize>(
    ring: &A,
    WeightingState { sums, a, b }: &mut WeightingState<A::Element>,
    degree: usize,
    totals: &[A::Element],
) {
    ring.enter(
        #[inline(always)]
        || {
            let degree = if A::IS_INLINE { D } else { degree };
            for y in totals {
                sums.a = ring.mul(&sums.a, &a[0]);
                sums.b = ring.mul(&sums.b, &b[0]);
                sums.weighted = ring.mul_add_loosely(&sums.weighted, &b[0], &ring.mul(&sums.a, y));
                sums.weight = ring.mul_add_loosely(&sums.weight, &b[0], &sums.a);
                advance(ring, a, degree);
                advance(ring, b, degree);
            }
        },
    );
}

/// Moves a polynomial of this degree on from j to j + 1.
#[inline(always)]
fn advance<A: Arithmetic>(ring: &A, table: &mut ForwardDifferences<A::Element>, degree: usize) {
    for i in 0..degree.min(DEGREE) {
        table[i] = ring.add(&table[i], &table[i + 1]);
    }
}

/// The products in one step of [`horner_steps`].
const STEP_PRODUCTS: f64 = 5.0;

/// Its two unreduced sums, counted as reduced ones.
const STEP_SUMS: f64 = 0.5;

/// The price of one step with so many factors in a and b together.
pub fn price(factors: f64, prices: RingPrices) -> f64 {
    STEP_PRODUCTS * prices.product + (STEP_SUMS + factors) * prices.pass
}
