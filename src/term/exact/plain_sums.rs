//! Powers of a progression that reduce to plain sums. The even x from a to b give
//! `2^m·Σ y^m`, over y from a/2 to b/2. So
//!
//! ```text
//! the odd x          =  all − the even x
//! Σ (−1)^x·x^m       =  2·the even x − all
//! ```

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::term::value::range::Interval;
use crate::tuned::engine::sequence::polynomial_tree::Linear;

/// `±2^shift·(from^m + … + to^m)`.
pub struct PlainSum {
    pub from: BigInt,
    pub to: BigInt,
    pub shift: u64,
    pub is_negated: bool,
}

/// The plain sums that add up to that of `base^m` over the interval, with signs that alternate from
/// a first + if asked.
pub fn plain_sums(
    base: &Linear,
    m: &BigUint,
    alternates: bool,
    interval: &Interval,
) -> Option<Vec<PlainSum>> {
    let slope = base.slope.to_u8()?;
    let [from, to] = interval.ends().map(|t| t * slope + &base.offset);
    let all = |is_negated| PlainSum {
        from: from.clone(),
        to: to.clone(),
        shift: 0,
        is_negated,
    };
    let even = |doublings: u64, is_negated| {
        Some(PlainSum {
            from: (&from + 1u8) >> 1u8,
            to: &to >> 1u8,
            shift: u64::from(m.to_u32()?) + doublings,
            is_negated,
        })
    };
    match (slope, alternates) {
        (1, false) => Some(vec![all(false)]),
        (1, true) => Some(vec![all(from.is_even()), even(1, from.is_odd())?]),
        (2, false) if from.is_odd() => Some(vec![all(false), even(0, true)?]),
        _ => None,
    }
}
