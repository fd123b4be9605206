//! The digits of real terms: against known values, and each route against the terms themselves.

use powersum::internals::{by_every_route, enclosure};
use powersum::{BigInt, Error, Method, Term, real_power_sum};
use quickcheck::{Arbitrary, Gen};

use crate::common::{UpTo, check, number};
use crate::digits::holds;
use crate::random::one_of;
use crate::{OPTIONS, term};

/// A product of factors that have values from k = 1 on.
#[derive(Clone, Debug)]
struct RealTerm(String);

impl Arbitrary for RealTerm {
    fn arbitrary(g: &mut Gen) -> Self {
        let factor = |g: &mut Gen| {
            let base = [
                "k",
                "(k+2.7)",
                "(3k-1)",
                "(k^2+1)",
                "(k+sqrt(k))",
                "(k^3+k+7)",
            ];
            let power = [
                "0.5", "-0.5", "-0.99", "-1", "-2", "(1/3)", "pi", "-2.5", "7",
            ];
            match one_of(g, &[0, 0, 0, 1, 2]) {
                0 => format!("{}^{}", one_of(g, &base), one_of(g, &power)),
                1 => format!("log({}+1)", one_of(g, &base)),
                _ => one_of(
                    g,
                    &[
                        "(-1)^k",
                        "exp(-k/10)",
                        "1.05^k",
                        "e^(-k^2/500)",
                        "C(2k,k)/4^k",
                        "(2^k-1)^-1",
                        "exp(1/k)",
                        "C(n,k)*0.3^k",
                        "(n-k)^3",
                    ],
                )
                .into(),
            }
        };
        let factors: Vec<_> = (0..one_of(g, &[1, 1, 2, 2, 3]))
            .map(|_| factor(g))
            .collect();
        Self(factors.join("*"))
    }
}

/// A loose proof shows at a low precision, where the ball is wide.
#[test]
fn every_ball_holds_the_terms_added_at_a_higher_precision() {
    fn property(
        RealTerm(text): RealTerm,
        UpTo(count): UpTo<300>,
        UpTo(bits): UpTo<60>,
        step: bool,
    ) {
        let sum = term(&text).sum(1..=120 + count).step(1 + u8::from(step));
        let finer = powersum::internals::forcing_at_any_price("series", 0, &OPTIONS, |options| {
            enclosure(&sum, 200, options).unwrap()
        });
        let mut balls = by_every_route(&OPTIONS, |options| enclosure(&sum, bits.into(), options));
        balls.push(("auto", enclosure(&sum, bits.into(), &OPTIONS)));
        for (route, ball) in balls {
            let ball = ball.unwrap();
            assert!(
                finer.iter().all(|end| holds(&ball, end)),
                "{sum:?} {route} {bits}"
            );
        }
        let digits = u64::from(bits) / 3 + 1;
        let naive = sum.clone().method(Method::Naive).digits(digits, &OPTIONS);
        assert_eq!(sum.digits(digits, &OPTIONS), naive, "{sum:?}");
    }
    check(property as fn(_, _, _, _));
}

#[test]
fn both_routes_take_a_real_power() {
    let sum = term("k^-0.99").sum(1..=500);
    let results = by_every_route(&OPTIONS, |options| sum.digits(20, options));
    for name in ["expansion", "series"] {
        assert!(results.iter().any(|(route, _)| *route == name), "{name}");
    }
    assert!(results.iter().all(|(_, found)| *found == results[0].1));
}

/// The values are from FLINT and PARI/GP.
#[test]
fn hard_sums_are_known_values() {
    for (text, to, expected) in [
        // The exponent is exactly 2, but only as a ball. Its expansion has a term in 1/k.
        (
            "k^(2+2^-100)*k^(-2^-100)*sqrt(1+1/k)",
            "10^6",
            "333334083333625000.855335497282",
        ),
        (
            "k^(sqrt(9)*2^1000/2^1000)/(k+1)",
            "10^6",
            "333333333333999986.607272277135",
        ),
        ("(1-10^-30)^k", "10^30", "6.321205588e29"),
        ("exp(-k/10^30)", "10^30", "6.321205588e29"),
        ("log(k)", "10^18", "40446531673892822334"),
        ("k^(10^18)", "10^18", "1.581976707e18000000000000000000"),
        ("sqrt(C(10^40,5000*k))", "1", "1.537810531e91837"),
        ("(-1)^k*exp(-(k-300)^2)", "600", "0.3006258009"),
    ] {
        let mantissa = expected.split('e').next().unwrap().replace('.', "");
        let digits = mantissa.trim_start_matches('0').len();
        let found = term(text)
            .sum(BigInt::ONE..=number(to))
            .digits(digits as u64, &OPTIONS);
        assert_eq!(found.unwrap().to_string(), expected, "{text}");
    }
}

