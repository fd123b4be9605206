//! Between a `BigUint` and limbs of `WIDTH` bits, lowest first.
//!
//! The width is a multiple of four, from 32 to 60. So a *group* of sixteen limbs fills whole words,
//! and within a group every shift is a constant.

use alloc::vec::Vec;
use core::array;

use num_bigint::BigUint;

use super::radix::{NARROW_BITS, Radix, WIDE_BITS};
use crate::error::Result;
use crate::job::meter::Meter;
use crate::tuned::prices::VALUE_PASS;

/// The limbs in a group.
const GROUP: usize = 16;

/// The limbs of `x`, in a binary radix.
pub fn cut(x: &BigUint, radix: Radix, meter: &mut Meter) -> Result<Vec<u64>> {
    match radix {
        Radix::Wide => cut_in::<WIDE_BITS>(x, meter),
        _ => cut_in::<NARROW_BITS>(x, meter),
    }
}

/// The number with these limbs, in a binary radix.
pub fn join(limbs: Vec<u64>, radix: Radix, meter: &mut Meter) -> Result<BigUint> {
    match radix {
        Radix::Wide => join_in::<WIDE_BITS>(limbs, meter),
        _ => join_in::<NARROW_BITS>(limbs, meter),
    }
}

fn cut_in<const WIDTH: usize>(x: &BigUint, meter: &mut Meter) -> Result<Vec<u64>> {
    const { assert!(WIDTH.is_multiple_of(4) && 32 <= WIDTH && WIDTH < 64) };
    let count = x.bits().div_ceil(WIDTH as u64) as usize;
    let groups = count.div_ceil(GROUP);
    let mut limbs = Vec::with_capacity(groups * GROUP);
    let mut source = x.iter_u64_digits();
    meter.strips(groups, GROUP as f64 * VALUE_PASS, |strip| {
        for _ in strip {
            // A limb is read from two words, so the last has a zero above it.
            let mut words = [0; GROUP];
            words[..GROUP * WIDTH / 64].fill_with(|| source.next().unwrap_or(0));
            let mut group = [0; GROUP];
            for (i, limb) in group.iter_mut().enumerate() {
                let word = i * WIDTH / 64;
                let window = u128::from(words[word + 1]) << 64 | u128::from(words[word]);
                *limb = (window >> (i * WIDTH % 64)) as u64 & ((1 << WIDTH) - 1);
            }
            limbs.extend_from_slice(&group);
        }
    })?;
    limbs.truncate(count);
    Ok(limbs)
}

/// It is built from digits of 32 bits, which num-bigint takes on every target.
fn join_in<const WIDTH: usize>(limbs: Vec<u64>, meter: &mut Meter) -> Result<BigUint> {
    let (groups, rest) = limbs.as_chunks::<GROUP>();
    let mut digits = Vec::with_capacity((groups.len() + 1) * GROUP * WIDTH / 32);
    meter.strips(groups.len(), GROUP as f64 * VALUE_PASS, |strip| {
        for group in &groups[strip] {
            push_digits::<WIDTH>(group, &mut digits);
        }
    })?;
    let last_group = array::from_fn(|i| rest.get(i).copied().unwrap_or(0));
    push_digits::<WIDTH>(&last_group, &mut digits);
    drop(limbs);
    meter.spend(VALUE_PASS * digits.len() as f64)?;
    Ok(BigUint::new(digits))
}

/// Appends the digits of one group.
#[inline(always)]
fn push_digits<const WIDTH: usize>(group: &[u64; GROUP], digits: &mut Vec<u32>) {
    let mut words = [0; GROUP];
    for (i, &limb) in group.iter().enumerate() {
        let word = i * WIDTH / 64;
        let window = u128::from(limb) << (i * WIDTH % 64);
        words[word] |= window as u64;
        words[word + 1] |= (window >> 64) as u64;
    }
    let halves = words.map(|word| [word as u32, (word >> 32) as u32]);
    digits.extend_from_slice(halves[..GROUP * WIDTH / 64].as_flattened());
}
