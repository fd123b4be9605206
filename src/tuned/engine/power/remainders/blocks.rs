//! The [recurrence](crate::tuned::engine::power) in blocks, for a long n.
//!
//! Run to its end, the recurrence gives Lagrange's formula
//!
//! ```text
//! (−1)^h·(2h+1)!·S_m(n) = g·Σ_(j=0..h) (−1)^j·C(2h+1, h−j)·e_j·y_j·Π_(i≠j) d_i
//! ```
//!
//! Cut the j into blocks of L. Let a block's D be the product of its `d_i`, and its C that same sum
//! with both j and i kept within the block. Then two neighbours [join](super::joining) as
//!
//! ```text
//! C = C_left·D_right + C_right·D_left        D = D_left·D_right
//! ```
//!
//! A block's C is little longer than `h^m`, whatever n is. So the kernel finds every block's C in
//! one pass, modulo far fewer moduli than the sum itself would need.
//!
//! When the kernel starts a block afresh, it leaves C times the binomial's factors from within the
//! block alone. Those from the other blocks are [multiplied in](BlockScales) afterwards.
//!
//! The same holds at a fraction `n = term/step`, as the [ends](End) of a progression need. There
//! each `d_i` is multiplied by `step²`, which keeps it whole.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};

use super::block_scales::BlockScales;
use super::ends::{End, EndResidues};
use super::joining::{self, Block};
use super::power_table::{self, PowerTable};
use super::recurrence::{self, LaneRecurrence};
use crate::arith::logarithm::log2;
use crate::error::Result;
use crate::job::choice::Offer;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::tuned::arith::crt::reconstruction::Reconstruction;
use crate::tuned::arith::lanes::{Backend, Cpu, Lanes, LanesTask, Scaled};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::long::factorial;
use crate::tuned::arith::ring::{Arithmetic, Moduli, ResidueFractions};
use crate::tuned::arith::word::bound::Log2Bound;
use crate::tuned::prices::{POLYNOMIAL_CALL, STEP_PRODUCTS, TABLE_ENTRY};

/// Bounds the C of any block of up to `length` steps, where `d` bounds each `d_i`.
///
/// It has `length` terms, each with `e_j ≤ 2h + 1`, `y_j ≤ h·j^m`, and `length − 1` factors `d_i`.
/// What is left to bound is `C(2h+1, h−j)·j^m`. For h = 1 that is at most 1. Otherwise
/// `m/h ≥ (2h − 1)/h ≥ 3/2`, and `ln(j/h) ≤ j/h − 1` gives
/// `j^m ≤ h^m·e^(−(3/2)(h−j)) ≤ h^m·4^(−(h−j))`. One term of the binomial theorem then gives
///
/// ```text
/// C(2h+1, h−j)·j^m ≤ h^m·(1 + 1/4)^(2h+1) ≤ h^m·2^((2h+1)/3)
/// ```
fn block_bound(m: u32, length: u64, d: Log2Bound) -> Log2Bound {
    let h = u64::from(m.div_ceil(2));
    let weighted_power = Log2Bound::of_word(h)
        .pow(m.into())
        .times(Log2Bound::of_word(2).pow((2 * h + 1).div_ceil(3)));
    let short_factors = Log2Bound::of_word(h).times(Log2Bound::of_word(2 * h + 1));
    weighted_power
        .times(short_factors)
        .times(d.pow(length - 1))
        .sum_of(length)
}

/// Bounds `step²·d_i = term·(term + step) − step²·i·(i+1)` for each i up to h. Its first part is at
/// most `(|term| + |step|)²`, and its second at most `(|step|·(h+1))²`.
fn d_bound(end: &End, h: u64) -> Log2Bound {
    let step = end.step.magnitude();
    let larger =
        Log2Bound::of(&(end.term.magnitude() + step)).max(Log2Bound::of(&(step * (h + 1))));
    larger.pow(2).sum_of(2)
}

/// A sum of some ends for 1 ≤ m < 2^32 − 1, each cut into blocks. The steps of the ends must all
/// divide the longest.
pub struct BlockedSum<'e> {
    m: u32,
    ends: &'e [End],
    /// The length of each end's blocks.
    lengths: Vec<u64>,
    reconstruction: Reconstruction,
}

