//! From words to decimal digits.

use alloc::{string::String, vec, vec::Vec};
use core::convert::Infallible;

use num_bigint::{BigInt, Sign};

use crate::arith::lanes::Backend;
use crate::arith::ntt::{self, DECIMAL_BASE, Radix};
use crate::arith::{estrin, horner};

/// Up to this many words are converted by a table.
pub const PIECE_WORDS: usize = 64;

/// The limbs in a number of so many words, or in 2^64 to that power: 64/log2(10^12) < 1.606.
const fn limbs_in(words: usize) -> usize {
    words * 1606 / 1000 + 1
}

/// Entry `[t][i]` is limb t of `2^(64·i)`.
static WORD_POWERS: [[u64; PIECE_WORDS + 1]; limbs_in(PIECE_WORDS)] = {
    let (mut table, mut i) = ([[0; PIECE_WORDS + 1]; limbs_in(PIECE_WORDS)], 1);
    table[0][0] = 1;
    while i <= PIECE_WORDS {
        let (mut carry, mut t) = (0u128, 0);
        while t < limbs_in(i) {
            carry += (table[t][i - 1] as u128) << 64;
            (table[t][i], carry) = ((carry % DECIMAL_BASE as u128) as u64, carry / DECIMAL_BASE as u128);
            t += 1;
        }
        assert!(carry == 0);
        i += 1;
    }
    table
};

/// The decimal digits of `x`, as `x.to_string()` gives them, in time nearly linear in their number.
///
/// ```
/// let sum = powersum::power_sum(1000, 1_000_000)?;
/// assert_eq!(powersum::to_decimal(&sum), sum.to_string());
/// # Ok::<(), powersum::Error>(())
/// ```
pub fn to_decimal(x: &BigInt) -> String {
    to_decimal_on(Backend::fastest(), x)
}

pub fn to_decimal_on(backend: Backend, x: &BigInt) -> String {
    let words = x.magnitude().to_u64_digits();
    let length = estrin::piece_length(words.len(), PIECE_WORDS);
    let pieces = words.chunks(length).map(convert_piece).collect();
    let scale = WORD_POWERS[..limbs_in(length)].iter().map(|limb| limb[length]).collect();
    let mut multiplier = None;
    let mul = |a: &Vec<u64>, b: &Vec<u64>| {
        let multiplier = multiplier.get_or_insert_with(|| ntt::multiplier(backend));
        Ok::<_, Infallible>(trimmed(multiplier.mul(a, b, Radix::Decimal)))
    };
    let Ok(limbs) = estrin::evaluate(pieces, trimmed(scale), mul, add);
    spell(x.sign(), &limbs.unwrap_or_default())
}

/// A column is below 64·2^64·10^12 < 2^110.
fn convert_piece(words: &[u64]) -> Vec<u64> {
    let mut carry = 0u128;
    let limbs = WORD_POWERS[..limbs_in(words.len())].iter().enumerate().map(|(t, powers)| {
        // The lower powers have no limb t.
        let first = t * 1000 / 1606;
        carry +=
            words[first..].iter().zip(&powers[first..]).map(|(&w, &p)| u128::from(w) * u128::from(p)).sum::<u128>();
        let limb = (carry % u128::from(DECIMAL_BASE)) as u64;
        carry /= u128::from(DECIMAL_BASE);
        limb
    });
    trimmed(limbs.collect())
}

fn add(a: Vec<u64>, b: Vec<u64>) -> Vec<u64> {
    let (mut sum, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
    let mut carry = 0;
    for (i, limb) in sum.iter_mut().enumerate() {
        if i >= short.len() && carry == 0 {
            break;
        }
        *limb += short.get(i).unwrap_or(&0) + carry;
        carry = u64::from(*limb >= DECIMAL_BASE);
        *limb -= carry * DECIMAL_BASE;
    }
    sum.extend((carry > 0).then_some(carry));
    sum
}

fn trimmed(mut limbs: Vec<u64>) -> Vec<u64> {
    horner::trim(&mut limbs);
    limbs
}

fn spell(sign: Sign, limbs: &[u64]) -> String {
    // One zero in front leaves room for a sign, or stands for the number 0.
    let mut text = vec![b'0'; 12 * limbs.len() + 1];
    for (digits, &limb) in text.as_rchunks_mut::<12>().1.iter_mut().rev().zip(limbs) {
        let groups = [limb / 100_000_000, limb / 10_000 % 10_000, limb % 10_000].map(|group| group as u16);
        for (digits, g) in digits.as_chunks_mut::<4>().0.iter_mut().zip(groups) {
            *digits = [g / 1000, g / 100 % 10, g / 10 % 10, g % 10].map(|digit| b'0' + digit as u8);
        }
    }
    let mut start = text.iter().position(|&digit| digit != b'0').unwrap_or(0);
    if sign == Sign::Minus {
        start -= 1;
        text[start] = b'-';
    }
    text.drain(..start);
    String::from_utf8(text).unwrap_or_default()
}
