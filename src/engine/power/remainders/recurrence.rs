//! The [recurrence](crate::engine::power) in lanes, at four modular products a step.
//!
//! `a_(j+1) = (j−h)·d_j` and `b_j = (h+j+1)·d_j` take no product. Each is linear in N, so i steps
//! into a block it is its value at the block's start, plus i·N from a table, plus an integer that
//! is the same in every lane. For a short n, i·N is itself such an integer, and needs no table.
//!
//! Every product is within the bound of 4 that [`Lanes`] sets. In units of p:
//!
//! - a and b are below 0.57 + 0.51 + 0.26 < 1.4, by the three parts above.
//! - y takes at most eight steps after a reduction, so it is below 0.51 + 8·0.54 < 4.9.
//! - P ≤ 0.61 is kept, since 1/2 + 0.61·1.4/8 < 0.61.
//! - R ≤ 1.7 is kept, since 1/2 + 1.7·1.4/8 + 1/2 + 0.61·4.9/8 < 1.7.
//! - The largest product is P·y < 3.

use alloc::vec::Vec;

use num_bigint::BigUint;

use super::power_table::Step;
use crate::arith::lanes::{Lanes, Scaled};
use crate::error::Result;
use crate::job::meter::Meter;
use crate::job::prices::{STEP_PRODUCTS, TABLE_ENTRY};
use crate::target::SMALL;

/// y is reduced once in this many steps.
pub const LAZY_STEPS: usize = 8;

const LONGEST_BLOCK: u128 = 64;

/// The integer parts of a and b stay within this, which is under 0.26p.
const LARGEST_OFFSET: u128 = 1 << 47;

/// Below this n, `i·N < 64·2^42` is under 0.51p as it stands.
const SHORT_N: u32 = 1 << 21;

pub struct Recurrence<L: Lanes> {
    h: i64,
    odd: bool,
    /// Whether the integer parts include i·N.
    short: bool,
    block: usize,
    /// For j from 0 to h: how to get `(j+1)^m`, and the integer parts of `a_(j+1)` and `b_j`.
    steps: Vec<(Step, [L::Scalar; 2])>,
}

/// The longest block whose integer parts stay small. They are cubics with a slope below 5(h+2)².
fn block_length(h: u32) -> usize {
    (1 + LARGEST_OFFSET / (5 * (u128::from(h) + 2).pow(2))).min(LONGEST_BLOCK) as usize
}

/// What `a_(j+1)` and `b_j` gain from the start of j's block, apart from multiples of N.
fn offsets(h: u32, j: usize, block: usize) -> [i64; 2] {
    let (h, j, start) = (i128::from(h), j as i128, (j - j % block) as i128);
    [-h, h + 1]
        .map(|shift| ((start + shift) * start * (start + 1) - (j + shift) * j * (j + 1)) as i64)
}

/// The bits that the steps hold, and those of one run in `width` lanes.
pub fn memory(h: f64, width: f64) -> (f64, f64) {
    (
        8.0 * size_of::<(Step, [i64; 2])>() as f64 * (h + 1.0),
        64.0 * width * (h + 1.0).min(LONGEST_BLOCK as f64),
    )
}

impl<L: Lanes> Recurrence<L> {
    /// For one n, or for any. `powers` goes up to h + 1.
    pub fn new(m: u32, n: Option<&BigUint>, powers: &[Step], meter: &mut Meter) -> Result<Self> {
        Self::in_blocks(
            m,
            n.and_then(|n| u32::try_from(n).ok())
                .filter(|&n| n < SHORT_N),
            powers,
            block_length(m.div_ceil(2)),
            meter,
        )
    }

    pub fn in_blocks(
        m: u32,
        short_n: Option<u32>,
        powers: &[Step],
        block: usize,
        meter: &mut Meter,
    ) -> Result<Self> {
        let short_n = short_n.filter(|_| !SMALL);
        let (h, big_n) = (
            m.div_ceil(2),
            short_n.map_or(0, |n| i64::from(n) * i64::from(n + 1)),
        );
        let parts =
            |j| offsets(h, j, block).map(|offset| L::scalar(offset + (j % block) as i64 * big_n));
        let mut steps = Vec::with_capacity(powers.len());
        meter.strips(powers.len(), TABLE_ENTRY, |strip| {
            steps.extend(strip.map(|j| (powers[j], parts(j))))
        })?;
        Ok(Self {
            h: h.into(),
            odd: m % 2 == 1,
            short: short_n.is_some(),
            block,
            steps,
        })
    }

