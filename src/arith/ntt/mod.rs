//! Long products by a number-theoretic transform, with one of four primes in each of four lanes.
//!
//! A number is cut into limbs, and each two limbs make one coefficient of a polynomial. The product
//! of two polynomials is found modulo each prime, and the Chinese remainder theorem gives it
//! exactly.
//!
//! That needs each coefficient of the product to be under a third of M, the product of the primes.
//! With limbs below B and at most L coefficients in the shorter factor, each is below `L·B^4`.
//! Every `Radix` has a limit on L that is checked against this at compile time.

mod bits;
mod column;
mod convolution;
mod primes;
mod radix;
pub mod transform;

use alloc::boxed::Box;

use num_bigint::BigUint;

use self::convolution::Convolution;
pub(crate) use self::convolution::Multiplier;
pub use self::radix::{DECIMAL_BASE, Radix};
use super::lanes::{Backend, Cpu, LanesTask};
use super::word::logarithm::log2;
use crate::error::Result;
use crate::job::meter::Meter;
use crate::job::prices::{BUTTERFLY_PRODUCTS, COEFFICIENT, TRANSFORM_CALL};

/// The bits of one value of the transform: a word in each of four lanes.
const VALUE_BITS: f64 = 256.0;

pub(crate) fn multiplier(backend: Backend) -> Box<dyn Multiplier> {
    struct New;
    impl LanesTask for New {
        type Output = Box<dyn Multiplier>;

        fn run<C: Cpu>(self, cpu: C) -> Self::Output {
            Box::new(Convolution::new(cpu.four(&primes::PRIMES)))
        }
    }
    backend.run(New)
}

/// `a·b`. Repeating the last product's `b` saves a third of the transforms, and so does squaring.
pub(crate) fn mul(
    multiplier: &mut dyn Multiplier,
    a: &BigUint,
    b: &BigUint,
    meter: &mut Meter,
) -> Result<BigUint> {
    mul_in(
        multiplier,
        Radix::binary(a.bits().min(b.bits())),
        [a, b],
        0,
        meter,
    )
}

/// `a·b/2^shift`, less than 2 too low. A coefficient is below 2^195, so those that begin 200 bits
/// below the shift add up to less than a unit.
pub(crate) fn mul_high(
    multiplier: &mut dyn Multiplier,
    a: &BigUint,
    b: &BigUint,
    shift: u64,
    meter: &mut Meter,
) -> Result<BigUint> {
    let radix = Radix::binary(a.bits().min(b.bits()));
    let width = 2 * u64::from(radix.base().ilog2());
    let skipped = shift.saturating_sub(200) / width;
    Ok(mul_in(multiplier, radix, [a, b], skipped as usize, meter)? >> (shift - skipped * width))
}

fn mul_in(
    multiplier: &mut dyn Multiplier,
    radix: Radix,
    [a, b]: [&BigUint; 2],
    skipped: usize,
    meter: &mut Meter,
) -> Result<BigUint> {
    let width = radix.base().ilog2();
    let limbs = multiplier.mul(
        &bits::cut(a, width, meter)?,
        &bits::cut(b, width, meter)?,
        radix,
        skipped,
        meter,
    )?;
    bits::join(limbs, width, meter)
}

/// The price of a product of this many bits.
pub fn price(bits: f64, backend: Backend) -> f64 {
    let coefficients = bits / f64::from(2 * Radix::Wide.base().ilog2()) + 8.0;
    TRANSFORM_CALL
        + coefficients
            * (COEFFICIENT + BUTTERFLY_PRODUCTS * backend.product_price() * log2(coefficients))
}

/// The bits that a product of this many holds: two rows of values and half a row of roots, each a
/// power of two long, the roots of unity, and three times the limbs of the product.
pub fn memory(bits: f64) -> f64 {
    memory_in(Radix::binary((bits / 2.0) as u64), bits)
}

pub fn memory_in(radix: Radix, bits: f64) -> f64 {
    let coefficients = bits / (2.0 * log2(radix.base() as f64)) + 1.0;
    let size = (coefficients as u64)
        .checked_next_power_of_two()
        .map_or(coefficients, |size| size as f64);
    (2.5 * size + 48.0) * VALUE_BITS + 3.0 * 128.0 * coefficients
}

#[cfg(test)]
mod tests;
