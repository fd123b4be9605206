//! Powers of an arithmetic progression, as the sum of a few [ends](crate::tuned::engine::power::remainders::ends) that share one
//! table of powers.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};

use crate::error::Result;
use crate::job::choice::Offer;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::tuned::arith::crt::reconstruction::Reconstruction;
use crate::tuned::arith::lanes::{Backend, Cpu, Lanes, LanesTask};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::{Arithmetic, Moduli, ResidueFractions};
use crate::tuned::arith::word::bound::Log2Bound;
use crate::tuned::engine::power::remainders::blocks::BlockedSum;
use crate::tuned::engine::power::remainders::ends::{End, alternating_ends, ends};
use crate::tuned::engine::power::remainders::factorials::{self, FactorialDenominator};
use crate::tuned::engine::power::remainders::kernel_size::KernelSize;
use crate::tuned::engine::power::remainders::power_table::PowerTable;
use crate::tuned::engine::power::remainders::recurrence::LaneRecurrence;
use crate::tuned::engine::sequence::polynomial_tree::Linear;
use crate::tuned::prices::{POLYNOMIAL_CALL, TABLE_ENTRY};

/// `Σ_(t<count) (±1)^t·base(t)^m`, for 1 ≤ m < 2^32 − 1 and a base that is not constant.
pub struct Progression {
    m: u32,
    ends: Vec<End>,
    reconstruction: Reconstruction,
    /// The kernel's cost for one vector of moduli.
    kernel_cost: Cost,
    /// `None` for one block, which is divided in the lanes.
    block_length: Option<u32>,
}

/// An end modulo one vector of moduli. Its vectors are lifted.
struct EndResidues<Vector> {
    multiple: i64,
    term: Vector,
    step: Vector,
    step_power: Vector,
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
        let kernel_cost = KernelSize::ends_cost(m, &ends, cx.backend);
        Ok(Self {
            m,
            ends,
            reconstruction,
            kernel_cost,
            block_length: None,
        })
    }

    pub(crate) fn sum(&self, cx: &mut Context) -> Result<BigInt> {
        if let Some(length) = self.block_length {
            return BlockedSum::new(self.m, &self.ends, length).sum(cx);
        }
        let backend = cx.backend;
        let task = ProgressionTask {
            progression: self,
            cx,
        };
        backend.run(task)
    }

    /// Its offer, with the best length for its blocks.
    pub fn into_offer(mut self, options: &Options) -> Offer<Self> {
        let mut best = Offer::new(
            "progression",
            None,
            self.one_block_cost(Backend::of(options)),
        );
        if !self.ends.is_empty()
            && crate::tuned::engine::power::remainders::may_gain_by_blocks(best.cost, options)
        {
            best = BlockedSum::best_offer(self.m, &self.ends, best, 0.0, options);
        }
        self.block_length = best.route;
        best.map(|_| self)
    }

    fn one_block_cost(&self, backend: Backend) -> Cost {
        let setup = Cost::work(POLYNOMIAL_CALL + TABLE_ENTRY * f64::from(self.m));
        let shared_bits = KernelSize::interpolating(self.m).shared_bits();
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
                    Ok(ResidueFractions {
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
