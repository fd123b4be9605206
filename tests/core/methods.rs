//! Every method, over every kind of integer type.

use std::fmt::{Debug, Display};

use crate::common::{Long, UpTo, check, naive};
use powersum::num_bigint::BigUint;
use powersum::{BigInt, Error, Integer, Method, Options, PowerSum, Sum, power_sum};

/// The methods whose coefficients have signs.
const SIGNED: [Method; 4] = [
    Method::Faulhaber,
    Method::Triangular,
    Method::Bernoulli,
    Method::StirlingRising,
];

fn convert<T: Integer>(x: &BigInt) -> Option<T> {
    T::from_str_radix(&x.to_string(), 10).ok()
}

/// The right answer or an error that the type explains, from every method, prepared once for all
/// ranges.
fn exercise<T: Integer + Debug + Display>(bounded: bool) {
    let unsigned = T::from_i8(-1).is_none();
    let mut ranges = [0, 1, 2, 3, 7, 20, 107].map(|n| (1, n)).to_vec();
    ranges.extend([(0, 5), (9, 30), (5, 2), (-7, 4), (-9, -3), (-2, 11)]);
    for m in (0..12).chain([17, 24]) {
        for &method in Method::ALL {
            let prepared = PowerSum::<T>::new(method, m);
            for &(from, to) in &ranges {
                let (Some(a), Some(b)) = (T::from_i32(from), T::from_i32(to)) else {
                    continue;
                };
                let (expected, case) = (naive(m, from, to), format!("{method} {m} {from}..={to}"));
                match prepared
                    .as_ref()
                    .map_err(Error::clone)
                    .and_then(|prepared| prepared.sum_range(&a, &b))
                {
                    Ok(sum) => assert_eq!(sum.to_string(), expected.to_string(), "{case}"),
                    Err(Error::NeedsSign) => {
                        assert!(unsigned && SIGNED.contains(&method), "{case}")
                    }
                    Err(Error::Overflow) if method == Method::Auto => {
                        assert_eq!(convert::<T>(&expected), None, "{case}")
                    }
                    // No formula's steps are 32 bits longer than these sums and coefficients.
                    Err(Error::Overflow) => {
                        let roomy =
                            (expected.bits() + 5 * u64::from(m) + 32) < 8 * size_of::<T>() as u64;
                        assert!(bounded && !roomy, "{case}");
                    }
                    Err(error) => panic!("{case}: {error}"),
                }
            }
        }
    }
}

/// Long numbers cross into the tuned path and back.
fn exercise_long<T: Integer + Debug + Display>() {
    for n in [
        "2^127", "2^128", "2^256-1", "2^256", "10^700+1", "-2^127-1", "-2^256", "-2^256-1",
    ]
    .map(crate::common::number)
    {
        let Some(bound) = convert::<T>(&n) else {
            continue;
        };
        let (from, to) = if n < BigInt::ZERO {
            (bound, T::zero())
        } else {
            (T::zero(), bound)
        };
        let expected = Sum::new(5, n.clone().min(0.into())..=n.max(0.into()))
            .compute(&Options::new())
            .unwrap();
        for method in [Method::Auto, Method::Stirling] {
            assert_eq!(
                PowerSum::<T>::new(method, 5)
                    .unwrap()
                    .sum_range(&from, &to)
                    .unwrap()
                    .to_string(),
                expected.to_string()
            );
        }
    }
}

macro_rules! types {
    (unbounded: $($big:ident $Big:ty),*; fixed: $($fixed:ident $Fixed:ty),*) => {
        $(#[test]
        fn $big() {
            exercise::<$Big>(false);
            exercise_long::<$Big>();
        })*
        $(#[test]
        fn $fixed() {
            exercise::<$Fixed>(true);
        })*
    };
}

type I256 = bnum::types::I256;

types! {
    unbounded: over_bigint BigInt, over_biguint BigUint, over_num_bigint_04 num::BigInt, over_dashu dashu_int::IBig;
    fixed: over_i8 i8, over_u64 u64, over_i64 i64, over_u128 u128, over_i128 i128, over_bnum I256
}

#[test]
fn fixed_widths_are_right_at_their_ends() {
    fn ends<T: Integer + Debug>(min: T, max: T) {
        for &method in Method::ALL
            .iter()
            .filter(|method| min < T::zero() || !SIGNED.contains(method))
        {
            let identity = PowerSum::<T>::new(method, 1).unwrap();
            for end in [&min, &max] {
                let sum = identity.sum_range(end, end);
                let exact = matches!(method, Method::Auto | Method::Naive);
                assert!(
                    sum.as_ref() == Ok(end) || !exact && sum == Err(Error::Overflow),
                    "{method} {end:?} {sum:?}"
                );
            }
            assert_eq!(identity.sum(&max), Err(Error::Overflow), "{method}");
        }
    }
    ends(i8::MIN, i8::MAX);
    ends(0, u64::MAX);
    ends(0, u128::MAX);
    ends(i128::MIN, i128::MAX);
    ends(I256::MIN, I256::MAX);
}

#[test]
fn a_high_power_overflows_at_once() {
    for &method in Method::ALL {
        assert_eq!(
            PowerSum::<u64>::new(method, u32::MAX).and_then(|p| p.sum(&2)),
            Err(Error::Overflow),
            "{method}"
        );
    }
}

fn one_off(method: Method, m: u32, n: &BigInt) -> BigInt {
    Sum::new(m, BigInt::ONE..=n.clone())
        .method(method)
        .compute(&Options::new())
        .unwrap()
}

fn affordable(m: u32) -> impl Iterator<Item = Method> {
    Method::ALL
        .iter()
        .copied()
        .filter(move |&method| method != Method::Matrix || m <= 20)
}

#[test]
fn every_method_is_the_naive_sum() {
    fn property(UpTo(m): UpTo<100>, UpTo(n): UpTo<300>) -> bool {
        let (expected, n) = (naive(m, 1, n), BigInt::from(n));
        let prepared = |method| PowerSum::new(method, m).unwrap().sum(&n).unwrap();
        affordable(m)
            .all(|method| one_off(method, m, &n) == expected && prepared(method) == expected)
    }
    check(property as fn(_, _) -> _);
}

#[test]
fn every_method_agrees_with_the_tuned_path_on_long_sums() {
    fn property(UpTo(m): UpTo<60>, Long(n): Long<140>) -> bool {
        let expected = power_sum(m, n.clone()).unwrap();
        affordable(m)
            .filter(|&method| method != Method::Naive)
            .all(|method| one_off(method, m, &n) == expected)
    }
    check(property as fn(_, _) -> _);
}

#[test]
fn threads_share_one_set_of_coefficients() {
    let prepared = &PowerSum::<BigInt>::new(Method::Eulerian, 30).unwrap();
    std::thread::scope(|scope| {
        for n in [5, 50, 500] {
            scope.spawn(move || assert_eq!(prepared.sum(&n.into()), Ok(naive(30, 1, n))));
        }
    });
}
