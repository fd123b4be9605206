//! The prices of the rings that are quicker than long arithmetic.

use num_bigint::BigUint;

use super::{long, words};
use crate::arith::ring_prices::RingPrices;
use crate::job::prices::{RING_PRODUCT, RING_SUM};
use crate::tuned::arith::lanes::{Backend, MODULUS_BITS};
use crate::tuned::prices::{LANE_SUM, MONTGOMERY_WORD};

/// An exponentiation takes a squaring for each bit, and a product for every other.
const PRODUCTS_PER_BIT: f64 = 1.5;

/// It also takes its base into the ring, and its result out.
const CONVERSION_PRODUCTS: f64 = 2.0;

impl RingPrices {
    /// For [`side_by_side`](super::side_by_side).
    pub fn side_by_side(modulus: &BigUint) -> Self {
        let fits_lanes = (2..=MODULUS_BITS.into()).contains(&modulus.bits());
        if fits_lanes && matches!(Backend::fastest(), Backend::Vector(_)) {
            return Self {
                width: Backend::priced_width(),
                ..Self::in_lanes(1.0)
            };
        }
        Self::unrolled(modulus)
    }

    /// For [`in_scalar_ring`](super::in_scalar_ring), where a long number has room for any kind.
    pub fn scalar(modulus: &BigUint) -> Self {
        let mut prices = Self::bare(modulus);
        if modulus.bits() > 64 {
            prices.element_bits += 8.0 * size_of::<long::LongResidue>() as f64;
        }
        prices
    }

    /// For [`in_unrolled_ring`](super::in_unrolled_ring).
    pub fn unrolled(modulus: &BigUint) -> Self {
        match words::length(modulus) {
            Some(_) => Self::bare(modulus),
            None => Self::scalar(modulus),
        }
    }

    fn bare(modulus: &BigUint) -> Self {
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
    pub fn moduli() -> Self {
        Self::in_lanes(Backend::priced_width())
    }

    fn in_lanes(lanes: f64) -> Self {
        let product = lanes * Backend::product_price();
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
}
