//! The integers modulo one modulus.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::ToPrimitive;

/// Arithmetic modulo some Q ≥ 1. Equal residues have equal elements.
pub trait Ring {
    type Element: Clone + PartialEq;

    fn modulus(&self) -> BigUint;

    fn small(&self, x: u64) -> Self::Element;

    /// The element for an `x` in `0..Q`.
    fn reduced(&self, x: BigUint) -> Self::Element;

    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    fn element(&self, x: &BigInt) -> Self::Element {
        self.reduced(x.mod_floor(&self.modulus().into()).into_parts().1)
    }
}

/// Any modulus of one word, by plain division.
pub struct Word(pub u64);

impl Ring for Word {
    type Element = u64;

    fn modulus(&self) -> BigUint {
        self.0.into()
    }

    fn small(&self, x: u64) -> u64 {
        x % self.0
    }

    fn reduced(&self, x: BigUint) -> u64 {
        x.to_u64().unwrap_or_default()
    }

    fn add(&self, a: &u64, b: &u64) -> u64 {
        self.sub(a, &(self.0 - b))
    }

    fn sub(&self, a: &u64, b: &u64) -> u64 {
        a.wrapping_sub(*b).wrapping_add(if a < b { self.0 } else { 0 })
    }

    fn mul(&self, a: &u64, b: &u64) -> u64 {
        (u128::from(*a) * u128::from(*b) % u128::from(self.0)) as u64
    }
}

/// 1/p modulo 2^64 for an odd p. It starts right to three bits, and each Newton step doubles that.
pub fn inverse_modulo_word_size(p: u64) -> u64 {
    (0..5).fold(p, |x, _| x.wrapping_mul(2u64.wrapping_sub(p.wrapping_mul(x))))
}

/// 1/a modulo p by Euclid's algorithm, for p < 2^63. `None` if they share a factor.
pub fn inverse(a: u64, p: u64) -> Option<u64> {
    let (mut r, mut next_r, mut t, mut next_t) = (p, a, 0i64, 1i64);
    while next_r != 0 {
        let q = r / next_r;
        (r, next_r, t, next_t) = (next_r, r % next_r, next_t, t - q as i64 * next_t);
    }
    (r == 1).then(|| t.rem_euclid(p as i64) as u64)
}
