//! Inverses of words.

/// 1/p modulo 2^64 for an odd p. It starts right to three bits, and each Newton step doubles that.
pub fn inverse_modulo_word_size(p: u64) -> u64 {
    (0..5).fold(p, |x, _| {
        x.wrapping_mul(2u64.wrapping_sub(p.wrapping_mul(x)))
    })
}
