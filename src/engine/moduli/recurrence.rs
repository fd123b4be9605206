//! The [recurrence](crate::engine) in lanes, at four modular products a step.
//!
//! `a_(j+1) = (j−h)·d_j` and `b_j = (h+j+1)·d_j` take no product. Each is linear in N, so i steps
//! into a block it is its value at the block's start, plus i·N from a table, plus an integer that
//! is the same in every lane.
//!
//! Every product is within the bound of 4 that [`Lanes`] sets. In units of p:
//!
//! - a and b are below 0.57 + 0.51 + 0.26 < 1.4, by the three parts above.
//! - y takes at most eight steps after a reduction, so it is below 0.51 + 8·0.54 < 4.9.
//! - P ≤ 0.61 is kept, since 1/2 + 0.61·1.4/8 < 0.61.
//! - R ≤ 1.7 is kept, since 1/2 + 1.7·1.4/8 + 1/2 + 0.61·4.9/8 < 1.7.
//! - The largest product is P·y < 3.

use alloc::vec::Vec;

use super::powers::{Powers, Step};
use crate::arith::lanes::Lanes;

/// y is reduced once in this many steps.
pub const LAZY_STEPS: usize = 8;

const LONGEST_BLOCK: u128 = 64;

/// The integer parts of a and b stay within this, which is under 0.26p.
const LARGEST_OFFSET: u128 = 1 << 47;

pub struct Recurrence {
    h: i64,
    odd: bool,
    block: usize,
    /// For j from 0 to h: how to get `(j+1)^m`, and the integer parts of `a_(j+1)` and `b_j`.
    steps: Vec<(Step, [i64; 2])>,
}

/// The longest block whose integer parts stay small. They are cubics with a slope below 5(h+2)².
fn block_length(h: u32) -> usize {
    (1 + LARGEST_OFFSET / (5 * (u128::from(h) + 2).pow(2))).min(LONGEST_BLOCK) as usize
}

/// What `a_(j+1)` and `b_j` gain from the start of j's block, apart from multiples of N.
fn offsets(h: u32, j: usize, block: usize) -> [i64; 2] {
    let (h, j, start) = (i128::from(h), j as i128, (j - j % block) as i128);
    [-h, h + 1].map(|shift| ((start + shift) * start * (start + 1) - (j + shift) * j * (j + 1)) as i64)
}

impl Recurrence {
    /// `powers` goes up to h + 1.
    pub fn new(m: u32, powers: &Powers) -> Self {
        Self::in_blocks(m, powers, block_length(m.div_ceil(2)))
    }

    pub fn in_blocks(m: u32, powers: &Powers, block: usize) -> Self {
        let h = m.div_ceil(2);
        let steps = powers.steps.iter().enumerate().map(|(j, &step)| (step, offsets(h, j, block))).collect();
        Self { h: h.into(), odd: m % 2 == 1, block, steps }
    }

    /// `(−1)^h·g·R` for a plain n of at most 0.6p, and how many stray factors it carries.
    #[inline(always)]
    pub fn numerator<L: Lanes>(&self, lanes: &L, table: &mut [L::Vector], n: L::Vector) -> (L::Vector, u64) {
        let n_plus_1 = lanes.add(n, lanes.splat(1));
        let big_n = lanes.reduce(lanes.mul(n, lanes.lift(n_plus_1)));
        // Two copies of the loop are faster than a test inside it.
        let r = match self.odd {
            true => self.run(lanes, table, big_n, true),
            false => lanes.mul(self.run(lanes, table, big_n, false), lanes.lift(lanes.add(n, n_plus_1))),
        };
        // Each step multiplies by a plain a or b, and each term by a plain e.
        (lanes.mul(r, lanes.lifted(1 - self.h % 2 * 2)), self.h as u64 + u64::from(self.odd))
    }

    #[inline(always)]
    fn run<L: Lanes>(&self, lanes: &L, table: &mut [L::Vector], big_n: L::Vector, odd: bool) -> L::Vector {
        let mut multiples = alloc::vec![lanes.splat(0); self.block.min(self.steps.len())];
        for (i, multiple) in (0..).zip(&mut multiples) {
            *multiple = lanes.reduce(lanes.mul(big_n, lanes.lifted(i)));
        }
        let (mut p, mut r, mut y) = (lanes.lifted(1), lanes.splat(0), lanes.splat(0));
        let mut j = 0;
        for steps in self.steps.chunks(self.block) {
            let d = lanes.sub(big_n, lanes.mul(lanes.splat(j), lanes.lifted(j + 1)));
            let (a, b) = (lanes.mul(d, lanes.lifted(j - self.h)), lanes.mul(d, lanes.lifted(self.h + j + 1)));
            for (steps, multiples) in steps.chunks(LAZY_STEPS).zip(multiples.chunks(LAZY_STEPS)) {
                // R is a step behind P and y, so that no product here waits for another.
                for (&(step, [offset_a, offset_b]), &multiple) in steps.iter().zip(multiples) {
                    r = lanes.mul(r, lanes.add(lanes.add(b, multiple), lanes.splat(offset_b)));
                    r = lanes.add(r, lanes.mul(p, if odd { lanes.mul(y, lanes.splat(2 * j + 1)) } else { y }));
                    p = lanes.mul(p, lanes.add(lanes.add(a, multiple), lanes.splat(offset_a)));
                    y = lanes.add(y, step.power(lanes, table));
                    j += 1;
                }
                y = lanes.reduce(y);
            }
        }
        r
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integer_parts_stay_small_as_blocks_shorten() {
        for (h, length) in [(1, 64), (668_418, 64), (668_419, 63), (5_305_419, 2), (5_305_420, 1), (u32::MAX / 2, 1)] {
            assert_eq!(block_length(h), length);
            for j in (0..=h as usize).rev().take(200) {
                assert!(offsets(h, j, length).iter().all(|offset| u128::from(offset.unsigned_abs()) <= LARGEST_OFFSET));
            }
        }
    }
}
