//! Between a `BigUint` and limbs of 32 to 64 bits, lowest first.

use alloc::{vec, vec::Vec};

use num_bigint::BigUint;

pub fn cut(x: &BigUint, width: u32) -> Vec<u64> {
    let mut words = Vec::with_capacity(x.iter_u64_digits().len() + 1);
    words.extend(x.iter_u64_digits());
    words.push(0);
    let limb = |i: u64| {
        let (word, shift) = ((i * u64::from(width) / 64) as usize, i * u64::from(width) % 64);
        ((u128::from(words[word + 1]) << 64 | u128::from(words[word])) >> shift) as u64 & ((1 << width) - 1)
    };
    (0..x.bits().div_ceil(width.into())).map(limb).collect()
}

pub fn join(limbs: &[u64], width: u32) -> BigUint {
    let mut digits = vec![0; (limbs.len() as u64 * u64::from(width) / 32) as usize + 3];
    // The bits of a digit that is begun but not full.
    let (mut position, mut begun) = (0u64, 0u32);
    for &limb in limbs {
        let (digit, shift) = ((position / 32) as usize, position % 32);
        let window = u128::from(limb) << shift | u128::from(begun);
        digits[digit..digit + 3].copy_from_slice(&[window as u32, (window >> 32) as u32, (window >> 64) as u32]);
        begun = (window >> ((shift + u64::from(width)) / 32 * 32)) as u32;
        position += u64::from(width);
    }
    BigUint::new(digits)
}
