//! A formula's refusal names its true cause, and its advice works.

use powersum::{Error, Options};

use super::{assert_is_the_sum, term};

#[test]
fn the_advised_start_has_a_formula() {
    let options = Options::new();
    for (text, from, expected) in [
        ("(-1)^k*C(n,k)*k^3", -2, 4),
        ("(-1)^k*C(n,k)*k^3", 0, 4),
        ("C(n,k)", -2, 0),
        ("C(n-1,k)", 0, 1),
        ("1/(2k-1)", -3, 0),
        ("1/((k+3)*(n+k))", 1, 4),
    ] {
        let term = term(text);
        let Err(Error::NoSingleFormula { start, .. }) = term.closed_form(from, &options) else {
            panic!("{text} from {from}");
        };
        assert_eq!(start, expected.into(), "{text} from {from}");
        let formula = term.closed_form(start, &options).unwrap();
        assert_is_the_sum(&formula, &term, expected, 1);
    }
}

#[test]
fn no_start_is_advised_if_none_has_a_formula() {
    let formula = term("C(n,k)^2").closed_form(-2, &Options::new());
    assert_eq!(formula.err(), Some(Error::NoClosedForm));
}

#[test]
fn a_sum_that_telescopes_too_far_is_too_long() {
    let error = |text| term(text).closed_form(1, &Options::new()).err();
    for text in ["1/((3k+1)*(3k+300001))", "1/(3k+1)^2-1/(3k+3*10^30+1)^2"] {
        assert_eq!(error(text), Some(Error::FormulaTooLong), "{text}");
    }
    for text in ["1/((3k+1)^2*(3k+300001))", "1/(k*(3k+1))", "1/(n+2k)"] {
        assert_eq!(error(text), Some(Error::NoClosedForm), "{text}");
    }
}
