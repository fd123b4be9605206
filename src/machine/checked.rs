//! Sums in an integer of fixed width, with no step larger than the answer.
//!
//! ```text
//! S_m(n) = Σ_(k=1..m) s(m,k) · (n+1)·n·…·(n+1−k) / (k+1)
//! ```

use num_traits::{PrimInt, checked_pow};

/// Past this power, a sum of more than 2m terms is over 128 bits. Up to it, each Stirling number
/// fits 64.
const LAST_ROW: usize = 25;

/// Past this power, such a sum is over 1024 bits, since `256^128 = 2^1024`.
const LAST_WIDE_ROW: usize = 127;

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

/// `1^power + 2^power + … + n^power` in an integer type of fixed width: `Some` exactly when it fits.
///
/// The type may be a primitive, or any other `PrimInt` of up to 1024 bits, such as ruint's or
/// bnum's. A wider one does not compile; use [`PowerSum`](crate::PowerSum).
///
/// The sum is 0 for n < 1. It never allocates or panics, and uses no floating point. Up to 128 bits
/// it takes at most a few hundred operations, whatever the arguments. A wider type takes up to some
/// thousands, and room on the stack for 128 of its numbers.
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
/// powersum::checked_power_sum(2, bnum::types::U2048::MAX);
/// ```
pub fn checked_power_sum<T: PrimInt>(power: u32, n: T) -> Option<T> {
    const {
        assert!(
            size_of::<T>() <= 128,
            "checked_power_sum takes integers of at most 1024 bits"
        )
    };
    if power == 0 || n <= T::one() {
        return Some(n.max(T::zero()));
    }
    // 2^power outgrows any type long before the power outgrows a usize.
    let m = usize::try_from(power).ok()?;
    let last_row = if is_wide::<T>() {
        LAST_WIDE_ROW
    } else {
        LAST_ROW
    };
    if m <= last_row && n > from_word(2 * m as u64)? {
        by_stirling(m, n)
    } else {
        by_terms(m, n)
    }
}

const fn is_wide<T>() -> bool {
    size_of::<T>() > 16
}

/// `x` as a `T`, if it fits. Not every `PrimInt` has a `NumCast` that works, so it is built from
/// its bits.
#[inline]
fn from_word<T: PrimInt>(x: u64) -> Option<T> {
    let width = T::max_value().count_ones() as usize;
    let is_set = |i: usize| x >> i & 1 == 1;
    if is_wide::<T>() {
        // Each step costs, so it takes only the bits that x has, by Horner's rule.
        let step = |t: T, i| if is_set(i) { t + t + T::one() } else { t + t };
        let length = (u64::BITS - x.leading_zeros()) as usize;
        return Some((0..length).rev().fold(T::zero(), step));
    }
    // These loops are short and their lengths do not depend on x, so for a primitive type they
    // compile to a cast.
    let bit = |i: usize| {
        if i < width && is_set(i) {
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

/// The formula, for n > 2m.
///
/// No term is negative, so none exceeds the answer. Nor does the product of a term's first k
/// factors, since its last factor is over k + 1. That product is the whole of the term before, so
/// only the last term's may be too large.
fn by_stirling<T: PrimInt>(m: usize, n: T) -> Option<T> {
    let mut long_row = None;
    if is_wide::<T>() && m > LAST_ROW {
        fill_row(long_row.insert([T::zero(); LAST_WIDE_ROW + 1]), m)?;
    }
    let stirling = |k: usize| match &long_row {
        Some(row) => Some(row[k]),
        None => from_word(STIRLING[row_start(m) + k - 1]),
    };

    let mut total = T::zero();
    let mut falling = n.checked_add(&T::one())?;
    let mut factor = n;
    let mut divisor = T::one() + T::one();
    for k in 1..m {
        falling = falling.checked_mul(&factor)?;
        let term = divide_exactly(falling, divisor).checked_mul(&stirling(k)?)?;
        total = total.checked_add(&term)?;
        factor = factor - T::one();
        divisor = divisor + T::one();
    }
    // The last term has s(m,m) = 1.
    total.checked_add(&product_over(falling, factor, divisor)?)
}

/// Turns a row of zeros into `s(m,0)` to `s(m,m)`. No entry on the way is above `m^m`, which is
/// below the answer.
fn fill_row<T: PrimInt>(row: &mut [T], m: usize) -> Option<()> {
    row[1] = T::one();
    let mut top = T::one();
    for r in 2..=m {
        top = top + T::one();
        let mut weight = top;
        for k in (2..=r).rev() {
            row[k] = row[k].checked_mul(&weight)?.checked_add(&row[k - 1])?;
            weight = weight - T::one();
        }
    }
    Some(())
}

/// `a·b/d`, which is whole, for `a ≥ d²`. If `a·b` does not fit, then with `a = q·d + r` it is
/// `q·b + r·b/d`. There `r·b < d·b ≤ a·b/d`, so no step is larger than the result.
fn product_over<T: PrimInt>(a: T, b: T, d: T) -> Option<T> {
    if let Some(product) = a.checked_mul(&b) {
        return Some(divide_exactly(product, d));
    }
    let quotient = a / d;
    let rest = (a - quotient * d).checked_mul(&b)?;
    quotient
        .checked_mul(&b)?
        .checked_add(&divide_exactly(rest, d))
}

#[inline]
fn divide_exactly<T: PrimInt>(a: T, d: T) -> T {
    debug_assert!((a % d).is_zero(), "an exact division left a remainder");
    a / d
}
