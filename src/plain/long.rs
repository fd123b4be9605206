//! Long arithmetic and printing by num-bigint. A job can be cancelled between two operations.

use alloc::string::String;
use core::mem::replace;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use crate::arith::{classical, quotient};
use crate::error::Result;
use crate::job::meter::{Cost, Meter};
use crate::job::options::Options;
use crate::job::prices::{CLASSICAL_COPIES, JOB_BITS, NUMBER_BITS};

/// What a running job carries with it.
#[derive(Default)]
pub struct Context<'a> {
    pub meter: Meter<'a>,
}

impl<'a> Context<'a> {
    /// Refuses a job of this cost, or runs it and reports it complete.
    pub fn run<T>(
        options: &Options<'a>,
        cost: Cost,
        job: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        super::admit(cost, options)?;
        let meter = options.start(cost)?;
        let mut cx = Self { meter };
        let result = job(&mut cx)?;
        cx.meter.finish();
        Ok(result)
    }

    pub fn mul(&mut self, a: &BigUint, b: &BigUint) -> Result<BigUint> {
        let price = Self::product_price(a.bits() as f64, b.bits() as f64);
        self.meter.spend(price)?;
        Ok(a * b)
    }

    /// The quotient and remainder by `d > 0`.
    pub fn div_rem(&mut self, a: &BigUint, d: &BigUint) -> Result<(BigUint, BigUint)> {
        let quotient_bits = a.bits().saturating_sub(d.bits());
        let price = classical::division(quotient_bits as f64, d.bits() as f64);
        self.meter.spend(price)?;
        Ok(quotient::div_rem(a, d))
    }

    /// By Euclid's algorithm.
    pub fn gcd(&mut self, a: &BigUint, b: &BigUint) -> Result<BigUint> {
        let mut larger = a.clone();
        let mut smaller = b.clone();
        while !smaller.is_zero() {
            let (_, remainder) = self.div_rem(&larger, &smaller)?;
            larger = replace(&mut smaller, remainder);
        }
        Ok(larger)
    }

    /// `1/a` in `0..modulus`, if there is one. Each of Euclid's remainders is its cofactor times a,
    /// modulo the modulus.
    pub fn inverse(&mut self, a: &BigUint, modulus: &BigUint) -> Result<Option<BigUint>> {
        let mut larger = modulus.clone();
        let (_, mut smaller) = self.div_rem(a, modulus)?;
        let mut larger_cofactor = BigInt::ZERO;
        let mut smaller_cofactor = BigInt::ONE;
        while !smaller.is_zero() {
            let (quotient, remainder) = self.div_rem(&larger, &smaller)?;
            let cofactor =
                larger_cofactor - self.mul_signed(&smaller_cofactor, &quotient.into())?;
            larger = replace(&mut smaller, remainder);
            larger_cofactor = replace(&mut smaller_cofactor, cofactor);
        }
        if larger != BigUint::ONE {
            return Ok(None);
        }
        self.residue(&larger_cofactor, modulus).map(Some)
    }
}

/// The prices, for numbers of so many bits.
impl Context<'_> {
    pub fn product_price(a: f64, b: f64) -> f64 {
        classical::product(a, b)
    }

    /// The most bits that a product of this length holds, its result included.
    pub fn product_memory(bits: f64) -> f64 {
        CLASSICAL_COPIES * bits
    }

    pub fn division_price(quotient: f64, divisor: f64) -> f64 {
        classical::division(quotient, divisor)
    }

    /// Nothing is saved when the divisor has many uses.
    pub fn shared_division_price(quotient: f64, divisor: f64, _uses: f64) -> f64 {
        classical::division(quotient, divisor)
    }

    /// The price of a gcd or an inverse.
    pub fn euclid_price(bits: f64) -> f64 {
        /// By P. Lévy's theorem, a step of Euclid's algorithm takes off about so many bits.
        const BITS_PER_STEP: f64 = 1.7;

        // On average the remainders have half of the length, and so do the cofactors.
        let step =
            classical::division(0.0, bits / 2.0) + 2.0 * classical::scale_and_add(bits / 2.0);
        bits / BITS_PER_STEP * step
    }
}

pub fn digits(x: &BigInt, cx: &mut Context) -> Result<String> {
    cx.meter.spend(digits_cost(x.bits() as f64).work)?;
    Ok(x.to_str_radix(10))
}

/// The cost of [`digits`] for a number of this many bits.
pub fn digits_cost(bits: f64) -> Cost {
    /// Bits of memory for each bit that num-bigint prints.
    const PRINTING_COPIES: f64 = 12.0;

    Cost {
        work: classical::division(bits / 2.0, bits),
        memory: PRINTING_COPIES * bits + NUMBER_BITS + JOB_BITS,
    }
}
