//! The digits of finite sums, against the exact sums.

use num_traits::{Signed, Zero};
use powersum::internals::{by_every_route, enclosure};
use powersum::{BigInt, Decimal, Error, Method, Term, TermSum};

use crate::case::Case;
use crate::common::{Long, UpTo, check, number};
use crate::{Fraction, OPTIONS};

pub fn holds([low, high]: &[Fraction; 2], x: &Fraction) -> bool {
    let is_at_most = |a: &Fraction, b: &Fraction| a.numer() * b.denom() <= b.numer() * a.denom();
    is_at_most(low, x) && is_at_most(x, high)
}

/// Checks the ball and the digits from each route, and gives the names of the routes.
fn routes_that_agree(sum: &TermSum, exact: &Fraction, digits: u64) -> Vec<&'static str> {
    for (route, ball) in by_every_route(&OPTIONS, |options| enclosure(sum, digits, options)) {
        assert!(holds(&ball.unwrap(), exact), "{sum:?} {route} {digits}");
    }
    let expected = Decimal::nearest(exact, digits, &OPTIONS);
    let results = by_every_route(&OPTIONS, |options| sum.digits(digits, options));
    for (route, found) in &results {
        assert_eq!(*found, expected, "{sum:?} {route} {digits}");
    }
    results.into_iter().map(|(route, _)| route).collect()
}

#[test]
fn every_route_holds_and_rounds_the_exact_sum() {
    fn property(case: Case, UpTo(digits): UpTo<50>) {
        let digits = u64::from(digits) + 1;
        match case.expected(false) {
            Some(exact) => drop(routes_that_agree(&case.sum(), &exact, digits)),
            // A term with no exact value may have a real one.
            None if case.expression.has_tower() => {}
            None => assert!(matches!(
                case.sum().digits(digits, &OPTIONS),
                Err(Error::Undefined { .. })
            )),
        }
    }
    check(property as fn(_, _));
}

/// These are long enough that most of their terms are left to the formula. The bases may be
/// negative at first, or throughout.
#[test]
fn euler_and_maclaurins_formula_holds_the_exact_sum() {
    fn property(
        offset: i16,
        UpTo(m): UpTo<6>,
        UpTo(count): UpTo<600>,
        UpTo(digits): UpTo<40>,
        shape: u8,
    ) {
        let b = 3 * i32::from(offset % 700) + 1;
        let sign = if shape.is_multiple_of(2) {
            "(-1)^k"
        } else {
            "1"
        };
        let other = ["1", "1/(2k+1)", "k^3"][usize::from(shape / 2 % 3)];
        let text = format!("{sign}*{other}/(3k+({b}))^{}", m + 1);
        let sum = text.parse::<Term>().unwrap().sum(1..=600 - count / 2);
        let exact = sum.compute(&OPTIONS).unwrap();
        let routes = routes_that_agree(&sum, &exact, u64::from(digits) + 1);
        assert!(routes.contains(&"fractions"), "{text}");
    }
    check(property as fn(_, _, _, _, _));
}

/// The values are from PARI/GP.
#[test]
fn digits_of_long_sums_are_known_values() {
    for (text, to, digits, expected) in [
        ("1/k^2", "10", 15, "1.54976773116654"),
        ("1/k", "10^18", 20, "42.023747338794355173"),
        ("1/k", "10^1000", 30, "2303.16230865894721687859796677"),
        ("k/2^k", "10^18", 5, "2.0000"),
        (
            "(-1)^k/k",
            "10^18+1",
            30,
            "-0.693147180559945309917232121458",
        ),
        ("k^1000", "10^6", 6, "9.99501e6002"),
        ("k+1/k", "10^12", 30, "500000000000500000000028.208237"),
        ("1/(2k-10^15-1)", "10^16", 20, "1.4722194895832202300"),
        ("(n-k)/k", "10^9", 20, "20300481502.347944017"),
        ("k^(10^6)", "100", 10, "1.000000000e2000000"),
        ("1/(k^2+1)", "10^4", 20, "1.0765740524687477908"),
    ] {
        let sum = text.parse::<Term>().unwrap().sum(BigInt::ONE..=number(to));
        let found = sum.digits(digits, &OPTIONS).map(|value| value.to_string());
        assert_eq!(found.as_deref(), Ok(expected), "{text}");
    }
}

