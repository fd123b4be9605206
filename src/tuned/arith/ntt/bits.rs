//! Between a long integer and its limbs in a binary radix, lowest first.
//!
//! Two limbs fill 10 or 11 whole bytes. The low one begins the first eight of those, and the high
//! one ends the last eight. So each is read or written as one word.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};

use super::radix::Radix;
use crate::error::Result;
use crate::job::meter::Meter;
use crate::tuned::prices::VALUE_PASS;

/// The limbs of `x`, of which there are an even number.
pub fn cut(x: &BigUint, radix: Radix, meter: &mut Meter) -> Result<Vec<i64>> {
    let width = radix.base().ilog2() as usize;
    let length = 2 * width / 8;
    let count = x.bits().div_ceil(2 * width as u64) as usize;
    // The last two limbs may reach past the number, by less than two words.
    let mut words = vec![[0; 8]; x.iter_u64_digits().len() + 2];
    for (bytes, word) in words.iter_mut().zip(x.iter_u64_digits()) {
        *bytes = word.to_le_bytes();
    }

    let word = |bytes: Option<&[u8; 8]>| bytes.map_or(0, |&bytes| u64::from_le_bytes(bytes));
    let pair = move |bytes: &[u8]| {
        let low = word(bytes.first_chunk()) & ((1 << width) - 1);
        let high = word(bytes.last_chunk()) >> (64 - width);
        [low as i64, high as i64]
    };
    let mut pairs = Vec::with_capacity(count);
    meter.strips(count, VALUE_PASS, |strip| {
        let bytes = &words.as_flattened()[length * strip.start..length * strip.end];
        pairs.extend(bytes.chunks_exact(length).map(pair))
    })?;
    Ok(pairs.into_flattened())
}

/// The number with these columns, of which there are an even number.
pub fn join(columns: Vec<i64>, radix: Radix, meter: &mut Meter) -> Result<BigInt> {
    let width = radix.base().ilog2() as usize;
    let length = 2 * width / 8;
    let (pairs, _) = columns.as_chunks::<2>();
    let mut digits = vec![[0; 4]; (pairs.len() * length).div_ceil(4)];
    let mut carry = 0;
    meter.strips(pairs.len(), 2.0 * VALUE_PASS, |strip| {
        let chunks = digits.as_flattened_mut()[length * strip.start..].chunks_exact_mut(length);
        for (&[low, high], bytes) in pairs[strip].iter().zip(chunks) {
            let low = low + carry;
            let high = high + (low >> width);
            carry = high >> width;
            bytes[length - 8..].copy_from_slice(&(high << (64 - width)).to_le_bytes());
            let first = low & ((1 << width) - 1) | high << width;
            bytes[..8].copy_from_slice(&first.to_le_bytes());
        }
    })?;
    // The last carry is −1 for a negative number. num-bigint takes digits of 32 bits.
    let top = BigInt::from(carry) << (2 * width * pairs.len());
    drop(columns);
    meter.spend(VALUE_PASS * digits.len() as f64)?;
    let low = BigUint::new(digits.into_iter().map(u32::from_le_bytes).collect());
    Ok(top + BigInt::from(low))
}