    /// `(−1)^h·g·R` for a plain n of at most 0.6p.
    #[inline(always)]
    pub fn numerator(
        &self,
        lanes: &L,
        table: &mut [L::Vector],
        n: L::Vector,
        meter: &mut Meter,
    ) -> Result<Scaled<L>> {
        let n_plus_1 = lanes.add(n, lanes.splat(1));
        let big_n = lanes.reduce(lanes.mul(n, lanes.lift(n_plus_1)));
        // Copies of the loop are faster than tests inside it.
        let r = match (self.odd, self.short) {
            (true, true) if !SMALL => self.run::<true, true>(lanes, table, big_n, meter)?,
            (true, _) => self.run::<true, false>(lanes, table, big_n, meter)?,
            (false, true) if !SMALL => self.run::<false, true>(lanes, table, big_n, meter)?,
            (false, _) => self.run::<false, false>(lanes, table, big_n, meter)?,
        };
        let r = if self.odd {
            r
        } else {
            r.times(lanes, Scaled::plain(lanes.add(n, n_plus_1)))
        };
        Ok(r.times(lanes, Scaled::plain(lanes.splat(1 - self.h % 2 * 2))))
    }

    #[inline(always)]
    fn run<const ODD: bool, const SHORT: bool>(
        &self,
        lanes: &L,
        table: &mut [L::Vector],
        big_n: L::Vector,
        meter: &mut Meter,
    ) -> Result<Scaled<L>> {
        let mut multiples =
            alloc::vec![lanes.splat(0); if SHORT { 0 } else { self.block.min(self.steps.len()) }];
        for (i, multiple) in (0..).zip(&mut multiples) {
            *multiple = lanes.reduce(lanes.mul(big_n, lanes.lifted(i)));
        }
        let (mut p, mut r, mut y) = (
            Scaled::lifted(lanes.lifted(1)),
            Scaled::lifted(lanes.splat(0)),
            lanes.splat(0),
        );
        let mut j = 0;
        for steps in self.steps.chunks(self.block) {
            meter.spend(L::price(STEP_PRODUCTS * steps.len() as f64))?;
            let d = lanes.sub(big_n, lanes.mul(lanes.splat(j), lanes.lifted(j + 1)));
            let (a, b) = (
                lanes.mul(d, lanes.lifted(j - self.h)),
                lanes.mul(d, lanes.lifted(self.h + j + 1)),
            );
            for (first, steps) in (0..).step_by(LAZY_STEPS).zip(steps.chunks(LAZY_STEPS)) {
                // R is a step behind P and y, so that no product here waits for another.
                for (i, &(step, [offset_a, offset_b])) in (first..).zip(steps) {
                    let (a, b) = if SHORT {
                        (a, b)
                    } else {
                        (lanes.add(a, multiples[i]), lanes.add(b, multiples[i]))
                    };
                    let (e, y_j) = (Scaled::plain(lanes.splat(2 * j + 1)), Scaled::lifted(y));
                    r = r.times(
                        lanes,
                        Scaled::plain(lanes.add(b, lanes.broadcast(offset_b))),
                    );
                    r = r.plus(
                        lanes,
                        p.times(lanes, if ODD { y_j.times(lanes, e) } else { y_j }),
                    );
                    p = p.times(
                        lanes,
                        Scaled::plain(lanes.add(a, lanes.broadcast(offset_a))),
                    );
                    y = lanes.add(y, step.power(lanes, table));
                    j += 1;
                }
                y = lanes.reduce(y);
            }
        }
        Ok(r)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integer_parts_stay_small_as_blocks_shorten() {
        for (h, length) in [
            (1, 64),
            (668_418, 64),
            (668_419, 63),
            (5_305_419, 2),
            (5_305_420, 1),
            (u32::MAX / 2, 1),
        ] {
            assert_eq!(block_length(h), length);
            for j in (0..=h as usize).rev().take(200) {
                assert!(
                    offsets(h, j, length)
                        .iter()
                        .all(|offset| u128::from(offset.unsigned_abs()) <= LARGEST_OFFSET)
                );
            }
        }
    }
}
