//! Inverses of words.

/// 1/p modulo 2^64 for an odd p, by Newton's step `x·(2 − p·x)`.
///
/// Since p² ≡ 1 (mod 8), p is its own inverse to three bits. Each step doubles the bits that are
/// right, so five steps give 96.
pub fn inverse_modulo_word_size(p: u64) -> u64 {
    let mut x = p;
    for _ in 0..5 {
        x = x.wrapping_mul(2u64.wrapping_sub(p.wrapping_mul(x)));
    }
    x
}
