//! Sums in machine integers, with no step larger than the answer.

use num_traits::{PrimInt, checked_pow};

/// Past this power, a sum of more than 2m terms is over 128 bits, and a Stirling number over 64.
const LAST_ROW: usize = 25;

/// Stirling numbers of the second kind: `s(m,k) = k·s(m−1,k) + s(m−1,k−1)`.
///
/// Row m begins at `m·(m−1)/2`, with k = 1.
static STIRLING: [u64; LAST_ROW * (LAST_ROW + 1) / 2] = {
    let (mut s, mut m, mut k) = ([1; LAST_ROW * (LAST_ROW + 1) / 2], 3, 2);
    while m <= LAST_ROW {
        let i = m * (m - 1) / 2 + k - 1;
        s[i] = k as u64 * s[i - (m - 1)] + s[i - m];
        (m, k) = if k + 1 < m { (m, k + 1) } else { (m + 1, 2) };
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
    if m <= LAST_ROW && n > small(2 * m as u64)? {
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
fn small<T: PrimInt>(x: u64) -> Option<T> {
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

/// From the largest term down, so that an overflow comes at once.
fn by_terms<T: PrimInt>(m: usize, n: T) -> Option<T> {
    let (mut k, mut total) = (n, T::zero());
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
    let (mut total, mut falling) = (T::zero(), T::one());
    let (mut factor, mut divisor) = (n.checked_add(&T::one())?, T::one());
    for &s in &STIRLING[m * (m - 1) / 2..][..m] {
        falling = falling.checked_mul(&factor)?;
        (factor, divisor) = (factor - T::one(), divisor + T::one());
        let quotient = falling / divisor;
        let rest = (falling - quotient * divisor).checked_mul(&factor)?;
        debug_assert!(
            (rest % divisor).is_zero(),
            "an exact division left a remainder"
        );
        let term = quotient
            .checked_mul(&factor)?
            .checked_add(&(rest / divisor))?;
        total = total.checked_add(&term.checked_mul(&small(s)?)?)?;
    }
    Some(total)
}
