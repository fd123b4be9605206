//! Whole numbers from their residues: choose the moduli, run a kernel on each vector of them, and
//! combine.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};

use super::Tree;
use super::cofactors::cofactors;
use crate::arith::crt;
use crate::arith::lanes::{Backend, Cpu, Lanes, LanesTask, MODULUS_BITS, coprime};
use crate::arith::long::context::Context;
use crate::arith::long::parallel;
use crate::arith::ring::Moduli;
use crate::arith::word::classical;
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::job::prices::{COFACTOR_PRODUCTS, EUCLID_BIT, MODULUS, MODULUS_PRODUCTS};
use crate::target::SMALL;

/// Each modulus is worth more than this many bits.
const BITS_PER_MODULUS: f64 = MODULUS_BITS as f64 - 0.01;

/// What is known of the numbers before they are found.
#[derive(Clone)]
pub struct Reconstruction {
    pub count: usize,
    /// None is longer. If this is too low, an error is likely but not certain.
    pub bits: f64,
    /// The kernel divides by numbers up to this, and by factors of `avoided`.
    pub rough: u64,
    pub avoided: BigUint,
    /// The kernel's cost for one vector of moduli.
    pub kernel: Cost,
}

/// Numerators, and their one denominator. All are lifted, and at most p.
pub type Fractions<L> = (Vec<<L as Lanes>::Vector>, <L as Lanes>::Vector);

/// It gets the lanes, and scratch space that it may have used before.
pub(crate) type Kernel<'k, L> =
    &'k (dyn Fn(&L, &mut Vec<<L as Lanes>::Vector>, &mut Context) -> Result<Fractions<L>> + Sync);

impl Reconstruction {
    /// Runs a task that calls [`find`](Self::find), on the lanes that suit these numbers best.
    pub(crate) fn run<T: LanesTask>(&self, backend: Backend, task: T) -> T::Output {
        backend.run_on_moduli(self.modulus_count(backend), self.rough, task)
    }

    pub(crate) fn find<C: Cpu>(
        &self,
        cpu: C,
        kernel: Kernel<C::Wide>,
        cx: &mut Context,
    ) -> Result<Vec<BigInt>> {
        let (width, moduli) = (
            C::Wide::WIDTH,
            self.moduli(cpu, self.modulus_count(cx.backend) as usize, cx)?,
        );
        let count = moduli.len() as f64;
        let tree = by_tree(count, cx.backend)
            .filter(|_| !SMALL)
            .map(|_| Tree::new(&moduli, cx))
            .transpose()?;
        let blocks = tree
            .as_ref()
            .filter(|_| !SMALL)
            .map(|tree| tree.cofactors(&moduli, cx))
            .transpose()?;
        let overhead = overhead(count, tree.is_some(), cx.backend);
        let batches = parallel::map(
            cx,
            moduli.len() / width,
            self.kernel + Cost::work(overhead),
            |batch, scratch, cx| {
                let (own, first) = (&moduli[batch * width..][..width], batch * width);
                let lanes = cpu.wide(own);
                cx.meter.advance(overhead)?;
                let cofactors = match &blocks {
                    Some(blocks) => Moduli(lanes, ())
                        .number(&blocks[blocks.partition_point(|block| block.0 <= first) - 1].1),
                    None => cofactors(&lanes, &moduli, first),
                };
                weights(&lanes, kernel(&lanes, scratch, cx)?, cofactors, own)
            },
        )?;
        drop(blocks);
        let combined = |i: usize| {
            let weights: Vec<u64> = batches
                .iter()
                .flat_map(|batch| &batch[i * width..][..width])
                .copied()
                .collect();
            crt::combine(&weights, &moduli, tree.as_ref(), self.bits as u64, cx)
        };
        (0..self.count).map(combined).collect()
    }

    /// Enough for the numbers, in whole vectors.
    fn modulus_count(&self, backend: Backend) -> f64 {
        modulus_count(self.bits, backend.width())
    }

    /// Whether a modulus could share a factor with the avoided number.
    fn is_choosy(&self) -> bool {
        self.avoided > self.rough.into()
    }

