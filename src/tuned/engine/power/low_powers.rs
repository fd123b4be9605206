//! The sums for every power up to a low m, which are [tried first](crate::job::tiny).
//!
//! The sums `S_j` over `a ≤ k < b` are found in machine words for as long as that works. The rest
//! follow by Pascal's recurrence:
//!
//! ```text
//! b^r − a^r = Σ_(j<r) C(r, j)·S_j
//! ```

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use crate::sum::scaled_words::from_table;
use crate::sum::tiny::exact_in_words;

/// Past this power, or these steps of the recurrence, the [triangle](super::triangle) is quicker.
const HIGHEST_POWER: u32 = 50;
const MOST_STEPS: u32 = 20;

/// It gives up past those limits, on an empty or long range, and on a division that is not exact.
pub fn sums(m: u32, [a, b]: &[BigInt; 2], modulus: Option<&BigUint>) -> Option<Vec<BigInt>> {
    let [from, end] = [a.to_u64()?, b.to_u64()?];
    let to = end.checked_sub(1).filter(|_| m <= HIGHEST_POWER)?;
    let in_words = |power| match modulus {
        Some(q) => from_table(power, q.to_u64()?, from.into(), to.into()).map(BigInt::from),
        None => exact_in_words(power, from, to).map(BigInt::from),
    };
    let mut sums = Vec::with_capacity(m as usize + 1);
    sums.extend((0..=m).map_while(in_words));
    let found = sums.len() as u32;
    if found > m {
        return Some(sums);
    }
    if modulus.is_some() || m + 1 - found > MOST_STEPS {
        return None;
    }

    let [mut a_power, mut b_power] = [a, b].map(|x| x.pow(found));
    let mut term = BigInt::ZERO;
    for r in u64::from(found + 1)..=u64::from(m + 1) {
        a_power *= from;
        b_power *= end;
        let mut last_term = &b_power - &a_power;
        let mut binomial = 1;
        for (j, sum) in (0..).zip(&sums) {
            term.clone_from(sum);
            term *= binomial;
            last_term -= &term;
            binomial = binomial * (r - j) / (j + 1);
        }
        let (sum, remainder) = last_term.div_rem(&r.into());
        sums.push(remainder.is_zero().then_some(sum)?);
    }
    Some(sums)
}
