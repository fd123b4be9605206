//! Whole numbers from their residues: choose the moduli, run a kernel on each vector of them, and combine.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};

use super::cofactors::cofactors;
use super::context::Context;
use super::lanes::{Backend, Cpu, Lanes, MODULUS_BITS};
use super::{coprime, crt, estimate, parallel};
use crate::error::{Error, Result};
use crate::meter::Cost;
use crate::prices::{COFACTOR_PRODUCTS, EUCLID_BIT, MODULUS, MODULUS_PRODUCTS};

/// Each modulus is worth more than this many bits.
const BITS_PER_MODULUS: f64 = MODULUS_BITS as f64 - 0.01;

/// What is known of the numbers before they are found.
#[derive(Clone)]
pub struct Unknowns {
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

impl Unknowns {
    pub(crate) fn find<C: Cpu>(&self, cpu: C, kernel: Kernel<C::Wide>, cx: &mut Context) -> Result<Vec<BigInt>> {
        let (width, moduli) = (C::Wide::WIDTH, self.moduli(self.modulus_count(cx.backend) as usize, cx)?);
        let overhead = overhead(moduli.len() as f64, cx.backend);
        let batch = self.kernel + Cost::work(overhead);
        let batches = parallel::map(cx, moduli.len() / width, batch, |batch, scratch, cx| {
            let lanes = cpu.wide(&moduli[batch * width..][..width]);
            cx.meter.advance(overhead)?;
            weights(&lanes, kernel(&lanes, scratch, cx)?, &moduli, batch * width)
        })?;
        let combined = |i: usize| {
            let weights: Vec<u64> = batches.iter().flat_map(|batch| &batch[i * width..][..width]).copied().collect();
            crt::combine(&weights, &moduli, self.bits as u64, cx)
        };
        (0..self.count).map(combined).collect()
    }

    /// Enough for the numbers, in whole vectors.
    fn modulus_count(&self, backend: Backend) -> f64 {
        let count = (self.bits + crt::SPARE_BITS as f64) / BITS_PER_MODULUS + 1.0;
        if count < 1e15 { (count as u64).next_multiple_of(backend.width() as u64) as f64 } else { count }
    }

    /// Whether a modulus could share a factor with the avoided number.
    fn is_choosy(&self) -> bool {
        self.avoided > self.rough.into()
    }

    fn moduli(&self, count: usize, cx: &mut Context) -> Result<Vec<u64>> {
        let mut wanted = count;
        loop {
            let mut moduli = coprime::moduli(wanted, self.rough, &mut cx.meter)?;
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
        let choosing = estimate::division(self.avoided.bits() as f64, 0.0) + 8.0 * EUCLID_BIT;
        let choosing = if self.is_choosy() { moduli * choosing } else { 0.0 };
        let sieving = Cost { work: choosing, memory: coprime::memory(moduli, self.rough as f64) };
        let residues = (self.kernel + Cost::work(overhead(moduli, backend))).times(moduli / backend.width() as f64);
        // A word for each modulus, and up to four for each weight.
        let kept = (1.0 + 4.0 * count) * 64.0 * moduli;
        (sieving + (residues + crt::cost(moduli, backend).times(count)).holding(kept)).holding(shared)
    }
}

/// The price of one vector among so many moduli, apart from the kernel.
fn overhead(moduli: f64, backend: Backend) -> f64 {
    backend.width() as f64 * (MODULUS + backend.product_price() * (COFACTOR_PRODUCTS * moduli + MODULUS_PRODUCTS))
}

/// Each fraction's weights, as [`crt`] defines them, for the lanes' own moduli from `first` on.
fn weights<L: Lanes>(
    lanes: &L,
    (mut fractions, below): Fractions<L>,
    moduli: &[u64],
    first: usize,
) -> Result<Vec<u64>> {
    let own = first..first + L::WIDTH;
    let ones = lanes.enter(
        #[inline(always)]
        || {
            let below = lanes.mul(below, cofactors(lanes, moduli, own.clone()).settle(lanes));
            let inverse = lanes.lift(lanes.inverse(below));
            for fraction in &mut fractions {
                *fraction = lanes.mul(*fraction, inverse);
            }
            lanes.mul(below, inverse)
        },
    );
    let residue = |vector, lane| lanes.lane(vector, lane).rem_euclid(moduli[first + lane] as i64) as u64;
    if (0..L::WIDTH).any(|lane| residue(&ones, lane) != 1) {
        return Err(Error::NO_INVERSE);
    }
    Ok((0..fractions.len() * L::WIDTH).map(|i| residue(&fractions[i / L::WIDTH], i % L::WIDTH)).collect())
}
