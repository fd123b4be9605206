//! Greatest common divisors and inverses, by Euclid's algorithm as D. H. Lehmer and A. Schönhage
//! speed it up.
//!
//! The steps that shorten two numbers by g bits depend on little more than their top 2g bits. So
//! they are found there, as a matrix, and then applied all at once. Each matrix has determinant ±1,
//! so the gcd is kept even where a step or two is not the one that Euclid would have taken.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::context::{Context, low_bits};
use crate::arith::lanes::Backend;
use crate::arith::word::classical::digits;
use crate::arith::word::logarithm::log2;
use crate::error::Result;
use crate::job::prices::{EUCLID_BIT, EUCLID_PRODUCTS, WORD_PRODUCT};
use crate::target::SMALL;

/// The most bits that one matrix of words takes off.
const WORD_GAIN: u64 = 60;

/// Up to this length, matrices of words are faster than the recursion.
const LEHMER_BITS: u64 = 8192;

/// Bits looked at beyond twice the gain.
const MARGIN: u64 = 8;

/// Two rows. Each is a remainder, and then any cofactors that take the same steps. The first
/// remainder is the larger.
type Rows = [Vec<BigInt>; 2];

impl Context<'_> {
    /// The price of [`gcd`](Self::gcd) or [`inverse`](Self::inverse) on two numbers of this many
    /// bits.
    pub fn euclid_price(backend: Backend, bits: f64) -> f64 {
        let (lehmer, levels) = (
            bits.min(LEHMER_BITS as f64),
            log2(bits / LEHMER_BITS as f64),
        );
        let by_words = bits * EUCLID_BIT + 8.0 * WORD_PRODUCT * digits(bits) * digits(lehmer);
        by_words + levels * EUCLID_PRODUCTS * Self::product_price(backend, bits, bits)
    }

    pub fn gcd(&mut self, a: &BigUint, b: &BigUint) -> Result<BigUint> {
        if let (Some(a), Some(b)) = (a.to_u64(), b.to_u64()) {
            return Ok(a.gcd(&b).into());
        }
        let mut rows = [a.max(b), a.min(b)].map(|x| vec![x.clone().into()]);
        shorten(&mut rows, 0, self)?;
        Ok(rows[0].swap_remove(0).into_parts().1)
    }

    /// `x > 0` as the part that is made of the primes of `a`, and the part that is coprime to `a`.
    pub fn split_by(&mut self, x: &BigUint, a: &BigUint) -> Result<(BigUint, BigUint)> {
        let (mut shared, mut rest, mut common) = (BigUint::ONE, x.clone(), self.gcd(x, a)?);
        while common != BigUint::ONE {
            rest = self
                .divide_exactly(&rest.into(), &common.clone().into())?
                .into_parts()
                .1;
            shared = self.mul(&shared, &common)?;
            common = self.gcd(&rest, &shared)?;
        }
        Ok((shared, rest))
    }

    /// `1/a` in `0..modulus`, if there is one.
    pub fn inverse(&mut self, a: &BigUint, modulus: &BigUint) -> Result<Option<BigUint>> {
        let a = self.div_rem(a, modulus)?.1;
        let mut rows = [
            vec![modulus.clone().into(), BigInt::ZERO],
            vec![a.into(), BigInt::ONE],
        ];
        shorten(&mut rows, 0, self)?;
        (rows[0][0] == BigInt::ONE)
            .then(|| self.residue(&rows[0][1], modulus))
            .transpose()
    }
}

/// Takes steps until the smaller remainder has at most `target` bits.
fn shorten(rows: &mut Rows, target: u64, cx: &mut Context) -> Result<()> {
    let mut stalled = false;
    while rows[1][0].bits() > target {
        let (long, short) = (rows[0][0].bits(), rows[1][0].bits());
        let gain = match long - target {
            gain if long <= LEHMER_BITS => gain.min(WORD_GAIN),
            gain if gain <= long / 5 * 2 => gain,
            _ => long / 4,
        };
        if SMALL || stalled || long - short >= gain {
            divide(rows, cx)?;
        } else {
            step_by_top_bits(rows, gain, cx)?;
        }
        stalled = !stalled && rows[0][0].bits() + rows[1][0].bits() >= long + short;
    }
    Ok(())
}

