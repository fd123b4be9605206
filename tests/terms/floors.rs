//! Sums with `floor`, `ceil` and `mod`.

use std::collections::BTreeSet;
use std::sync::Mutex;

use powersum::internals::by_every_route;
use powersum::internals::thresholds::{FEW_FLOORS, HIGHEST_POWER};
use powersum::{BigInt, Decimal, Error, Method, parse_integer};
use quickcheck::{Arbitrary, Gen};

use crate::case::Case;
use crate::common::{check, number};
use crate::expression::Expression::{self, Bound, Index};
use crate::expression::{constant, operation};
use crate::random::one_of;
use crate::routes::{assert_only_this_verifies, routes_that_agree};
use crate::thresholds::assert_naive_with_residues;
use crate::{OPTIONS, term};

/// A rounded quotient, whose dividend is often a square or next to one.
fn rounded(g: &mut Gen) -> Expression {
    let line = |g: &mut Gen| {
        let multiple = operation('*', constant(one_of(g, &[1, 1, 1, 2, -3])), Index);
        multiple.plus(one_of(g, &[0, 0, 1, -7, 40]))
    };
    let root = one_of(g, &[0, 1, 6, 12, 31]);
    let square = constant(one_of(g, &[1, 1, -1]) * (root * root + one_of(g, &[-1, 0, 1])));
    let [above, below] = match one_of(g, &[0, 0, 0, 1, 1, 2, 3]) {
        0 => [square, line(g)],
        1 => [Bound, line(g)],
        2 => [operation('+', square, line(g)), line(g)],
        _ => [line(g), constant(one_of(g, &[7, -20, 2]))],
    };
    operation(one_of(g, &['⌊', '⌊', '⌈', '%']), above, below)
}

#[derive(Clone, Debug)]
struct FloorCase(Case);

impl Arbitrary for FloorCase {
    fn arbitrary(g: &mut Gen) -> Self {
        let q = rounded(g);
        let of_floor = match one_of(g, &[0, 0, 1, 2, 3, 4, 5]) {
            0 => q,
            1 => operation('^', q, constant(3)),
            2 => operation('C', q, constant(2)),
            3 => operation('*', q, rounded(g)),
            4 => operation('%', q, constant(3)),
            _ => operation('/', q, constant(2)),
        };
        let rest = match one_of(g, &[0, 0, 1, 2, 3]) {
            0 => operation('^', Index, constant(one_of(g, &[0, 1, 2, 9]))),
            1 => operation('*', Index.plus(3), operation('^', constant(-1), Index)),
            2 => operation('^', constant(2), Index),
            _ => operation('/', Index, constant(3)),
        };
        Self(Case {
            expression: operation(one_of(g, &['*', '*', '+']), of_floor, rest),
            from: one_of(g, &[1, 1, 1, 8, -60, 200]),
            count: one_of(g, &[1, 35, 36, 37, 143, 144, 145]),
            fold: one_of(g, &[1, 1, 1, 1, 3]),
            ..Case::arbitrary(g)
        })
    }
}

#[test]
fn every_route_gives_the_naive_sum() {
    static SEEN: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    fn property(FloorCase(case): FloorCase) {
        let routes = routes_that_agree(&case, |_, _| {});
        SEEN.lock().unwrap().extend(routes);
        if let Some(exact) = case.expected(false) {
            assert_eq!(
                case.sum().digits(12, &OPTIONS),
                Decimal::nearest(&exact, 12, &OPTIONS)
            );
        }
    }
    check(property as fn(_));
    let seen = SEEN.lock().unwrap();
    for route in [
        "Euclid",
        "floors in words",
        "blocks in words",
        "planned blocks",
        "term by term",
    ] {
        assert!(seen.contains(route), "{route} is not among {seen:?}");
    }
}

#[test]
fn sums_are_right_on_both_sides_of_each_threshold() {
    for n in [FEW_FLOORS, FEW_FLOORS + 1] {
        assert_naive_with_residues(term("k^3*floor(n/k)^2").sum(1..=n));
    }
    for m in [HIGHEST_POWER, HIGHEST_POWER + 1] {
        let sum = term(&format!("k^{m}*floor(n/k)"))
            .sum(1..=20_000)
            .modulo(1000);
        assert_eq!(
            sum.compute(&OPTIONS),
            sum.method(Method::Naive).compute(&OPTIONS)
        );
    }
    // These pass from one word to two, and from two to long numbers.
    for bits in [63, 64, 117, 118, 119, 127] {
        let from: BigInt = (BigInt::ONE << bits) - 60u8;
        let sum = term(&format!(
            "k*floor(2^{bits}/k) + ceil(2^{bits}/(k-2^{bits}+61))"
        ));
        assert_naive_with_residues(sum.sum(from.clone()..=from + 120u8));
    }
}

