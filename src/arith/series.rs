//! Products of polynomials modulo Q, by L. Kronecker's substitution: one product of long numbers.

use alloc::{vec, vec::Vec};

use num_bigint::BigUint;

use super::context::Context;
use super::estimate::log2;
use super::lanes::Backend;
use super::ring::Prices;
use crate::error::Result;
use crate::meter::Cost;
use crate::prices::{NUMBER_BITS, SERIES_ENTRY};

/// The first `length` coefficients of `a·b`. All coefficients are in `0..q`.
pub(crate) fn mul(a: &[BigUint], b: &[BigUint], length: usize, q: &BigUint, cx: &mut Context) -> Result<Vec<BigUint>> {
    let (a, b) = (&a[..a.len().min(length)], &b[..b.len().min(length)]);
    // A coefficient of the product is a sum of products below q², and as many as the shorter factor has terms.
    let slot = (2 * q.bits() + u64::from(usize::BITS - a.len().min(b.len()).leading_zeros())).div_ceil(8) as usize;
    let (a, b) = (pack(a, slot, cx)?, pack(b, slot, cx)?);
    let mut bytes = cx.mul(&a, &b)?.to_bytes_le();
    bytes.resize(length * slot, 0);
    let (word, mut product) = (u64::try_from(q).ok().filter(|_| slot <= 16), Vec::with_capacity(length));
    for bytes in bytes.chunks_exact(slot) {
        cx.meter.spend(SERIES_ENTRY / 2.0)?;
        product.push(match word {
            Some(q) => (bytes.iter().rev().fold(0, |x, &byte| x << 8 | u128::from(byte)) % u128::from(q)).into(),
            None => cx.div_rem(&BigUint::from_bytes_le(bytes), q)?.1,
        });
    }
    Ok(product)
}

/// The polynomial's value at `256^slot`.
fn pack(coefficients: &[BigUint], slot: usize, cx: &mut Context) -> Result<BigUint> {
    let mut bytes = vec![0; coefficients.len() * slot];
    for (bytes, coefficient) in bytes.chunks_exact_mut(slot).zip(coefficients) {
        cx.meter.spend(SERIES_ENTRY / 4.0)?;
        bytes.iter_mut().zip(coefficient.iter_u64_digits().flat_map(u64::to_le_bytes)).for_each(|(to, x)| *to = x);
    }
    Ok(BigUint::from_bytes_le(&bytes))
}

/// The bits that a polynomial with so many coefficients holds.
pub fn memory(length: f64, modulus_bits: u64) -> f64 {
    length * if modulus_bits <= 64 { 8.0 * size_of::<BigUint>() as f64 } else { NUMBER_BITS + modulus_bits as f64 }
}

/// The cost of [`mul`] on factors of this length, its result included.
pub fn cost(length: f64, modulus_bits: u64, backend: Backend) -> Cost {
    let bits = length * (2.0 * modulus_bits as f64 + log2(length) + 8.0);
    let each = SERIES_ENTRY + Prices::new(modulus_bits).product;
    let memory = 4.0 * bits + Context::product_memory(backend, 2.0 * bits) + memory(length, modulus_bits);
    Cost { work: Context::product_price(backend, bits, bits) + length * each, memory }
}

#[cfg(test)]
#[test]
fn the_largest_coefficients_do_not_spill_over() {
    let cx = &mut Context::unwatched(Backend::fastest());
    for (bits, length) in [1, 4, 28, 59, 60, 61, 64, 65, 200].into_iter().flat_map(|b| [(b, 1), (b, 255), (b, 256)]) {
        let q = (BigUint::ONE << bits as u32) - 1u8;
        let minus_ones = vec![&q - 1u8; length];
        let expected = (1..=length).chain((0..length).rev()).map(|count| count % &q).collect();
        assert_eq!(mul(&minus_ones, &minus_ones, 2 * length, &q, cx), Ok(expected));
    }
}
