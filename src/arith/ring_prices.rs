//! What arithmetic on residues costs.

use super::classical;
use crate::job::meter::Cost;
use crate::job::prices::{CLASSICAL_COPIES, NUMBER_BITS, RING_PRODUCT, RING_SUM};
use crate::seam::Context;

/// A ring, and one product or inverse in it, hold at most this many numbers.
const SCRATCH_NUMBERS: f64 = 16.0;

/// The ring's products and the job's each have their own tables for the transform.
const TRANSFORM_TABLES: f64 = 2.0;

/// A modular sum adds, and then compares or subtracts.
const SUM_PASSES: f64 = 2.0;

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
    /// price of long arithmetic.
    pub fn new(modulus_bits: u64) -> Self {
        let bits = modulus_bits as f64;
        let inverse = Context::euclid_price(bits);
        if modulus_bits <= 64 {
            return Self {
                product: RING_PRODUCT,
                scaling: RING_PRODUCT,
                pass: RING_SUM,
                element_bits: 64.0,
                scratch_bits: SCRATCH_NUMBERS * NUMBER_BITS,
                inverse,
                width: 1.0,
            };
        }
        let division = Context::shared_division_price(bits, bits, f64::INFINITY);
        let element_bits = bits + NUMBER_BITS;
        Self {
            product: Context::product_price(bits, bits) + division,
            scaling: classical::product(bits, 64.0) + classical::division(64.0, bits),
            pass: SUM_PASSES * classical::pass(bits),
            element_bits,
            scratch_bits: SCRATCH_NUMBERS * element_bits
                + TRANSFORM_TABLES * Context::product_memory(2.0 * bits),
            inverse,
            width: 1.0,
        }
    }

    /// Taking a number of this many bits into the ring.
    pub fn element(self, bits: u64) -> Cost {
        let bits = bits as f64;
        let copies = if self.element_bits <= 64.0 {
            WORD_DIVISION_COPIES
        } else {
            CLASSICAL_COPIES
        };
        Cost {
            work: Context::division_price(bits, self.element_bits),
            memory: copies * bits,
        }
    }
}
