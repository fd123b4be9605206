//! Powers of an arithmetic progression, as the sum of a few [ends](super::ends) that share one
//! table of powers. `S_m(n)` itself has one end.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::blocks::BlockedSum;
use super::ends::{End, alternating_ends, ends};
use super::kernel::PowerSumKernel;
use super::kernel_size::KernelSize;
use super::{factorials, sum_bound};
use crate::arith::logarithm::log2_big;
use crate::error::Result;
use crate::job::choice::Offer;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::tuned::arith::crt::reconstruction::Reconstruction;
use crate::tuned::arith::lanes::{Backend, Cpu, LanesTask};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::word::bound::Log2Bound;
use crate::tuned::engine::sequence::polynomial_tree::Linear;

/// A job of fewer operations than this is not worth pricing in blocks.
const WORTH_BLOCKS: f64 = 3e5;

/// `Σ_(t<count) (±1)^t·base(t)^m`, for 1 ≤ m < 2^32 − 1 and a base that is not constant.
pub struct Progression {
    m: u32,
    ends: Vec<End>,
    /// The n of `S_m(n)`, if adding the terms is cheaper than interpolating, as it is up to n = m.
    few_terms: Option<u32>,
    /// Bounds the sum.
    bound: Log2Bound,
    /// The magnitude of the base's slope.
    step: BigUint,
    size: KernelSize,
}

impl Progression {
    /// `S_m(n)`.
    pub fn plain(m: u32, n: &BigUint) -> Self {
        Self {
            m,
            ends: vec![End::plain(n)],
            few_terms: n.to_u32().filter(|&n| n <= m),
            bound: sum_bound(m, n),
            step: BigUint::ONE,
            size: KernelSize::new(m, log2_big(n), 1),
        }
    }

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
        // Whatever its signs, the sum has `count` terms, and none is above this.
        let term_bound = base.log2_bound(count, cx)?.pow(m.into());
        Ok(Self {
            m,
            few_terms: None,
            bound: term_bound.times(Log2Bound::of(count.magnitude())),
            step: base.slope.magnitude().clone(),
            size: KernelSize::interpolating(m, &ends),
            ends,
        })
    }

    /// The sum in blocks of this length, or else in one, which is divided in the lanes.
    pub(crate) fn sum(&self, block_length: Option<u32>, cx: &mut Context) -> Result<BigInt> {
        match block_length {
            Some(length) => BlockedSum::new(self.m, &self.ends, length).sum(cx),
            None => cx.backend.run(OneBlockTask { sum: self, cx }),
        }
    }

    fn reconstruction(&self) -> Reconstruction {
        Reconstruction {
            count: 1,
            bound: self.bound,
            rough: factorials::largest_factor(self.m),
            avoided: self.step.clone(),
        }
    }

    /// The offer whose block length is the best, while `held` bits are kept.
    pub fn offer(&self, name: &'static str, held: f64, options: &Options) -> Offer<Option<u32>> {
        let backend = Backend::of(options);
        let kernel = self.size.vector_cost(backend);
        let shared_bits = self.size.shared_bits();
        let finding = self.reconstruction().cost(kernel, shared_bits, backend);
        let cost = Cost::work(self.size.setup_price()) + finding;
        let one_block = Offer::new(name, None, cost.holding(held));

        let may_gain = cost.work > WORTH_BLOCKS || options.forced_block_length().is_some();
        if self.ends.is_empty() || !may_gain {
            return one_block;
        }
        BlockedSum::best_offer(self.m, &self.ends, one_block, held, options)
    }
}

struct OneBlockTask<'a, 'b> {
    sum: &'a Progression,
    cx: &'a mut Context<'b>,
}

impl LanesTask for OneBlockTask<'_, '_> {
    type Output = Result<BigInt>;

    fn run<C: Cpu>(self, cpu: C) -> Result<BigInt> {
        let Self { sum, cx } = self;
        let kernel = match sum.few_terms {
            Some(n) => PowerSumKernel::terms(sum.m, n, &mut cx.meter)?,
            None => PowerSumKernel::interpolation(sum.m, &sum.ends, &mut cx.meter)?,
        };
        let run = |lanes: &C::Wide, table: &mut _, cx: &mut Context| kernel.run(lanes, table, cx);
        let cost = sum.size.vector_cost(cx.backend);
        Ok(sum.reconstruction().find(cpu, &run, cost, cx)?.remove(0))
    }
}
