//! From words to decimal digits.
//!
//! A *limb* is a digit in base 10^12. The number is cut into pieces of a few words, and a table of
//! the powers of 2^64 turns each piece into limbs. Estrin's scheme joins the pieces, with its
//! products done in limbs. Each limb of the result is then twelve decimal digits.

use alloc::{string::String, vec, vec::Vec};
use core::f64::consts::LOG10_2;

use num_bigint::{BigInt, Sign};

use crate::arith::{classical, wide};
use crate::digits::short_digits;
use crate::error::Result;
use crate::job::meter::{Cost, Meter};
use crate::job::prices::{JOB_BITS, NUMBER_BITS};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::long::estrin;
use crate::tuned::arith::ntt::{self, DECIMAL_BASE, Radix};
use crate::tuned::arith::word::horner;
use crate::tuned::prices::{DECIMAL_WORD, VALUE_PASS};

/// Up to this many words are converted by a table.
pub const PIECE_WORDS: usize = 64;

/// The decimal digits in a limb.
const LIMB_DIGITS: usize = 12;

/// A word is worth 64/log2(10^12) limbs, which is just under 1.606.
const LIMBS_PER_1000_WORDS: usize = 1606;

/// The limbs in a number of so many words, or in 2^64 to that power.
const fn limbs_in(words: usize) -> usize {
    words * LIMBS_PER_1000_WORDS / 1000 + 1
}

/// Entry `[t][i]` is limb t of `2^(64·i)`.
static WORD_POWERS: [[u64; PIECE_WORDS + 1]; limbs_in(PIECE_WORDS)] = {
    let mut table = [[0; PIECE_WORDS + 1]; limbs_in(PIECE_WORDS)];
    table[0][0] = 1;
    let mut i = 1;
    while i <= PIECE_WORDS {
        // Each power is 2^64 times the one before it.
        let mut carry = 0u128;
        let mut t = 0;
        while t < limbs_in(i) {
            carry += (table[t][i - 1] as u128) << 64;
            table[t][i] = (carry % DECIMAL_BASE as u128) as u64;
            carry /= DECIMAL_BASE as u128;
            t += 1;
        }
        assert!(carry == 0);
        i += 1;
    }
    table
};

pub(crate) fn digits(x: &BigInt, cx: &mut Context) -> Result<String> {
    if let Some(digits) = short_digits(x) {
        return Ok(digits);
    }
    // The table turns each piece into limbs.
    let words = x.magnitude().to_u64_digits();
    let length = estrin::piece_length(words.len(), PIECE_WORDS);
    let mut pieces = Vec::with_capacity(words.len().div_ceil(length));
    for piece in words.chunks(length) {
        cx.meter.spend(DECIMAL_WORD * piece.len() as f64)?;
        pieces.push(convert_piece(piece));
    }
    drop(words);

    // The pieces are the coefficients of a polynomial in 2^(64·length).
    let rows = &WORD_POWERS[..limbs_in(length)];
    let scale = trimmed(rows.iter().map(|row| row[length] as i64).collect());
    let limbs = estrin::evaluate(pieces, scale, |a, x, b| mul_add(a, x, &b, cx))?;
    spell(x.sign(), &limbs, &mut cx.meter)
}

/// The limbs of `Σ words[i]·2^(64·i)`. A column is below 64·2^64·10^12 < 2^110.
fn convert_piece(words: &[u64]) -> Vec<i64> {
    let mut limbs = vec![0; limbs_in(words.len())];
    let mut carry = 0u128;
    for (t, (limb, powers)) in limbs.iter_mut().zip(&WORD_POWERS).enumerate() {
        // The lower powers have no limb t.
        let first = t * 1000 / LIMBS_PER_1000_WORDS;
        let terms = words[first..].iter().zip(&powers[first..]);
        let column: u128 = terms.map(|(&word, &power)| wide::mul(word, power)).sum();
        (carry, *limb) = div_rem_base(carry + column);
    }
    trimmed(limbs)
}

