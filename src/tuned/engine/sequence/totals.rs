//! The running totals of `r^t·f(t)`.

use alloc::vec::Vec;
use core::ops::Range;

use super::polynomial_tree::PolynomialTree;
use super::stretches::{Stretches, block_length, most_bundles};
use super::values::{self, RingTree};
use crate::arith::ring_prices::RingPrices;
use crate::error::Result;
use crate::job::meter::{Cost, Meter};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::long::parallel;
use crate::tuned::arith::ring::Arithmetic;
use crate::tuned::prices::SEQUENCE_CALL;

/// What is done with each block of running totals.
type TotalsConsumer<'c, E> = &'c mut dyn FnMut(&[E], &mut Meter) -> Result<()>;

/// What is done with each bundle of a range, on any thread.
type BundleWork<'w, T> = &'w (dyn Fn(Stretches, &mut Meter) -> Result<T> + Sync);

/// The values `r^t·f(t)` in a ring.
pub(crate) struct Sequence<'r, A: Arithmetic> {
    pub(super) ring: &'r A,
    pub(super) prices: RingPrices,
    f: RingTree<A>,
    /// r, or `None` for 1.
    pub(super) ratio: Option<A::Element>,
    /// The cost of one value.
    pub(super) value_cost: Cost,
}

impl<'r, A: Arithmetic> Sequence<'r, A> {
    /// For t below `count`. A ratio of `None` is 1.
    pub fn new(
        ring: &'r A,
        prices: RingPrices,
        f: &PolynomialTree,
        ratio: Option<A::Element>,
        count: u64,
        cx: &mut Context,
    ) -> Result<Self> {
        Ok(Self {
            ring,
            prices,
            f: RingTree::new(ring, prices, f, count, cx)?,
            value_cost: value_cost(f, ratio.is_some(), count as f64, prices),
            ratio,
        })
    }

    /// The sum of the values over a range.
    pub fn total(&self, range: Range<u64>, cx: &mut Context) -> Result<A::Element> {
        let ring = self.ring;
        let bundle_totals = share(
            range,
            A::WIDTH,
            self.value_cost,
            self.prices,
            cx,
            &|bundle, meter| {
                let stretch_totals = self.running_totals(bundle, meter, &mut |_, _| Ok(()))?;
                let mut total = ring.small(0);
                for place in bundle.places(A::WIDTH) {
                    total = ring.add_cold(&total, &broadcast(ring, &stretch_totals, place));
                }
                Ok(total)
            },
        )?;
        let mut total = ring.small(0);
        for bundle_total in &bundle_totals {
            total = ring.add_cold(&total, bundle_total);
        }
        Ok(total)
    }

    /// Hands `consume` the totals from the start of each stretch, a block at a time, and gives the
    /// last of them.
    pub(super) fn running_totals(
        &self,
        bundle: Stretches,
        meter: &mut Meter,
        consume: TotalsConsumer<A::Element>,
    ) -> Result<A::Element> {
        let ring = self.ring;
        let mut total = ring.small(0);
        let mut power = match &self.ratio {
            Some(r) => Some(self.first_powers(r, bundle, meter)?),
            None => None,
        };
        for block in bundle.blocks(self.prices) {
            let mut values = self.f.values(ring, block, meter)?;
            ring.enter(
                #[inline(always)]
                || {
                    if let (Some(r), Some(power)) = (&self.ratio, &mut power) {
                        for value in &mut values {
                            *value = ring.mul(value, power);
                            *power = ring.mul(power, r);
                        }
                    }
                    for value in &mut values {
                        total = ring.add(&total, value);
                        *value = total.clone();
                    }
                },
            );
            ring.finish()?;
            meter.spend(self.value_cost.work * self.prices.width * block.length as f64)?;
            consume(&values, meter)?;
        }
        Ok(total)
    }

    /// `r^t` at the start of each stretch.
    fn first_powers(
        &self,
        r: &A::Element,
        bundle: Stretches,
        meter: &mut Meter,
    ) -> Result<A::Element> {
        let ring = self.ring;
        let mut power = ring.pow(r, &bundle.first.into(), meter)?;
        if A::WIDTH == 1 {
            return Ok(power);
        }
        let r_to_stride = ring.pow(r, &bundle.stride.into(), meter)?;
        let mut entries = Vec::with_capacity(A::WIDTH);
        for _ in 0..A::WIDTH {
            entries.push(ring.entry(&power, 0));
            power = ring.mul_cold(&power, &r_to_stride);
        }
        Ok(ring.gather(|place| &entries[place]))
    }
}

/// One place's number, in every place.
#[inline(never)]
pub(super) fn broadcast<A: Arithmetic>(ring: &A, a: &A::Element, place: usize) -> A::Element {
    let entry = ring.entry(a, place);
    ring.gather(|_| &entry)
}

/// Shares a range among the threads, where elements have `width` places and each step costs `step`.
pub(super) fn share<T: Send>(
    range: Range<u64>,
    width: usize,
    step: Cost,
    prices: RingPrices,
    cx: &mut Context,
    work: BundleWork<T>,
) -> Result<Vec<T>> {
    // Starting and joining the stretches takes about one step of all the places for each.
    cx.meter.spend(step.work * prices.width * prices.width)?;

    let steps = (range.end - range.start) as f64;
    let bundles = Stretches::covering(range, width);
    let bundle_cost = step
        .times(steps / bundles.len().max(1) as f64)
        .holding(prices.scratch_bits);
    parallel::map(cx, bundles.len(), bundle_cost, |i, (): &mut (), cx| {
        work(bundles[i], &mut cx.meter)
    })
}

/// A ratio takes two products for each value: one by `r^t`, and one for `r^(t+1)`.
const RATIO_PRODUCTS: f64 = 2.0;

/// The elements that are allowed for each node of a tree in the ring.
const NODE_ELEMENTS: f64 = 4.0;

/// The bits that a bundle's bounds and the slot for its result take.
const BUNDLE_BITS: f64 = 512.0;

/// The work of one value among `count`, and the memory of the blocks that one thread holds.
fn value_cost(f: &PolynomialTree, has_ratio: bool, count: f64, prices: RingPrices) -> Cost {
    let ratio_products = if has_ratio { RATIO_PRODUCTS } else { 0.0 };
    let work = values::price(f, count, prices) + prices.pass + ratio_products * prices.product;

    // A short range does not fill a block. The bundle that is left over has under `width` steps.
    let longest_stretch = (count / prices.width).max(count.min(prices.width)) + 1.0;
    let block = (block_length(prices) as f64).min(longest_stretch);
    let memory = values::blocks_held(f) * block * prices.width * prices.element_bits;
    Cost { work, memory }
}

/// The cost of a new sequence, and of its total over `count` values.
pub fn cost(f: &PolynomialTree, has_ratio: bool, count: f64, prices: RingPrices) -> Cost {
    let element_bits = prices.width * prices.element_bits;
    let node_bits = 8.0 * size_of::<PolynomialTree>() as f64 + NODE_ELEMENTS * element_bits;
    let tree_bits = f.tally(&|_| node_bits);
    let tables = values::tables_cost(f, count, prices);
    let summing = value_cost(f, has_ratio, count, prices)
        .times(count + prices.width * prices.width)
        .holding(most_bundles(count, prices) * (element_bits + BUNDLE_BITS));
    (Cost::work(SEQUENCE_CALL) + tables.building + summing).holding(tree_bits + tables.held)
}
