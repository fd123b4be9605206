//! Binomials and the upper bound in terms, and formulas that are factored or reduced.

use powersum::{BigInt, ClosedForm, Error, Options, Term};

use crate::Answer;

fn term(text: &str) -> Term {
    text.parse().unwrap()
}

fn formula(text: &str, from: i32) -> Answer<ClosedForm> {
    term(text).closed_form(from, &Options::new())
}

#[test]
fn signatures() {
    let _: fn() -> Term = Term::upper_bound;
    let _: fn(&Term, i8) -> Term = Term::binomial;
    let _: fn(&Term, Term) -> Term = Term::binomial;
    let _: fn(&Term) -> Option<BigInt> = Term::as_power;
    let _: fn(&Term, u64, i8, u64, &Options) -> Answer<ClosedForm> =
        Term::folded_closed_form_modulo;
    let _: fn(&Term, u64, BigInt, BigInt, &Options) -> Answer<ClosedForm> =
        Term::folded_closed_form_modulo;
    let _: fn(&ClosedForm, &Options) -> Answer<ClosedForm> = ClosedForm::factored;
}

#[test]
fn the_upper_bound_is_the_end_of_the_range() {
    let value = |term: &Term| term.sum(0..=10).compute(&Options::new()).unwrap();
    let row = Term::upper_bound().binomial(Term::index());
    assert_eq!(row, term("C(n,k)"));
    assert_eq!(row.to_string(), "binomial(n, k)");
    assert_eq!(value(&row).to_string(), "1024");

    let bound = Term::upper_bound();
    assert!(!bound.has_index());
    assert_eq!(value(&bound).to_string(), "110");
    assert_eq!(value(&term(&bound.to_string())).to_string(), "110");
    assert_eq!(value(&term("n")).to_string(), "55");
}

#[test]
fn a_plain_power_is_known_however_it_is_written() {
    for (text, m) in [("k", 1), ("1", 0), ("k*k^3", 4), ("(2k)^3/8", 3)] {
        assert_eq!(term(text).as_power(), Some(m.into()), "{text}");
    }
    for text in ["2k", "1/k", "k+1", "k^k", "2^k", "k*n", "0", "1/0"] {
        assert_eq!(term(text).as_power(), None, "{text}");
    }
}

#[test]
fn a_formula_is_factored() {
    let factored = |text| formula(text, 1)?.factored(&Options::new());
    assert_eq!(
        factored("k^2*(n-k)^2").unwrap().to_string(),
        "n*(n - 1)*(n + 1)*(n^2 + 1)/30"
    );
    assert_eq!(factored("k-k").unwrap().to_string(), "0");
    for (text, expected) in [
        ("2^k", "2^(n + 1) - 2"),
        ("1/(k*(k+1))", "n/(n + 1)"),
        ("k*k!", "(n + 1)! - 1"),
    ] {
        assert_eq!(factored(text).unwrap().to_string(), expected);
    }
    let in_binomials = powersum::Formula::modulo(powersum::Form::Stirling, 3, 101, &Options::new());
    let refused = in_binomials.unwrap().factored(&Options::new());
    assert_eq!(refused.err(), Some(Error::NotPolynomial));
}

#[test]
fn a_formula_is_reduced_in_one_step() {
    let reduced =
        |fold, q: i32| term("k*3^k").folded_closed_form_modulo(fold, 0, q, &Options::new());
    assert_eq!(reduced(1, 101).unwrap().to_string(), "(52*n + 75)*3^n + 26");
    assert!(matches!(reduced(1, 10), Err(Error::NoInverse { .. })));
    assert_eq!(reduced(0, 101).err(), Some(Error::ZeroFold));
    assert_eq!(
        reduced(1, 0).err(),
        formula("k", 1).unwrap().modulo(0, &Options::new()).err()
    );
}

#[test]
fn a_formula_with_exceptions_names_a_later_start() {
    let text = "(-1)^k*C(n,k)*k^2";
    let Err(Error::NoSingleFormula { start, .. }) = formula(text, 0) else {
        panic!("the sum is zero except at n = 1 and n = 2");
    };
    assert_eq!(start, BigInt::from(3));
    assert_eq!(formula(text, 3).unwrap().to_string(), "-2*n^2 + 3*n");
}
