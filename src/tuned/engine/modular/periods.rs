//! Taking the whole periods out of a sum of `k^m` modulo q, for m ≥ 1.
//!
//! The terms repeat with the period q, so any q consecutive terms sum to `S_m(q)`, which has a
//! [closed form](period_sum). The polynomial `S_m` serves for bounds of either sign, so a range is
//! `S_m(to) − S_m(from − 1)`. What a bound leaves of a period is taken from its nearer end, since
//! `(q − k)^m ≡ (−1)^m·k^m`:
//!
//! ```text
//! S_m(c·q + s) ≡ c·S_m(q) + S_m(s)        S_m(s) ≡ S_m(q) − (−1)^m·S_m(q − 1 − s)
//! ```
//!
//! For example, modulo 7, `S_2(26) ≡ 3·S_2(7) + S_2(5) ≡ 4·S_2(7) − S_2(1)`. A period sums to 0, so
//! that is −1, and indeed `S_2(26) = 6201 = 7·886 − 1`.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};

use super::part::{CoprimePart, PrimePower};
use crate::error::Result;
use crate::tuned::arith::long::context::Context;

/// A sum over a range, written as whole periods and at most two runs of terms.
#[derive(Clone)]
pub struct ReducedRange {
    /// What the whole periods sum to.
    pub periods_sum: BigInt,
    /// Every run begins at the base after this one.
    pub start: BigInt,
    /// The shorter run comes first.
    pub runs: Vec<SignedRun>,
}

/// So many consecutive terms, whose sum is added or subtracted.
#[derive(Clone)]
pub struct SignedRun {
    pub length: BigInt,
    pub is_subtracted: bool,
}

impl SignedRun {
    /// `x`, with the sign of the run.
    pub fn signed(&self, x: BigUint) -> BigInt {
        let x = BigInt::from(x);
        if self.is_subtracted { -x } else { x }
    }

    /// The run that is left when `S_m(s)` is written as `S_m(q) − (−1)^m·S_m(q − 1 − s)`.
    fn mirrored(self, q: &BigUint, m: &BigUint) -> Self {
        let changes_sign = !m.bit(0);
        Self {
            length: BigInt::from(q - 1u8 - self.length.magnitude()),
            is_subtracted: self.is_subtracted != changes_sign,
        }
    }
}

impl ReducedRange {
    /// The range as it is given: one run, and no periods.
    pub fn unreduced(from: &BigInt, to: &BigInt) -> Self {
        let run = SignedRun {
            length: to - from + 1u8,
            is_subtracted: false,
        };
        Self {
            periods_sum: BigInt::ZERO,
            start: from - 1u8,
            runs: vec![run],
        }
    }

    /// Reduces each bound to a run that begins at the base 1, and is under half a period long.
    pub(crate) fn by_bounds(
        m: &BigUint,
        from: &BigInt,
        to: &BigInt,
        q: &BigUint,
        period_sum: &BigUint,
        cx: &mut Context,
    ) -> Result<Self> {
        let mut periods_sum = BigInt::ZERO;
        let mut runs = Vec::new();
        for (bound, is_subtracted) in [(to.clone(), false), (from - 1u8, true)] {
            let (periods, rest) = cx.div_floor(&bound, q)?;
            let is_far = &rest * 2u8 >= *q;
            let run = SignedRun {
                length: rest.into(),
                is_subtracted,
            };

            // A long run is one more whole period, less a short run.
            let periods = cx.residue(&(periods + u8::from(is_far)), q)?;
            periods_sum += run.signed(cx.mul(&periods, period_sum)?);
            let run = if is_far { run.mirrored(q, m) } else { run };
            if !run.length.is_zero() {
                runs.push(run);
            }
        }
        if runs.len() == 2 && runs[0].length > runs[1].length {
            runs.swap(0, 1);
        }
        Ok(Self {
            periods_sum,
            start: BigInt::ZERO,
            runs,
        })
    }

    /// Rounds the number of terms to the nearest multiple of q. That leaves one run: the first few
    /// terms of the range if it was rounded down, or the few before it if it was rounded up.
    pub(crate) fn by_length(
        from: &BigInt,
        to: &BigInt,
        q: &BigUint,
        period_sum: &BigUint,
        cx: &mut Context,
    ) -> Result<Self> {
        let (periods, excess) = cx.nearest_multiple(&(to - from + 1u8), q)?;
        let periods = cx.residue(&periods, q)?;
        let run = SignedRun {
            length: excess.abs(),
            is_subtracted: excess.is_negative(),
        };
        Ok(Self {
            periods_sum: cx.mul(&periods, period_sum)?.into(),
            start: excess.min(BigInt::ZERO) + from - 1u8,
            runs: vec![run],
        })
    }

    /// The length of the longest run, if there is one.
    pub fn longest_run(&self) -> Option<&BigInt> {
        self.runs.last().map(|run| &run.length)
    }
}

/// `S_m(q)` modulo the part q.
///
/// For `q = p^e` with p odd, it is `−q/p` if p − 1 divides m, and otherwise 0. For p = 2 it is q/2
/// if e = 1, m = 1 or m is even, and otherwise 0. So it is 0 wherever every prime is above m + 1,
/// as in a part whose primes are not known.
pub(crate) fn period_sum(m: &BigUint, part: &CoprimePart, cx: &mut Context) -> Result<BigUint> {
    let Some(PrimePower { p, e }) = &part.prime else {
        return Ok(BigUint::ZERO);
    };
    let is_nonzero = if u8::try_from(p) == Ok(2) {
        *e == 1 || m.bits() == 1 || !m.bit(0)
    } else {
        let (_, remainder) = cx.div_rem(m, &(p - 1u8))?;
        remainder.is_zero()
    };
    if !is_nonzero {
        return Ok(BigUint::ZERO);
    }
    let (q_over_p, _) = cx.div_rem(&part.modulus, p)?;
    Ok(&part.modulus - q_over_p)
}