/// The values are from mpmath: the leading term for a long sum, and every term for a short one.
#[test]
fn a_weight_with_far_roots_is_written_out() {
    for (text, to, fold, expected) in [
        ("1/k", "10^300", 2, "6.903527436e302"),
        ("sqrt(k)*(n-k)", "10^300", 1, "2.666666667e749"),
        ("sqrt(k)*(n-k)^100", "10^60", 1, "8.698727026e6086"),
        ("sqrt(k)", "10^18", 30, "6.024973352e515"),
        ("sqrt(k)", "10^60", 200, "7.931007404e11653"),
        ("log(k)*(n-k)^12", "10^300", 1, "5.289195340e3901"),
        ("(-1)^k*sqrt(k)*(n-k)^12", "10^60", 1, "-3.801048126e719"),
        ("(n-k)^12/(k^2+1)", "10^60", 1, "1.076674047e720"),
        ("k^-20.5*(n-k)^3", "10^60", 1, "1.000000675e180"),
        ("sqrt(n-k)*k^12", "10^300", 1, "1.838291490e4048"),
        ("(-1)^k*k^10.5*(n-k)^12", "20000", 1, "1.318933166e53"),
        ("log(k)^25*(n-k)^11/(k^2+1)", "20000", 1, "6.581050242e65"),
    ] {
        let sum = term(text).sum(BigInt::ONE..=number(to)).fold(fold);
        let found = sum.digits(10, &OPTIONS).unwrap();
        assert_eq!(found.to_string(), expected, "{text}");
    }
}

/// The values are from mpmath.
#[test]
fn a_high_power_of_a_logarithm_has_a_limit() {
    for (text, expected) in [
        ("log(k)^33/k^2", "8.683317619e36"),
        ("log(k)^1000/k^2", "4.023872601e2567"),
        ("log(k)^40/k^10", "613341260.1"),
        ("(-1)^k*log(k)^40/k", "330649.0788"),
    ] {
        let found = term(text).infinite_sum(1).digits(10, &OPTIONS).unwrap();
        assert_eq!(found.to_string(), expected, "{text}");
    }
    let divergent = term("log(k)^40/k").infinite_sum(1).digits(10, &OPTIONS);
    assert!(matches!(divergent, Err(Error::Diverges { .. })));
}

#[test]
fn the_check_of_a_short_sum_says_that_it_only_added_again() {
    for (to, is_short) in [(10, true), (100_000, false)] {
        let sum = term("sqrt(k)").sum(1..=to);
        let digits = sum.digits(10, &OPTIONS).unwrap();
        let note = sum.verify_digits(10, &digits, &OPTIONS).unwrap();
        assert_eq!(note.to_string().contains("same arithmetic"), is_short);
        let wrong = term("sqrt(k)").sum(2..=to).digits(10, &OPTIONS).unwrap();
        let verdict = sum.verify_digits(10, &wrong, &OPTIONS);
        assert!(matches!(verdict, Err(Error::Mismatch)));
    }
}

#[test]
fn a_real_term_asks_for_digits_and_has_no_residue() {
    for text in ["k^0.5", "sqrt(k)", "2^(k/2)", "pi*k", "log(k)"] {
        for method in [Method::Auto, Method::Naive] {
            let sum = term(text).sum(1..=10).method(method);
            let error = sum.compute(&OPTIONS).unwrap_err();
            let message = error.to_string();
            assert!(
                error.needs_digits() && !message.contains("no value"),
                "{message}"
            );
            let error = sum.modulo(7).compute(&OPTIONS).unwrap_err();
            assert!(
                !error.needs_digits() && error.to_string().contains("no residue"),
                "{error}"
            );
        }
    }
    let even = term("4^(k/2)").sum(0..=10).step(2);
    assert_eq!(even.compute(&OPTIONS).unwrap().to_string(), "1365");
}

#[test]
fn a_term_with_no_real_value_names_its_index() {
    for (text, from, k) in [("sqrt(k-5)", 1, 1), ("log(k)", 0, 0), ("k^-0.5", 0, 0)] {
        for to in [10, 1_000_000_000] {
            let error = term(text).sum(from..=to).digits(5, &OPTIONS).unwrap_err();
            assert!(!error.needs_digits());
            assert!(
                matches!(error, Error::Undefined { index, .. } if index == k.into()),
                "{text}"
            );
        }
    }
}

#[test]
fn a_zero_or_a_tie_ends() {
    let digits = |text, from: u32, to, digits| term(text).sum(from..=to).digits(digits, &OPTIONS);
    assert_eq!(
        digits("C(100,k)/log(k)", 401, 600, 5).unwrap().to_string(),
        "0"
    );
    assert_eq!(digits("sqrt(k)", 4, 4, 1).unwrap().to_string(), "2");
    assert_eq!(digits("sqrt(k)/2", 25, 25, 1).unwrap().to_string(), "2");
    assert!(matches!(
        digits("sqrt(2k)-sqrt(2)*sqrt(k)", 1, 10, 5),
        Err(Error::Unsettled {
            is_near_zero: true,
            ..
        })
    ));
    assert!(matches!(
        digits("sqrt(2)^2*k/8", 1, 1, 1),
        Err(Error::Unsettled {
            is_near_zero: false,
            ..
        })
    ));
    assert!(matches!(
        digits("1/(sqrt(2)^2-k)", 1, 3, 5),
        Err(Error::Indeterminate { .. })
    ));
}

#[test]
fn a_double_power_gives_a_double() {
    assert_eq!(real_power_sum(2.0, 10), Ok(385.0));
    assert_eq!(real_power_sum(0.5, 0), Ok(0.0));
    assert_eq!(real_power_sum(-1e300, 5), Ok(1.0));
    assert_eq!(real_power_sum(1e300, 2), Ok(f64::INFINITY));
    let exact = Term::index().sqrt().sum(1..=100).digits(40, &OPTIONS);
    assert_eq!(real_power_sum(0.5, 100), Ok(exact.unwrap().to_f64()));
    assert!(matches!(
        real_power_sum(f64::NAN, 2),
        Err(Error::InvalidRequest { .. })
    ));
}
