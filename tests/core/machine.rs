//! `checked_power_sum`.

use num_traits::PrimInt;
use powersum::{BigInt, Method, Options, Sum, checked_power_sum};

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
