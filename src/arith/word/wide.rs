//! The whole product of two words.

use crate::target::WASM;

#[inline(always)]
pub fn mul(a: u64, b: u64) -> u128 {
    if WASM {
        by_halves(a, b)
    } else {
        u128::from(a) * u128::from(b)
    }
}

/// No sum overflows, since `(2^32 − 1)² + 2·(2^32 − 1) < 2^64`.
#[inline(always)]
fn by_halves(a: u64, b: u64) -> u128 {
    const LOW: u64 = u32::MAX as u64;
    let first = (a >> 32) * (b & LOW) + (((a & LOW) * (b & LOW)) >> 32);
    let second = (a & LOW) * (b >> 32) + (first & LOW);
    u128::from((a >> 32) * (b >> 32) + (first >> 32) + (second >> 32)) << 64
        | u128::from(a.wrapping_mul(b))
}

#[cfg(test)]
#[test]
fn halves_give_the_product() {
    let edges = [
        0,
        1,
        u32::MAX.into(),
        1 << 32,
        0x9e37_79b9_7f4a_7c15,
        u64::MAX,
    ];
    for (a, b) in edges.into_iter().flat_map(|a| edges.map(|b| (a, b))) {
        assert_eq!(by_halves(a, b), u128::from(a) * u128::from(b));
    }
}
