//! A refusal gives the true reason, and a sum that can be done is not refused.

use powersum::{BigInt, Error, Method, TermSum};

use crate::common::number;
use crate::{OPTIONS, term};

fn sum(text: &str, from: &str, to: &str) -> TermSum {
    term(text).sum(number(from)..=number(to))
}

fn assert_undefined_at(sum: TermSum, k: i64) {
    let result = sum.compute(&OPTIONS);
    assert!(
        matches!(&result, Err(Error::Undefined { index, .. }) if *index == k.into()),
        "{sum:?}: {result:?}"
    );
}

#[test]
fn a_pole_is_an_error_even_modulo_one() {
    for method in [Method::Auto, Method::Naive] {
        assert_undefined_at(sum("1/(k^2-1)", "1", "3").modulo(1).method(method), 1);
    }
}

#[test]
fn simplifying_gives_no_value_to_a_term_that_has_none() {
    assert_undefined_at(sum("k*(k+1)/k", "0", "10^18"), 0);
    assert_undefined_at(
        sum("1/(k*(k+1))", "1", "10^18").modulo(1_000_003),
        1_000_002,
    );
}

#[test]
fn a_missing_inverse_is_named_without_a_search() {
    assert_undefined_at(
        sum("k^-1", "1", "2*10^9").modulo(1_000_000_007),
        1_000_000_007,
    );
}

#[test]
fn a_short_result_is_never_called_too_large() {
    assert_eq!(
        sum("k/k", "1", "10^9").compute(&OPTIONS),
        Ok(number("10^9").into())
    );
    // Each term is 0, though no rule shows it.
    let result = sum("k^k-k^k", "1", "10^9").compute(&OPTIONS);
    // A 32-bit machine cannot hold the terms themselves, and says that of the job.
    let is_unheld = usize::BITS < 64 && matches!(result, Err(Error::OutOfReach { .. }));
    assert!(
        is_unheld || matches!(result, Ok(_) | Err(Error::TooMuchWork { .. })),
        "{result:?}"
    );
}

#[test]
fn a_route_that_wins_can_finish() {
    let short = sum("3^k*k(k+1)/2", "10^12", "10^12+3").modulo(1000);
    let q = BigInt::from(1000);
    let expected: BigInt = (0..4)
        .map(|i| number("10^12") + i)
        .map(|k: BigInt| BigInt::from(3).modpow(&k, &q) * &k * (&k + 1) / 2)
        .sum();
    assert_eq!(short.compute(&OPTIONS), Ok((expected % q).into()));

    // From k = 15 on, every term is a multiple of 1000.
    let halves = |to| {
        sum("k!/2", "2", to)
            .modulo(1000)
            .compute(&OPTIONS.max_work(10_000_000))
    };
    assert_eq!(halves("10^9").unwrap(), halves("20").unwrap());
}

#[test]
fn a_sum_far_from_the_origin_verifies() {
    let sum = sum("2^k*k(k+1)/2", "10^12", "10^12+10^6").modulo(1000);
    let value = sum.compute(&OPTIONS).unwrap();
    assert_eq!(sum.verify(&value, &OPTIONS).err(), None);
}
