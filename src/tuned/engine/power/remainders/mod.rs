//! The [recurrence](super) modulo many word-sized moduli, then the Chinese remainder theorem.
//!
//! In one block, the lanes divide too, and the moduli must cover the whole sum. A long n is better
//! served by many [blocks], which need far fewer.

mod block_scales;
pub mod blocks;
pub mod ends;
pub mod factorials;
mod joining;
mod kernel;
pub mod kernel_size;
pub mod power_table;
pub mod prime_powers;
pub mod progression;
pub mod recurrence;

use alloc::vec;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use self::blocks::BlockedSum;
use self::ends::End;
use self::kernel::PowerSumKernel;
use self::kernel_size::KernelSize;
use crate::arith::logarithm::log2_big;
use crate::error::Result;
use crate::job::choice::Offer;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::tuned::arith::crt::reconstruction::Reconstruction;
use crate::tuned::arith::lanes::{Backend, Cpu, Lanes, LanesTask};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::ResidueFractions;
use crate::tuned::arith::word::bound::Log2Bound;

/// The name of this route's offers.
pub const NAME: &str = "remainders";

/// A job of fewer operations than this is not worth pricing in blocks.
const WORTH_BLOCKS: f64 = 3e5;

/// `S_m(n)` for 1 ≤ m < 2^32 − 1, in blocks of this length, or else in one.
pub fn sum(m: u32, n: &BigUint, block_length: Option<u32>, cx: &mut Context) -> Result<BigUint> {
    if let Some(length) = block_length {
        let sum = BlockedSum::new(m, &[End::plain(n)], length).sum(cx)?;
        return Ok(sum.into_parts().1);
    }
    cx.backend.run(PowerSumTask { m, n, cx })
}

/// Bounds `S_m(n)`. It has n terms, none above `n^m`, so it is at most `n^(m+1)`.
pub fn sum_bound(m: u32, n: &BigUint) -> Log2Bound {
    Log2Bound::of(n).pow(u64::from(m) + 1)
}

fn reconstruction(m: u32, n: &BigUint) -> Reconstruction {
    Reconstruction {
        count: 1,
        bound: sum_bound(m, n),
        rough: factorials::largest_factor(m),
        avoided: BigUint::ONE,
    }
}

struct PowerSumTask<'a, 'b> {
    m: u32,
    n: &'a BigUint,
    cx: &'a mut Context<'b>,
}

impl LanesTask for PowerSumTask<'_, '_> {
    type Output = Result<BigUint>;

    fn run<C: Cpu>(self, cpu: C) -> Result<BigUint> {
        let Self { m, n, cx } = self;
        // Up to n = m, adding the terms is cheaper than interpolating.
        let kernel = match n.to_u32().filter(|&n| n <= m) {
            Some(n) => PowerSumKernel::terms(m, n, &mut cx.meter)?,
            None => PowerSumKernel::interpolation(m, n, &mut cx.meter)?,
        };
        let residues = |lanes: &C::Wide, table: &mut _, cx: &mut Context| {
            lanes.enter(
                #[inline(always)]
                || {
                    let (numerator, denominator) = kernel.run(lanes, table, &mut cx.meter)?;
                    Ok(ResidueFractions {
                        numerators: vec![numerator.settle(lanes)],
                        denominator,
                    })
                },
            )
        };
        let kernel_cost = KernelSize::new(m, log2_big(n)).vector_cost(cx.backend);
        let mut sums = reconstruction(m, n).find(cpu, &residues, kernel_cost, cx)?;
        let (_, magnitude) = sums.remove(0).into_parts();
        Ok(magnitude)
    }
}

/// The offer whose block length is the best, while `held` bits are kept.
pub fn best_offer(m: u32, n: &BigUint, held: f64, options: &Options) -> Offer<Option<u32>> {
    let one_block = Offer::new(
        NAME,
        None,
        one_block_cost(m, n, Backend::of(options)).holding(held),
    );
    if !may_gain_by_blocks(one_block.cost, options) {
        return one_block;
    }
    BlockedSum::best_offer(m, &[End::plain(n)], one_block, held, options)
}

pub fn may_gain_by_blocks(one_block: Cost, options: &Options) -> bool {
    one_block.work > WORTH_BLOCKS || options.forced_block_length().is_some()
}

fn one_block_cost(m: u32, n: &BigUint, backend: Backend) -> Cost {
    let size = KernelSize::new(m, log2_big(n));
    let finding = reconstruction(m, n).cost(size.vector_cost(backend), size.shared_bits(), backend);
    Cost::work(size.setup_price()) + finding
}
