//! The [recurrence](super) modulo many word-sized moduli, then the Chinese remainder theorem.

mod factorials;
mod kernel;
mod power_table;
mod recurrence;

use alloc::vec::Vec;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use self::kernel::Kernel;
use crate::arith::cofactors::cofactors;
use crate::arith::context::Context;
use crate::arith::estimate::{self, log2, log2_big};
use crate::arith::lanes::{Backend, Cpu, Lanes, MODULUS_BITS, Task};
use crate::arith::{coprime, crt, parallel};
use crate::error::{Error, Result};
use crate::meter::{Cost, Meter};
use crate::prices::{
    COFACTOR_PRODUCTS, MODULUS, MODULUS_PRODUCTS, POLYNOMIAL_CALL, PRIME_SHARE, STEP_PRODUCTS, TABLE_ENTRY,
    TERM_PRODUCTS,
};

/// Each modulus is worth more than this many bits.
const BITS_PER_MODULUS: f64 = MODULUS_BITS as f64 - 0.01;

pub fn sum(m: u32, n: &BigUint, cx: &mut Context) -> Result<BigUint> {
    cx.backend.run(Job { m, n, cx })
}

struct Job<'a, 'b> {
    m: u32,
    n: &'a BigUint,
    cx: &'a mut Context<'b>,
}

impl Task for Job<'_, '_> {
    type Output = Result<BigUint>;

    fn run<C: Cpu>(self, cpu: C) -> Result<BigUint> {
        let Self { m, n, cx } = self;
        let (log_n, width) = (log2_big(n), C::Wide::WIDTH);
        let bits = bit_bound(m, log_n);
        let batches = (modulus_count(bits) as usize).div_ceil(width);
        // No modulus may share a factor with (2h+1)!.
        let moduli = coprime::moduli(batches * width, u64::from(m) + 2, &mut cx.meter)?;
        // Up to n = m, adding the terms is cheaper than interpolating.
        let kernel = match n.to_u32().filter(|&n| n <= m) {
            Some(n) => Kernel::terms(m, n, &mut cx.meter)?,
            None => Kernel::interpolation(m, n, &mut cx.meter)?,
        };
        let work = width as f64 * modulus_price(m, log_n, moduli.len() as f64, cx.backend);
        let cost = Cost { work, memory: memory(m, log_n, cx.backend).1 };
        let weights = parallel::map(cx, batches, cost, |batch, table, cx| {
            weights(cpu, &kernel, &moduli, batch * width, table, &mut cx.meter)
        })?;
        drop(kernel);
        crt::combine(&weights.into_iter().flatten().collect::<Vec<u64>>(), &moduli, bits as u64, cx)
    }
}

/// The sum's weights, as [`crt`] defines them, for one vector of moduli from `first` on.
fn weights<C: Cpu>(
    cpu: C,
    kernel: &Kernel<C::Wide>,
    moduli: &[u64],
    first: usize,
    table: &mut Vec<<C::Wide as Lanes>::Vector>,
    meter: &mut Meter,
) -> Result<Vec<u64>> {
    let own = first..first + C::Wide::WIDTH;
    let lanes = cpu.wide(&moduli[own.clone()]);
    meter.advance(C::Wide::price(COFACTOR_PRODUCTS * moduli.len() as f64) + MODULUS * own.len() as f64)?;
    let (weights, ones) = lanes.enter(
        #[inline(always)]
        || {
            let (numerator, denominator) = kernel.run(&lanes, table, meter)?;
            let denominator = lanes.mul(denominator, cofactors(&lanes, moduli, own.clone()).settle(&lanes));
            let inverse = lanes.lift(lanes.inverse(denominator));
            Ok::<_, Error>((lanes.mul(numerator.settle(&lanes), inverse), lanes.mul(denominator, inverse)))
        },
    )?;
    let weight = |(lane, &p): (usize, &u64)| {
        let residue = |vector| lanes.lane(vector, lane).rem_euclid(p as i64) as u64;
        (residue(&ones) == 1).then(|| residue(&weights)).ok_or(Error::NO_INVERSE)
    };
    moduli[own].iter().enumerate().map(weight).collect()
}

/// At least the length of `S_m(n) ≤ n^(m+1)`. The logarithm's error, times m + 1, is under one bit.
fn bit_bound(m: u32, log_n: f64) -> f64 {
    (f64::from(m) + 1.0) * log_n + 3.0
}

fn modulus_count(bits: f64) -> f64 {
    (bits + crt::SPARE_BITS as f64) / BITS_PER_MODULUS + 1.0
}

/// The powers that the table goes through: the n terms, or the recurrence's h + 1.
fn table_length(m: u32, log_n: f64) -> f64 {
    if log_n <= log2(m.into()) { estimate::exp2(log_n) } else { f64::from(m / 2 + 2) }
}

/// The price of one modulus among `count`.
fn modulus_price(m: u32, log_n: f64, count: f64, backend: Backend) -> f64 {
    let (length, log_m) = (table_length(m, log_n), log2(m.into()));
    let products = if log_n <= log_m {
        TERM_PRODUCTS * length * (1.0 - PRIME_SHARE + PRIME_SHARE * log_m / (log_n + 1.0))
    } else {
        // An odd power has one more factor in each step, and n takes two products for every 32 bits.
        (STEP_PRODUCTS + f64::from(m % 2)) * length + 2.0 * log_n / 32.0
    };
    MODULUS + backend.product_price() * (products + COFACTOR_PRODUCTS * count + MODULUS_PRODUCTS)
}

/// The bits that the kernel holds, and those that each thread adds.
fn memory(m: u32, log_n: f64, backend: Backend) -> (f64, f64) {
    let (length, width) = (table_length(m, log_n), backend.width() as f64);
    let (plan, table) = power_table::memory(m.into(), length, width);
    let (steps, run) = if log_n <= log2(m.into()) { (0.0, 0.0) } else { recurrence::memory(length, width) };
    (plan + steps + log_n, table + run)
}

pub fn cost(m: u32, log_n: f64, backend: Backend) -> Cost {
    let (count, width) = (modulus_count(bit_bound(m, log_n)), backend.width() as u64);
    let count = count.max((count.min(1e15) as u64).next_multiple_of(width) as f64);
    let setup = POLYNOMIAL_CALL + 2.0 * TABLE_ENTRY * table_length(m, log_n);
    let (kernel, thread) = memory(m, log_n, backend);
    let sieving = Cost { work: setup, memory: coprime::memory(count, f64::from(m) + 2.0) };
    let residues = Cost { work: count * modulus_price(m, log_n, count, backend), memory: kernel + thread };
    // A word for each modulus, and up to four for its weight.
    sieving + (residues + crt::cost(count, backend)).holding(5.0 * 64.0 * count)
}
