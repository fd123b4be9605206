//! A formula's refusal names its true cause, and its advice works.

use powersum::{Error, Options};

use crate::{assert_is_the_sum, term};

#[test]
fn the_advised_start_has_a_formula() {
    let options = Options::new();
    for (text, from, expected) in [
        ("(-1)^k*C(n,k)*k^3", -2, 4),
        ("(-1)^k*C(n,k)*k^3", 0, 4),
        ("C(n,k)", -2, 0),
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
    for text in [
        "1/(k*(k+10^5))",
        "1/k^2-1/(k+10^30)^2",
        "1/((2k+1)*(2k+10^5+1))",
    ] {
        assert_eq!(error(text), Some(Error::FormulaTooLong), "{text}");
    }
    for text in ["1/(k^2*(k+10^5))", "1/(k*(2k+10^5+1))", "1/(k*(k+1)^2)"] {
        assert_eq!(error(text), Some(Error::NoClosedForm), "{text}");
    }
}