/// One step of Euclid's own.
fn divide(rows: &mut Rows, cx: &mut Context) -> Result<()> {
    let [larger, smaller] = rows;
    let (quotient, rest) = cx.div_floor(&larger[0], smaller[0].magnitude())?;
    larger[0] = rest.into();
    for (x, y) in larger.iter_mut().zip(smaller.iter()).skip(1) {
        *x -= cx.mul_signed(y, &quotient)?;
    }
    rows.swap(0, 1);
    Ok(())
}

/// Takes about `gain` bits off the remainders.
fn step_by_top_bits(rows: &mut Rows, gain: u64, cx: &mut Context) -> Result<()> {
    let long = rows[0][0].bits();
    let shift = long.saturating_sub(2 * gain + MARGIN);
    let [a, b] = [0, 1].map(|i| &rows[i][0] >> shift);
    let target = long - shift - gain;
    let top = match (a.to_u128(), b.to_u128()) {
        (Some(a), Some(b)) => in_words(a, b, target),
        _ => {
            let mut top = [
                vec![a, BigInt::ONE, BigInt::ZERO],
                vec![b, BigInt::ZERO, BigInt::ONE],
            ];
            shorten(&mut top, target, cx)?;
            top
        }
    };
    for column in 0..rows[0].len() {
        // The top bits of the remainders have had the matrix applied already.
        let [x, y] = [0, 1].map(|i| core::mem::take(&mut rows[i][column]));
        let [x, y] = [x, y].map(|x| {
            if column == 0 {
                low_bits(x.magnitude(), shift).into()
            } else {
                x
            }
        });
        let from_x = [
            cx.mul_signed(&top[0][1], &x)?,
            cx.mul_signed(&top[1][1], &x)?,
        ];
        for ((row, top), from_x) in rows.iter_mut().zip(&top).zip(from_x) {
            row[column] = from_x + cx.mul_signed(&top[2], &y)?;
            if column == 0 {
                row[0] += &top[0] << shift;
            }
        }
    }
    for row in rows.iter_mut().filter(|row| row[0].is_negative()) {
        row.iter_mut().for_each(|x| *x = -core::mem::take(x));
    }
    if rows[0][0] < rows[1][0] {
        rows.swap(0, 1);
    }
    Ok(())
}

/// [`shorten`] with both cofactors. They stay below `a/2^target`, which is at most `2^WORD_GAIN`.
fn in_words(a: u128, b: u128, target: u64) -> Rows {
    let (mut larger, mut smaller) = ((a, 1i128, 0i128), (b, 0, 1));
    while !(smaller.0 >> target).is_zero() {
        let q = larger.0 / smaller.0;
        let next = (
            larger.0 - q * smaller.0,
            larger.1 - q as i128 * smaller.1,
            larger.2 - q as i128 * smaller.2,
        );
        (larger, smaller) = (smaller, next);
    }
    [larger, smaller].map(|(rest, x, y)| vec![rest.into(), x.into(), y.into()])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_num_bigint_on_both_sides_of_each_threshold() {
        let cx = &mut Context::unwatched(Backend::fastest());
        let (threes, sevens) = (
            BigUint::from(3u8).pow(30_000),
            BigUint::from(7u8).pow(20_000),
        );
        // Neighbouring Fibonacci numbers take the most steps.
        let fibonacci = (0..14_000).fold((BigUint::ONE, BigUint::ONE), |(a, b), _| (&a + b, a));
        let lengths = [
            0,
            1,
            60,
            64,
            65,
            127,
            128,
            129,
            700,
            LEHMER_BITS,
            LEHMER_BITS + 1,
            40_000,
        ];
        let pairs = lengths
            .iter()
            .flat_map(|&a| lengths.map(|b| (low_bits(&threes, a), low_bits(&sevens, b) + 1u8)));
        let near = [1u32, 100, 9000].map(|bits| (threes.clone(), &threes + (BigUint::ONE << bits)));
        for (a, b) in pairs
            .chain(near)
            .chain([fibonacci, (threes.clone(), threes.clone())])
        {
            let (gcd, common) = (a.gcd(&b), low_bits(&sevens, 333));
            assert!(
                cx.gcd(&(&a * &common), &(&b * &common)) == Ok(&gcd * common),
                "{} {}",
                a.bits(),
                b.bits()
            );
            match cx.inverse(&a, &b).unwrap() {
                Some(inverse) => assert!(inverse < b && (inverse * &a % &b) == BigUint::ONE % &b),
                None => assert!(gcd != BigUint::ONE),
            }
        }
    }
}