impl<'e> BlockedSum<'e> {
    /// The end with the longest `d_i` has blocks of this `length`. All share their moduli, so the
    /// others have longer blocks where those fit.
    pub fn new(m: u32, ends: &'e [End], length: u32) -> Self {
        let h = u64::from(m.div_ceil(2));
        let d_bounds: Vec<_> = ends.iter().map(|end| d_bound(end, h)).collect();
        let longest_d = d_bounds
            .iter()
            .fold(Log2Bound::ONE, |longest, &d| longest.max(d));

        let mut lengths = Vec::new();
        let mut reconstruction = Reconstruction {
            count: 0,
            bound: Log2Bound::ONE,
            // The lanes divide by h!.
            rough: h,
            avoided: BigUint::ONE,
        };
        for (end, &d) in ends.iter().zip(&d_bounds) {
            // Any length is right, since the bound is taken for the one that is chosen.
            let fitting = (f64::from(length) * (longest_d.log2() / d.log2())) as u64;
            let length = fitting.clamp(1, h + 1);
            lengths.push(length);
            reconstruction.count += (h + 1).div_ceil(length) as usize;
            reconstruction.bound = reconstruction.bound.max(block_bound(m, length, d));
            reconstruction.avoided = reconstruction.avoided.max(end.step.magnitude().clone());
        }
        Self {
            m,
            ends,
            lengths,
            reconstruction,
        }
    }

    fn steps(&self) -> u64 {
        u64::from(self.m.div_ceil(2)) + 1
    }

    /// The sum of the ends, which must be whole.
    pub(crate) fn sum(&self, cx: &mut Context) -> Result<BigInt> {
        let mut values = cx.backend.run(self, cx)?.into_iter();

        // With h factors d_i in each term, an end is (−1)^h·g·C/(step·(2h+1)!), where g is
        // 2·term + step for an even m.
        let h = self.steps() - 1;
        let longest_step = BigInt::from(self.reconstruction.avoided.clone());
        let mut numerator = BigInt::ZERO;
        for (end, &length) in self.ends.iter().zip(&self.lengths) {
            let starts = (0..=h).step_by(length as usize);
            let block = |(first, c)| Block {
                indices: first..(first + length).min(h + 1),
                c,
            };
            let blocks = starts.zip(&mut values).map(block).collect();
            let mut scale = cx.divide_exactly(&longest_step, &end.step)? * end.multiple;
            if self.m.is_multiple_of(2) {
                scale = cx.mul_signed(&scale, &(&end.term * 2u8 + &end.step))?;
            }
            let c = joining::join(blocks, end, cx)?;
            numerator += cx.mul_signed(&c, &scale)?;
        }
        let factorial = factorial::factorial(2 * h + 1, cx)?.into();
        let denominator = cx.mul_signed(&factorial, &longest_step)?;
        let sum = cx.divide_exactly(&numerator, &denominator)?;
        Ok(if h.is_multiple_of(2) { sum } else { -sum })
    }
}

impl LanesTask<Context<'_>> for &BlockedSum<'_> {
    /// The C of each block of each end.
    type Output = Result<Vec<BigInt>>;

    fn run<C: Cpu>(self, cpu: C, cx: &mut Context) -> Self::Output {
        let h = self.m.div_ceil(2);
        let powers = PowerTable::new(self.m, h + 1, &mut cx.meter)?;
        let recurrence = LaneRecurrence::new(self.m, &powers.steps, &mut cx.meter)?;
        let mut scales = Vec::new();
        for &length in &self.lengths {
            scales.push(BlockScales::new::<C::Wide>(
                h.into(),
                length as i64,
                &mut cx.meter,
            )?);
        }

        let kernel = |lanes: &C::Wide, _, table: &mut Vec<_>, cx: &mut Context| {
            lanes.enter(
                #[inline(always)]
                || powers.fill(lanes, table, &mut cx.meter),
            )?;
            let mut fractions = ResidueFractions {
                numerators: Vec::with_capacity(self.reconstruction.count + 1),
                denominator: Moduli(*lanes, ()).small(1),
            };
            for ((end, &length), scales) in self.ends.iter().zip(&self.lengths).zip(&scales) {
                lanes.enter(
                    #[inline(always)]
                    || {
                        let EndResidues { n, step } = end.residues(lanes, cx)?;
                        let mut blocks =
                            recurrence.blocks(lanes, table, n, length as usize, &mut cx.meter)?;
                        let signed_factorial = scales.apply(lanes, &mut blocks, &mut cx.meter)?;
                        let sign =
                            Scaled::plain(lanes.splat(if h.is_multiple_of(2) { 1 } else { -1 }));
                        fractions.denominator = signed_factorial.times(lanes, sign).settle(lanes);

                        // Each term has one d_i fewer than its block has steps.
                        let mut steps_left = self.steps();
                        for block in blocks {
                            let steps = length.min(steps_left);
                            steps_left -= steps;
                            let mut value = block.settle(lanes);
                            if end.step != BigInt::ONE {
                                value = lanes.mul(value, lanes.pow(step, 2 * (steps - 1)));
                            }
                            fractions.numerators.push(value);
                        }
                        Ok::<_, crate::Error>(())
                    },
                )?;
            }
            Ok(fractions)
        };
        self.reconstruction
            .find(cpu, &kernel, self.kernel_cost(), cx)
    }
}

