//! Products of polynomials modulo Q, by L. Kronecker's substitution.
//!
//! Each polynomial is evaluated at `2^slot`, the two long numbers are multiplied, and the product's
//! coefficients are read from its digits. In decimal, `(2x + 3)·(4x + 5)` is `203·405 = 8|22|15`.
//!
//! This serves any one modulus. [`transformed`](super::transformed) serves the exact routes, which
//! can choose their moduli.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use num_bigint::BigUint;

use super::division::Series;
use crate::arith::logarithm::log2;
use crate::arith::ring_prices::RingPrices;
use crate::error::Result;
use crate::job::meter::Cost;
use crate::job::prices::NUMBER_BITS;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::{Big, Ring};
use crate::tuned::arith::squaring;
use crate::tuned::arith::word::horner::from_words;
use crate::tuned::prices::SERIES_ENTRY;

/// A coefficient's price is shared between packing it, in each of two factors, and unpacking it.
const PACKING: f64 = SERIES_ENTRY / 4.0;
const UNPACKING: f64 = SERIES_ENTRY / 2.0;

/// The product is as long as two packed factors, and is held twice while it is unpacked.
const PACKED_COPIES: f64 = 4.0;

/// Packing and unpacking touch up to this many digits from the one in which a slot ends.
const SPARE_DIGITS: usize = 3;

/// The first `length` coefficients of `a·b`. All coefficients are in `0..q`.
pub(crate) fn mul(
    a: &[BigUint],
    b: &[BigUint],
    length: usize,
    q: &BigUint,
    cx: &mut Context,
) -> Result<Vec<BigUint>> {
    let a = &a[..a.len().min(length)];
    let b = &b[..b.len().min(length)];
    let slot = slot_bits(a.len().min(b.len()), q);
    let words = {
        let a = pack(a, slot, cx)?;
        let b = pack(b, slot, cx)?;
        cx.mul(&a, &b)?.to_u64_digits()
    };
    unpack(words, slot, length, q, cx)
}

/// `a^exponent` for an exponent of at least 1, cut to `length` coefficients if it has more.
pub(crate) fn power(
    a: &[BigUint],
    exponent: u64,
    length: usize,
    q: &BigUint,
    cx: &mut Context,
) -> Result<Vec<BigUint>> {
    squaring::power(&a[..a.len().min(length)].to_vec(), exponent, |a, b| {
        mul(a, b, length.min(a.len() + b.len() - 1), q, cx)
    })
}

/// Enough bits for a coefficient of the product, so that none spills into the next.
///
/// It is a sum of products that are each below q², and there are at most as many of them as the
/// shorter factor has terms.
fn slot_bits(shorter_length: usize, q: &BigUint) -> u64 {
    2 * q.bits() + u64::from(usize::BITS - shorter_length.leading_zeros())
}

/// The polynomial's value at `2^slot`.
fn pack(coefficients: &[BigUint], slot: u64, cx: &mut Context) -> Result<BigUint> {
    let mut digits = vec![0; (coefficients.len() as u64 * slot / 32) as usize + SPARE_DIGITS];
    for (i, coefficient) in coefficients.iter().enumerate() {
        cx.meter.spend(PACKING)?;
        let start = i as u64 * slot;
        let mut position = (start / 32) as usize;
        for word in coefficient.iter_u64_digits() {
            // Once it is shifted into place, a word lies across three digits of 32 bits.
            let shifted = u128::from(word) << (start % 32);
            digits[position] |= shifted as u32;
            digits[position + 1] |= (shifted >> 32) as u32;
            digits[position + 2] |= (shifted >> 64) as u32;
            position += 2;
        }
    }
    Ok(BigUint::new(digits))
}

/// The first `length` slots of the number with these words, each modulo q.
fn unpack(
    mut words: Vec<u64>,
    slot: u64,
    length: usize,
    q: &BigUint,
    cx: &mut Context,
) -> Result<Vec<BigUint>> {
    words.resize((length as u64 * slot / 64) as usize + SPARE_DIGITS, 0);

    // A slot of at most two words is reduced without allocating.
    let word_modulus = u64::try_from(q).ok().filter(|_| slot <= 128);
    let mut coefficients = Vec::with_capacity(length);
    for i in 0..length as u64 {
        cx.meter.spend(UNPACKING)?;
        let start = i * slot;
        let end = start + slot;
        coefficients.push(if let Some(q) = word_modulus {
            let low = first_word(&words, start..end);
            let high = first_word(&words, start + 64..end);
            let value = u128::from(high) << 64 | u128::from(low);
            BigUint::from((value % u128::from(q)) as u64)
        } else {
            let starts = (start..end).step_by(64);
            let value: Vec<u64> = starts.map(|bit| first_word(&words, bit..end)).collect();
            cx.div_rem(&from_words(&value), q)?.1
        });
    }
    Ok(coefficients)
}

/// The first 64 of these bits of a number, or all of them if there are fewer.
#[inline]
fn first_word(words: &[u64], bits: Range<u64>) -> u64 {
    let index = (bits.start / 64) as usize;
    let pair = u128::from(words[index + 1]) << 64 | u128::from(words[index]);
    let count = bits.end.saturating_sub(bits.start).min(64);
    let mask = ((1u128 << count) - 1) as u64;
    (pair >> (bits.start % 64)) as u64 & mask
}

impl Series for Big<'_> {
    fn convolve(
        &self,
        a: &[BigUint],
        b: &[BigUint],
        length: usize,
        cx: &mut Context,
    ) -> Result<Vec<BigUint>> {
        if a == [BigUint::ONE] && b.len() == length {
            return Ok(b.to_vec());
        }
        mul(a, b, length, &self.modulus(), cx)
    }

    fn reciprocal(&self, a: &BigUint, cx: &mut Context) -> Result<BigUint> {
        self.inverse(a, cx)
    }
}

/// The bits that a polynomial with so many coefficients holds.
pub fn memory(length: f64, modulus_bits: u64) -> f64 {
    // A `BigUint` of one word has no allocation.
    let coefficient_bits = if modulus_bits <= 64 {
        8.0 * size_of::<BigUint>() as f64
    } else {
        NUMBER_BITS + modulus_bits as f64
    };
    length * coefficient_bits
}

/// The cost of [`mul`] on factors of this length, its result included.
pub fn cost(length: f64, modulus_bits: u64) -> Cost {
    let slot = 2.0 * modulus_bits as f64 + log2(length) + 1.0;
    let packed = length * slot;
    let coefficient_price = SERIES_ENTRY + RingPrices::new(modulus_bits).product;
    Cost {
        work: Context::product_price(packed, packed) + length * coefficient_price,
        memory: PACKED_COPIES * packed
            + Context::product_memory(2.0 * packed)
            + memory(length, modulus_bits),
    }
}

#[cfg(test)]
#[test]
fn the_largest_coefficients_do_not_spill_over() {
    let cx = &mut Context::default();
    for (bits, length) in [1, 4, 28, 59, 60, 61, 64, 65, 200]
        .into_iter()
        .flat_map(|b| [(b, 1), (b, 255), (b, 256)])
    {
        let q = (BigUint::ONE << bits as u32) - 1u8;
        let minus_ones = vec![&q - 1u8; length];
        let expected = (1..=length)
            .chain((0..length).rev())
            .map(|count| count % &q)
            .collect();
        assert_eq!(
            mul(&minus_ones, &minus_ones, 2 * length, &q, cx),
            Ok(expected)
        );
    }
}
