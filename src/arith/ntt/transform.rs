//! The transform, truncated as J. van der Hoeven describes, so that its cost follows the product's
//! length.
//!
//! A block of n values at node j is a polynomial modulo `x^n − w_j²`. Splitting it into
//! `low ± w_j·high` gives the polynomials modulo `x^(n/2) ∓ w_j`, at nodes 2j and 2j + 1.
//! The whole transform starts at node 0, where `w_0 = 1`. Going back multiplies a block by n.
//!
//! Bounds, in units of p. Roots are at most 0.51, so x times a root is at most `1/2 + 0.064·x`.
//!
//! - Forward, values stay within 1.9. A product of one is within 0.63, so two levels give at most
//!   `0.51 + 0.63 + (1/2 + 0.064·(1.9 + 0.63)) < 1.9`, and one level less.
//! - Back, values stay within 1.4. The largest product is `4·1.4·0.51 < 4`, and the largest result
//!   a sum of two products, `2·(1/2 + 0.064·2·1.4) < 1.4`. Nothing over `4·1.4` is reduced.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use crate::arith::lanes::Lanes;
use crate::error::Result;
use crate::job::meter::Meter;
use crate::job::prices::VALUE_PASS;

/// Blocks up to this size fit the first-level cache, and are transformed level by level.
pub const CACHED_BLOCK: usize = 512;

pub struct Transform<L: Lanes> {
    lanes: L,
    /// Entry k is a root of unity of order 2^k, and the square of entry k + 1.
    unity: Vec<L::Vector>,
    /// `w_j`: the product of `unity[k + 2]` over the set bits k of j. Lifted.
    roots: Vec<L::Vector>,
    minus_one: L::Vector,
    half: L::Vector,
}

impl<L: Lanes> Transform<L> {
    /// `root` has order `2^order_bits` in each lane.
    pub fn new(lanes: L, primes: &[u64], root: &[i64], order_bits: u32) -> Self {
        lanes.enter(
            #[inline(always)]
            || {
                let mut unity = vec![
                    lanes.reduce(lanes.lift(lanes.gather(|i| root[i])));
                    order_bits as usize + 1
                ];
                for k in (0..order_bits as usize).rev() {
                    unity[k] = lanes.reduce(lanes.mul(unity[k + 1], unity[k + 1]));
                }
                let half = lanes.lift(lanes.gather(|i| -((primes[i] / 2) as i64)));
                Self {
                    lanes,
                    roots: vec![unity[0]],
                    minus_one: unity[1],
                    half,
                    unity,
                }
            },
        )
    }

    /// Extends the roots to serve blocks of `size`.
    pub fn reserve(&mut self, size: usize, meter: &mut Meter) -> Result<()> {
        let (lanes, roots, known) = (self.lanes, &mut self.roots, size / 2);
        let missing = known.saturating_sub(roots.len());
        roots.reserve_exact(missing);
        meter.strips(missing, VALUE_PASS, |strip| {
            lanes.enter(
                #[inline(always)]
                || {
                    for _ in strip {
                        let octave = roots.len().ilog2() as usize;
                        roots.push(lanes.reduce(
                            lanes.mul(roots[roots.len() - (1 << octave)], self.unity[octave + 2]),
                        ));
                    }
                },
            );
        })
    }

    /// `−1/w_j`. It is the root as far from the end of j's octave as j is from the start.
    #[inline(always)]
    fn back(&self, j: usize) -> L::Vector {
        match j.checked_ilog2() {
            Some(octave) => self.roots[j ^ ((1 << octave) - 1)],
            None => self.minus_one,
        }
    }

    /// Computes the first `points` values of a block. Its coefficients from `filled` on, a power of
    /// two, are taken as zero and never read.
    pub fn forward(
        &self,
        block: &mut [L::Vector],
        node: usize,
        filled: usize,
        points: usize,
        meter: &mut Meter,
    ) -> Result<()> {
        let (lanes, size, half) = (self.lanes, block.len(), block.len() / 2);
        if size == 1 || points == size && filled > half {
            return self.forward_whole(block, node, meter);
        }
        let (low, high) = block.split_at_mut(half);
        if filled > half {
            lanes.enter(
                #[inline(always)]
                || self.split_in_two(low, high, node, meter),
            )?;
        } else if points > half {
            meter.strips(filled, VALUE_PASS, |strip| {
                high[strip.clone()].copy_from_slice(&low[strip])
            })?;
        }
        self.forward(low, 2 * node, filled.min(half), points.min(half), meter)?;
        if points > half {
            self.forward(high, 2 * node + 1, filled.min(half), points - half, meter)?;
        }
        Ok(())
    }

