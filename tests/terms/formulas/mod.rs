//! The formulas of terms.

mod modular;
mod refusals;
mod textbook;

use powersum::internals::{forcing_at_any_price, routes_offered};
use powersum::{BigInt, ClosedForm, Error, Method, Options, Ratio, Term};

type Fraction = Ratio<BigInt>;

fn term(text: &str) -> Term {
    text.parse().unwrap()
}

/// Asserts that the text of `formula` is the naive sum, for the first few n.
fn assert_is_the_sum(formula: &ClosedForm, term: &Term, from: i32, fold: u64) {
    let options = Options::new();
    let read_back: Term = formula.to_string().parse().unwrap();
    for n in from..from + 7 {
        let naive = |sum: powersum::TermSum| sum.method(Method::Naive).compute(&options).unwrap();
        assert_eq!(
            naive(read_back.sum(n..=n)),
            naive(term.sum(from..=n).fold(fold)),
            "{term} from {from}, fold {fold}: {formula} at {n}"
        );
    }
}

#[test]
fn a_telescoped_formula_is_the_naive_sum() {
    for (text, most_folds) in [
        ("1/(k(k+1))", 1),
        ("1/k - 1/(k+3)", 1),
        ("1/(k(k+1)(k+2)(k+3))", 3),
        ("(2k+1)/(k^2*(k+1)^2)", 1),
        ("(-1)^k*(2k+1)/(k(k+1))", 1),
        ("k*2^k/((k+1)(k+2)) + k^2", 1),
        ("(k^2+1)*k!", 1),
        ("k/(k+1)!", 1),
        ("C(2k,k)/4^k", 3),
    ] {
        let term = term(text);
        for (from, fold) in (1..=most_folds).flat_map(|fold| [(1, fold), (4, fold)]) {
            let formula = term.folded_closed_form(fold, from, &Options::new());
            assert_is_the_sum(&formula.expect(text), &term, from, fold);
        }
    }
    // Its second running total has a pole at a third.
    let folded = term("1/((3k-2)(3k+1))").folded_closed_form(2, 1, &Options::new());
    assert_eq!(folded.err(), Some(Error::NoClosedForm));
}

#[test]
fn a_formula_with_the_bound_in_its_term_is_the_naive_sum() {
    for text in [
        "k^2*(n-k)^2",
        "k^3*2^(n-k)",
        "(-1)^(n-k)*k",
        "n^2*3^k/2^n",
        "C(n+k,2)",
        "C(n,k)",
        "C(n,k)*k^3*(-2)^k",
        "C(n,k)*(n-k)^2*3^(n-k)/2^k + k",
    ] {
        let term = term(text);
        for (from, fold) in [(0, 1), (1, 1), (3, 1), (0, 2), (2, 3)] {
            let formula = term.folded_closed_form(fold, from, &Options::new());
            assert_is_the_sum(&formula.expect(text), &term, from, fold);
        }
    }
}

#[test]
fn a_factored_formula_is_the_naive_sum() {
    let options = Options::new();
    for text in [
        "k^5",
        "k*(n+1-k)^3",
        "C(k,4)",
        "-(2k-1)^2/7",
        "k*(7n-10^30)",
    ] {
        let term = term(text);
        for (from, fold) in [(1, 1), (-3, 1), (2, 4)] {
            let formula = term.folded_closed_form(fold, from, &options).unwrap();
            assert_is_the_sum(&formula.factored(&options).unwrap(), &term, from, fold);
        }
    }
}

#[test]
fn a_formula_by_series_is_the_exact_one_reduced() {
    const SERIES: &str = "products of series";

    let options = Options::new();
    for pattern in ["k^M", "(2k-1)^M*3^k", "(k^M+k)*(-2/5)^k + k^2/3 - 7*2^k"] {
        for (m, from, fold) in [(63, 1, 1), (64, 1, 1), (61, -4, 3), (62, 0, 3), (90, 5, 2)] {
            let term = term(&pattern.replace('M', &m.to_string()));
            let exact = term.folded_closed_form(fold, from, &options).unwrap();
            for q in ["998244353", "101*103", "2^127-1"].map(crate::common::number) {
                let name = format!("{term} from {from}, fold {fold}, modulo {q}");
                let job = |options: &Options| {
                    term.folded_closed_form_modulo(fold, from, q.clone(), options)
                };
                let is_offered = routes_offered(&options, job).contains(&SERIES);
                assert_eq!(is_offered, m + fold > 64, "{name}");
                assert_eq!(
                    forcing_at_any_price(SERIES, 0, &options, job)
                        .expect(&name)
                        .to_string(),
                    exact.modulo(q, &options).unwrap().to_string(),
                    "{name}"
                );
            }
        }
    }
}

#[test]
fn a_lone_divisor_has_no_brackets_in_latex() {
    for (text, latex) in [
        ("1/(k(k+1))", r"\frac{n}{n + 1}"),
        ("2/(4k^2-1)", r"\frac{2 n}{2 n + 1}"),
        ("1/((2k+1)(2k+3))", r"\frac{n}{3 (2 n + 3)}"),
        ("k/(k+1)!", r"-\frac{1}{(n + 1)!} + 1"),
    ] {
        let formula = term(text).closed_form(1, &Options::new()).unwrap();
        assert_eq!(formula.to_latex(), latex);
    }
}
