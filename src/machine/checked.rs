//! Sums in machine integers, with no step larger than the answer.

use num_traits::{PrimInt, checked_pow};

/// Past this power, a sum of more than 2m terms is over 128 bits, and a Stirling number over 64.
const LAST_ROW: usize = 25;

/// Where `s(m,1)` is in [`STIRLING`]. Row m has the m entries from there on.
#[inline]
const fn row_start(m: usize) -> usize {
    m * (m - 1) / 2
}

/// Stirling numbers of the second kind: `s(m,k) = k·s(m−1,k) + s(m−1,k−1)`.
static STIRLING: [u64; row_start(LAST_ROW + 1)] = {
    // The first and last entry of every row are 1.
    let mut s = [1; row_start(LAST_ROW + 1)];
    let mut m = 3;
    while m <= LAST_ROW {
        let mut k = 2;
        while k < m {
            let above = row_start(m - 1) + k - 1;
            s[row_start(m) + k - 1] = k as u64 * s[above] + s[above - 1];
            k += 1;
        }
        m += 1;
    }
    s
};

/// `1^power + 2^power + … + n^power` in any primitive integer type: `Some` exactly when it fits.
///
/// It is 0 for n < 1. It never allocates or panics, and takes at most a few hundred operations
/// whatever the arguments. Another `PrimInt` of over 128 bits does not compile; use
/// [`PowerSum`](crate::PowerSum).
///
/// ```
/// use powersum::checked_power_sum;
///
/// assert_eq!(checked_power_sum(9, 107u128), Some(20603628525008761668));
/// assert_eq!(checked_power_sum(9, 107u64), None);
/// // n(n+1)(2n+1) would not fit.
/// assert_eq!(checked_power_sum(2, 1024i32), Some(358438400));
/// ```
///
/// ```compile_fail,E0080
/// powersum::checked_power_sum(26, bnum::types::U256::MAX);
/// ```
pub fn checked_power_sum<T: PrimInt>(power: u32, n: T) -> Option<T> {
    const {
        assert!(
            size_of::<T>() <= 16,
            "checked_power_sum takes integers of at most 128 bits"
        )
    };
    if power == 0 || n <= T::one() {
        return Some(n.max(T::zero()));
    }
    // 2^power outgrows any type long before the power outgrows a usize.
    let m = usize::try_from(power).ok()?;
    if m <= LAST_ROW && n > from_word(2 * m as u64)? {
        by_stirling(m, n)
    } else {
        by_terms(m, n)
    }
}

/// `x` as a `T`, if it fits. Not every `PrimInt` has a `NumCast` that works, so it is built from
/// its bits.
///
/// The loops are short and their lengths do not depend on `x`, so for a primitive type they compile
/// to a cast.
#[inline]
fn from_word<T: PrimInt>(x: u64) -> Option<T> {
    let width = T::max_value().count_ones() as usize;
    let bit = |i: usize| {
        if i < width && x >> i & 1 == 1 {
            T::one() << i
        } else {
            T::zero()
        }
    };
    let byte = |j: usize| (0..8).fold(T::zero(), |t, i| t | bit(8 * j + i));
    (width >= 64 || x >> width == 0).then(|| (0..8).fold(T::zero(), |t, j| t | byte(j)))
}

/// Adds the terms from the largest down, so that an overflow comes at once.
fn by_terms<T: PrimInt>(m: usize, n: T) -> Option<T> {
    let mut k = n;
    let mut total = T::zero();
    while k > T::zero() {
        total = total.checked_add(&checked_pow(k, m)?)?;
        k = k - T::one();
    }
    Some(total)
}

/// `Σ_(k=1..m) s(m,k) · (n+1)·n·…·(n+1−k) / (k+1)`, for n > 2m.
///
/// No term is negative, so none exceeds the answer. Nor does the product of a term's first k
/// factors, since its last factor is over k + 1. The quotient is taken in two parts, each no larger
/// than it, and the one product in between is at most k·n.
fn by_stirling<T: PrimInt>(m: usize, n: T) -> Option<T> {
    let mut total = T::zero();
    let mut falling = T::one();
    let mut factor = n.checked_add(&T::one())?;
    let mut divisor = T::one();
    for &s in &STIRLING[row_start(m)..][..m] {
        // For the term k, `falling` has the first k factors, and `factor` becomes the last one.
        falling = falling.checked_mul(&factor)?;
        factor = factor - T::one();
        divisor = divisor + T::one();

        // The product falling·factor may not fit, so the division by k + 1 comes first.
        let quotient = falling / divisor;
        let rest = (falling - quotient * divisor).checked_mul(&factor)?;
        debug_assert!(
            (rest % divisor).is_zero(),
            "an exact division left a remainder"
        );
        let term = quotient
            .checked_mul(&factor)?
            .checked_add(&(rest / divisor))?;
        total = total.checked_add(&term.checked_mul(&from_word(s)?)?)?;
    }
    Some(total)
}
