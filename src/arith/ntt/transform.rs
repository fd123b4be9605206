//! The transform, truncated as J. van der Hoeven describes, so that its cost follows the product's length.
//!
//! A block of n values at node j is a polynomial modulo `x^n − w_j²`. Splitting it into
//! `low ± w_j·high` gives the polynomials modulo `x^(n/2) ∓ w_j`, at nodes 2j and 2j + 1.
//! The whole transform starts at node 0, where `w_0 = 1`. Going back multiplies a block by n.
//!
//! Bounds, in units of p. Roots are at most 0.51, so x times a root is at most `1/2 + 0.064·x`.
//!
//! - Forward, values stay within 1.9. A product of one is within 0.63, so two levels give at most
//!   `0.51 + 0.63 + (1/2 + 0.064·(1.9 + 0.63)) < 1.9`, and one level less.
//! - Back, values stay within 1.4. The largest product is `4·1.4·0.51 < 4`, and the largest result a
//!   sum of two products, `2·(1/2 + 0.064·2·1.4) < 1.4`. Nothing over `4·1.4` is reduced.

use alloc::{vec, vec::Vec};

use crate::arith::lanes::Lanes;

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
    pub fn new(lanes: L, primes: [u64; 4], root: [i64; 4], order_bits: u32) -> Self {
        lanes.enter(
            #[inline(always)]
            || {
                let mut unity = vec![lanes.reduce(lanes.lift(lanes.gather(|i| root[i]))); order_bits as usize + 1];
                for k in (0..order_bits as usize).rev() {
                    unity[k] = lanes.reduce(lanes.mul(unity[k + 1], unity[k + 1]));
                }
                let half = lanes.lift(lanes.gather(|i| -((primes[i] / 2) as i64)));
                Self { lanes, roots: vec![unity[0]], minus_one: unity[1], half, unity }
            },
        )
    }

    /// Extends the roots to serve blocks of `size`.
    pub fn reserve(&mut self, size: usize) {
        let lanes = self.lanes;
        lanes.enter(
            #[inline(always)]
            || {
                while self.roots.len() < size / 2 {
                    let (known, step) = (self.roots.len(), self.unity[self.roots.len().ilog2() as usize + 2]);
                    self.roots.extend_from_within(..);
                    for root in &mut self.roots[known..] {
                        *root = lanes.reduce(lanes.mul(*root, step));
                    }
                }
            },
        );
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
    pub fn forward(&self, block: &mut [L::Vector], node: usize, filled: usize, points: usize) {
        let (lanes, size, half) = (self.lanes, block.len(), block.len() / 2);
        if size == 1 || points == size && filled > half {
            return self.forward_whole(block, node);
        }
        let (low, high) = block.split_at_mut(half);
        if filled > half {
            lanes.enter(
                #[inline(always)]
                || self.split_in_two(low, high, node),
            );
        } else if points > half {
            high[..filled].copy_from_slice(&low[..filled]);
        }
        self.forward(low, 2 * node, filled.min(half), points.min(half));
        if points > half {
            self.forward(high, 2 * node + 1, filled.min(half), points - half);
        }
    }

    fn forward_whole(&self, block: &mut [L::Vector], node: usize) {
        let size = block.len();
        self.lanes.enter(
            #[inline(always)]
            || {
                if size > CACHED_BLOCK {
                    self.split_in_four(block, node);
                    for (i, quarter) in block.chunks_exact_mut(size / 4).enumerate() {
                        self.forward_whole(quarter, 4 * node + i);
                    }
                    return;
                }
                let mut length = size;
                if size.ilog2() % 2 == 1 {
                    length /= 2;
                    let (low, high) = block.split_at_mut(length);
                    self.split_in_two(low, high, node);
                }
                while length > 4 {
                    for (part, node) in block.chunks_exact_mut(length).zip(node * (size / length)..) {
                        self.split_in_four(part, node);
                    }
                    length /= 4;
                }
                for (part, node) in block.as_chunks_mut::<4>().0.iter_mut().zip(node * (size / 4)..) {
                    self.split_in_four(part, node);
                }
            },
        );
    }

    /// The first `points` coefficients of a block that holds that many values, and then its other coefficients.
    pub fn inverse(&self, block: &mut [L::Vector], node: usize, points: usize) {
        let (lanes, half) = (self.lanes, block.len() / 2);
        if points == block.len() {
            return self.inverse_whole(block, node);
        } else if points == 0 {
            return;
        }
        let (w, (low, high)) = (self.roots[node], block.split_at_mut(half));
        lanes.enter(
            #[inline(always)]
            || {
                if let Some(rest) = points.checked_sub(half) {
                    // The left child is known in full. With a known high coefficient, it gives the right child's.
                    self.inverse_whole(low, 2 * node);
                    for (x, y) in low[rest..].iter_mut().zip(&mut high[rest..]) {
                        *y = lanes.reduce(lanes.sub(*x, lanes.mul(*y, w)));
                        *x = lanes.reduce(lanes.add(*x, *y));
                    }
                    self.inverse(high, 2 * node + 1, rest);
                    self.join_two(&mut low[..rest], &mut high[..rest], node);
                } else {
                    // All the high coefficients are known, so only the left child is needed.
                    for (x, y) in low[points..].iter_mut().zip(&high[points..]) {
                        *x = lanes.mul(lanes.add(*x, lanes.mul(*y, w)), self.half);
                    }
                    self.inverse(low, 2 * node, points);
                    for (x, y) in low[..points].iter_mut().zip(&high[..points]) {
                        *x = lanes.reduce(lanes.sub(lanes.add(*x, *x), lanes.mul(*y, w)));
                    }
                }
            },
        );
    }

    fn inverse_whole(&self, block: &mut [L::Vector], node: usize) {
        let size = block.len();
        self.lanes.enter(
            #[inline(always)]
            || {
                if size > CACHED_BLOCK {
                    for (i, quarter) in block.chunks_exact_mut(size / 4).enumerate() {
                        self.inverse_whole(quarter, 4 * node + i);
                    }
                    return self.join_four(block, node);
                }
                for (part, node) in block.as_chunks_mut::<4>().0.iter_mut().zip(node * (size / 4)..) {
                    self.join_four(part, node);
                }
                let mut length = 16;
                while length <= size {
                    for (part, node) in block.chunks_exact_mut(length).zip(node * (size / length)..) {
                        self.join_four(part, node);
                    }
                    length *= 4;
                }
                if size.ilog2() % 2 == 1 {
                    let (low, high) = block.split_at_mut(size / 2);
                    self.join_two(low, high, node);
                }
            },
        );
    }

    #[inline(always)]
    fn split_in_two(&self, low: &mut [L::Vector], high: &mut [L::Vector], node: usize) {
        let (lanes, w) = (self.lanes, self.roots[node]);
        for (x, y) in low.iter_mut().zip(high) {
            (*x, *y) = self.plus_minus(lanes.reduce(*x), lanes.mul(*y, w));
        }
    }

    #[inline(always)]
    fn join_two(&self, low: &mut [L::Vector], high: &mut [L::Vector], node: usize) {
        let (lanes, w) = (self.lanes, self.back(node));
        for (x, y) in low.iter_mut().zip(high) {
            let (sum, difference) = self.plus_minus(*y, *x);
            (*x, *y) = (lanes.reduce(sum), lanes.mul(difference, w));
        }
    }

    /// Two levels in one pass.
    #[inline(always)]
    fn split_in_four(&self, block: &mut [L::Vector], node: usize) {
        let (lanes, [w, left, right]) =
            (self.lanes, [self.roots[node], self.roots[2 * node], self.roots[2 * node + 1]]);
        for [a, b, c, d] in quarters(block) {
            let (left_low, right_low) = self.plus_minus(lanes.reduce(*a), lanes.mul(*c, w));
            let (left_high, right_high) = self.plus_minus(*b, lanes.mul(*d, w));
            (*a, *b) = self.plus_minus(left_low, lanes.mul(left_high, left));
            (*c, *d) = self.plus_minus(right_low, lanes.mul(right_high, right));
        }
    }

    #[inline(always)]
    fn join_four(&self, block: &mut [L::Vector], node: usize) {
        let (lanes, [w, left, right]) = (self.lanes, [self.back(node), self.back(2 * node), self.back(2 * node + 1)]);
        for [a, b, c, d] in quarters(block) {
            let ((left_low, left_high), (right_low, right_high)) = (self.plus_minus(*b, *a), self.plus_minus(*d, *c));
            let (first, third) = self.plus_minus(right_low, left_low);
            let (second, fourth) = self.plus_minus(lanes.mul(right_high, right), lanes.mul(left_high, left));
            (*a, *b, *c, *d) = (lanes.reduce(first), second, lanes.mul(third, w), lanes.mul(fourth, w));
        }
    }

    #[inline(always)]
    fn plus_minus(&self, x: L::Vector, y: L::Vector) -> (L::Vector, L::Vector) {
        (self.lanes.add(x, y), self.lanes.sub(x, y))
    }
}

/// The four quarters of a block, side by side.
#[inline(always)]
fn quarters<V>(block: &mut [V]) -> impl Iterator<Item = [&mut V; 4]> {
    let quarter = block.len() / 4;
    let (low, high) = block.split_at_mut(2 * quarter);
    let ((a, b), (c, d)) = (low.split_at_mut(quarter), high.split_at_mut(quarter));
    a.iter_mut().zip(b).zip(c.iter_mut().zip(d)).map(|((a, b), (c, d))| [a, b, c, d])
}
