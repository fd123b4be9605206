//! `checked_power_sum`, and the wrapping sums.

use num_traits::PrimInt;
use powersum::{BigInt, Method, Options, Sum, checked_power_sum, power_sum};
use powersum::{wrapping_power_sum_u32, wrapping_power_sum_u64, wrapping_power_sum_u128};

use crate::common::{Long, UpTo, check, naive};

/// Every n of a narrow type, against a running total.
fn exhaustively<T: PrimInt + std::fmt::Debug>() {
    let (min, max) = (
        T::min_value().to_i64().unwrap(),
        T::max_value().to_i64().unwrap(),
    );
    for m in (0..=30).chain([1000, u32::MAX]) {
        let mut total = Some(0i64);
        for n in min..=max {
            if n > 0 {
                total = total
                    .zip(n.checked_pow(m))
                    .and_then(|(total, term)| total.checked_add(term));
            }
            assert_eq!(
                checked_power_sum(m, T::from(n).unwrap()),
                total.and_then(T::from),
                "{m} {n}"
            );
        }
    }
}

#[test]
fn eight_and_sixteen_bits_exhaustively() {
    exhaustively::<u8>();
    exhaustively::<i8>();
    exhaustively::<u16>();
    exhaustively::<i16>();
}

/// For each power, the first few n, the last that fits, and the first that does not.
fn at_the_edge<T: PrimInt + Into<BigInt>>() {
    let max: BigInt = T::max_value().into();
    for m in 0..=130 {
        // A named method, since the automatic one calls the function under test.
        let exact = |n: T| {
            Sum::new(m, BigInt::ONE..=n.into())
                .method(Method::Lagrange)
                .compute(&Options::new())
                .unwrap()
        };
        let bits = (0..max.bits() as usize)
            .rev()
            .filter(|&bit| bit * m as usize <= 128);
        let last = bits.fold(T::zero(), |n, bit| {
            Some(n | T::one() << bit)
                .filter(|&n| exact(n) <= max)
                .unwrap_or(n)
        });
        let small = (0..=2 * m.min(26) + 2)
            .filter_map(T::from)
            .filter(|&n| n < last);
        for n in small.chain([last]) {
            assert_eq!(
                checked_power_sum(m, n).map(Into::into),
                Some(exact(n)),
                "{m} {}",
                n.into()
            );
        }
        if m > 0 {
            assert!(exact(last + T::one()) > max);
            assert!(checked_power_sum(m, last + T::one()).is_none(), "{m}");
            assert!(checked_power_sum(m, T::max_value()).is_none(), "{m}");
        }
        assert!(checked_power_sum(m, T::min_value()) == Some(T::zero()));
    }
}

#[test]
fn wider_types_at_the_last_n_that_fits() {
    at_the_edge::<u32>();
    at_the_edge::<i32>();
    at_the_edge::<u64>();
    at_the_edge::<i64>();
    at_the_edge::<u128>();
    at_the_edge::<i128>();
    at_the_edge::<usize>();
    at_the_edge::<isize>();
}

#[test]
fn a_huge_power_is_answered() {
    assert_eq!(
        [0, 1, 2, u128::MAX].map(|n| checked_power_sum(u32::MAX, n)),
        [Some(0), Some(1), None, None]
    );
}

#[test]
fn a_type_whose_casts_panic_agrees_with_the_primitives() {
    fn agrees<T: PrimInt + std::str::FromStr + ToString, P: PrimInt + ToString>() {
        for (m, n) in (0..=30).flat_map(|m| [0, 1, 2, 51, 107, 1_000_000, i64::MAX].map(|n| (m, n)))
        {
            let found = checked_power_sum::<T>(m, n.to_string().parse().ok().unwrap())
                .map(|sum| sum.to_string());
            assert_eq!(
                found,
                checked_power_sum(m, P::from(n).unwrap()).map(|sum| sum.to_string()),
                "{m} {n}"
            );
        }
    }
    agrees::<bnum::types::U128, u128>();
    agrees::<bnum::types::I128, i128>();
}

