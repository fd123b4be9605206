//! Powers of an arithmetic progression.
//!
//! The [recurrence](crate::engine::power) evaluates the polynomial `S_m`, so it holds at fractions
//! too. With the first term a and the step s,
//!
//! ```text
//! Σ_(t<T) (a + s·t)^m = s^m·S_m((a + s·T − s)/s) − s^m·S_m((a − s)/s)
//! ```
//!
//! Each of the two parts on the right is called an *end*, and all ends share one table of powers.
//! With alternating signs, the sum is all the terms less twice the odd ones, or twice the even ones
//! less all.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::factorials::{self, FactorialDenominator};
use super::kernel_size::KernelSize;
use super::power_table::PowerTable;
use super::recurrence::LaneRecurrence;
use crate::arith::crt::reconstruction::{LaneFractions, Reconstruction};
use crate::arith::lanes::{Backend, Cpu, Lanes, LanesTask};
use crate::arith::long::context::Context;
use crate::arith::ring::{Arithmetic, Moduli};
use crate::arith::word::bound::Log2Bound;
use crate::engine::sequence::polynomial_tree::Linear;
use crate::error::Result;
use crate::job::meter::Cost;
use crate::job::prices::{POLYNOMIAL_CALL, TABLE_ENTRY};

/// The share of the plain sum's kernel that fills the table of powers, once for all the ends.
const TABLE_SHARE: f64 = 0.2;

/// The share that runs the recurrence, once for each end.
const RECURRENCE_SHARE: f64 = 0.8;

/// An end is priced as an n of at least this many bits, since it is always interpolated.
const LEAST_END_BITS: f64 = 64.0;

/// `Σ_(t<count) (±1)^t·base(t)^m`, for 1 ≤ m < 2^32 − 1 and a base that is not constant.
pub struct Progression {
    m: u32,
    ends: Vec<ProgressionEnd>,
    reconstruction: Reconstruction,
    /// The kernel's cost for one vector of moduli.
    kernel_cost: Cost,
}

/// `multiple·step^m·S_m(term/step)`.
struct ProgressionEnd {
    multiple: i8,
    term: BigInt,
    step: BigInt,
}

/// An end modulo one vector of moduli. Its vectors are lifted.
struct EndResidues<Vector> {
    multiple: i64,
    term: Vector,
    step: Vector,
    step_power: Vector,
}

/// The ends that add up to `multiple·Σ_(t<count) base(t)^m`.
fn ends(
    multiple: i8,
    base: &Linear,
    count: &BigInt,
    cx: &mut Context,
) -> Result<Vec<ProgressionEnd>> {
    let last = base.at(&(count - 1u8), cx)?;
    let before_first = &base.offset - &base.slope;
    let mut ends = Vec::new();
    for (multiple, term) in [(multiple, last), (-multiple, before_first)] {
        // S_m is zero at 0 and at −1, so such an end is left out.
        if !term.is_zero() && term != -&base.slope {
            ends.push(ProgressionEnd {
                multiple,
                term,
                step: base.slope.clone(),
            });
        }
    }
    Ok(ends)
}

/// The ends that add up to `Σ_(t<count) (−1)^t·base(t)^m`, by whichever identity has fewer.
fn alternating_ends(
    base: &Linear,
    count: &BigInt,
    cx: &mut Context,
) -> Result<Vec<ProgressionEnd>> {
    let even_base = Linear::new(&base.slope * 2u8, base.offset.clone());
    let odd_base = Linear::new(&base.slope * 2u8, &base.offset + &base.slope);
    let twice_even = ends(2, &even_base, &((count + 1u8) / 2u8), cx)?;
    let less_twice_odd = ends(-2, &odd_base, &(count / 2u8), cx)?;
    let mut all;
    if less_twice_odd.len() <= twice_even.len() {
        all = ends(1, base, count, cx)?;
        all.extend(less_twice_odd);
    } else {
        all = ends(-1, base, count, cx)?;
        all.extend(twice_even);
    }
    Ok(all)
}

