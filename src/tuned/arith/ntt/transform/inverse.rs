//! From values to coefficients.
//!
//! A block with the halves `low` and `high` has the children `left = low + w·high` and
//! `right = low − w·high`. Any two of these four give the others. Going back never divides by 2, so
//! a block's coefficients are kept at twice the scale of its children's:
//!
//! ```text
//! low = left + right        high = (left − right)/w
//! ```

use core::ops::Range;

use super::{CACHED_BLOCK, Transform, cached_price, quarters};
use crate::error::Result;
use crate::job::meter::Meter;
use crate::tuned::arith::lanes::Lanes;
use crate::tuned::prices::VALUE_PASS;

impl<L: Lanes> Transform<L> {
    /// Finds the first `points` coefficients of a block. It must hold that many values, followed by
    /// its other coefficients.
    pub fn inverse(
        &self,
        block: &mut [L::Vector],
        node: usize,
        points: usize,
        meter: &mut Meter,
    ) -> Result<()> {
        if points == block.len() {
            return self.inverse_whole(block, node, meter);
        }
        if points == 0 {
            return Ok(());
        }
        let half = block.len() / 2;
        let (low, high) = block.split_at_mut(half);
        self.lanes.enter(
            #[inline(always)]
            || match points.checked_sub(half) {
                Some(right_points) => self.inverse_by_both(low, high, node, right_points, meter),
                None => self.inverse_by_left(low, high, node, points, meter),
            },
        )
    }

    /// The left child has all its values, and the right child has `right_points` of them.
    #[inline(always)]
    fn inverse_by_both(
        &self,
        low: &mut [L::Vector],
        high: &mut [L::Vector],
        node: usize,
        right_points: usize,
        meter: &mut Meter,
    ) -> Result<()> {
        let lanes = self.lanes;
        let w = self.roots[node];
        self.inverse_whole(low, 2 * node, meter)?;
        // Where a high coefficient is known, right = left − w·high, and low = left + right.
        self.each_pair(
            &mut low[right_points..],
            &mut high[right_points..],
            meter,
            #[inline(always)]
            |x, y| {
                *y = lanes.reduce(lanes.sub(*x, lanes.mul(*y, w)));
                *x = lanes.reduce(lanes.add(*x, *y));
            },
        )?;
        // Those are the coefficients that the right child lacked.
        self.inverse(high, 2 * node + 1, right_points, meter)?;
        self.join_two(
            &mut low[..right_points],
            &mut high[..right_points],
            node,
            meter,
        )
    }

    /// All the high coefficients are known, so only the left child is needed.
    #[inline(always)]
    fn inverse_by_left(
        &self,
        low: &mut [L::Vector],
        high: &mut [L::Vector],
        node: usize,
        points: usize,
        meter: &mut Meter,
    ) -> Result<()> {
        let lanes = self.lanes;
        let w = self.roots[node];
        // Where a low coefficient is known too, left = (low + w·high)/2.
        self.each_pair(
            &mut low[points..],
            &mut high[points..],
            meter,
            #[inline(always)]
            |x, y| *x = lanes.mul(lanes.add(*x, lanes.mul(*y, w)), self.half),
        )?;
        self.inverse(low, 2 * node, points, meter)?;
        // The others follow from low = 2·left − w·high.
        self.each_pair(
            &mut low[..points],
            high,
            meter,
            #[inline(always)]
            |x, y| *x = lanes.reduce(lanes.sub(lanes.add(*x, *x), lanes.mul(*y, w))),
        )
    }

    /// Every coefficient of a block, from every value. It retraces the forward transform's steps.
    fn inverse_whole(&self, block: &mut [L::Vector], node: usize, meter: &mut Meter) -> Result<()> {
        let size = block.len();
        self.lanes.enter(
            #[inline(always)]
            || {
                if size <= CACHED_BLOCK {
                    return self.inverse_cached(block, node, meter);
                }
                for (quarter, node) in block.chunks_exact_mut(size / 4).zip(4 * node..) {
                    self.inverse_whole(quarter, node, meter)?;
                }
                meter.strips(
                    size / 4,
                    4.0 * VALUE_PASS,
                    #[inline(always)]
                    |strip| self.join_four(block, node, strip),
                )
            },
        )
    }

    /// The same for a block that fits the cache, level by level.
    #[inline(always)]
    fn inverse_cached(
        &self,
        block: &mut [L::Vector],
        node: usize,
        meter: &mut Meter,
    ) -> Result<()> {
        let size = block.len();
        let (parts, _) = block.as_chunks_mut::<4>();
        for (part, node) in parts.iter_mut().zip(node * (size / 4)..) {
            self.join_four(part, node, 0..1);
        }
        let mut length = 16;
        while length <= size {
            let first_node = node * (size / length);
            for (part, node) in block.chunks_exact_mut(length).zip(first_node..) {
                self.join_four(part, node, 0..length / 4);
            }
            length *= 4;
        }
        // The levels go in twos, so an odd one is left over.
        if size.ilog2() % 2 == 1 {
            let (low, high) = block.split_at_mut(size / 2);
            self.join_two(low, high, node, meter)?;
        }
        meter.spend(cached_price(size))
    }

    /// One level: the children become `right + left` and `(right − left)·(−1/w)`.
    #[inline(always)]
    fn join_two(
        &self,
        low: &mut [L::Vector],
        high: &mut [L::Vector],
        node: usize,
        meter: &mut Meter,
    ) -> Result<()> {
        let lanes = self.lanes;
        let v = self.negated_inverse_root(node);
        self.each_pair(
            low,
            high,
            meter,
            #[inline(always)]
            |x, y| {
                let (sum, difference) = self.plus_minus(*y, *x);
                *x = lanes.reduce(sum);
                *y = lanes.mul(difference, v);
            },
        )
    }

    /// Two levels in one pass, over this strip of each quarter.
    #[inline(always)]
    fn join_four(&self, block: &mut [L::Vector], node: usize, strip: Range<usize>) {
        let lanes = self.lanes;
        let v = self.negated_inverse_root(node);
        let v_left = self.negated_inverse_root(2 * node);
        let v_right = self.negated_inverse_root(2 * node + 1);
        for [a, b, c, d] in quarters(block, strip) {
            // Each child is joined by its own root.
            let (left_low, left_difference) = self.plus_minus(*b, *a);
            let (right_low, right_difference) = self.plus_minus(*d, *c);
            let right_high = lanes.mul(right_difference, v_right);
            let left_high = lanes.mul(left_difference, v_left);
            // The two children are joined into the four quarters of the block.
            let (first, third) = self.plus_minus(right_low, left_low);
            let (second, fourth) = self.plus_minus(right_high, left_high);
            *a = lanes.reduce(first);
            *b = second;
            *c = lanes.mul(third, v);
            *d = lanes.mul(fourth, v);
        }
    }

    /// `−1/w_j`. For `2^k ≤ j < 2^(k+1)`, it is the root whose index has the k low bits of j
    /// flipped. The two multiply to `unity[k+2]²·unity[k+1]·…·unity[2]`, which is −1.
    #[inline(always)]
    fn negated_inverse_root(&self, j: usize) -> L::Vector {
        match j.checked_ilog2() {
            Some(k) => self.roots[j ^ ((1 << k) - 1)],
            None => self.unity[1],
        }
    }
}