/// For every power, the last n that fits, the first that does not, and both sides of n = 2m, where
/// the formula takes over from the terms.
fn at_the_wide_edge<T: PrimInt + std::str::FromStr + ToString>() {
    let widen = |x: T| x.to_string().parse::<BigInt>().unwrap();
    let max = widen(T::max_value());
    for m in 1..=max.bits() as u32 + 1 {
        let exact = |n: &BigInt| power_sum(m, n.clone()).unwrap();
        // The sum is between n^(m+1)/(m+1) and (n+1)^(m+1)/(m+1).
        let mut last = (&max * (m + 1)).nth_root(m + 1);
        if exact(&last) > max {
            last -= 1;
        }
        assert!(exact(&last) <= max && exact(&(&last + 1)) > max);

        for n in [&last + 1, last, (2 * m).into(), (2 * m + 1).into()] {
            let found = checked_power_sum::<T>(m, n.to_string().parse().ok().unwrap());
            let fits = |sum: &BigInt| *sum <= max;
            let is_near = n.bits() * u64::from(m) <= 2 * max.bits() + 2;
            let expected = is_near.then(|| exact(&n)).filter(fits);
            assert_eq!(found.map(widen), expected, "{m} {n}");
        }
        assert!(checked_power_sum(m, T::max_value()).is_none(), "{m}");
    }
}

#[test]
fn wide_types_at_the_last_n_that_fits() {
    at_the_wide_edge::<ruint::aliases::U256>();
    at_the_wide_edge::<ruint::aliases::U512>();
    at_the_wide_edge::<ruint::aliases::U1024>();
    at_the_wide_edge::<ruint::aliases::U160>();
    at_the_wide_edge::<ruint::Uint<100, 2>>();
    at_the_wide_edge::<bnum::types::U256>();
    at_the_wide_edge::<bnum::types::I256>();
    at_the_wide_edge::<bnum::types::U512>();
}

#[test]
fn a_wide_sum_is_the_naive_one() {
    fn property(UpTo(m): UpTo<60>, UpTo(n): UpTo<500>) -> bool {
        let expected = Some(naive(m, 1, n)).filter(|sum| sum.bits() <= 256);
        let found = checked_power_sum(m, ruint::aliases::U256::from(n));
        found.map(|sum| sum.to_string()) == expected.map(|sum| sum.to_string())
    }
    check(property as fn(_, _) -> bool);
}

#[test]
fn a_wrapping_sum_is_the_wrapping_loop() {
    fn property(UpTo(m): UpTo<{ u32::MAX / 2 }>, UpTo(n): UpTo<2000>) -> bool {
        let terms = (1..=u128::from(n)).map(|k| k.wrapping_pow(m));
        let sum = terms.fold(0, u128::wrapping_add);
        wrapping_power_sum_u128(m, n.into()) == sum
            && wrapping_power_sum_u64(m, n.into()) == sum as u64
            && wrapping_power_sum_u32(m, n) == sum as u32
    }
    check(property as fn(_, _) -> bool);
}

#[test]
fn a_wrapping_sum_to_any_n_is_the_low_bits_of_the_exact_one() {
    fn property(UpTo(m): UpTo<200>, Long(n): Long<127>) -> bool {
        let low = |x: BigInt| u128::try_from(x & BigInt::from(u128::MAX)).unwrap();
        let sum = |n: u128| low(power_sum(m, n).unwrap());
        [low(n), u128::MAX].into_iter().all(|n| {
            wrapping_power_sum_u128(m, n) == sum(n)
                && wrapping_power_sum_u64(m, n as u64) == sum((n as u64).into()) as u64
                && wrapping_power_sum_u32(m, n as u32) == sum((n as u32).into()) as u32
        })
    }
    check(property as fn(_, _) -> bool);
    // Both sides of m = w + 1, past which the differences are left out.
    for m in [32, 33, 34, 35, 64, 65, 66, 67, 128, 129, 130, 131] {
        assert!(property(UpTo(m), Long(1_000_003.into())), "{m}");
    }
}

#[test]
fn a_wrapping_sum_is_a_constant() {
    const SUM: u32 = wrapping_power_sum_u32(3_141_592_653, 2_718_281_828);
    assert_eq!(SUM, 2_904_439_700);
}