/// Bounds the sum, whatever its signs. It has `count` terms, and each is the power of a base within
/// `base_bound`.
fn sum_bound(base_bound: Log2Bound, m: u32, count: &BigInt) -> Log2Bound {
    let term_bound = base_bound.pow(m.into());
    term_bound.times(Log2Bound::of(count.magnitude()))
}

impl Progression {
    pub(crate) fn new(
        base: &Linear,
        m: u32,
        count: &BigInt,
        is_alternating: bool,
        cx: &mut Context,
    ) -> Result<Self> {
        let ends = if is_alternating {
            alternating_ends(base, count, cx)?
        } else {
            ends(1, base, count, cx)?
        };
        let base_bound = base.log2_bound(count, cx)?;
        let reconstruction = Reconstruction {
            count: 1,
            bound: sum_bound(base_bound, m, count),
            rough: factorials::largest_factor(m),
            avoided: base.slope.magnitude().clone(),
        };
        let kernel_cost = KernelSize::new(m, base_bound.log2().max(LEAST_END_BITS))
            .vector_cost(cx.backend)
            .times(TABLE_SHARE + RECURRENCE_SHARE * ends.len() as f64);
        Ok(Self {
            m,
            ends,
            reconstruction,
            kernel_cost,
        })
    }

    pub(crate) fn sum(&self, cx: &mut Context) -> Result<BigInt> {
        let backend = cx.backend;
        let task = ProgressionTask {
            progression: self,
            cx,
        };
        self.reconstruction.run(backend, task)
    }

    /// The cost of [`sum`](Self::sum).
    pub fn cost(&self, backend: Backend) -> Cost {
        let setup = Cost::work(POLYNOMIAL_CALL + TABLE_ENTRY * f64::from(self.m));
        let shared_bits = KernelSize::new(self.m, LEAST_END_BITS).shared_bits();
        setup
            + self
                .reconstruction
                .cost(self.kernel_cost, shared_bits, backend)
    }
}

struct ProgressionTask<'a, 'b> {
    progression: &'a Progression,
    cx: &'a mut Context<'b>,
}

impl LanesTask for ProgressionTask<'_, '_> {
    type Output = Result<BigInt>;

    fn run<C: Cpu>(self, cpu: C) -> Result<BigInt> {
        let Self { progression, cx } = self;
        let m = progression.m;
        let h = m.div_ceil(2);
        let exponent = BigUint::from(m);
        let factorials = FactorialDenominator::new(h, &mut cx.meter)?;
        let powers = PowerTable::new(m, h + 1, &mut cx.meter)?;
        let recurrence = LaneRecurrence::new(m, None, &powers.steps, &mut cx.meter)?;

        let kernel = |lanes: &C::Wide, table: &mut Vec<_>, cx: &mut Context| {
            let ring = Moduli(*lanes, ());
            let mut ends = Vec::new();
            for end in &progression.ends {
                let step = ring.element(&end.step, cx)?;
                ends.push(EndResidues {
                    multiple: end.multiple.into(),
                    term: ring.element(&end.term, cx)?,
                    step,
                    step_power: ring.pow(&step, &exponent, &mut cx.meter)?,
                });
            }
            lanes.enter(
                #[inline(always)]
                || {
                    powers.fill(lanes, table, &mut cx.meter)?;
                    // Every end has the same denominator, so the numerators are added.
                    let mut total = lanes.splat(0);
                    for end in ends {
                        let step_inverse = lanes.lift(lanes.inverse(end.step));
                        let n = lanes.reduce(lanes.mul(end.term, step_inverse));
                        let numerator = recurrence.numerator(lanes, table, n, &mut cx.meter)?;
                        let factor = lanes.mul(end.step_power, lanes.lifted(end.multiple));
                        total = ring.add(&total, &lanes.mul(numerator.settle(lanes), factor));
                    }
                    Ok(LaneFractions {
                        numerators: vec![total],
                        denominator: factorials.product(lanes, &mut cx.meter)?,
                    })
                },
            )
        };
        let reconstruction = &progression.reconstruction;
        let mut sums = reconstruction.find(cpu, &kernel, progression.kernel_cost, cx)?;
        Ok(sums.remove(0))
    }
}
