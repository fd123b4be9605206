//! Long products by a number-theoretic transform, modulo four primes [in one vector](packing).
//!
//! A number is cut into limbs, and each two limbs make one coefficient of a polynomial. The product
//! of two polynomials is found modulo each prime, and [the Chinese remainder theorem](columns)
//! gives it exactly.
//!
//! That needs each coefficient of the product to be under a third of M, the product of the primes.
//! With limbs below B and at most L coefficients in the shorter factor, each is below `L·B^4`.
//! In a sum or a difference of two products, the magnitude is below `(L₀ + L₁)·B^4`.
//! Every `Radix` has a limit on L that is checked against this at compile time.

mod bits;
mod columns;
mod convolution;
mod packing;
mod primes;
mod radix;
pub mod transform;

use alloc::boxed::Box;

use num_bigint::{BigInt, BigUint};

use self::convolution::Convolution;
pub(crate) use self::convolution::Multiplier;
pub use self::radix::{DECIMAL_BASE, Radix};
use super::lanes::{Backend, Cpu, LanesTask};
use crate::arith::logarithm::log2;
use crate::error::Result;
use crate::job::meter::Meter;
use crate::tuned::prices::{BUTTERFLY_PRODUCTS, COEFFICIENT, TRANSFORM_CALL};

/// A coefficient is below 2^195, so those that begin so many bits below a place add up to less than
/// one unit of it.
const NEGLIGIBLE_DEPTH: u64 = 200;

/// A multiplier on this back end, with no tables yet.
pub(crate) fn multiplier(backend: Backend) -> Box<dyn Multiplier> {
    struct NewMultiplier;
    impl LanesTask for NewMultiplier {
        type Output = Box<dyn Multiplier>;

        fn run<C: Cpu>(self, cpu: C, (): &mut ()) -> Self::Output {
            Box::new(Convolution::new(cpu))
        }
    }
    backend.run(NewMultiplier, &mut ())
}

/// `a₀·b₀ + a₁·b₁` for the pairs `[a, b]`, none of whose factors is zero. The two products are
/// added before the way back, and so share it. Both `b` are kept, as in [`mul`].
pub(crate) fn dot(
    multiplier: &mut dyn Multiplier,
    pairs: [[&BigInt; 2]; 2],
    meter: &mut Meter,
) -> Result<BigInt> {
    // Each L is rounded up, so L₀ + L₁ is at most one more than that of the bits together.
    let [first, second] = pairs.map(|[a, b]| a.bits().min(b.bits()));
    let radix = Radix::binary(first + second + 2 * u64::from(Radix::Wide.base().ilog2()));
    let columns = {
        let mut cut = |[a, b]: [&BigInt; 2]| -> Result<_> {
            // The product's sign goes to the factor that is not kept.
            let mut limbs = bits::cut(a.magnitude(), radix, meter)?;
            if a.sign() != b.sign() {
                limbs.iter_mut().for_each(|limb| *limb = -*limb);
            }
            Ok([limbs, bits::cut(b.magnitude(), radix, meter)?])
        };
        let [[a, b], [c, d]] = [cut(pairs[0])?, cut(pairs[1])?];
        multiplier.dot(&[[&a, &b], [&c, &d]], radix, 0, meter)?
    };
    bits::join(columns, radix, meter)
}

/// `a·b/2^shift`, less than 2 too low, and exact for a shift of 0. The coefficients far below the
/// shift are not recombined. Repeating the last product's `b` saves a third of the transforms, and
/// so does squaring.
pub(crate) fn mul(
    multiplier: &mut dyn Multiplier,
    a: &BigUint,
    b: &BigUint,
    shift: u64,
    meter: &mut Meter,
) -> Result<BigUint> {
    let radix = Radix::binary(a.bits().min(b.bits()));
    let coefficient_bits = 2 * u64::from(radix.base().ilog2());
    let skipped = shift.saturating_sub(NEGLIGIBLE_DEPTH) / (2 * coefficient_bits) * 2;
    let high = mul_in(multiplier, radix, [a, b], skipped as usize, meter)?;
    Ok(high >> (shift - skipped * coefficient_bits))
}

/// `a·b` in a binary radix, without its `skipped` lowest coefficients.
fn mul_in(
    multiplier: &mut dyn Multiplier,
    radix: Radix,
    [a, b]: [&BigUint; 2],
    skipped: usize,
    meter: &mut Meter,
) -> Result<BigUint> {
    let columns = {
        let a = bits::cut(a, radix, meter)?;
        let b = bits::cut(b, radix, meter)?;
        multiplier.dot(&[[&a, &b]], radix, skipped, meter)?
    };
    Ok(bits::join(columns, radix, meter)?.into_parts().1)
}

/// The products outside the transforms cost as much as this many more levels.
const EXTRA_LEVELS: f64 = 1.5;

/// The price of a product of this many bits.
pub fn price(bits: f64) -> f64 {
    let coefficients = bits / f64::from(2 * Radix::Wide.base().ilog2());
    let level = BUTTERFLY_PRODUCTS * Backend::product_price();
    TRANSFORM_CALL + coefficients * (COEFFICIENT + level * (log2(coefficients) + EXTRA_LEVELS))
}

/// The bits of one coefficient in the transform: a word for each of four primes.
const VALUE_BITS: f64 = 256.0;

/// The tables, in units of the transform's size: the values of two factors, and half as many roots.
const TABLES: f64 = 2.5;

/// The roots of unity, the multiplier itself and the padding, in coefficients.
const FIXED_VALUES: f64 = 120.0;

/// A coefficient is two limbs, each in a word.
const COEFFICIENT_BITS: f64 = 128.0;

/// Copies of the product's limbs: the two factors together, the kept factor, and the product.
const LIMB_COPIES: f64 = 3.0;

/// The bits that a binary product of this many holds.
pub fn memory(bits: f64) -> f64 {
    memory_in(Radix::binary((bits / 2.0) as u64), bits)
}

/// The same in any radix.
pub fn memory_in(radix: Radix, bits: f64) -> f64 {
    let coefficients = bits / (2.0 * log2(radix.base() as f64)) + 1.0;
    let size = (coefficients as u64)
        .checked_next_power_of_two()
        .map_or(coefficients, |size| size as f64);
    (TABLES * size + FIXED_VALUES) * VALUE_BITS + LIMB_COPIES * COEFFICIENT_BITS * coefficients
}

#[cfg(test)]
mod tests;
