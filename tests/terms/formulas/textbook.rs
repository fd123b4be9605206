//! Formulas with harmonic numbers, divisors in n and shifted binomials, and their factored forms.

use powersum::internals::{by_every_route, counted_work};
use powersum::{BigInt, Error, Method, Options};
use quickcheck::{Arbitrary, Gen};

use super::{assert_is_the_sum, term};
use crate::common::{Tally, check, number};

const OPTIONS: Options = Options::new();

/// A term that has a value for each k from 1 to n.
#[derive(Clone, Debug)]
struct TextbookTerm(String);

impl Arbitrary for TextbookTerm {
    fn arbitrary(g: &mut Gen) -> Self {
        let mut pick = |among: &[&'static str]| *g.choose(among).unwrap();
        let poles = [
            "k",
            "(k+1)",
            "(k+12)",
            "(2k-1)",
            "(2k+5)",
            "(n+k)",
            "(n+1-k)",
            "(2n+2k+1)",
            "(3n-k)",
        ];
        let rows = [
            "C(n,k)",
            "C(n+2,k)",
            "C(n-1,k-1)",
            "C(n,k+2)",
            "C(n+1,k-1)",
            "C(n+3,k+1)",
        ];
        let core = match pick(&["pole", "poles", "row", "row over", "other"]) {
            "pole" => format!(
                "{}/{}^{}",
                pick(&["1", "1", "(-1)^k"]),
                pick(&poles),
                pick(&["1", "2", "3"])
            ),
            "poles" => format!("1/{}/{}^{}", pick(&poles), pick(&poles), pick(&["1", "2"])),
            "row" => format!("{}*{}^k", pick(&rows), pick(&["1", "3", "(-1)", "(-2/3)"])),
            "row over" => format!(
                "C(n,k)*{}^k/{}",
                pick(&["1", "2", "(-1)"]),
                pick(&["(k+1)", "(k+3)", "(k+1)/(k+2)", "(n-k+2)"])
            ),
            _ => pick(&[
                "1",
                "2^k",
                "(-2/3)^k",
                "C(2k,k)/4^k",
                "4^k/C(2k,k)",
                "(-1)^k",
            ])
            .into(),
        };
        let polynomial = pick(&["1", "1", "k", "(k^2+1)", "(n-k)", "(k-(n+1)/2)^2"]);
        let factor = pick(&["1", "1", "6", "1/n^3", "2^n/(n+1)", "n!", "1/(n^2+1)"]);
        Self(format!("{core}*{polynomial}*{factor}"))
    }
}

#[test]
fn a_formula_and_its_factored_form_are_the_naive_sum() {
    static TALLY: Tally = Tally::new();
    fn property(TextbookTerm(a): TextbookTerm, TextbookTerm(b): TextbookTerm, shape: u8) {
        let term = term(&if shape.is_multiple_of(4) {
            format!("{a} - {b}")
        } else {
            a
        });
        let from = [1, 1, 3][usize::from(shape / 4 % 3)];
        let fold = [1, 1, 1, 2][usize::from(shape / 16 % 4)];
        let has_none =
            |error: &Error| matches!(error, Error::NoClosedForm | Error::NoSingleFormula { .. });
        if let Some(formula) = TALLY.unless(term.folded_closed_form(fold, from, &OPTIONS), has_none)
        {
            assert_is_the_sum(&formula, &term, from, fold);
            let factored = formula.factored(&OPTIONS).unwrap();
            assert_is_the_sum(&factored, &term, from, fold);
            let sum = term.sum(from..=40).fold(fold).compute(&OPTIONS);
            assert_eq!(factored.at(40), sum, "{term}: {factored}");
            assert_eq!(factored.factored(&OPTIONS).unwrap().at(40), sum, "{term}");
        }
    }
    check(property as fn(_, _, _));
    TALLY.assert_most_ran();
}

#[test]
fn the_first_sums_of_a_course_have_formulas() {
    for (text, from) in [
        ("1/k^3", 1),
        ("(2k+1)/(k*(k+1))", 1),
        ("k^2/(k+3)", -2),
        ("1/(2k-1)^2", 0),
        ("(-1)^k/k", 1),
        ("1/(k*(k+100))", 1),
        ("1/k+1/((3k-2)(3k+1))", 1),
        ("1/(n+k)", 1),
        ("1/(k+3)-1/(n+k)", 1),
        ("1/(3k+1)-1/(3k+4)+1/(n+k)", 1),
        ("k^2/((k+4)^3*(2n+k+4)^2*(n+k))+k/((2n-k+1)^2*(n-k+3))", 5),
        ("1/k^10000", 1),
        ("1/(k*(n+1-k))", 1),
        ("(k-(n+1)/2)^2/n", 1),
        ("k*2^k/(n+1)", 0),
        ("C(n,k)/(k+1)", 0),
        ("C(n,k)/((k+1)*(k+2))", 0),
        ("C(n+1,k)*k", 0),
        ("C(n-1,k-1)*3^k", 1),
    ] {
        let term = term(text);
        assert_is_the_sum(
            &term.closed_form(from, &OPTIONS).expect(text),
            &term,
            from,
            1,
        );
    }
}

/// At n = 0 these sums have no value.
#[test]
fn a_riemann_sum_may_start_at_zero() {
    for text in ["k^2/n^3", "1/(n+k)"] {
        let formula = term(text).closed_form(0, &OPTIONS).unwrap();
        for n in 1..5 {
            assert_eq!(
                formula.at(n),
                term(text).sum(0..=n).compute(&OPTIONS),
                "{text}"
            );
        }
        assert!(formula.modulo(101, &OPTIONS).is_ok());
    }
}

#[test]
fn a_shifted_power_has_one_formula_by_every_route() {
    for text in [
        "(k+1)^9",
        "3*(k-4)^8",
        "(2k-1)^7",
        "(2k+7)^6/5",
        "(5-2k)^5",
        "k+2",
    ] {
        for from in [-6, 0, 1, 30] {
            let term = term(text);
            let formulas = by_every_route(&OPTIONS, |options| term.closed_form(from, options));
            assert!(
                formulas
                    .iter()
                    .any(|(route, _)| *route == "Bernoulli numbers"),
                "{text}"
            );
            for (route, formula) in &formulas {
                let formula = formula.as_ref().unwrap();
                assert_eq!(
                    formula.to_string(),
                    formulas[0].1.as_ref().unwrap().to_string(),
                    "{route}"
                );
            }
            assert_is_the_sum(formulas[0].1.as_ref().unwrap(), &term, from, 1);
        }
    }
    let work = |text| counted_work(&OPTIONS, |options| term(text).closed_form(1, options)).unwrap();
    assert!(work("(k+1)^500") < 2.0 * work("k^500"));
}

#[test]
fn a_long_row_of_shifted_binomials_takes_the_short_way() {
    let n = number("10^18");
    let q = BigInt::from(1_000_000_007);
    for text in [
        "C(n,k)/(k+1)",
        "C(n,k)/((k+1)*(k+2))",
        "C(n,k)/(k+2)",
        "C(n+1,k)*k",
    ] {
        let formula = term(text).closed_form(0, &OPTIONS).unwrap();
        let value = term(&formula.to_string()).sum(n.clone()..=n.clone());
        let sum = term(text).sum(BigInt::ZERO..=n.clone());
        assert_eq!(
            sum.digits(15, &OPTIONS),
            Ok(value.digits(15, &OPTIONS).unwrap()),
            "{text}"
        );
        let residue = value.modulo(q.clone()).compute(&OPTIONS).unwrap();
        assert_eq!(
            sum.modulo(q.clone()).compute(&OPTIONS),
            Ok(residue),
            "{text}"
        );

        let mut residues = 0;
        // Some terms have no residue if a small prime divides n + 1 or n + 2.
        for n in 30..45 {
            let sum = term(text).sum(0..=n).modulo(7 * 11);
            let expected = sum.clone().method(Method::Naive).compute(&OPTIONS);
            for (route, found) in by_every_route(&OPTIONS, |options| sum.compute(options)) {
                match (found, &expected) {
                    (Err(Error::Undefined { .. }), Err(Error::Undefined { .. })) => {}
                    (found, _) => {
                        assert_eq!(Ok(found.unwrap()), expected, "{text} {n} {route}");
                        residues += 1;
                    }
                }
            }
        }
        assert!(residues > 0, "{text}");
    }
}

#[test]
fn a_harmonic_number_is_a_term() {
    let sum = term("harmonic(k)*harmonic(2k, 2)").sum(0..=30);
    let exact = sum.compute(&OPTIONS).unwrap();
    assert_eq!(
        sum.clone().method(Method::Naive).compute(&OPTIONS),
        Ok(exact.clone())
    );
    assert_eq!(
        sum.digits(30, &OPTIONS),
        powersum::Decimal::nearest(&exact, 30, &OPTIONS)
    );
    for text in ["harmonic(k-2)", "harmonic(k/2)", "harmonic(k, 0)"] {
        let error = term(text).sum(1..=3).compute(&OPTIONS);
        assert!(matches!(error, Err(Error::Undefined { .. })), "{text}");
    }
}