/// Each block length that is priced is about this many times the last.
const LENGTH_RATIO: f64 = 1.41;

/// The shortest is this share of the length at which the `d_i` are as long as `h^m`.
const SHORTEST_SHARE: f64 = 0.125;

/// Past this share, longer blocks are priced only to find some that fit the limits.
const LONGEST_SHARE: f64 = 3.0;

/// A job of fewer operations than this is quicker by another route than blocks are to price.
pub const LEAST_WORK: f64 = 1e5;

/// The share of a step that fills the table of powers, once for all the ends.
const TABLE_SHARE: f64 = 0.2;

/// Lane products to reduce an end, for each of its bits: two for each digit of 32.
const PRODUCTS_PER_BIT: f64 = 2.0 / 32.0;

/// Lane products for each step, to scale the blocks.
const SCALING_PRODUCTS: f64 = 1.0;

/// Lane products for each block, to settle it and to make its weight.
const BLOCK_PRODUCTS: f64 = 120.0;

/// The prices. No digit depends on these.
impl BlockedSum<'_> {
    /// The offer whose route is the best block length, while `held` bits are kept.
    pub fn best_offer(
        m: u32,
        ends: &[End],
        name: &'static str,
        held: f64,
        options: &Options,
    ) -> Offer<u32> {
        let offer = |length| {
            let cost = BlockedSum::new(m, ends, length).cost();
            Offer::new(name, length, cost.holding(held))
        };
        if let Some(length) = options.forced_block_length() {
            return offer(length);
        }

        // Blocks of equal length waste no moduli.
        let h = m.div_ceil(2);
        let evenly = |length: f64| offer((h + 1).div_ceil((h + 1).div_ceil(length as u32)));
        let d_bits = ends
            .iter()
            .map(|end| d_bound(end, h.into()).log2())
            .fold(1.0, f64::max);
        let balanced = f64::from(m) * log2(h.into()) / d_bits;
        let mut length = f64::max(balanced * SHORTEST_SHARE, 1.0);
        let mut best = evenly(length);
        while length <= f64::from(h)
            && (length < LONGEST_SHARE * balanced || options.admit(best.cost).is_err())
        {
            length *= LENGTH_RATIO;
            best = best.or(evenly(length), options);
        }
        best
    }

    /// The bits of all the ends.
    fn end_bits(&self) -> f64 {
        self.ends.iter().map(|end| end.term.bits() as f64).sum()
    }

    /// The cost of the kernel, for one vector of moduli.
    fn kernel_cost(&self) -> Cost {
        let width = Backend::priced_width();
        let blocks = self.reconstruction.count as f64;
        let steps = self.steps() as f64;
        // An odd power has one more factor in each step.
        let step = STEP_PRODUCTS + f64::from(self.m % 2);
        let each_end = (1.0 - TABLE_SHARE) * step + SCALING_PRODUCTS;
        let products = steps * (TABLE_SHARE * step + each_end * self.ends.len() as f64)
            + PRODUCTS_PER_BIT * self.end_bits()
            + BLOCK_PRODUCTS * blocks;
        Cost {
            work: width * Backend::product_price() * products,
            memory: power_table::table_bits(steps, width)
                + recurrence::scratch_bits(steps, width)
                + 3.0 * 64.0 * width * blocks,
        }
    }

    /// The cost of [`sum`](Self::sum).
    fn cost(&self) -> Cost {
        let steps = self.steps() as f64;
        let plan_bits = power_table::plan_bits(self.m.into(), steps) + recurrence::plan_bits(steps);
        let scales_bits =
            64.0 * (steps * self.ends.len() as f64 + 16.0 * self.reconstruction.count as f64);
        let finding = self.reconstruction.cost(
            self.kernel_cost(),
            plan_bits + scales_bits + self.end_bits(),
        );

        let c_bits = self.reconstruction.bound.log2();
        let mut joining = Cost::default();
        let mut longest: f64 = 0.0;
        for (end, &length) in self.ends.iter().zip(&self.lengths) {
            let d_bits = d_bound(end, self.steps()).log2();
            joining = joining + joining::cost(steps, length as f64, c_bits, d_bits);
            longest = longest.max(c_bits + (steps - length as f64) * d_bits);
        }
        let factorial_bits = factorial::bits(2.0 * steps);
        let dividing = Cost::work(
            factorial::price(2.0 * steps, factorial_bits)
                + Context::division_price(longest - factorial_bits, factorial_bits),
        );
        // The other ends' blocks, and their sum so far, are kept meanwhile.
        let others = (self.ends.len() - 1) as f64
            * (longest + c_bits * self.reconstruction.count as f64 / 2.0);
        // The plan passes twice over the powers.
        let planning = Cost::work(POLYNOMIAL_CALL + 2.0 * TABLE_ENTRY * steps);
        planning + finding + (joining + dividing).holding(others)
    }
}
