//! Decimal digits, in nearly linear time.
//!
//! Reading evaluates the digits as a polynomial in binary arithmetic. Printing does the reverse: it
//! evaluates the words as a polynomial in base 10^12 arithmetic, and so needs no long division.

mod print;

use alloc::vec::Vec;

use num_bigint::BigUint;

#[cfg(any(test, feature = "__internals"))]
pub use self::print::to_decimal_on;
pub(crate) use self::print::{digits, digits_cost};
pub use self::print::{to_decimal, to_decimal_with};
use super::context::Context;
use super::estrin;
use crate::arith::word::classical;
use crate::error::Result;

/// num-bigint's quadratic reading is faster up to about this many digits.
const PIECE_DIGITS: usize = 1200;

/// The number that these ASCII digits spell in base `radix`.
pub(crate) fn from_digits(digits: &[u8], radix: u32, cx: &mut Context) -> Result<BigUint> {
    let length = estrin::piece_length(digits.len(), PIECE_DIGITS);
    let price = classical::product(4.0 * length as f64, 4.0 * length as f64);
    let read = |piece| {
        cx.meter
            .spend(price)
            .map(|()| BigUint::parse_bytes(piece, radix).unwrap_or_default())
    };
    let pieces = digits
        .rchunks(length)
        .map(read)
        .collect::<Result<Vec<BigUint>>>()?;
    let scale = if pieces.len() > 1 {
        cx.pow(&radix.into(), length as u64)?
    } else {
        BigUint::ONE
    };
    let mul = |a: &BigUint, b: &BigUint| match radix.is_power_of_two() {
        true => cx
            .meter
            .spend(classical::pass(2.0 * b.bits() as f64))
            .map(|()| a << (b.bits() - 1)),
        false => cx.mul(a, b),
    };
    Ok(estrin::evaluate(pieces, scale, mul, |a, b| a + b)?.unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    use num_bigint::BigInt;

    use super::print::PIECE_WORDS;
    use super::*;
    use crate::arith::lanes::Backend;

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
                assert_eq!(to_decimal_on(backend, &x), x.to_string());
                let digits = x.magnitude().to_string();
                assert_eq!(
                    from_digits(digits.as_bytes(), 10, &mut Context::unwatched(backend)).as_ref(),
                    Ok(x.magnitude())
                );
            }
        }
    }
}
