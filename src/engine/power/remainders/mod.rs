//! The [recurrence](super) modulo many word-sized moduli, then the Chinese remainder theorem.

mod factorials;
mod kernel;
mod power_table;
pub mod progression;
mod recurrence;

use alloc::vec;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use self::kernel::Kernel;
use crate::arith::crt::reconstruction::Reconstruction;
use crate::arith::lanes::{Backend, Cpu, Lanes, LanesTask};
use crate::arith::long::context::Context;
use crate::arith::word::logarithm::exp2;
use crate::arith::word::logarithm::{log2, log2_big};
use crate::error::Result;
use crate::job::meter::Cost;
use crate::job::prices::{POLYNOMIAL_CALL, PRIME_SHARE, STEP_PRODUCTS, TABLE_ENTRY, TERM_PRODUCTS};

pub fn sum(m: u32, n: &BigUint, cx: &mut Context) -> Result<BigUint> {
    unknowns(m, log2_big(n), cx.backend).run(cx.backend, Job { m, n, cx })
}

struct Job<'a, 'b> {
    m: u32,
    n: &'a BigUint,
    cx: &'a mut Context<'b>,
}

impl LanesTask for Job<'_, '_> {
    type Output = Result<BigUint>;

    fn run<C: Cpu>(self, cpu: C) -> Result<BigUint> {
        let Self { m, n, cx } = self;
        // Up to n = m, adding the terms is cheaper than interpolating.
        let kernel = match n.to_u32().filter(|&n| n <= m) {
            Some(n) => Kernel::terms(m, n, &mut cx.meter)?,
            None => Kernel::interpolation(m, n, &mut cx.meter)?,
        };
        let run = |lanes: &C::Wide, table: &mut _, cx: &mut Context| {
            lanes.enter(
                #[inline(always)]
                || {
                    let (numerator, denominator) = kernel.run(lanes, table, &mut cx.meter)?;
                    Ok((vec![numerator.settle(lanes)], denominator))
                },
            )
        };
        Ok(unknowns(m, log2_big(n), cx.backend)
            .find(cpu, &run, cx)?
            .remove(0)
            .into_parts()
            .1)
    }
}

fn unknowns(m: u32, log_n: f64, backend: Backend) -> Reconstruction {
    let work = backend.width() as f64 * backend.product_price() * products(m, log_n);
    Reconstruction {
        count: 1,
        // S_m(n) ≤ n^(m+1). The logarithm's error, times m + 1, is under one bit.
        bits: (f64::from(m) + 1.0) * log_n + 3.0,
        // The factors of (2h+1)!.
        rough: u64::from(m) + 2,
        avoided: BigUint::ONE,
        kernel: Cost {
            work,
            memory: memory(m, log_n, backend).1,
        },
    }
}

/// The powers that the table goes through: the n terms, or the recurrence's h + 1.
fn table_length(m: u32, log_n: f64) -> f64 {
    if log_n <= log2(m.into()) {
        exp2(log_n)
    } else {
        f64::from(m / 2 + 2)
    }
}

/// The kernel's products for one modulus.
fn products(m: u32, log_n: f64) -> f64 {
    let (length, log_m) = (table_length(m, log_n), log2(m.into()));
    if log_n <= log_m {
        TERM_PRODUCTS * length * (1.0 - PRIME_SHARE + PRIME_SHARE * log_m / (log_n + 1.0))
    } else {
        // An odd power has one more factor in each step, and n takes two products for every 32
        // bits.
        (STEP_PRODUCTS + f64::from(m % 2)) * length + 2.0 * log_n / 32.0
    }
}

/// The bits that the kernel holds, and those that each thread adds.
fn memory(m: u32, log_n: f64, backend: Backend) -> (f64, f64) {
    let (length, width) = (table_length(m, log_n), backend.width() as f64);
    let (plan, table) = power_table::memory(m.into(), length, width);
    let (steps, run) = if log_n <= log2(m.into()) {
        (0.0, 0.0)
    } else {
        recurrence::memory(length, width)
    };
    (plan + steps + log_n, table + run)
}

pub fn cost(m: u32, log_n: f64, backend: Backend) -> Cost {
    let setup = Cost::work(POLYNOMIAL_CALL + 2.0 * TABLE_ENTRY * table_length(m, log_n));
    setup + unknowns(m, log_n, backend).cost(memory(m, log_n, backend).0, backend)
}
