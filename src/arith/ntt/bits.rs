//! Between a `BigUint` and limbs of 32 to 64 bits, lowest first.

use alloc::{vec, vec::Vec};

use num_bigint::BigUint;

use crate::error::Result;
use crate::job::meter::Meter;
use crate::job::prices::VALUE_PASS;

/// The limbs of `x`, each of `width` bits.
pub fn cut(x: &BigUint, width: u32, meter: &mut Meter) -> Result<Vec<u64>> {
    let mut words = Vec::with_capacity(x.iter_u64_digits().len() + 1);
    words.extend(x.iter_u64_digits());
    // A limb is read from two words, so the last needs a zero above it.
    words.push(0);
    let limb = |i: usize| {
        let position = i as u64 * u64::from(width);
        let word = (position / 64) as usize;
        let window = u128::from(words[word + 1]) << 64 | u128::from(words[word]);
        (window >> (position % 64)) as u64 & ((1 << width) - 1)
    };
    let count = x.bits().div_ceil(width.into()) as usize;
    let mut limbs = Vec::with_capacity(count);
    meter.strips(count, VALUE_PASS, |strip| limbs.extend(strip.map(limb)))?;
    Ok(limbs)
}

/// The number with these limbs of `width` bits.
///
/// It is built from digits of 32 bits, which num-bigint takes on every target. A limb touches at
/// most three of them.
pub fn join(limbs: Vec<u64>, width: u32, meter: &mut Meter) -> Result<BigUint> {
    let mut digits = vec![0; (limbs.len() as u64 * u64::from(width) / 32) as usize + 3];
    let mut position = 0u64;
    // These are the bits of the digit that the last limb began and did not fill.
    let mut begun = 0u32;
    meter.strips(limbs.len(), VALUE_PASS, |strip| {
        for &limb in &limbs[strip] {
            let digit = (position / 32) as usize;
            let shift = position % 32;
            let window = u128::from(limb) << shift | u128::from(begun);
            digits[digit..digit + 3].copy_from_slice(&[
                window as u32,
                (window >> 32) as u32,
                (window >> 64) as u32,
            ]);
            let filled_digits = (shift + u64::from(width)) / 32;
            begun = (window >> (32 * filled_digits)) as u32;
            position += u64::from(width);
        }
    })?;
    drop(limbs);
    meter.spend(VALUE_PASS * digits.len() as f64)?;
    Ok(BigUint::new(digits))
}