/// The quotient and remainder of x < 2^110 by 10^12 = 2^12·5^12.
///
/// Two divisions of words are far quicker than one of 128 bits. So x is cut into 63, 35 and 12
/// bits. The lowest part goes straight to the remainder, and the other two are divided by
/// 5^12 < 2^28 as in long division.
fn div_rem_base(x: u128) -> (u128, i64) {
    const FIVES: u64 = DECIMAL_BASE >> 12;
    let high = (x >> 47) as u64;
    let middle = (x as u64 >> 12) & ((1 << 35) - 1);
    let low = x as u64 & ((1 << 12) - 1);
    let rest = (high % FIVES) << 35 | middle;
    let quotient = (u128::from(high / FIVES) << 35) + u128::from(rest / FIVES);
    (quotient, ((rest % FIVES) << 12 | low) as i64)
}

/// `a·x + b`, in limbs. The columns have room for it, so the top one carries nothing.
pub(crate) fn mul_add(a: &[i64], x: &[i64], b: &[i64], cx: &mut Context) -> Result<Vec<i64>> {
    const BASE: i64 = DECIMAL_BASE as i64;

    let (multiplier, meter) = cx.multiplier();
    let mut columns = multiplier.dot(&[[a, x]], Radix::Decimal, 0, meter)?;
    columns.resize(columns.len().max(b.len() + 1), 0);
    for (column, &limb) in columns.iter_mut().zip(b) {
        *column += limb;
    }
    let mut carry = 0;
    meter.strips(columns.len(), VALUE_PASS, |strip| {
        for column in &mut columns[strip] {
            // The carry is within 2^16, so it seldom takes the limb out of range.
            let limb = column.rem_euclid(BASE) + carry;
            carry = column.div_euclid(BASE);
            *column = limb;
            if !(0..BASE).contains(&limb) {
                carry += limb.div_euclid(BASE);
                *column = limb.rem_euclid(BASE);
            }
        }
    })?;
    Ok(trimmed(columns))
}

fn trimmed(mut limbs: Vec<i64>) -> Vec<i64> {
    horner::trim(&mut limbs);
    limbs
}

/// The text of a number in limbs.
fn spell(sign: Sign, limbs: &[i64], meter: &mut Meter) -> Result<String> {
    // Zeros in front leave room for a sign, or stand for the number 0.
    let mut text = Vec::with_capacity(LIMB_DIGITS / 4 * limbs.len() + 1);
    text.push(*b"0000");
    // A digit takes about one operation. The strips are counted from the top limb.
    meter.strips(limbs.len(), LIMB_DIGITS as f64, |strip| {
        let own = &limbs[limbs.len() - strip.end..limbs.len() - strip.start];
        // Groups of four digits are listed first, so that the compiler can spell them in vectors.
        let cut = |x: u64| [x / 100_000_000, x / 10_000 % 10_000, x % 10_000].map(|x| x as u16);
        let groups: Vec<_> = own.iter().rev().flat_map(|&x| cut(x as u64)).collect();
        text.extend(groups.into_iter().map(four_digits));
    })?;
    let mut text = text.into_flattened();
    let mut start = text.iter().position(|&digit| digit != b'0').unwrap_or(3);
    if sign == Sign::Minus {
        start -= 1;
        text[start] = b'-';
    }
    text.drain(..start);
    Ok(String::from_utf8(text).unwrap_or_default())
}

fn four_digits(x: u16) -> [u8; 4] {
    let digit = |unit: u16| u32::from(x / unit % 10) + u32::from(b'0');
    (digit(1000) | digit(100) << 8 | digit(10) << 16 | digit(1) << 24).to_le_bytes()
}

/// Bits of memory for each bit that is printed here: the limbs of two levels, and a byte a digit.
const PRINTING_COPIES: f64 = 2.0 * limbs_in(1000) as f64 / 1000.0 + 8.0 * LOG10_2;

/// The cost of [`digits`] for a number of this many bits.
pub fn digits_cost(bits: f64) -> Cost {
    let piece_bits = 64.0 * PIECE_WORDS as f64;
    let mut work = DECIMAL_WORD * classical::words(bits);
    // Estrin's scheme is priced level by level, from its last product.
    let mut products = 1.0;
    while bits / products > piece_bits {
        work += products * ntt::price(bits / products);
        products *= 2.0;
    }
    let mut memory = PRINTING_COPIES * bits + NUMBER_BITS + JOB_BITS;
    if bits > piece_bits {
        memory += ntt::memory_in(Radix::Decimal, bits);
    }
    Cost { work, memory }
}
