//! Sums on both sides of each length at which the code changes its way.

use powersum::internals::by_every_route;
use powersum::internals::thresholds::*;
use powersum::{Error, Method, TermSum};

use crate::common::number;
use crate::{OPTIONS, same, term};

/// Every route gives the naive sum, or fails as it does.
fn assert_naive(sum: &TermSum) {
    let expected = sum.clone().method(Method::Naive).compute(&OPTIONS);
    let forced = by_every_route(&OPTIONS, |options| sum.compute(options));
    for (route, found) in forced.into_iter().chain([("auto", sum.compute(&OPTIONS))]) {
        match (&found, &expected) {
            (Ok(found), Ok(expected)) if same(found, expected) => {}
            (Err(Error::Undefined { .. }), Err(Error::Undefined { .. })) => {}
            _ => panic!("{sum:?}, {route}: {found:?}, not {expected:?}"),
        }
    }
}

pub fn assert_naive_with_residues(sum: TermSum) {
    assert_naive(&sum);
    for q in [1000, 67 * 71, 998_244_353] {
        assert_naive(&sum.clone().modulo(q));
    }
}

#[test]
fn factorials_are_right_both_near_and_far_apart() {
    for gap in [NEAR_FACTORIALS, NEAR_FACTORIALS + 1] {
        for text in [
            format!("(k+{gap})!/k!"),
            format!("k!/(k+{gap})!"),
            format!("(2k+{gap})! - (2k)!"),
            format!("(80-k)!/(80-{gap}-k)!"),
            format!("C(k+{gap},k)*2^k"),
            format!("C(20k-70,{gap})"),
            format!("C(k-3,k-3-{gap})"),
        ] {
            assert_naive_with_residues(term(&text).sum(0..=9));
        }
        assert_naive_with_residues(term("k^2*2^k").sum(-2..=9).fold(gap + 1));
    }
}

#[test]
fn sums_are_right_whether_or_not_they_are_written_out() {
    for degree in [MOST_WRITTEN_OUT, MOST_WRITTEN_OUT + 1] {
        for text in [
            format!("(k+1)^{degree} - k^{degree}"),
            format!("(k^{degree} - 1)/(k - 1)"),
            format!("1/(k^{degree} + 1) - 1/((k+1)^{degree} + 1)"),
            format!("1/(k^{degree} - 5^{degree})"),
            format!("(k^{degree} + k + 1)^2*3^k"),
            format!("((k^{degree} + 1) - k^{degree} - 1)/k!"),
            format!("k!/((k^{degree} + 1)*(k - 1) - k*k^{degree} + k^{degree} - k + 1)"),
        ] {
            assert_naive_with_residues(term(&text).sum(2..=9));
        }
    }
}

#[test]
fn a_divisor_is_factored_up_to_its_limit() {
    let digits = |degree| {
        let sum = term(&format!("1/(k^{degree} + 1)/2^k")).infinite_sum(1);
        sum.digits(12, &OPTIONS).map(|digits| digits.to_string())
    };
    assert_eq!(digits(MOST_FACTORED).unwrap(), "0.250000000000");
    // Past it, the sum is right or is not decided.
    let past = digits(MOST_FACTORED + 1);
    assert!(past == digits(MOST_FACTORED) || matches!(past, Err(Error::Undecided { .. })));
}

#[test]
fn batches_of_terms_join_up() {
    for last in [BATCH - 1, BATCH, BATCH + 1, 2 * BATCH, 2 * BATCH + 1] {
        for (text, q) in [
            ("k/(k^2+1)", 10_007),
            ("k*(k+1)*3^k/2", 1000),
            ("1/k!", 998_244_353),
            (&format!("1/({}-k)", 2 * BATCH + 1), 998_244_353),
        ] {
            assert_naive(&term(text).sum(1..=last).modulo(q));
        }
    }
}

#[test]
fn a_shared_factor_may_be_composite_or_found_late() {
    let moduli = ["1031", "1031^2*1033", "67*71", "67^3*71*2^70"].map(number);
    for text in [
        "C(2k,k)/(k+1)",
        "C(1100,k)",
        "(67*71)^k/67^k",
        "C(k+4756,k)",
    ] {
        // Every term is whole, so the exact sum gives each residue.
        let sum = term(text).sum(1..=1100);
        let exact = sum.compute(&OPTIONS).unwrap().to_integer();
        for q in &moduli {
            let sum = sum.clone().modulo(q.clone());
            for (route, found) in by_every_route(&OPTIONS, |options| sum.compute(options)) {
                assert_eq!(found, Ok((&exact % q).into()), "{sum:?}, {route}");
            }
        }
    }
    for q in moduli {
        assert_naive(&term("1/k").sum(1..=1100).modulo(q));
    }
}

#[test]
fn the_naive_sum_keeps_to_its_price_where_a_factorial_falls() {
    for last in [CHECKPOINTS - 1, CHECKPOINTS, 2 * CHECKPOINTS + 808] {
        let sum = term("(n-k)!*k + (n+k)!").sum(1..=last).modulo(998_244_353);
        let naive = sum.clone().method(Method::Naive);
        assert_eq!(
            naive.compute(&OPTIONS.max_work(200_000_000)).unwrap(),
            sum.compute(&OPTIONS).unwrap()
        );
    }
}