/// The values are from PARI/GP.
#[test]
fn long_sums_are_known_values() {
    for (text, to, modulus, expected) in [
        (
            "k^3*floor(n/k)^2",
            "10^7",
            "",
            "3304477268529515994587348604",
        ),
        ("ceil(n/k)*(k+3)", "10^7", "", "132247210068416"),
        ("floor(10^7/(2k+1))", "10^40", "", "74828426"),
        (
            "(-1)^k*k*floor(n/k)*floor(10^6/k)",
            "10^7",
            "2^255-19",
            "57896044618658097711785492504343953926634992332820282019728791997025187032473",
        ),
        ("floor(n/k)*(floor(n/k)+1)/2", "10^7", "10^9", "711794796"),
        ("3^k*2^floor(n/k)", "10^6", "10^9+7", "480605448"),
        (
            "k*floor(n/2)",
            "10^18",
            "",
            "250000000000000000250000000000000000000000000000000000",
        ),
    ] {
        let mut sum = term(text).sum(BigInt::ONE..=number(to));
        if !modulus.is_empty() {
            sum = sum.modulo(number(modulus));
        }
        for threads in [1, 2] {
            let found = sum.compute(&OPTIONS.threads(threads).max_work(10_000_000_000));
            assert_eq!(found.unwrap().to_string(), expected, "{text}");
        }
    }
}

#[test]
fn a_floor_rounds_down_and_a_remainder_has_the_sign_of_its_divisor() {
    for (text, expected) in [
        ("floor(-7/2)", "-4"),
        ("ceil(-7/2)", "-3"),
        ("mod(-7,2)", "1"),
        ("7%-2", "-1"),
        ("2*7%4*3", "6"),
    ] {
        assert_eq!(
            parse_integer(text, &OPTIONS),
            Ok(number(expected)),
            "{text}"
        );
        let sum = term(&format!("k*({text})")).sum(1..=1);
        assert_eq!(
            sum.compute(&OPTIONS).unwrap().to_string(),
            expected,
            "{text}"
        );
    }
    let value = |text| term(text).sum(1..=1).compute(&OPTIONS).unwrap().to_string();
    assert_eq!(value("mod(7k/2,-2/3)"), "-1/2");
    for text in ["n%2k", &format!("k{}", "%2".repeat(10_000))] {
        assert!(matches!(
            text.parse::<powersum::Term>(),
            Err(Error::Parse { .. })
        ));
    }
}

#[test]
fn the_floor_of_a_real_number_is_exact() {
    let sum = term("floor(sqrt(k)) + ceil(k*pi)").sum(1..=100);
    let value = sum.compute(&OPTIONS).unwrap();
    assert_eq!(value.to_string(), "16540");
    assert_only_this_verifies(&sum, &value);
    let unsettled = term("floor(sqrt(k)^2)").sum(1..=3).compute(&OPTIONS);
    assert!(matches!(unsettled, Err(Error::Indeterminate { .. })));
}

#[test]
fn a_floor_may_be_in_an_infinite_sum() {
    for (text, expected) in [
        ("floor(k/2)/2^k", "0.6666666667"),
        ("mod(k,2)/2^k", "0.6666666667"),
    ] {
        let found = term(text).infinite_sum(1).digits(10, &OPTIONS);
        assert_eq!(found.unwrap().to_string(), expected, "{text}");
    }
}

#[test]
fn a_refusal_names_its_cause() {
    for to in [9, 1_000_000_000] {
        for text in ["floor(n/k)", "mod(n,k)", "2^k*ceil(5/k)"] {
            let error = term(text).sum(0..=to).modulo(7).compute(&OPTIONS);
            assert!(matches!(error, Err(Error::Undefined { index, .. }) if index == BigInt::ZERO));
        }
    }
    let too_long = term("floor(n/k)").sum(BigInt::ONE..=number("10^30"));
    for error in [
        too_long.compute(&OPTIONS).err(),
        too_long.digits(5, &OPTIONS).err(),
    ] {
        assert!(
            matches!(error, Some(Error::TooMuchWork { operations, .. }) if (1e15..1e18).contains(&operations))
        );
    }
    assert_eq!(
        term("floor(n/k)").closed_form(1, &OPTIONS).err(),
        Some(Error::NoClosedForm)
    );
}

#[test]
fn euclid_gives_the_naive_sum_for_any_line() {
    fn property(line: (i16, i16, i16), powers: (u8, u8), range: (i16, u8, i8), choice: u8) {
        let ((a, b, c), (i, j)) = (line, powers);
        let (from, count, step) = range;
        let rounded = format!("(({a})*k/3 + ({b}))/({})", c | 1);
        let factor = ["floor", "ceil", "(-1)^k*floor", "k%5 + floor"][usize::from(choice % 4)];
        let text = format!("{factor}({rounded})^{}*k^{}", j % 3 + 1, i % 4);
        let step = i32::from(step | 1);
        let to = i32::from(from) + i32::from(count) * step;
        let sum = term(&text)
            .sum(from.into()..=to)
            .step(step)
            .fold(1 + u64::from(choice / 200));
        for sum in [
            sum.clone(),
            sum.clone().modulo(360),
            sum.modulo(number("2^70")),
        ] {
            let results = by_every_route(&OPTIONS, |options| sum.compute(options));
            let naive = sum.clone().method(Method::Naive).compute(&OPTIONS);
            assert!(
                results.iter().all(|(_, result)| *result == naive),
                "{sum:?} {results:?}"
            );
            // The first floor is left to the other routes if it has one term or one value.
            let has_euclid = results.iter().any(|(route, _)| *route == "Euclid");
            assert!(has_euclid || count == 0 || a == 0, "{sum:?}");
        }
    }
    check(property as fn(_, _, _, _));
}
