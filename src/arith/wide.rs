//! The whole product of two words.

use crate::target::WASM;

/// `a·b`. WebAssembly gets the high word sooner from four products of halves than from its own
/// routine.
#[inline(always)]
pub fn mul(a: u64, b: u64) -> u128 {
    if WASM {
        by_halves(a, b)
    } else {
        u128::from(a) * u128::from(b)
    }
}

/// The schoolbook product in base 2^32. No sum overflows, since
/// `(2^32 − 1)² + 2·(2^32 − 1) < 2^64`.
#[inline(always)]
fn by_halves(a: u64, b: u64) -> u128 {
    let low = |x: u64| x & u64::from(u32::MAX);
    let high = |x: u64| x >> 32;
    // The two cross products are added into the middle column one at a time.
    let first = high(a) * low(b) + high(low(a) * low(b));
    let second = low(a) * high(b) + low(first);
    let high_word = high(a) * high(b) + high(first) + high(second);
    u128::from(high_word) << 64 | u128::from(a.wrapping_mul(b))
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
