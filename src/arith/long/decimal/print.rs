//! From words to decimal digits.

use alloc::{string::String, vec::Vec};

use num_bigint::{BigInt, Sign};

use crate::arith::lanes::Backend;
use crate::arith::long::context::Context;
use crate::arith::long::estrin;
use crate::arith::ntt::{self, DECIMAL_BASE, Radix};
use crate::arith::word::{classical, horner, wide};
use crate::error::Result;
use crate::job::meter::{Cost, Meter};
use crate::job::options::Options;
use crate::job::prices::{DECIMAL_WORD, JOB_BITS, NUMBER_BITS};
use crate::target::SMALL;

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
            (table[t][i], carry) = (
                (carry % DECIMAL_BASE as u128) as u64,
                carry / DECIMAL_BASE as u128,
            );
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

/// [`to_decimal`] with limits, progress and cancellation.
///
/// # Errors
///
/// A refusal or a cancellation.
///
/// ```
/// use powersum::{Error, Options, to_decimal_with};
///
/// let sum = powersum::power_sum(2, 10)?;
/// assert_eq!(to_decimal_with(&sum, &Options::new())?, "385");
/// assert_eq!(to_decimal_with(&sum, &Options::new().cancel_when(&|| true)), Err(Error::Cancelled));
/// # Ok::<(), Error>(())
/// ```
pub fn to_decimal_with(x: &BigInt, options: &Options) -> Result<String> {
    Context::run(
        options,
        digits_cost(x.bits() as f64, Backend::fastest()),
        |cx| digits(x, cx),
    )
}

pub fn to_decimal_on(backend: Backend, x: &BigInt) -> String {
    // Nothing can stop a job that nobody watches.
    digits(x, &mut Context::unwatched(backend)).unwrap_or_default()
}

pub(crate) fn digits(x: &BigInt, cx: &mut Context) -> Result<String> {
    if SMALL {
        return cx
            .meter
            .advance(digits_cost(x.bits() as f64, cx.backend).work)
            .map(|()| x.to_str_radix(10));
    }
    let words = x.magnitude().to_u64_digits();
    let length = estrin::piece_length(words.len(), PIECE_WORDS);
    let convert = |piece: &[u64]| {
        cx.meter
            .spend(DECIMAL_WORD * piece.len() as f64)
            .map(|()| convert_piece(piece))
    };
    let pieces = words.chunks(length).map(convert).collect::<Result<_>>()?;
    drop(words);
    let scale = WORD_POWERS[..limbs_in(length)]
        .iter()
        .map(|limb| limb[length])
        .collect();
    let mul = |a: &Vec<u64>, b: &Vec<u64>| {
        let (multiplier, meter) = cx.multiplier();
        multiplier.mul(a, b, Radix::Decimal, 0, meter).map(trimmed)
    };
    let limbs = estrin::evaluate(pieces, trimmed(scale), mul, add)?;
    spell(x.sign(), &limbs.unwrap_or_default(), &mut cx.meter)
}

/// The cost of [`digits`] for a number of this many bits.
pub fn digits_cost(bits: f64, backend: Backend) -> Cost {
    if SMALL {
        return Cost {
            work: classical::division(bits / 2.0, bits),
            memory: 12.0 * bits + NUMBER_BITS + JOB_BITS,
        };
    }
    let (words, piece) = (classical::words(bits), 64.0 * PIECE_WORDS as f64);
    let (mut work, mut products) = (DECIMAL_WORD * words, 1.0);
    while bits / products > piece {
        work += products * ntt::price(bits / products, backend);
        products *= 2.0;
    }
    // The limbs of two levels, and a byte for each digit.
    let own = (2.0 * limbs_in(1000) as f64 / 1000.0 + 8.0 * core::f64::consts::LOG10_2) * bits
        + NUMBER_BITS
        + JOB_BITS;
    Cost {
        work,
        memory: own
            + if bits > piece {
                ntt::memory_in(Radix::Decimal, bits)
            } else {
                0.0
            },
    }
}

/// A column is below 64·2^64·10^12 < 2^110.
fn convert_piece(words: &[u64]) -> Vec<u64> {
    let mut carry = 0u128;
    let limbs = WORD_POWERS[..limbs_in(words.len())]
        .iter()
        .enumerate()
        .map(|(t, powers)| {
            // The lower powers have no limb t.
            let first = t * 1000 / 1606;
            carry += words[first..]
                .iter()
                .zip(&powers[first..])
                .map(|(&w, &p)| wide::mul(w, p))
                .sum::<u128>();
            let limb;
            (carry, limb) = div_rem_base(carry);
            limb
        });
    trimmed(limbs.collect())
}

/// For x below 2^110. The base is 2^12·5^12, and two divisions of words are far quicker than one of
/// 128 bits.
fn div_rem_base(x: u128) -> (u128, u64) {
    let (odd, high) = (DECIMAL_BASE >> 12, (x >> 47) as u64);
    let low = (high % odd) << 35 | (x as u64 >> 12) & ((1 << 35) - 1);
    let quotient = (u128::from(high / odd) << 35) + u128::from(low / odd);
    (quotient, (low % odd) << 12 | x as u64 & 0xfff)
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

fn spell(sign: Sign, limbs: &[u64], meter: &mut Meter) -> Result<String> {
    // One zero in front leaves room for a sign, or stands for the number 0.
    let mut text = Vec::with_capacity(12 * limbs.len() + 1);
    text.push(b'0');
    meter.strips(limbs.len(), 12.0, |strip| {
        for &limb in limbs[limbs.len() - strip.end..limbs.len() - strip.start]
            .iter()
            .rev()
        {
            let groups = [limb / 100_000_000, limb / 10_000 % 10_000, limb % 10_000]
                .map(|group| group as u16);
            let digits = groups.map(|g| {
                [g / 1000, g / 100 % 10, g / 10 % 10, g % 10].map(|digit| b'0' + digit as u8)
            });
            text.extend_from_slice(digits.as_flattened());
        }
    })?;
    let mut start = text.iter().position(|&digit| digit != b'0').unwrap_or(0);
    if sign == Sign::Minus {
        start -= 1;
        text[start] = b'-';
    }
    text.drain(..start);
    Ok(String::from_utf8(text).unwrap_or_default())
}
