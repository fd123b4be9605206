//! Decimal digits, in nearly linear time.
//!
//! Reading evaluates the digits as a polynomial in binary arithmetic. Printing does the reverse: it
//! evaluates the words as a polynomial in base 10^12 arithmetic, and so needs no long division.

pub(crate) mod print;

use alloc::vec::Vec;

use num_bigint::BigUint;

pub(crate) use self::print::{digits, digits_cost};
use super::context::Context;
use super::estrin;
use crate::arith::classical;
use crate::error::Result;

/// num-bigint's quadratic reading is faster up to about this many digits.
const PIECE_DIGITS: usize = 1200;

/// Reading a piece is priced as one product of numbers with so many bits for each digit.
const BITS_PER_DIGIT: f64 = 4.0;

/// The number that these ASCII digits spell in base `radix`.
pub(crate) fn from_digits(digits: &[u8], radix: u32, cx: &mut Context) -> Result<BigUint> {
    // num-bigint reads the pieces, lowest first.
    let length = estrin::piece_length(digits.len(), PIECE_DIGITS);
    let piece_bits = BITS_PER_DIGIT * length as f64;
    let price = classical::product(piece_bits, piece_bits);
    let mut pieces = Vec::with_capacity(digits.len().div_ceil(length));
    for piece in digits.rchunks(length) {
        cx.meter.spend(price)?;
        pieces.push(BigUint::parse_bytes(piece, radix).unwrap_or_default());
    }

    // They are the coefficients of a polynomial in radix^length.
    let scale = if pieces.len() > 1 {
        cx.pow(&radix.into(), length as u64)?
    } else {
        BigUint::ONE
    };
    estrin::evaluate(pieces, scale, |a, x, b| Ok(cx.mul(a, x)? + b))
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    use num_bigint::BigInt;

    use super::print::PIECE_WORDS;
    use super::*;
    use crate::tuned::arith::lanes::Backend;

    #[test]
    fn both_ways_are_right_at_each_change_of_level() {
        let levels = [1, 2, 4, 8].into_iter();
        let twos = levels
            .clone()
            .map(|pieces| BigInt::ONE << (64 * PIECE_WORDS * pieces));
        let tens = levels
            .map(|pieces| PIECE_DIGITS * pieces)
            .chain(0..40)
            .map(|k| BigInt::from(10).pow(k as u32));
        for x in twos
            .chain(tens)
            .flat_map(|edge| [&edge - 1, &edge * 5 / 7, -&edge, edge])
        {
            for backend in Backend::all() {
                let cx = &mut Context::unwatched(backend);
                assert_eq!(digits(&x, cx), Ok(x.to_string()));
                let text = x.magnitude().to_string();
                assert_eq!(
                    from_digits(text.as_bytes(), 10, cx).as_ref(),
                    Ok(x.magnitude())
                );
            }
        }
    }
}
