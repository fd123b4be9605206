//! What is computed once for all the terms, and what each term takes from the last.

use powersum::{BigInt, Error, Method, TermSum};

use crate::common::number;
use crate::{OPTIONS, is_refusal, term};

const RUNNING: [&str; 16] = [
    "harmonic(k)",
    "harmonic(2k+1,3)",
    "harmonic(n-k)",
    "k*harmonic(k)^2",
    "k!*harmonic(k)",
    "k!^4*harmonic(k,2)^2",
    "(k+harmonic(k))^2",
    "1/harmonic(k)",
    "C(1/3,k)",
    "C(-2/7,k)",
    "C(1/3,2k)",
    "C(k+1/3,k)",
    "C(1/3-2k,k+70)",
    "C(2/5,n-k)",
    "C(1/3,k)^2/k",
    "C(1/3,k)*harmonic(k)",
];

const CONSTANT: [&str; 6] = [
    "harmonic(30)*k",
    "harmonic(30)*(k+2^k)",
    "(harmonic(30,2)-k)^2",
    "C(1/3,100)*k^2",
    "harmonic(30)*floor(10!/k)",
    "floor(100*pi)*k",
];

/// The two agree on the value, or that some term has none.
fn assert_is_naive(sum: &TermSum) {
    let naive = sum.clone().method(Method::Naive).compute(&OPTIONS);
    match (sum.compute(&OPTIONS), naive) {
        (Err(Error::Undefined { .. }), Err(Error::Undefined { .. })) => {}
        (value, naive) => assert_eq!(value, Ok(naive.unwrap()), "{sum:?}"),
    }
}

#[test]
fn they_agree_with_the_naive_sum() {
    let irregular = [
        "9^k*C(1/3,k)",
        "C(k/3,k)",
        "C(1/3,k-5)",
        "harmonic(k,k)",
        "harmonic(k^2%17)",
        "harmonic(20-k)",
        "harmonic(20)/k^k",
        "k/(harmonic(2)-3/2)",
    ];
    for text in RUNNING.iter().chain(&CONSTANT).chain(&irregular) {
        let term = term(text);
        let up = term.sum(1..=25);
        let down = term.sum(BigInt::from(30)..=BigInt::ZERO).step(-3);
        for sum in [up.clone(), up.fold(2), down] {
            assert_is_naive(&sum);
            for q in ["1", "13", "81", "1000", "11*13*17^2", "10^9+7", "2^89-1"] {
                assert_is_naive(&sum.clone().modulo(number(q)));
            }
        }
    }
}

/// The first batch that meets the prime 1031 is taken again, and so goes back.
#[test]
fn a_value_goes_back_with_its_batch() {
    for text in ["C(1/3,k)", "C(k+1/3,k)", "k!*harmonic(k)"] {
        let sum = term(text).sum(10..=1100);
        let exact = sum.compute(&OPTIONS).unwrap();
        let q = BigInt::from(1031 * 1031 * 4);
        let expected = exact.numer() * exact.denom().modinv(&q).unwrap() % &q;
        let residue = sum.modulo(q.clone()).compute(&OPTIONS);
        assert_eq!(residue, Ok(((expected + &q) % q).into()), "{text}");
    }
}

fn operations(sum: &TermSum) -> f64 {
    let estimate = OPTIONS.estimate(|options| sum.compute(options));
    estimate.unwrap().operations()
}

#[test]
fn a_term_takes_only_a_few_steps() {
    for text in RUNNING {
        let sum = term(text).sum(1..=100_000).modulo(998_244_353);
        assert!(operations(&sum) < 2e9, "{text}");
    }
}

#[test]
fn a_constant_is_priced_once() {
    for text in &CONSTANT[2..4] {
        let sum = term(text).sum(1..=u64::MAX);
        assert!(operations(&sum) < 1e8, "{text}");
    }
    // These are too long to build while planning.
    for text in ["harmonic(10^7)*k", "floor(harmonic(10^7))*k"] {
        let [few, many] = [1000, 2000].map(|n| term(text).sum(1..=n));
        assert!(operations(&many) < 1.1 * operations(&few), "{text}");
        let [few, many] = [few, many].map(|sum| sum.modulo(998_244_353));
        assert!(operations(&many) < 1.1 * operations(&few), "{text}");
    }
}

#[test]
fn a_term_with_no_residue_is_named() {
    let sum = term("harmonic(k)").sum(1..=100_000).modulo(1031);
    let result = sum.compute(&OPTIONS);
    assert!(matches!(result, Err(Error::Undefined { index, .. }) if index == 1031.into()));
}

#[test]
fn a_constant_is_a_number_in_an_infinite_sum() {
    let limit = term("harmonic(4)/2^k").infinite_sum(1).compute(&OPTIONS);
    assert_eq!(limit.unwrap().to_string(), "25/12");
}

#[test]
fn a_search_for_the_largest_term_ends() {
    let sum = term("C(n,k)^2").sum(BigInt::ONE..=number("10^40"));
    assert!(is_refusal(&sum.digits(20, &OPTIONS).unwrap_err()));
}
