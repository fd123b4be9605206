//! The integers modulo one modulus.

mod big;
mod word;

use num_bigint::{BigInt, BigUint};

pub use self::big::Big;
pub use self::word::{Montgomery, Word, inverse_modulo_word_size};
use super::context::Context;
use super::estimate;
use super::lanes::Backend;
use crate::error::{Error, Result};
use crate::meter::{Cost, Meter};
use crate::prices::{CLASSICAL_COPIES, NUMBER_BITS, RING_PRODUCT, RING_SUM};

/// Arithmetic modulo some Q ≥ 1. Equal residues have equal elements.
pub(crate) trait Ring {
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

    /// Fails if the job was cancelled inside a product. No result counts until this has passed.
    fn finish(&self) -> Result<()> {
        Ok(())
    }

    fn element(&self, x: &BigInt, cx: &mut Context) -> Result<Self::Element> {
        Ok(self.reduced(cx.residue(x, &self.modulus())?))
    }

    /// `1/a`, where that must exist.
    fn inverse(&self, a: &Self::Element, cx: &mut Context) -> Result<Self::Element> {
        Ok(self.reduced(cx.inverse(&self.value(a), &self.modulus())?.ok_or(Error::NO_INVERSE)?))
    }

    /// By squaring, from the lowest bit up, so that the squares need not wait for the products. 0^0 = 1.
    /// The caller counts the work; the meter is only asked, between words of the exponent.
    fn pow(&self, base: &Self::Element, exponent: &BigUint, meter: &mut Meter) -> Result<Self::Element> {
        let (mut power, mut square, mut left) = (self.small(1), base.clone(), exponent.bits());
        for word in exponent.iter_u64_digits() {
            for bit in 0..left.min(64) {
                if word >> bit & 1 == 1 {
                    power = self.mul(&power, &square);
                }
                square = self.mul(&square, &square);
            }
            left = left.saturating_sub(64);
            if left > 0 {
                self.finish().and(meter.advance(0.0))?;
            }
        }
        Ok(power)
    }
}

/// Evaluates `$body`, a `Result`, with `$ring` bound to the fastest ring for a modulus.
macro_rules! with_ring {
    ($modulus:expr, $cx:expr, |$ring:ident| $body:expr) => {{
        use $crate::arith::ring::{Big, Montgomery, Ring, Word};
        match u64::try_from($modulus) {
            Ok(q) if q % 2 == 1 => {
                let $ring = &Montgomery::new(q);
                $body
            }
            Ok(q) => {
                let $ring = &Word(q);
                $body
            }
            Err(_) => Big::new($modulus, $cx).and_then(|ring| {
                let $ring = &ring;
                let result = $body;
                ring.finish().and(result)
            }),
        }
    }};
}
pub(crate) use with_ring;

/// What arithmetic costs modulo a number of a given length.
#[derive(Clone, Copy)]
pub struct Prices {
    /// A product of two elements.
    pub product: f64,
    /// A product with a one-word element.
    pub scaling: f64,
    /// A sum.
    pub pass: f64,
    /// The bits that an element takes in memory.
    pub element_bits: f64,
    /// The bits that the ring and one product or inverse in it hold.
    pub scratch_bits: f64,
    /// An inverse.
    pub inverse: f64,
}

impl Prices {
    pub fn new(modulus_bits: u64) -> Self {
        let (bits, backend) = (modulus_bits as f64, Backend::fastest());
        let inverse = Context::euclid_price(backend, bits);
        if modulus_bits <= 64 {
            let (product, pass) = (RING_PRODUCT, RING_SUM);
            return Self {
                product,
                scaling: product,
                pass,
                element_bits: 64.0,
                scratch_bits: 16.0 * NUMBER_BITS,
                inverse,
            };
        }
        let division = Context::shared_division_price(backend, bits, bits, f64::INFINITY);
        let element_bits = bits + NUMBER_BITS;
        Self {
            product: Context::product_price(backend, bits, bits) + division,
            scaling: estimate::product(bits, 64.0) + estimate::division(64.0, bits),
            pass: 2.0 * estimate::pass(bits),
            element_bits,
            // The ring's context and the job's each have their tables.
            scratch_bits: 16.0 * element_bits + 2.0 * Context::product_memory(backend, 2.0 * bits),
            inverse,
        }
    }