#[test]
fn a_long_sum_may_count_down() {
    let sum = "1/k!"
        .parse::<Term>()
        .unwrap()
        .sum(10u64.pow(18)..=1)
        .step(-2);
    // This is cosh(1) − 1.
    assert_eq!(
        sum.digits(10, &OPTIONS).unwrap().to_string(),
        "0.5430806348"
    );
}

#[test]
fn a_tie_or_a_zero_is_settled_by_the_exact_sum() {
    for (text, from, to, expected) in [("1/(k*(k+1))", 1, 7, "0.88"), ("1/(2k-1)", -299, 300, "0")]
    {
        let sum = text.parse::<Term>().unwrap().sum(from..=to);
        for (route, found) in by_every_route(&OPTIONS, |options| sum.digits(2, options)) {
            assert_eq!(found.unwrap().to_string(), expected, "{text} {route}");
        }
    }
}

#[test]
fn every_method_gives_digits_and_only_the_right_ones_are_verified() {
    for method in [Method::Auto, Method::Naive, Method::Stirling] {
        let sum = Term::index().pow(2).sum(1..=100).method(method);
        assert_eq!(sum.digits(4, &OPTIONS).unwrap().to_string(), "3.384e5");
        assert!(
            sum.verify_digits(4, &"3.384e5".parse().unwrap(), &OPTIONS)
                .is_ok()
        );
        assert_eq!(
            sum.verify_digits(4, &"3.383e5".parse().unwrap(), &OPTIONS),
            Err(Error::Mismatch)
        );
    }
    let long = Term::index().pow(-1).sum(1..=u64::MAX);
    assert_eq!(
        long.verify_digits(2, &"44".parse().unwrap(), &OPTIONS),
        Err(Error::Mismatch)
    );
    assert!(
        long.verify_digits(2, &"45".parse().unwrap(), &OPTIONS)
            .is_ok()
    );
}

fn rounded(numerator: &str, denominator: &str, digits: u64) -> String {
    let value = Fraction::new_raw(number(numerator), number(denominator));
    Decimal::nearest(&value, digits, &OPTIONS)
        .unwrap()
        .to_string()
}

#[test]
fn digits_are_written_plainly_only_near_one() {
    for (numerator, denominator, digits, expected) in [
        ("0", "5", 3, "0"),
        ("1", "8", 2, "0.12"),
        ("3", "-8", 2, "-0.38"),
        ("10^40+1", "8*10^40", 2, "0.13"),
        ("999", "1", 3, "999"),
        ("1999", "2", 3, "1.00e3"),
        ("10", "1", 1, "1e1"),
        ("2", "1", 4, "2.000"),
        ("1", "10^5", 2, "0.000010"),
        ("99", "10^7", 2, "9.9e-6"),
        ("999", "10^8", 2, "0.000010"),
    ] {
        assert_eq!(rounded(numerator, denominator, digits), expected);
        assert_eq!(expected.parse::<Decimal>().unwrap().to_string(), expected);
    }
    assert_eq!("7.50E-1".parse::<Decimal>(), "00.750".parse());
    for text in [
        "",
        "-",
        ".",
        "1e",
        "1.2.3",
        "--1",
        "1,5",
        "٣",
        &format!("10e{}", i128::MAX),
    ] {
        assert!(text.parse::<Decimal>().is_err(), "{text}");
    }
    let no_value = Fraction::new_raw(BigInt::ONE, BigInt::zero());
    assert!(Decimal::nearest(&no_value, 1, &OPTIONS).is_err());
}

#[test]
fn a_rounding_is_within_half_a_unit_of_its_last_place() {
    fn property(Long(a): Long<300>, Long(b): Long<300>, UpTo(digits): UpTo<60>) -> bool {
        let value = Fraction::new(a + 1, b + 1);
        let text = Decimal::nearest(&value, u64::from(digits) + 1, &OPTIONS)
            .unwrap()
            .to_string();
        let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let units: BigInt = format!("{whole}{fraction}").parse().unwrap();
        let last_place = exponent.parse::<i32>().unwrap() - fraction.len() as i32;
        let error = value / Fraction::from(BigInt::from(10)).pow(last_place) - &units;
        units.to_string().len() == digits as usize + 1
            && error.abs() * BigInt::from(2) <= BigInt::ONE.into()
    }
    check(property as fn(_, _, _) -> _);
}