    fn moduli(&self, cpu: impl Cpu, count: usize, cx: &mut Context) -> Result<Vec<u64>> {
        let mut wanted = count;
        loop {
            let mut moduli = cpu.moduli(wanted, self.rough, &mut cx.meter)?;
            if self.is_choosy() {
                let mut kept = Vec::with_capacity(count);
                for p in moduli {
                    let rest = cx.div_rem(&self.avoided, &p.into())?.1;
                    kept.extend((cx.gcd(&rest, &p.into())? == BigUint::ONE).then_some(p));
                }
                moduli = kept;
            }
            if moduli.len() >= count {
                moduli.truncate(count);
                return Ok(moduli);
            }
            wanted += 2 * (count - moduli.len()) + wanted / 8;
        }
    }

    /// The cost of [`find`](Self::find). `shared` bits are the kernel's, whatever the threads.
    pub fn cost(&self, shared: f64, backend: Backend) -> Cost {
        let (moduli, count) = (self.modulus_count(backend), self.count as f64);
        let choosing = classical::division(self.avoided.bits() as f64, 0.0) + 8.0 * EUCLID_BIT;
        let choosing = if self.is_choosy() {
            moduli * choosing
        } else {
            0.0
        };
        let sieving = Cost {
            work: choosing,
            memory: coprime::memory(moduli, self.rough as f64),
        };
        let tree = by_tree(moduli, backend);
        let residues = (self.kernel + Cost::work(overhead(moduli, tree.is_some(), backend)))
            .times(moduli / backend.width() as f64);
        let (cofactors, products) = tree.unwrap_or_default();
        // A word for each modulus, and up to four for each weight.
        let kept = (1.0 + 4.0 * count) * 64.0 * moduli + products;
        let combining = crt::cost(moduli, tree.is_some(), backend).times(count);
        (sieving + (cofactors + residues + combining).holding(kept)).holding(shared)
    }
}

/// The moduli that a number of so many bits needs, as a multiple of `step`.
pub fn modulus_count(bits: f64, step: usize) -> f64 {
    let count = (bits + crt::SPARE_BITS as f64) / BITS_PER_MODULUS + 1.0;
    if count < 1e15 {
        (count as u64).next_multiple_of(step as u64) as f64
    } else {
        count
    }
}

/// The cost of a remainder tree for the cofactors, and the bits that it holds, if that beats the
/// lanes.
fn by_tree(moduli: f64, backend: Backend) -> Option<(Cost, f64)> {
    let saving = moduli / backend.width() as f64
        * (overhead(moduli, false, backend) - overhead(moduli, true, backend));
    let (building, bits) = (!SMALL && saving > 0.0).then(|| crt::tree_cost(moduli, backend))?;
    // Combining would have had to build the tree anyway.
    let cost = crt::cofactors_cost(moduli, backend);
    (cost.work < saving).then(|| (cost + Cost::work(building), bits))
}

/// The price of one vector among so many moduli, apart from the kernel.
pub fn overhead(moduli: f64, has_tree: bool, backend: Backend) -> f64 {
    // A block's number has a 32-bit digit for two thirds of each of its moduli, and each waits for
    // the last.
    let cofactor = if has_tree {
        2.0 * crt::BLOCK as f64
    } else {
        COFACTOR_PRODUCTS * moduli
    };
    backend.width() as f64 * (MODULUS + backend.product_price() * (cofactor + MODULUS_PRODUCTS))
}

/// Each fraction's weights, as [`crt`] defines them, for the lanes' own moduli and their cofactors.
pub fn weights<L: Lanes>(
    lanes: &L,
    (mut fractions, below): Fractions<L>,
    cofactors: L::Vector,
    own: &[u64],
) -> Result<Vec<u64>> {
    let mut weights = Vec::with_capacity((fractions.len() + 1) * L::WIDTH);
    lanes.enter(
        #[inline(always)]
        || {
            let below = lanes.mul(below, cofactors);
            let inverse = lanes.lift(lanes.inverse(below));
            fractions.push(below);
            for fraction in fractions {
                // This is within p of zero.
                let weight = lanes.mul(fraction, inverse);
                for (lane, &p) in own[..L::WIDTH].iter().enumerate() {
                    let w = lanes.lane(&weight, lane);
                    weights.push((w + (w >> 63 & p as i64)) as u64);
                }
            }
        },
    );
    let ones = weights
        .drain(weights.len() - L::WIDTH..)
        .all(|one| one == 1);
    if ones {
        Ok(weights)
    } else {
        Err(Error::NO_INVERSE)
    }
}