    /// An exponentiation: a squaring for each bit, and a product for every other.
    pub fn power(self, exponent_bits: u64) -> f64 {
        (1.5 * exponent_bits as f64 + 2.0) * self.product
    }

    /// Taking a number of this many bits into the ring.
    pub fn element(self, bits: u64) -> Cost {
        let (bits, backend) = (bits as f64, Backend::fastest());
        let copies = if self.element_bits <= 64.0 { 3.0 } else { CLASSICAL_COPIES };
        Cost { work: Context::division_price(backend, bits, self.element_bits), memory: copies * bits }
    }
}

#[cfg(test)]
mod tests {
    use num_integer::Integer;

    use super::*;

    fn agrees_with_bigint<R: Ring>(ring: &R, cx: &mut Context) -> Result<()> {
        let q = BigInt::from(ring.modulus());
        let edges = [BigInt::ZERO, BigInt::ONE, &q / 2, &q - 2, &q - 1, -&q - 1, u64::MAX.into()];
        for (x, y) in edges.iter().flat_map(|x| edges.iter().map(move |y| (x, y))) {
            let (a, b) = (ring.element(x, cx)?, ring.element(y, cx)?);
            let exponent = y.magnitude() % (BigUint::ONE << 70u8);
            let power = x.modpow(&exponent.clone().into(), &q);
            let pairs = [(ring.add(&a, &b), x + y), (ring.sub(&a, &b), x - y), (ring.mul(&a, &b), x * y)];
            for (found, expected) in pairs.into_iter().chain([(ring.pow(&a, &exponent, &mut cx.meter)?, power)]) {
                assert_eq!(BigInt::from(ring.value(&found)), expected.mod_floor(&q), "{x}, {y} mod {q}");
            }
        }
        assert!(ring.small(u64::MAX) == ring.element(&u64::MAX.into(), cx)?);
        Ok(())
    }

    #[test]
    fn every_ring_is_right_at_the_edges_of_a_word() {
        let cx = &mut Context::unwatched(Backend::fastest());
        for q in [1u128, 1 << 32, 1 << 63, 1 << 64].into_iter().flat_map(|q| (q - 2.min(q - 1))..q + 3) {
            with_ring!(&BigUint::from(q), cx, |ring| agrees_with_bigint(ring, cx)).unwrap();
            agrees_with_bigint(&Word(q.min(u64::MAX.into()) as u64), cx).unwrap();
        }
    }

    #[test]
    fn a_long_ring_is_right_on_both_sides_of_its_threshold_and_remembers_a_cancellation() {
        let stop = core::sync::atomic::AtomicBool::new(false);
        let once = || stop.swap(false, core::sync::atomic::Ordering::Relaxed);
        let cx = &mut Context::unwatched(Backend::fastest());
        for bits in [big::SHORT_BITS, big::SHORT_BITS + 1, 12_000] {
            agrees_with_bigint(&Big::new(&((BigUint::ONE << bits) - 3u8), cx).unwrap(), cx).unwrap();
        }
        cx.meter = Meter::start(1.0, None, Some(&once)).unwrap();
        let cube = with_ring!(&(BigUint::ONE << 9000u32), cx, |ring| {
            stop.store(true, core::sync::atomic::Ordering::Relaxed);
            Ok(ring.value(&ring.mul(&ring.mul(&ring.small(2), &ring.small(2)), &ring.small(2))))
        });
        assert_eq!(cube, Err(Error::Cancelled));
    }
}