    fn forward_whole(&self, block: &mut [L::Vector], node: usize, meter: &mut Meter) -> Result<()> {
        let size = block.len();
        self.lanes.enter(
            #[inline(always)]
            || {
                if size > CACHED_BLOCK {
                    meter.strips(
                        size / 4,
                        4.0 * VALUE_PASS,
                        #[inline(always)]
                        |strip| self.split_in_four(block, node, strip),
                    )?;
                    let mut quarters = block.chunks_exact_mut(size / 4).zip(4 * node..);
                    return quarters
                        .try_for_each(|(quarter, node)| self.forward_whole(quarter, node, meter));
                }
                let mut length = size;
                if size.ilog2() % 2 == 1 {
                    length /= 2;
                    let (low, high) = block.split_at_mut(length);
                    self.split_in_two(low, high, node, meter)?;
                }
                while length > 4 {
                    for (part, node) in block.chunks_exact_mut(length).zip(node * (size / length)..)
                    {
                        self.split_in_four(part, node, 0..length / 4);
                    }
                    length /= 4;
                }
                for (part, node) in block
                    .as_chunks_mut::<4>()
                    .0
                    .iter_mut()
                    .zip(node * (size / 4)..)
                {
                    self.split_in_four(part, node, 0..1);
                }
                meter.spend(cached_price(size))
            },
        )
    }

    /// The first `points` coefficients of a block that holds that many values, and then its other
    /// coefficients.
    pub fn inverse(
        &self,
        block: &mut [L::Vector],
        node: usize,
        points: usize,
        meter: &mut Meter,
    ) -> Result<()> {
        let (lanes, half) = (self.lanes, block.len() / 2);
        if points == block.len() {
            return self.inverse_whole(block, node, meter);
        } else if points == 0 {
            return Ok(());
        }
        let (w, (low, high)) = (self.roots[node], block.split_at_mut(half));
        lanes.enter(
            #[inline(always)]
            || {
                if let Some(rest) = points.checked_sub(half) {
                    // The left child is known in full. With a known high coefficient, it gives the
                    // right child's.
                    self.inverse_whole(low, 2 * node, meter)?;
                    self.each_pair(
                        &mut low[rest..],
                        &mut high[rest..],
                        meter,
                        #[inline(always)]
                        |x, y| {
                            *y = lanes.reduce(lanes.sub(*x, lanes.mul(*y, w)));
                            *x = lanes.reduce(lanes.add(*x, *y));
                        },
                    )?;
                    self.inverse(high, 2 * node + 1, rest, meter)?;
                    self.join_two(&mut low[..rest], &mut high[..rest], node, meter)
                } else {
                    // All the high coefficients are known, so only the left child is needed.
                    self.each_pair(
                        &mut low[points..],
                        &mut high[points..],
                        meter,
                        #[inline(always)]
                        |x, y| {
                            *x = lanes.mul(lanes.add(*x, lanes.mul(*y, w)), self.half);
                        },
                    )?;
                    self.inverse(low, 2 * node, points, meter)?;
                    self.each_pair(
                        &mut low[..points],
                        high,
                        meter,
                        #[inline(always)]
                        |x, y| {
                            *x = lanes.reduce(lanes.sub(lanes.add(*x, *x), lanes.mul(*y, w)));
                        },
                    )
                }
            },
        )
    }

    fn inverse_whole(&self, block: &mut [L::Vector], node: usize, meter: &mut Meter) -> Result<()> {
        let size = block.len();
        self.lanes.enter(
            #[inline(always)]
            || {
                if size > CACHED_BLOCK {
                    let mut quarters = block.chunks_exact_mut(size / 4).zip(4 * node..);
                    quarters
                        .try_for_each(|(quarter, node)| self.inverse_whole(quarter, node, meter))?;
                    return meter.strips(
                        size / 4,
                        4.0 * VALUE_PASS,
                        #[inline(always)]
                        |strip| self.join_four(block, node, strip),
                    );
                }
                for (part, node) in block
                    .as_chunks_mut::<4>()
                    .0
                    .iter_mut()
                    .zip(node * (size / 4)..)
                {
                    self.join_four(part, node, 0..1);
                }
                let mut length = 16;
                while length <= size {
                    for (part, node) in block.chunks_exact_mut(length).zip(node * (size / length)..)
                    {
                        self.join_four(part, node, 0..length / 4);
                    }
                    length *= 4;
                }
                if size.ilog2() % 2 == 1 {
                    let (low, high) = block.split_at_mut(size / 2);
                    self.join_two(low, high, node, meter)?;
                }
                meter.spend(cached_price(size))
            },
        )
    }

