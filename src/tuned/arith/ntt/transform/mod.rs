//! The transform, truncated as J. van der Hoeven describes, so that its cost follows the product's
//! length.
//!
//! A block of n values at node j is a polynomial modulo `x^n − w_j²`. Splitting it into
//! `low ± w_j·high` gives the polynomials modulo `x^(n/2) ∓ w_j`, at nodes 2j and 2j + 1.
//! The whole transform starts at node 0, where `w_0 = 1`. Going back multiplies a block by n.
//!
//! For example, a block of four has `w_1 = i`, a square root of −1. The factors go from `x⁴ − 1` to
//! `x² − 1` and `x² + 1`, and then to `x − 1`, `x + 1`, `x − i` and `x + i`. A product with three
//! coefficients needs only the first three of those values.
//!
//! Bounds, in units of p. Roots are at most 0.51, so x times a root is at most `1/2 + 0.064·x`.
//!
//! - Forward, values stay within 1.9. A product of one is within 0.63, so two levels give at most
//!   `0.51 + 0.63 + (1/2 + 0.064·(1.9 + 0.63)) < 1.9`, and one level less.
//! - Back, values stay within 1.4. The largest product is `4·1.4·0.51 < 4`, and the largest result
//!   a sum of two products, `2·(1/2 + 0.064·2·1.4) < 1.4`. Nothing over `4·1.4` is reduced.

mod forward;
mod inverse;

use alloc::{vec, vec::Vec};
use core::ops::Range;

use crate::error::Result;
use crate::job::meter::Meter;
use crate::tuned::arith::lanes::Lanes;
use crate::tuned::prices::VALUE_PASS;

/// Blocks up to this size fit the first-level cache, and are transformed level by level.
pub const CACHED_BLOCK: usize = 512;

/// The count of points is rounded up to a multiple of the size over this. That bounds the depth to
/// which a truncated transform has to split its blocks unevenly.
const SIZE_FRACTIONS: usize = 16;

/// The points to take for a product with so many coefficients: at most the next power of two.
#[inline]
pub fn points(count: usize) -> usize {
    count.next_multiple_of(count.next_power_of_two().div_ceil(SIZE_FRACTIONS))
}

/// The roots of unity modulo the prime of each lane, all lifted.
pub struct Transform<L: Lanes> {
    pub lanes: L,
    /// Entry k is a root of unity of order 2^k, and the square of entry k + 1.
    unity: Vec<L::Vector>,
    /// `w_j`: the product of `unity[k + 2]` over the set bits k of j.
    roots: Vec<L::Vector>,
    pub half: L::Vector,
}

impl<L: Lanes> Transform<L> {
    /// `root` has order `2^order_bits` in each lane.
    pub fn new(lanes: L, primes: &[u64], root: &[i64], order_bits: u32) -> Self {
        lanes.enter(
            #[inline(always)]
            || {
                let root = lanes.reduce(lanes.lift(lanes.gather(|i| root[i])));
                let mut unity = vec![root; order_bits as usize + 1];
                for k in (0..order_bits as usize).rev() {
                    unity[k] = lanes.reduce(lanes.mul(unity[k + 1], unity[k + 1]));
                }
                Self {
                    lanes,
                    roots: vec![unity[0]],
                    // 1/2 ≡ −(p − 1)/2.
                    half: lanes.lift(lanes.gather(|i| -((primes[i] / 2) as i64))),
                    unity,
                }
            },
        )
    }

    /// Extends the roots to serve blocks of `size`.
    pub fn reserve(&mut self, size: usize, meter: &mut Meter) -> Result<()> {
        let lanes = self.lanes;
        let roots = &mut self.roots;
        let missing = (size / 2).saturating_sub(roots.len());
        roots.reserve_exact(missing);
        meter.strips(missing, VALUE_PASS, |strip| {
            lanes.enter(
                #[inline(always)]
                || {
                    for _ in strip {
                        // w_j is one product away from the root of j without its top bit.
                        let j = roots.len();
                        let top_bit = j.ilog2() as usize;
                        let root = lanes.mul(roots[j - (1 << top_bit)], self.unity[top_bit + 2]);
                        roots.push(lanes.reduce(root));
                    }
                },
            );
        })
    }

    /// The point at which the transform takes its value i.
    #[inline(always)]
    pub fn point(&self, i: usize) -> L::Vector {
        let (plus, minus) = self.plus_minus(self.lanes.splat(0), self.roots[i / 2]);
        if i.is_multiple_of(2) { plus } else { minus }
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

    /// `x + y` and `x − y`.
    #[inline(always)]
    fn plus_minus(&self, x: L::Vector, y: L::Vector) -> (L::Vector, L::Vector) {
        (self.lanes.add(x, y), self.lanes.sub(x, y))
    }
}

/// One strip of each of a block's four quarters, side by side.
#[inline(always)]
fn quarters<V>(block: &mut [V], strip: Range<usize>) -> impl Iterator<Item = [&mut V; 4]> {
    let quarter = block.len() / 4;
    let (low, high) = block.split_at_mut(2 * quarter);
    let (a, b) = low.split_at_mut(quarter);
    let (c, d) = high.split_at_mut(quarter);
    let low = a[strip.clone()].iter_mut().zip(&mut b[strip.clone()]);
    let high = c[strip.clone()].iter_mut().zip(&mut d[strip]);
    low.zip(high).map(|((a, b), (c, d))| [a, b, c, d])
}

/// The price of a block that is transformed level by level, two levels to a pass.
#[inline]
fn cached_price(size: usize) -> f64 {
    VALUE_PASS * (size * size.ilog2() as usize / 2) as f64
}
