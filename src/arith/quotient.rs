//! Division with a short quotient, in time linear in the divisor's length.
//!
//! Once a divisor is long, num-bigint divides by the recursion of Burnikel and Ziegler, and runs
//! all of it however short the quotient is. But a short quotient depends on little more than the
//! top bits of the two numbers. So it is estimated from those, and corrected by one product.
//!
//! In decimal, 987654/123999 is estimated as ⌊987/123⌋ = 8. Then 8·123999 = 991992 is too much, so
//! the quotient is 7.

use num_bigint::BigUint;
use num_integer::Integer;

use super::classical::DIGIT_BITS;

/// Up to this length of divisor, num-bigint's division is the schoolbook one, which is linear.
const SCHOOLBOOK_BITS: u64 = 64 * DIGIT_BITS;

/// The estimate pays if it needs a divisor this many times shorter. At half the length, it was
/// measured to be up to a fifth slower than num-bigint.
const LEAST_SHRINKING: u64 = 8;

/// The low bits to drop from `a` and from `d`, so that the quotient of what is left is `⌊a/d⌋` or
/// one more. It is `None` where num-bigint does as well: if `d` is short or is longer than `a`, or
/// if too much of `d` would be kept.
///
/// Let `a` be g bits longer than `d`. Drop s bits from each, to leave A and D, where D has g + 2
/// bits. Write `q = ⌊a/d⌋`.
///
/// - `q·D·2^s ≤ q·d ≤ a` gives `q·D ≤ A`, so `⌊A/D⌋ ≥ q`.
/// - `a/d > A/(D + 1)` gives `A/D − a/d < A/D²`. That is below 1, since `A < 2^(2g+2) ≤ D²`. So
///   `⌊A/D⌋ ≤ q + 1`.
pub fn negligible_bits(a: &BigUint, d: &BigUint) -> Option<u64> {
    if d.bits() <= SCHOOLBOOK_BITS {
        return None;
    }
    let kept = a.bits().checked_sub(d.bits())? + 2;
    (LEAST_SHRINKING * kept <= d.bits()).then(|| d.bits() - kept)
}

/// The quotient and remainder of `a` by `d`, from an estimate of the quotient and its `multiple`
/// of `d`. The result is right for any estimate, and each unit of error takes one pass.
pub fn correct(
    a: &BigUint,
    d: &BigUint,
    estimate: BigUint,
    mut multiple: BigUint,
) -> (BigUint, BigUint) {
    let mut quotient = estimate;
    while multiple > *a {
        multiple -= d;
        quotient -= 1u8;
    }
    let mut remainder = a - multiple;
    while remainder >= *d {
        remainder -= d;
        quotient += 1u8;
    }
    (quotient, remainder)
}

/// The quotient and remainder by `d > 0`, in one step, at the price of
/// [`classical::division`](super::classical::division).
pub fn div_rem(a: &BigUint, d: &BigUint) -> (BigUint, BigUint) {
    let Some(dropped) = negligible_bits(a, d) else {
        return a.div_rem(d);
    };
    let estimate = (a >> dropped) / (d >> dropped);
    let multiple = &estimate * d;
    correct(a, d, estimate, multiple)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The least number of this many bits, the greatest, and two between.
    fn numbers(bits: u64) -> [BigUint; 4] {
        let least = BigUint::ONE << (bits - 1);
        let greatest = (&least << 1u8) - 1u8;
        // Its low bits are all ones, so dropping them loses the most.
        let lossy = &least + (BigUint::ONE << (bits / 2)) - 1u8;
        let between = (&least + &greatest * 2u8) / 3u8;
        [between, lossy, least, greatest]
    }

    #[test]
    fn only_a_long_divisor_and_a_short_quotient_are_estimated() {
        let is_estimated = |a_bits: u64, d_bits: u64| {
            negligible_bits(&numbers(a_bits)[0], &numbers(d_bits)[0]).is_some()
        };
        assert!(!is_estimated(SCHOOLBOOK_BITS + 9, SCHOOLBOOK_BITS));
        assert!(is_estimated(SCHOOLBOOK_BITS + 9, SCHOOLBOOK_BITS + 1));
        assert!(!is_estimated(9999, 10_000));
        assert!(is_estimated(10_000, 10_000));
        assert!(is_estimated(11_248, 10_000));
        assert!(!is_estimated(11_249, 10_000));
    }

    #[test]
    fn the_estimate_is_at_most_one_too_high_on_both_sides_of_each_threshold() {
        for d_bits in [SCHOOLBOOK_BITS, SCHOOLBOOK_BITS + 1, 10_000] {
            for q_bits in [1, 2, 53, 64, 65]
                .into_iter()
                .chain(d_bits / LEAST_SHRINKING - 3..d_bits / LEAST_SHRINKING + 1)
            {
                for d in numbers(d_bits) {
                    for q in numbers(q_bits) {
                        check(&(&q * &d - 1u8), &d);
                        check(&(&q * &d), &d);
                        check(&(&q * &d + &d - 1u8), &d);
                    }
                }
            }
        }
    }

    fn check(a: &BigUint, d: &BigUint) {
        let expected = a.div_rem(d);
        if let Some(dropped) = negligible_bits(a, d) {
            assert!((a >> dropped) / (d >> dropped) - &expected.0 <= BigUint::ONE);
        }
        assert!(div_rem(a, d) == expected);
    }

    #[test]
    fn any_estimate_is_corrected() {
        for estimate in 0..20u32 {
            let multiple = 7 * estimate;
            let result = correct(&66u8.into(), &7u8.into(), estimate.into(), multiple.into());
            assert_eq!(result, (9u8.into(), 3u8.into()));
        }
    }
}
