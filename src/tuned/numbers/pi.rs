//! π in fixed point, from the series of D. V. and G. V. Chudnovsky:
//!
//! ```text
//! 426880·√10005/π = Σ_(k≥0) (A + B·k) · Π_(j=1..k) p_j/q_j
//! p_j = −(6j−5)(2j−1)(6j−1)        q_j = j³·C³/24
//! ```
//!
//! It gives π², which needs no square root.

use num_bigint::{BigInt, BigUint};

use crate::error::Result;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::splitting::split;

const A: u32 = 13_591_409;
const B: u32 = 545_140_134;
const C: u64 = 640_320;

/// Each term of the series adds more than this many bits.
const BITS_PER_TERM: u64 = 47;

/// Terms beyond those that the precision calls for. They outweigh the factor `A + B·k`.
const SPARE_TERMS: u64 = 4;

/// Bits beyond the precision, which take up the errors of truncation.
const GUARD_BITS: u64 = 64;

/// 4π² with this many fractional bits, off by less than 2 units.
///
/// Let P be `bits + 64`. The series is between 2^23 and 2^24. Its terms alternate and shrink, so
/// its tail is under the first term left out, which is a share of under `2^−P`. Dropping the low
/// bits changes q and t by shares of under `2^(1−P)`, and rounding their ratio loses a share of
/// under `2^(24−P)`. The square is thus off by a share of under `2^(27−P)`. As 4π² < 2^6, that is
/// under `2^−31` units. The last shift loses less than one more.
pub fn four_pi_squared(bits: u64, cx: &mut Context) -> Result<BigUint> {
    let indices = 1..bits / BITS_PER_TERM + SPARE_TERMS;
    let ChudnovskyTerms { q, t, .. } = split(indices, cx, &term, &join)?;
    // With the term for k = 0, the series is t/q.
    let t = t + &q * A;

    // Both are longer than their quotient needs, so their low bits are dropped.
    let precision = bits + GUARD_BITS;
    let excess = q.bits().saturating_sub(precision);
    let dividend = q.magnitude() >> excess << precision;
    let (ratio, _) = cx.div_rem(&dividend, &(t.magnitude() >> excess))?;

    let square = cx.mul(&ratio, &ratio)?;
    Ok((square * (4 * 426_880 * 426_880 * 10_005u64)) >> (2 * precision - bits))
}

/// A run of consecutive terms.
struct ChudnovskyTerms {
    /// The product of their `p_j`.
    p: BigInt,
    /// The product of their `q_j`.
    q: BigInt,
    /// `t/q` is their sum, without the factors `p_j/q_j` from before the run.
    t: BigInt,
}

fn term(_: &mut Context, k: u64) -> Result<ChudnovskyTerms> {
    let p = -BigInt::from(6 * k - 5) * (2 * k - 1) * (6 * k - 1);
    let q = BigInt::from(k).pow(3) * (C.pow(3) / 24);
    let t = &p * (BigInt::from(k) * B + A);
    Ok(ChudnovskyTerms { p, q, t })
}

fn join(
    cx: &mut Context,
    left: ChudnovskyTerms,
    right: ChudnovskyTerms,
) -> Result<ChudnovskyTerms> {
    Ok(ChudnovskyTerms {
        t: cx.dot([&left.t, &right.t], [&right.q, &left.p], 1)?,
        q: cx.mul_signed(&left.q, &right.q)?,
        p: cx.mul_signed(&left.p, &right.p)?,
    })
}
