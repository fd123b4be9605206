//! The values `r^t·f(t)` of an [unexpanded](super::unexpanded) polynomial, in any [`Arithmetic`],
//! and their sums.
//!
//! This is the one evaluator. The exact routes run it on the Chinese remainder theorem's moduli,
//! and the modular routes on Q. A range is cut into stretches, which fill the places of an element,
//! and then the threads.

mod interpolation;
pub mod polynomial_tree;
mod powers;
mod values;
mod weights;

use alloc::vec::Vec;
use core::ops::Range;

pub use self::interpolation::{Interpolation, cost as interpolation_cost};
use self::polynomial_tree::PolynomialTree;
pub(crate) use self::powers::{Powers, cost as powers_cost, longest as longest_table};
use self::values::Node;
use crate::arith::long::context::Context;
use crate::arith::long::parallel;
use crate::arith::ring::{Arithmetic, RingPrices};
use crate::error::Result;
use crate::job::meter::{Cost, Meter};
use crate::job::prices::SEQUENCE_CALL;

/// A stretch has at least this many steps where the range allows, so that setting it up counts for
/// little.
const SHORTEST_STRETCH: u64 = 2048;

/// A long range has about this many pieces for the threads to share.
const PIECES: u64 = 256;

/// The values of one node are computed for a block of steps at a time, which fills about this many
/// bits.
const BLOCK_BITS: f64 = 65536.0;

/// Place i of an element takes `length` steps from `t = first + i·stride`.
#[derive(Clone, Copy)]
pub struct Stretches {
    first: u64,
    stride: u64,
    pub length: u64,
}

impl Stretches {
    pub fn start(self, place: usize) -> u64 {
        self.first + place as u64 * self.stride
    }

    /// The places that differ.
    pub fn places(self, width: usize) -> Range<usize> {
        0..if self.stride == 0 { 1 } else { width }
    }

    /// The same steps, a block at a time.
    fn blocks(self, prices: RingPrices) -> impl Iterator<Item = Self> {
        let block = block_length(prices);
        let at = move |i| Self {
            first: self.first + i * block,
            length: block.min(self.length - i * block),
            ..self
        };
        (0..self.length.div_ceil(block)).map(at)
    }

    /// A range, in order. What does not fill every place is taken by all of them alike.
    pub fn covering(
        Range {
            start: mut first,
            end,
        }: Range<u64>,
        width: usize,
    ) -> Vec<Self> {
        let (width, mut pieces) = (width as u64, Vec::new());
        let longest = SHORTEST_STRETCH.max((end - first) / width / PIECES);
        while first < end {
            let stride = longest.min((end - first) / width);
            pieces.push(Self {
                first,
                stride,
                length: if stride == 0 { end - first } else { stride },
            });
            first = if stride == 0 {
                end
            } else {
                first + stride * width
            };
        }
        pieces
    }
}

fn block_length(prices: RingPrices) -> u64 {
    ((BLOCK_BITS / prices.element_bits / prices.width) as u64).clamp(2, 64)
}

type Consumer<'c, E> = &'c mut dyn FnMut(&[E], &mut Meter) -> Result<()>;

pub(crate) struct Sequence<'r, A: Arithmetic> {
    ring: &'r A,
    prices: RingPrices,
    root: Node<A>,
    /// `None` for 1.
    ratio: Option<A::Element>,
    /// The cost of one value.
    value: Cost,
}

