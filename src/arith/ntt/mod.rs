//! Long products by a number-theoretic transform, with one of four primes in each of four lanes.
//!
//! A number is cut into limbs, and each two limbs make one coefficient of a polynomial. The product
//! of two polynomials is found modulo each prime, and the Chinese remainder theorem gives it exactly.
//!
//! That needs each coefficient of the product to be under a third of M, the product of the primes.
//! With limbs below B and at most L coefficients in the shorter factor, each is below `L·B^4`.
//! Every [`Radix`] has a limit on L that is checked against this at compile time.

mod bits;
mod convolution;
mod radix;
mod transform;

use alloc::boxed::Box;

use num_bigint::BigUint;

use self::convolution::Convolution;
pub use self::convolution::Multiplier;
pub use self::radix::{DECIMAL_BASE, Radix};
use super::estimate::log2;
use super::lanes::{Backend, Cpu, Task};

/// A product's price for each coefficient, apart from the transforms: cutting, recombining and carrying.
pub const COEFFICIENT_PRICE: f64 = 25.0;

pub fn multiplier(backend: Backend) -> Box<dyn Multiplier> {
    struct New;
    impl Task for New {
        type Output = Box<dyn Multiplier>;

        fn run<C: Cpu>(self, cpu: C) -> Self::Output {
            Box::new(Convolution::new(cpu.four(&convolution::PRIMES)))
        }
    }
    backend.run(New)
}

/// `a·b`. Repeating the last product's `b` saves a third of the transforms, and so does squaring.
pub fn mul(multiplier: &mut dyn Multiplier, a: &BigUint, b: &BigUint) -> BigUint {
    mul_in(multiplier, Radix::binary(a.bits().min(b.bits())), a, b)
}

fn mul_in(multiplier: &mut dyn Multiplier, radix: Radix, a: &BigUint, b: &BigUint) -> BigUint {
    let width = radix.base().ilog2();
    bits::join(&multiplier.mul(&bits::cut(a, width), &bits::cut(b, width), radix), width)
}

/// The price of [`mul`] for a product of this many bits.
pub fn price(bits: f64, backend: Backend) -> f64 {
    let coefficients = bits / 88.0 + 8.0;
    // Up to three transforms, each with half a product for each coefficient, level and lane.
    400.0 + coefficients * (COEFFICIENT_PRICE + 8.0 * backend.product_price() * log2(coefficients))
}

#[cfg(test)]
mod tests;
