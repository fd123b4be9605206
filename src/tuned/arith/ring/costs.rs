//! What arithmetic on residues costs.

use num_bigint::BigUint;

use super::{any, words};
use crate::arith::classical;
use crate::job::meter::Cost;
use crate::job::prices::{
    CLASSICAL_COPIES, LANE_SUM, MONTGOMERY_WORD, NUMBER_BITS, RING_PRODUCT, RING_SUM,
};
use crate::target::{SHORT_PRODUCTS, SMALL};
use crate::tuned::arith::lanes::{Backend, MODULUS_BITS};
use crate::tuned::arith::long::context::Context;

/// A ring, and one product or inverse in it, hold at most this many numbers.
const SCRATCH_NUMBERS: f64 = 16.0;

/// The ring's products and the job's each have their own tables for the transform.
const TRANSFORM_TABLES: f64 = 2.0;

/// A modular sum adds, and then compares or subtracts.
const SUM_PASSES: f64 = 2.0;

/// An exponentiation takes a squaring for each bit, and a product for every other.
const PRODUCTS_PER_BIT: f64 = 1.5;

/// It also takes its base into the ring, and its result out.
const CONVERSION_PRODUCTS: f64 = 2.0;

/// The copies of a long number that dividing it by a word holds.
const WORD_DIVISION_COPIES: f64 = 3.0;

/// The prices for one number. An element has `width` of them.
#[derive(Clone, Copy)]
pub struct RingPrices {
    /// A product of two numbers.
    pub product: f64,
    /// A product with a one-word number.
    pub scaling: f64,
    /// A sum.
    pub pass: f64,
    /// The bits that a number takes in memory.
    pub element_bits: f64,
    /// The bits that the ring and one product or inverse in it hold.
    pub scratch_bits: f64,
    /// An inverse.
    pub inverse: f64,
    /// The numbers side by side in an element.
    pub width: f64,
}

impl RingPrices {
    /// For one number at a time, where only the modulus's length is known. Past a word, that is the
    /// price of [`Big`](super::Big).
    pub fn new(modulus_bits: u64) -> Self {
        let bits = modulus_bits as f64;
        let backend = Backend::fastest();
        let inverse = Context::euclid_price(backend, bits);
        if modulus_bits <= 64 {
            let element_bits = if SHORT_PRODUCTS {
                8.0 * size_of::<any::AnyResidue>() as f64
            } else {
                64.0
            };
            return Self {
                product: RING_PRODUCT,
                scaling: RING_PRODUCT,
                pass: RING_SUM,
                element_bits,
                scratch_bits: SCRATCH_NUMBERS * NUMBER_BITS,
                inverse,
                width: 1.0,
            };
        }
        let division = Context::shared_division_price(backend, bits, bits, f64::INFINITY);
        let element_bits = bits + NUMBER_BITS;
        Self {
            product: Context::product_price(backend, bits, bits) + division,
            scaling: classical::product(bits, 64.0) + classical::division(64.0, bits),
            pass: SUM_PASSES * classical::pass(bits),
            element_bits,
            scratch_bits: SCRATCH_NUMBERS * element_bits
                + TRANSFORM_TABLES * Context::product_memory(backend, 2.0 * bits),
            inverse,
            width: 1.0,
        }
    }

    /// For [`side_by_side`](super::side_by_side).
    pub fn side_by_side(modulus: &BigUint, backend: Backend) -> Self {
        if backend.takes_any_modulus() && (2..=MODULUS_BITS.into()).contains(&modulus.bits()) {
            return Self {
                width: backend.width() as f64,
                ..Self::in_lanes(backend, 1.0)
            };
        }
        let scalar = Self::scalar(modulus);
        if SHORT_PRODUCTS && !SMALL && modulus.bit(0) && modulus.bits() <= 32 {
            return Self {
                element_bits: 32.0,
                ..scalar
            };
        }
        scalar
    }

    /// For [`in_scalar_ring`](super::in_scalar_ring).
    pub fn scalar(modulus: &BigUint) -> Self {
        let plain = Self::new(modulus.bits());
        let Some(words) = words::length(modulus) else {
            return plain;
        };
        let words = words as f64;
        let product = RING_PRODUCT + MONTGOMERY_WORD * (words * words);
        Self {
            product,
            scaling: product,
            pass: words * RING_SUM,
            element_bits: 64.0 * words,
            ..plain
        }
    }

    /// For [`in_two_rings`](super::in_two_rings), where a number has room for any kind of residue.
    pub fn in_two_rings(modulus: &BigUint) -> Self {
        let scalar = Self::scalar(modulus);
        let room = match modulus.bits() {
            ..=64 => size_of::<any::OneWordResidue>(),
            _ => size_of::<any::LongResidue>(),
        };
        Self {
            element_bits: scalar.element_bits + 8.0 * room as f64,
            ..scalar
        }
    }

    /// For [`Moduli`](super::Moduli), where one number fills all the lanes.
    pub fn moduli(backend: Backend) -> Self {
        Self::in_lanes(backend, backend.width() as f64)
    }

    fn in_lanes(backend: Backend, lanes: f64) -> Self {
        let product = lanes * backend.product_price();
        Self {
            product,
            scaling: product,
            pass: LANE_SUM * product,
            element_bits: 64.0 * lanes,
            ..Self::new(64)
        }
    }

    /// An exponentiation.
    pub fn power(self, exponent_bits: u64) -> f64 {
        (PRODUCTS_PER_BIT * exponent_bits as f64 + CONVERSION_PRODUCTS) * self.product
    }

    /// Taking a number of this many bits into the ring.
    pub fn element(self, bits: u64) -> Cost {
        let bits = bits as f64;
        let backend = Backend::fastest();
        let copies = if self.element_bits <= 64.0 {
            WORD_DIVISION_COPIES
        } else {
            CLASSICAL_COPIES
        };
        Cost {
            work: Context::division_price(backend, bits, self.element_bits),
            memory: copies * bits,
        }
    }
}