impl<'r, A: Arithmetic> Sequence<'r, A> {
    /// For t below `count`.
    pub fn new(
        (ring, prices): (&'r A, RingPrices),
        f: &PolynomialTree,
        ratio: Option<A::Element>,
        count: u64,
        cx: &mut Context,
    ) -> Result<Self> {
        let value = value_cost(f, ratio.is_some(), count as f64, prices);
        Ok(Self {
            ring,
            prices,
            root: Node::new(ring, prices, f, count, cx)?,
            ratio,
            value,
        })
    }

    /// The sum of the values over a range.
    pub fn total(&self, range: Range<u64>, cx: &mut Context) -> Result<A::Element> {
        let ring = self.ring;
        let totals = self.each_piece(range, 0.0, cx, |piece, meter| {
            let total = self.running_totals(piece, meter, &mut |_, _| Ok(()))?;
            Ok(piece.places(A::WIDTH).fold(ring.small(0), |sum, i| {
                ring.add_cold(&sum, &self.place(&total, i))
            }))
        })?;
        Ok(totals
            .iter()
            .fold(ring.small(0), |sum, total| ring.add_cold(&sum, total)))
    }

    /// Shares a range among the threads. Each step costs `extra` beyond its value.
    fn each_piece<T: Send>(
        &self,
        range: Range<u64>,
        extra: f64,
        cx: &mut Context,
        work: impl Fn(Stretches, &mut Meter) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let (steps, pieces) = (
            (range.end - range.start) as f64,
            Stretches::covering(range, A::WIDTH),
        );
        let step = self.value + Cost::work(extra);
        // Starting and joining the stretches takes about one step of all the places for each.
        cx.meter
            .spend(step.work * self.prices.width * self.prices.width)?;
        let cost = step
            .times(steps / pieces.len().max(1) as f64)
            .holding(self.prices.scratch_bits);
        parallel::map(cx, pieces.len(), cost, |i, (): &mut (), cx| {
            work(pieces[i], &mut cx.meter)
        })
    }

    /// Hands `take` the totals from the start of each stretch, a block at a time, and gives the
    /// last of them.
    fn running_totals(
        &self,
        piece: Stretches,
        meter: &mut Meter,
        take: Consumer<A::Element>,
    ) -> Result<A::Element> {
        let (ring, mut total) = (self.ring, self.ring.small(0));
        let mut power = self
            .ratio
            .as_ref()
            .map(|r| self.first_powers(r, piece, meter))
            .transpose()?;
        for block in piece.blocks(self.prices) {
            let mut values = self.root.values(ring, block, meter)?;
            ring.enter(
                #[inline(always)]
                || {
                    if let (Some(r), Some(power)) = (&self.ratio, &mut power) {
                        for value in &mut values {
                            (*value, *power) = (ring.mul(value, power), ring.mul(power, r));
                        }
                    }
                    for value in &mut values {
                        total = ring.add(&total, value);
                        *value = total.clone();
                    }
                },
            );
            ring.finish()
                .and(meter.spend(self.value.work * self.prices.width * block.length as f64))?;
            take(&values, meter)?;
        }
        Ok(total)
    }

    /// `r^t` at the start of each stretch.
    fn first_powers(
        &self,
        r: &A::Element,
        piece: Stretches,
        meter: &mut Meter,
    ) -> Result<A::Element> {
        let (ring, first) = (self.ring, self.ring.pow(r, &piece.first.into(), meter)?);
        let gap = ring.pow(
            r,
            &if A::WIDTH > 1 { piece.stride } else { 0 }.into(),
            meter,
        )?;
        let powers = core::iter::successors(Some(first), |power| Some(ring.mul_cold(power, &gap)));
        let powers: Vec<A::Entry> = powers
            .take(A::WIDTH)
            .map(|power| ring.entry(&power, 0))
            .collect();
        Ok(ring.gather(|i| &powers[i]))
    }

    /// One place's number, in every place.
    #[inline(never)]
    fn place(&self, a: &A::Element, place: usize) -> A::Element {
        let entry = self.ring.entry(a, place);
        self.ring.gather(|_| &entry)
    }
}

/// The work of one value among `count`, and the memory of the blocks that one thread holds.
fn value_cost(f: &PolynomialTree, has_ratio: bool, count: f64, prices: RingPrices) -> Cost {
    let work = values::price(f, count, prices)
        + prices.pass
        + if has_ratio { 2.0 * prices.product } else { 0.0 };
    let block = (block_length(prices) as f64)
        .min((count / prices.width).max(count.min(prices.width)) + 1.0);
    Cost {
        work,
        memory: values::blocks_held(f) * block * prices.width * prices.element_bits,
    }
}

/// The pieces of a range of so many steps, at most.
fn pieces(count: f64, prices: RingPrices) -> f64 {
    (count / prices.width / SHORTEST_STRETCH as f64).min(PIECES as f64) + 3.0
}

/// The cost of a new sequence, and of its total over `count` values.
pub fn cost(f: &PolynomialTree, has_ratio: bool, count: f64, prices: RingPrices) -> Cost {
    let element = prices.width * prices.element_bits;
    let nodes = f.tally(&|_| 8.0 * size_of::<PolynomialTree>() as f64 + 4.0 * element);
    let (building, tables) = values::tables_cost(f, count, prices);
    let summing =
        value_cost(f, has_ratio, count, prices).times(count + prices.width * prices.width);
    let summing = summing.holding(pieces(count, prices) * (element + 512.0));
    (Cost::work(SEQUENCE_CALL) + building + summing).holding(nodes + tables)
}
