//! The range of the moduli, and the rounding of doubles, which all the back ends share.

/// Moduli lie just below 2 to this power.
pub const MODULUS_BITS: u32 = 49;

/// Every modulus is above this and below `2^MODULUS_BITS`.
pub const MODULUS_FLOOR: u64 = (1 << MODULUS_BITS) - (1 << 39);

/// Adding this and taking it away again rounds any |x| ≤ 2^51 to the nearest integer, because
/// doubles between 2^52 and 2^53 have no fraction.
pub const ROUNDER: f64 = (3u64 << 51) as f64;

/// The integer nearest to x, for |x| ≤ 2^51. Doubles next to [`ROUNDER`] are one apart, and so are
/// their bit patterns.
#[inline(always)]
pub fn nearest_integer(x: f64) -> i64 {
    (x + ROUNDER).to_bits() as i64 - ROUNDER.to_bits() as i64
}

/// An odd multiple of an odd modulus below 2^49, which lies between a third of 2^49 and 2^49.
///
/// Any number below 2^49 is then at most 3p, and so may be a factor in a product. The next odd
/// multiple is at least 2^49, and is at most three times this one.
pub fn padded(modulus: u64) -> u64 {
    let most = ((1 << MODULUS_BITS) - 1) / modulus;
    modulus * ((most - 1) | 1)
}
