//! The [recurrence](super) modulo many word-sized moduli, then the Chinese remainder theorem.

mod factorials;
mod kernel;
mod powers;
mod recurrence;

use alloc::vec::Vec;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use self::kernel::Kernel;
use crate::arith::cofactors::cofactors;
use crate::arith::context::Context;
use crate::arith::estimate::{log2, log2_big};
use crate::arith::lanes::{Backend, Cpu, Lanes, MODULUS_BITS, Task};
use crate::arith::{coprime, crt, parallel};
use crate::error::{Error, Result};
use crate::meter::Cost;

/// Each modulus is worth more than this many bits.
const BITS_PER_MODULUS: f64 = MODULUS_BITS as f64 - 0.01;

/// The price of sieving one modulus and of its inverse.
pub const MODULUS_PRICE: f64 = 80.0;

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
        let moduli = coprime::moduli(batches * width, u64::from(m) + 2);
        // Up to n = m, adding the terms is cheaper than interpolating.
        let kernel = match n.to_u32().filter(|&n| n <= m) {
            Some(n) => Kernel::terms(m, n),
            None => Kernel::interpolation(m, n),
        };
        let price = width as f64 * modulus_price(m, log_n, moduli.len() as f64, cx.backend);
        let weights =
            parallel::map(cx, batches, price, |batch, table| weights(cpu, &kernel, &moduli, batch * width, table))?;
        let weights = weights.into_iter().flatten().collect::<Option<Vec<u64>>>();
        let weights = weights.ok_or(Error::Internal { check: "a denominator has no inverse" })?;
        crt::combine(&weights, &moduli, bits as u64, cx)
    }
}

/// The sum's weights, as [`crt`] defines them, for one vector of moduli from `first` on.
fn weights<C: Cpu>(
    cpu: C,
    kernel: &Kernel<C::Wide>,
    moduli: &[u64],
    first: usize,
    table: &mut Vec<<C::Wide as Lanes>::Vector>,
) -> Vec<Option<u64>> {
    let own = first..first + C::Wide::WIDTH;
    let lanes = cpu.wide(&moduli[own.clone()]);
    let (weights, ones) = lanes.enter(
        #[inline(always)]
        || {
            let (numerator, denominator) = kernel.run(&lanes, table);
            let (cofactors, strays) = cofactors(&lanes, moduli, own.clone());
            let (numerator, denominator) =
                (lanes.mul(numerator, lanes.stray_factor(strays)), lanes.mul(denominator, cofactors));
            let inverse = lanes.lift(lanes.inverse(denominator));
            (lanes.mul(numerator, inverse), lanes.mul(denominator, inverse))
        },
    );
    let weight = |(lane, &p): (usize, &u64)| {
        let residue = |vector| lanes.lane(vector, lane).rem_euclid(p as i64) as u64;
        (residue(&ones) == 1).then(|| residue(&weights))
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

/// The price of one modulus among `count`.
fn modulus_price(m: u32, log_n: f64, count: f64, backend: Backend) -> f64 {
    let (m, parity) = (f64::from(m), f64::from(m % 2));
    let log_m = log2(m);
    let products = if log_n <= log_m {
        3.5 * f64::from(1u32 << (log_n as u32).min(31)) * (1.0 + log_n % 1.0) * (0.4 + 0.6 * log_m / (log_n + 1.0))
    } else {
        (6.8 + parity) * m / 2.0 + 3.0 * log_n / 48.0
    };
    MODULUS_PRICE + backend.product_price() * (products + 0.45 * count + 100.0)
}

pub fn cost(m: u32, log_n: f64, backend: Backend) -> Cost {
    let bits = bit_bound(m, log_n);
    let (count, width) = (modulus_count(bits), backend.width() as u64);
    let count = count.max((count.min(1e15) as u64).next_multiple_of(width) as f64);
    let setup = 500.0
        + 20.0 * f64::from(m).min(if log_n < 32.0 { f64::from(2u32 << (log_n as u32).min(30)) } else { f64::MAX });
    let work = setup + count * modulus_price(m, log_n, count, backend) + crt::price(count, backend);
    Cost { work, memory: 16.0 * bits + 256.0 * f64::from(m) }
}
