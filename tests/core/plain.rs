//! What the core says of a job that is beyond it.

use powersum::{BigInt, Error, Form, Formula, Method, Sum, power_sum, power_sum_mod, rows};

use crate::OPTIONS;
use crate::common::number;

fn names_the_feature<T>(result: Result<T, Error>) -> bool {
    result
        .err()
        .expect("a refusal")
        .to_string()
        .contains("`tuned`")
}

#[test]
fn a_job_that_wants_the_fast_routes_is_told_so() {
    assert!(names_the_feature(power_sum(100_000, 1_000_000)));
    for (m, n) in [("10^6", "10^18"), ("10^9", "10^100"), ("10^30", "10^18")] {
        assert!(names_the_feature(power_sum_mod(
            number(m),
            number(n),
            998_244_353
        )));
    }
    assert!(names_the_feature(rows::modulo(
        Form::Stirling,
        20_000,
        998_244_353,
        &OPTIONS.max_work(1 << 30)
    )));
    assert!(names_the_feature(rows::modulo(
        Form::Bernoulli,
        500_000,
        998_244_353,
        &OPTIONS
    )));
}

#[test]
fn no_other_job_is() {
    assert!(!names_the_feature(power_sum(u32::MAX, 3)));
    let named = Sum::new(100_000, 1..=1_000_000).method(Method::Stirling);
    assert!(!names_the_feature(named.compute(&OPTIONS)));
    let naive = Sum::new(3, BigInt::ONE..=number("10^18")).method(Method::Naive);
    assert!(!names_the_feature(naive.modulo(7).compute(&OPTIONS)));
    let brief = OPTIONS.max_work(1000);
    assert!(!names_the_feature(Formula::new_with(
        Form::CentralFactorial,
        500,
        &brief
    )));
}
