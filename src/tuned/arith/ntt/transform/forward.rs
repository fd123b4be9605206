//! From coefficients to values.

use core::ops::Range;

use super::{CACHED_BLOCK, Transform, cached_price, quarters};
use crate::error::Result;
use crate::job::meter::Meter;
use crate::tuned::arith::lanes::Lanes;
use crate::tuned::prices::VALUE_PASS;

impl<L: Lanes> Transform<L> {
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
        let size = block.len();
        let half = size / 2;
        if size == 1 || points == size && filled > half {
            return self.forward_whole(block, node, meter);
        }
        let (low, high) = block.split_at_mut(half);
        if filled > half {
            self.lanes.enter(
                #[inline(always)]
                || self.split_in_two(low, high, node, meter),
            )?;
        } else if points > half {
            // The high half is zero, so both children are copies of the low half.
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

    /// Every value of a block, from every coefficient.
    fn forward_whole(&self, block: &mut [L::Vector], node: usize, meter: &mut Meter) -> Result<()> {
        let size = block.len();
        self.lanes.enter(
            #[inline(always)]
            || {
                if size <= CACHED_BLOCK {
                    return self.forward_cached(block, node, meter);
                }
                // Each quarter is finished before the next is begun, so that it stays in the cache.
                meter.strips(
                    size / 4,
                    4.0 * VALUE_PASS,
                    #[inline(always)]
                    |strip| self.split_in_four(block, node, strip),
                )?;
                for (quarter, node) in block.chunks_exact_mut(size / 4).zip(4 * node..) {
                    self.forward_whole(quarter, node, meter)?;
                }
                Ok(())
            },
        )
    }

    /// The same for a block that fits the cache, level by level.
    #[inline(always)]
    fn forward_cached(
        &self,
        block: &mut [L::Vector],
        node: usize,
        meter: &mut Meter,
    ) -> Result<()> {
        let size = block.len();
        let mut length = size;
        // The levels go in twos, so an odd one goes first.
        if size.ilog2() % 2 == 1 {
            length /= 2;
            let (low, high) = block.split_at_mut(length);
            self.split_in_two(low, high, node, meter)?;
        }
        while length > 4 {
            let first_node = node * (size / length);
            for (part, node) in block.chunks_exact_mut(length).zip(first_node..) {
                self.split_in_four(part, node, 0..length / 4);
            }
            length /= 4;
        }
        // The last parts have a constant length, which lets the compiler drop their inner loop.
        let (parts, _) = block.as_chunks_mut::<4>();
        for (part, node) in parts.iter_mut().zip(node * (size / 4)..) {
            self.split_in_four(part, node, 0..1);
        }
        meter.spend(cached_price(size))
    }

    /// One level: the halves become `low ± w·high`.
    #[inline(always)]
    fn split_in_two(
        &self,
        low: &mut [L::Vector],
        high: &mut [L::Vector],
        node: usize,
        meter: &mut Meter,
    ) -> Result<()> {
        let lanes = self.lanes;
        let w = self.roots[node];
        self.each_pair(
            low,
            high,
            meter,
            #[inline(always)]
            |x, y| (*x, *y) = self.plus_minus(lanes.reduce(*x), lanes.mul(*y, w)),
        )
    }

    /// Two levels in one pass, over this strip of each quarter.
    #[inline(always)]
    fn split_in_four(&self, block: &mut [L::Vector], node: usize, strip: Range<usize>) {
        let lanes = self.lanes;
        let w = self.roots[node];
        let w_left = self.roots[2 * node];
        let w_right = self.roots[2 * node + 1];
        for [a, b, c, d] in quarters(block, strip) {
            // The block splits into its left and right children.
            let (left_low, right_low) = self.plus_minus(lanes.reduce(*a), lanes.mul(*c, w));
            let (left_high, right_high) = self.plus_minus(*b, lanes.mul(*d, w));
            // Each child splits by its own root.
            (*a, *b) = self.plus_minus(left_low, lanes.mul(left_high, w_left));
            (*c, *d) = self.plus_minus(right_low, lanes.mul(right_high, w_right));
        }
    }
}
