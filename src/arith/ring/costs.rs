//! What arithmetic on residues costs.

use num_bigint::BigUint;

use super::{any, words};
use crate::arith::lanes::{Backend, MODULUS_BITS};
use crate::arith::long::context::Context;
use crate::arith::word::classical;
use crate::job::meter::Cost;
use crate::job::prices::{
    CLASSICAL_COPIES, LANE_SUM, MONTGOMERY_WORD, NUMBER_BITS, RING_PRODUCT, RING_SUM,
};
use crate::target::{SHORT_PRODUCTS, SMALL};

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
    pub width: f64,
}

impl RingPrices {
    /// For one number at a time, modulo a number of this length.
    pub fn new(modulus_bits: u64) -> Self {
        let (bits, backend) = (modulus_bits as f64, Backend::fastest());
        let inverse = Context::euclid_price(backend, bits);
        if modulus_bits <= 64 {
            let (product, pass, scratch_bits) = (RING_PRODUCT, RING_SUM, 16.0 * NUMBER_BITS);
            let element_bits = if SHORT_PRODUCTS {
                8.0 * size_of::<any::Element>() as f64
            } else {
                64.0
            };
            return Self {
                product,
                scaling: product,
                pass,
                element_bits,
                scratch_bits,
                inverse,
                width: 1.0,
            };
        }
        let division = Context::shared_division_price(backend, bits, bits, f64::INFINITY);
        let element_bits = bits + NUMBER_BITS;
        Self {
            product: Context::product_price(backend, bits, bits) + division,
            scaling: classical::product(bits, 64.0) + classical::division(64.0, bits),
            pass: 2.0 * classical::pass(bits),
            element_bits,
            // The ring's products and the job's each have their tables.
            scratch_bits: 16.0 * element_bits + 2.0 * Context::product_memory(backend, 2.0 * bits),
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

    /// An exponentiation: a squaring for each bit, and a product for every other.
    pub fn power(self, exponent_bits: u64) -> f64 {
        (1.5 * exponent_bits as f64 + 2.0) * self.product
    }

    /// Taking a number of this many bits into the ring.
    pub fn element(self, bits: u64) -> Cost {
        let (bits, backend) = (bits as f64, Backend::fastest());
        let copies = if self.element_bits <= 64.0 {
            3.0
        } else {
            CLASSICAL_COPIES
        };
        Cost {
            work: Context::division_price(backend, bits, self.element_bits),
            memory: copies * bits,
        }
    }
}
