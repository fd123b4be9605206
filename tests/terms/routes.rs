//! Every route and every rewriting, on random terms.

use std::collections::BTreeSet;

use powersum::internals::by_every_route;
use powersum::{BigInt, Error, Method, TermSum};
use quickcheck::{Arbitrary, Gen};

use crate::case::Case;
use crate::common::{Long, Tally, UpTo, check};
use crate::expression::{Expression, factorial, operation};
use crate::{Fraction, OPTIONS, is_refusal, is_refusal_or_undefined, same};

/// Checks the exact sum and its residue by each route, and gives the names of the routes. Each sum
/// that has a value is handed to `check_further`.
pub fn routes_that_agree(case: &Case, check_further: fn(&TermSum, &Fraction)) -> Vec<&'static str> {
    let mut names = Vec::new();
    for modular in [false, true] {
        let sum = if modular {
            case.sum().modulo(case.modulus.clone())
        } else {
            case.sum()
        };
        let expected = case.expected(modular);
        let public = [Method::Auto, Method::Naive]
            .map(|method| (method.name(), sum.clone().method(method).compute(&OPTIONS)));
        let forced = by_every_route(&OPTIONS, |options| sum.compute(options));
        for (route, found) in forced.into_iter().chain(public) {
            match (&found, &expected) {
                (Ok(found), Some(expected)) if same(found, expected) => names.push(route),
                (Err(Error::Undefined { index, .. }), None)
                    if case.value(index, modular).is_none() => {}
                // A power that is not whole is real, and its error names no place.
                (Err(Error::NeedsDigits | Error::InvalidRequest { .. }), None)
                    if case.expression.has_tower() => {}
                _ => panic!("{sum:?}, {route}: {found:?}, not {expected:?}"),
            }
        }
        if let Some(value) = expected {
            check_further(&sum, &value);
        }
    }
    names
}

pub fn assert_only_this_verifies(sum: &TermSum, value: &Fraction) {
    // The naive sum is checked by other code than its own.
    let naive = sum.clone().method(Method::Naive);
    let wrong = value + BigInt::ONE;
    for (claim, expected) in [(value, None), (&wrong, Some(Error::Mismatch))] {
        assert_eq!(sum.verify(claim, &OPTIONS).err(), expected, "{sum:?}");
        assert_eq!(naive.verify(claim, &OPTIONS).err(), expected, "{naive:?}");
        for (route, verdict) in by_every_route(&OPTIONS, |options| sum.verify(claim, options)) {
            assert_eq!(verdict.err(), expected, "{sum:?}, {route}");
        }
    }
}

#[test]
fn every_route_gives_the_naive_sum() {
    fn property(case: Case) {
        routes_that_agree(&case, assert_only_this_verifies);
    }
    check(property as fn(_));
}

/// Its seed and its length are fixed, so that a route which random terms no longer reach is
/// noticed.
#[test]
fn random_terms_reach_every_route() {
    let g = &mut Gen::from_size_and_seed(100, 1713);
    // It is rare for every term to be a multiple of a part of the modulus.
    let multiples = Case {
        expression: operation('*', Expression::Index, factorial(Expression::Index)),
        from: 30,
        step: 1,
        count: 5,
        fold: 1,
        modulus: 12.into(),
    };
    let cases = (0..120).map(|_| Case::arbitrary(g)).chain([multiples]);
    let seen: BTreeSet<_> = cases
        .flat_map(|case| routes_that_agree(&case, |_, _| {}))
        .collect();
    let routes = [
        "binomial moments",
        "by parts",
        "differences",
        "interpolation",
        "polynomial",
        "harmonic",
        "multiples of a part",
        "open brackets",
        "partial fractions",
        "plain power",
        "repeated sums",
        "telescoping",
        "term by term",
        "terms of a part",
    ];
    for route in routes {
        assert!(seen.contains(route), "{route} is not among {seen:?}");
    }
}

/// Beyond the reach of a loop, the routes check each other, and so does the recurrence.
#[test]
fn long_ranges_agree_and_verify() {
    static TALLY: Tally = Tally::new();
    fn property(case: Case, Long(count): Long<130>, UpTo(short): UpTo<3000>) -> bool {
        let sum = |count: &BigInt| case.sum_of_length(count);
        let options = OPTIONS.max_bits(100_000).max_work(30_000_000);
        for sum in [
            sum(&count),
            sum(&short.into()),
            sum(&count).modulo(case.modulus.clone()),
        ] {
            let Some(value) = TALLY.unless(sum.compute(&options), is_refusal_or_undefined) else {
                continue;
            };
            for (route, found) in by_every_route(&options, |options| sum.compute(options)) {
                match found {
                    Ok(found) => assert!(same(&found, &value), "{sum:?}, {route}"),
                    Err(error) => {
                        assert!(is_refusal(&error), "{sum:?}, {route}: {error}")
                    }
                }
            }
            let error = sum.verify(&value, &options).err();
            assert!(error.as_ref().is_none_or(is_refusal), "{sum:?}: {error:?}");
        }
        true
    }
    check(property as fn(_, _, _) -> _);
    TALLY.assert_most_ran();
}
