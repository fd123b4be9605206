//! The integers modulo one modulus.

mod big;
mod word;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

pub use self::big::Big;
pub use self::word::{Montgomery, Word, inverse_modulo_word_size};
use super::estimate;

/// Arithmetic modulo some Q ≥ 1. Equal residues have equal elements.
pub trait Ring {
    type Element: Clone + PartialEq;

    fn modulus(&self) -> BigUint;

    fn small(&self, x: u64) -> Self::Element;

    /// The element for an `x` in `0..Q`.
    fn reduced(&self, x: BigUint) -> Self::Element;

    /// The number in `0..Q` that `a` stands for.
    fn value(&self, a: &Self::Element) -> BigUint;

    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    fn element(&self, x: &BigInt) -> Self::Element {
        self.reduced(x.mod_floor(&self.modulus().into()).into_parts().1)
    }

    /// By squaring, from the lowest bit up, so that the squares need not wait for the products. 0^0 = 1.
    fn pow(&self, base: &Self::Element, exponent: &BigUint) -> Self::Element {
        let (mut power, mut square, mut left) = (self.small(1), base.clone(), exponent.bits());
        for word in exponent.iter_u64_digits() {
            for bit in 0..left.min(64) {
                if word >> bit & 1 == 1 {
                    power = self.mul(&power, &square);
                }
                square = self.mul(&square, &square);
            }
            left = left.saturating_sub(64);
        }
        power
    }
}

/// Evaluates `$body` with `$ring` bound to the fastest ring for a modulus.
macro_rules! with_ring {
    ($modulus:expr, |$ring:ident| $body:expr) => {{
        use $crate::arith::ring::{Big, Montgomery, Word};
        match u64::try_from($modulus) {
            Ok(q) if q % 2 == 1 => {
                let $ring = &Montgomery::new(q);
                $body
            }
            Ok(q) => {
                let $ring = &Word(q);
                $body
            }
            Err(_) => {
                let $ring = &Big($modulus.clone());
                $body
            }
        }
    }};
}
pub(crate) use with_ring;

/// What arithmetic costs modulo a number of a given length.
#[derive(Clone, Copy)]
pub struct Prices {
    /// A product of two elements.
    pub product: f64,
    /// A sum, or a product with a one-word element.
    pub pass: f64,
    /// The bits that an element takes in memory.
    pub element_bits: f64,
}

impl Prices {
    pub fn new(modulus_bits: u64) -> Self {
        let bits = modulus_bits as f64;
        if modulus_bits <= 64 {
            return Self { product: 4.0, pass: 1.5, element_bits: 64.0 };
        }
        let product = estimate::product(bits, bits) + estimate::division(bits, bits);
        Self { product, pass: 3.0 * estimate::pass(bits), element_bits: bits + 384.0 }
    }

    /// An exponentiation.
    pub fn power(self, exponent_bits: u64) -> f64 {
        (1.5 * exponent_bits as f64 + 2.0) * self.product
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn agrees_with_bigint<R: Ring>(ring: &R) {
        let q = BigInt::from(ring.modulus());
        let edges = [BigInt::ZERO, BigInt::ONE, &q / 2, &q - 2, &q - 1, -&q - 1, u64::MAX.into()];
        for (x, y) in edges.iter().flat_map(|x| edges.iter().map(move |y| (x, y))) {
            let (a, b) = (ring.element(x), ring.element(y));
            let power = x.modpow(&y.magnitude().clone().into(), &q);
            let pairs = [(ring.add(&a, &b), x + y), (ring.sub(&a, &b), x - y), (ring.mul(&a, &b), x * y)];
            for (found, expected) in pairs.into_iter().chain([(ring.pow(&a, y.magnitude()), power)]) {
                assert_eq!(BigInt::from(ring.value(&found)), expected.mod_floor(&q), "{x}, {y} mod {q}");
            }
        }
        assert!(ring.small(u64::MAX) == ring.element(&u64::MAX.into()));
    }

    #[test]
    fn every_ring_is_right_at_the_edges_of_a_word() {
        for q in [1u128, 1 << 32, 1 << 63, 1 << 64].into_iter().flat_map(|q| (q - 2.min(q - 1))..q + 3) {
            with_ring!(&BigUint::from(q), |ring| agrees_with_bigint(ring));
            agrees_with_bigint(&Word(q.min(u64::MAX.into()) as u64));
        }
    }
}
