//! `PowerSum::modulo`, and the short way of `power_sum_mod`.

use std::fmt::Debug;

use num_integer::Integer as _;
use powersum::{BigInt, Error, Integer, Options, PowerSum, Sum, power_sum_mod};

use crate::OPTIONS;
use crate::common::{Awkward, Long, UpTo, check, naive, number};

#[test]
fn a_prepared_sum_is_the_naive_sum() {
    fn property(Awkward(m, q): Awkward, from: i16, length: UpTo<64>, shift: Long<200>) {
        let from = BigInt::from(from);
        let to: BigInt = &from + length.0 - 1;
        let expected = naive(m, from.clone(), to.clone()).mod_floor(&q);
        // A shift by a multiple of Q changes no term.
        let shift = shift.0 * &q;
        let prepared = PowerSum::modulo(m, &q).unwrap();
        assert_eq!(prepared.sum_range(&from, &to).as_ref(), Ok(&expected));
        let shifted = prepared.sum_range(&(&from - &shift), &(&to - &shift));
        assert_eq!(shifted.as_ref(), Ok(&expected));
    }
    check(property as fn(_, _, _, _));
}

/// Every power to just past the table, which also passes the length at which Horner's rule runs in
/// chains. The moduli put `Q·D` on both sides of one word and of two.
#[test]
fn every_small_power_is_right_in_each_arithmetic() {
    let moduli =
        "1 2 3^20 10^9 10^9+7 2^32 2^63 2^64-59 2^64-1 2^64 6^49 2^127 2^128-1 2^128 30^40";
    for q in moduli.split(' ').map(number) {
        for m in 0..=53 {
            let prepared = PowerSum::modulo(m, &q).unwrap();
            for n in "-5 0 1 77 10^15 2^64-1 2^127-1 2^127"
                .split(' ')
                .map(number)
            {
                let exact = powersum::power_sum(m, n.clone()).unwrap();
                let expected = Ok(exact.mod_floor(&q));
                assert_eq!(prepared.sum(&n), expected, "{m} {n} {q}");
                assert_eq!(
                    power_sum_mod(m, n.clone(), q.clone()),
                    expected,
                    "{m} {n} {q}"
                );
            }
            let across_zero = Sum::new(m, -9..=4).modulo(q.clone()).compute(&OPTIONS);
            assert_eq!(across_zero, Ok(naive(m, -9, 4).mod_floor(&q)), "{m} {q}");
        }
    }
}

fn at_the_ends_of<T: Integer + Copy + Debug + Into<BigInt>>(least: T, most: T) {
    for q in [T::one(), most - T::one(), most] {
        for m in [0, 1, 6, 13, 70] {
            let prepared = PowerSum::modulo(m, &q).unwrap();
            for [from, to] in [[least, most], [most, most], [least, least], [most, least]] {
                let exact = Sum::new(m, from.into()..=to.into()).compute(&OPTIONS);
                let found = prepared.sum_range(&from, &to).map(Into::into);
                assert_eq!(found, Ok(exact.unwrap().mod_floor(&q.into())), "{m} {q:?}");
            }
        }
    }
    assert!(PowerSum::modulo(3, &T::zero()).is_err());
}

#[test]
fn a_modulus_and_a_range_may_fill_their_type() {
    at_the_ends_of(i8::MIN, i8::MAX);
    at_the_ends_of(0, u8::MAX);
    at_the_ends_of(i32::MIN, i32::MAX);
    at_the_ends_of(i64::MIN, i64::MAX);
    at_the_ends_of(0, u64::MAX);
    at_the_ends_of(i128::MIN, i128::MAX);
    at_the_ends_of(0, u128::MAX);
}

#[test]
fn a_power_too_dear_to_prepare_is_still_summed() {
    let small_heap = Options::new().max_memory(20_000);
    for (m, options) in [(3000, small_heap), (u32::MAX, OPTIONS)] {
        let prepared = PowerSum::<u64>::modulo_with(m, &1_000_000, &options).unwrap();
        let found = prepared.sum(&12_345).map(BigInt::from);
        assert_eq!(found, power_sum_mod(m, 12_345, 1_000_000));
    }
}

#[test]
fn a_prepared_sum_can_be_cancelled() {
    let stopped = Options::new().cancel_when(&|| true);
    let refused = PowerSum::<u64>::modulo_with(1000, &1_000_000, &stopped);
    assert_eq!(refused.err(), Some(Error::Cancelled));
    let fifth = PowerSum::<u64>::modulo(5, &1_000_000).unwrap();
    assert_eq!(
        fifth.sum_range_with(&1, &9, &stopped),
        Err(Error::Cancelled)
    );
}
