//! Sums of powers in machine words, which are [tried first](crate::job::tiny).

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::scaled_words;
use crate::error::Result;
use crate::job::options::Options;
use crate::machine::checked::checked_power_sum;

/// `from^m + … + to^m`, for a range from 1 or more, if the sum up to `to` fits 128 bits.
#[inline]
pub fn exact(m: &BigUint, from: &BigInt, to: &BigInt, options: &Options) -> Option<Result<u128>> {
    options.try_tiny(|| exact_in_words(m.to_u32()?, from.to_u64()?, to.to_u64()?))
}

/// The same from machine integers.
#[inline]
pub fn exact_in_words(m: u32, from: u64, to: u64) -> Option<u128> {
    // The sum is below to^(m+1), and one word is much quicker than two.
    let bits = u64::from(u64::BITS - to.leading_zeros());
    let up_to = |n: u64| match bits * (u64::from(m) + 1) {
        ..=64 => checked_power_sum(m, n).map(u128::from),
        _ if bits * u64::from(m) < 192 => checked_power_sum(m, u128::from(n)),
        _ => None,
    };
    Some(up_to(to)? - up_to(from.checked_sub(1)?.min(to))?)
}

/// `from^m + … + to^m` modulo q ≥ 1, for a small power and a modulus of one word.
#[inline]
pub fn residue(
    q: &BigUint,
    m: &BigUint,
    from: &BigInt,
    to: &BigInt,
    options: &Options,
) -> Option<Result<u64>> {
    options.try_tiny(|| {
        let from = from.to_i128()?;
        let to = to.to_i128().filter(|&to| from <= to)?;
        scaled_words::from_table(m.to_u32()?, q.to_u64()?, from, to)
    })
}
