//! Products of polynomials modulo Q, by L. Kronecker's substitution: one product of long numbers.

pub mod transformed;

use alloc::{vec, vec::Vec};

use num_bigint::BigUint;

use super::lanes::Backend;
use super::long::context::Context;
use super::ring::{Arithmetic, Big, Ring, RingPrices};
use super::word::horner::from_words;
use super::word::logarithm::log2;
use crate::error::Result;
use crate::job::meter::Cost;
use crate::job::prices::{NUMBER_BITS, SERIES_ENTRY};

/// The first `length` coefficients of `a·b`. All coefficients are in `0..q`.
pub(crate) fn mul(
    a: &[BigUint],
    b: &[BigUint],
    length: usize,
    q: &BigUint,
    cx: &mut Context,
) -> Result<Vec<BigUint>> {
    let (a, b) = (&a[..a.len().min(length)], &b[..b.len().min(length)]);
    // A coefficient of the product is a sum of products below q², and as many as the shorter factor
    // has terms.
    let slot = 2 * q.bits() + u64::from(usize::BITS - a.len().min(b.len()).leading_zeros());
    let (a, b) = (pack(a, slot, cx)?, pack(b, slot, cx)?);
    let mut words = cx.mul(&a, &b)?.to_u64_digits();
    drop((a, b));
    words.resize((length as u64 * slot / 64) as usize + 3, 0);
    // The word that begins at this bit, or as much of it as is within `end`.
    let word = |start: u64, end: u64| {
        let pair = u128::from(words[(start / 64) as usize + 1]) << 64
            | u128::from(words[(start / 64) as usize]);
        (pair >> (start % 64)) as u64 & ((1u128 << end.saturating_sub(start).min(64)) - 1) as u64
    };
    let (short, mut product) = (
        u64::try_from(q).ok().filter(|_| slot <= 128),
        Vec::with_capacity(length),
    );
    for (start, end) in (0..length as u64).map(|i| (i * slot, (i + 1) * slot)) {
        cx.meter.spend(SERIES_ENTRY / 2.0)?;
        product.push(match short {
            Some(q) => (((u128::from(word(start + 64, end)) << 64 | u128::from(word(start, end)))
                % u128::from(q)) as u64)
                .into(),
            None => {
                cx.div_rem(
                    &from_words(
                        &(start..end)
                            .step_by(64)
                            .map(|at| word(at, end))
                            .collect::<Vec<_>>(),
                    ),
                    q,
                )?
                .1
            }
        });
    }
    Ok(product)
}

/// The polynomial's value at `2^slot`.
fn pack(coefficients: &[BigUint], slot: u64, cx: &mut Context) -> Result<BigUint> {
    let mut digits = vec![0; (coefficients.len() as u64 * slot / 32) as usize + 3];
    for (start, coefficient) in (0..).map(|i| i * slot).zip(coefficients) {
        cx.meter.spend(SERIES_ENTRY / 4.0)?;
        for (word, at) in coefficient
            .iter_u64_digits()
            .zip(((start / 32) as usize..).step_by(2))
        {
            let shifted = u128::from(word) << (start % 32);
            (0..3).for_each(|i| digits[at + i] |= (shifted >> (32 * i)) as u32);
        }
    }
    Ok(BigUint::new(digits))
}

/// Arithmetic in which polynomials can be multiplied.
pub(crate) trait Series: Arithmetic {
    /// The first `length` coefficients of `a·b`.
    fn convolve(
        &self,
        a: &[Self::Element],
        b: &[Self::Element],
        length: usize,
        cx: &mut Context,
    ) -> Result<Vec<Self::Element>>;

    /// `1/a`, where that must exist.
    fn reciprocal(&self, a: &Self::Element, cx: &mut Context) -> Result<Self::Element>;

    /// The first `length` coefficients of `a/b`, where b begins with 1. Newton's step doubles their
    /// number: with q and 1/b known to half the length, the rest is `(a − b·q)/b`.
    fn divide(
        &self,
        a: &[Self::Element],
        b: &[Self::Element],
        length: usize,
        cx: &mut Context,
    ) -> Result<Vec<Self::Element>> {
        if length <= 1 {
            return Ok(a[..length].to_vec());
        }
        let (half, zero) = (length.div_ceil(2), self.small(0));
        let inverse = self.divide(&[self.small(1)], b, half, cx)?;
        let mut quotient = self.convolve(a, &inverse, half, cx)?;
        let mut rest = self.convolve(b, &quotient, length, cx)?.split_off(half);
        for (i, x) in (half..).zip(&mut rest) {
            cx.meter.spend(SERIES_ENTRY / 4.0)?;
            *x = self.sub_cold(a.get(i).unwrap_or(&zero), x);
        }
        quotient.extend(self.convolve(&rest, &inverse, length - half, cx)?);
        Ok(quotient)
    }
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
    length
        * if modulus_bits <= 64 {
            8.0 * size_of::<BigUint>() as f64
        } else {
            NUMBER_BITS + modulus_bits as f64
        }
}

/// The cost of [`mul`] on factors of this length, its result included.
pub fn cost(length: f64, modulus_bits: u64, backend: Backend) -> Cost {
    let bits = length * (2.0 * modulus_bits as f64 + log2(length) + 1.0);
    let each = SERIES_ENTRY + RingPrices::new(modulus_bits).product;
    let memory =
        4.0 * bits + Context::product_memory(backend, 2.0 * bits) + memory(length, modulus_bits);
    Cost {
        work: Context::product_price(backend, bits, bits) + length * each,
        memory,
    }
}

#[cfg(test)]
#[test]
fn the_largest_coefficients_do_not_spill_over() {
    let cx = &mut Context::unwatched(Backend::fastest());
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