    /// Runs `step` on each of `low` and its partner in `high`.
    #[inline(always)]
    pub fn each_pair(
        &self,
        low: &mut [L::Vector],
        high: &mut [L::Vector],
        meter: &mut Meter,
        step: impl Fn(&mut L::Vector, &mut L::Vector),
    ) -> Result<()> {
        meter.strips(
            low.len(),
            2.0 * VALUE_PASS,
            #[inline(always)]
            |strip| {
                for (x, y) in low[strip.clone()].iter_mut().zip(&mut high[strip]) {
                    step(x, y);
                }
            },
        )
    }

    #[inline(always)]
    fn split_in_two(
        &self,
        low: &mut [L::Vector],
        high: &mut [L::Vector],
        node: usize,
        meter: &mut Meter,
    ) -> Result<()> {
        let (lanes, w) = (self.lanes, self.roots[node]);
        self.each_pair(
            low,
            high,
            meter,
            #[inline(always)]
            |x, y| (*x, *y) = self.plus_minus(lanes.reduce(*x), lanes.mul(*y, w)),
        )
    }

    #[inline(always)]
    fn join_two(
        &self,
        low: &mut [L::Vector],
        high: &mut [L::Vector],
        node: usize,
        meter: &mut Meter,
    ) -> Result<()> {
        let (lanes, w) = (self.lanes, self.back(node));
        self.each_pair(
            low,
            high,
            meter,
            #[inline(always)]
            |x, y| {
                let (sum, difference) = self.plus_minus(*y, *x);
                (*x, *y) = (lanes.reduce(sum), lanes.mul(difference, w));
            },
        )
    }

    /// Two levels in one pass, over this strip of each quarter.
    #[inline(always)]
    fn split_in_four(&self, block: &mut [L::Vector], node: usize, strip: Range<usize>) {
        let (lanes, [w, left, right]) = (
            self.lanes,
            [
                self.roots[node],
                self.roots[2 * node],
                self.roots[2 * node + 1],
            ],
        );
        for [a, b, c, d] in quarters(block, strip) {
            let (left_low, right_low) = self.plus_minus(lanes.reduce(*a), lanes.mul(*c, w));
            let (left_high, right_high) = self.plus_minus(*b, lanes.mul(*d, w));
            (*a, *b) = self.plus_minus(left_low, lanes.mul(left_high, left));
            (*c, *d) = self.plus_minus(right_low, lanes.mul(right_high, right));
        }
    }

    #[inline(always)]
    fn join_four(&self, block: &mut [L::Vector], node: usize, strip: Range<usize>) {
        let (lanes, [w, left, right]) = (
            self.lanes,
            [
                self.back(node),
                self.back(2 * node),
                self.back(2 * node + 1),
            ],
        );
        for [a, b, c, d] in quarters(block, strip) {
            let ((left_low, left_high), (right_low, right_high)) =
                (self.plus_minus(*b, *a), self.plus_minus(*d, *c));
            let (first, third) = self.plus_minus(right_low, left_low);
            let (second, fourth) =
                self.plus_minus(lanes.mul(right_high, right), lanes.mul(left_high, left));
            (*a, *b, *c, *d) = (
                lanes.reduce(first),
                second,
                lanes.mul(third, w),
                lanes.mul(fourth, w),
            );
        }
    }

    #[inline(always)]
    fn plus_minus(&self, x: L::Vector, y: L::Vector) -> (L::Vector, L::Vector) {
        (self.lanes.add(x, y), self.lanes.sub(x, y))
    }
}

/// The price of a block that is transformed level by level, two levels to a pass.
fn cached_price(size: usize) -> f64 {
    VALUE_PASS * (size * size.ilog2() as usize / 2) as f64
}

/// One strip of each of a block's four quarters, side by side.
#[inline(always)]
fn quarters<V>(block: &mut [V], strip: Range<usize>) -> impl Iterator<Item = [&mut V; 4]> {
    let quarter = block.len() / 4;
    let (low, high) = block.split_at_mut(2 * quarter);
    let ((a, b), (c, d)) = (low.split_at_mut(quarter), high.split_at_mut(quarter));
    let (a, b, c, d) = (
        &mut a[strip.clone()],
        &mut b[strip.clone()],
        &mut c[strip.clone()],
        &mut d[strip],
    );
    a.iter_mut()
        .zip(b)
        .zip(c.iter_mut().zip(d))
        .map(|((a, b), (c, d))| [a, b, c, d])
}
