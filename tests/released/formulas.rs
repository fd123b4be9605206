//! `ClosedForm`, the values of a `Formula`, and rows modulo a number.

use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};

use powersum::{BigInt, ClosedForm, Form, Formula, Options, Ratio, Term, rows};

use crate::Answer;

fn closed_form(term: &str) -> ClosedForm {
    term.parse::<Term>()
        .unwrap()
        .closed_form(1, &Options::new())
        .unwrap()
}

#[test]
fn signatures_and_traits() {
    fn printable<
        T: Clone + Debug + Display + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static,
    >() {
    }
    printable::<ClosedForm>();
    printable::<Formula>();

    let _: fn(&ClosedForm, u8, &Options) -> Answer<ClosedForm> = ClosedForm::modulo;
    let _: fn(&ClosedForm) -> String = ClosedForm::to_latex;
    let _: fn(&ClosedForm, &Options) -> Answer<String> = ClosedForm::to_latex_with;
    let _: fn(&ClosedForm, &Options) -> Answer<String> = ClosedForm::to_string_with;

    let _: fn(Form, u32, u8, &Options) -> Answer<ClosedForm> = Formula::modulo;
    let _: fn(&Formula, &Options) -> Answer<String> = Formula::to_latex_with;
    let _: fn(&Formula, &Options) -> Answer<String> = Formula::to_string_with;
    let _: fn(&Formula, i8) -> Answer<BigInt> = Formula::at;
    let _: fn(&Formula, &Ratio<BigInt>, &Options) -> Answer<Ratio<BigInt>> = Formula::at_ratio;
    let _: fn(&Formula, f64) -> Answer<f64> = Formula::at_f64;

    let _: fn(Form, u32, u8, &Options) -> Answer<Vec<BigInt>> = rows::modulo;
}

#[test]
fn a_closed_form_prints_as_text_and_latex() {
    let options = Options::new();
    let formula = closed_form("k*2^k");
    assert_eq!(formula.to_string(), "(2*n - 2)*2^n + 2");
    assert_eq!(formula.to_latex(), r"(2 n - 2) \cdot 2^{n} + 2");
    assert_eq!(formula.to_string_with(&options), Ok(formula.to_string()));
    assert_eq!(formula.to_latex_with(&options), Ok(formula.to_latex()));
    assert_eq!(
        formula.modulo(7, &options).unwrap().to_string(),
        "(2*n + 5)*2^n + 2"
    );
    assert_eq!(format!("{:>3}", closed_form("k-k")), "  0");
}

#[test]
fn a_closed_form_may_be_folded() {
    let formula = Term::index()
        .folded_closed_form(2, 1, &Options::new())
        .unwrap();
    assert_eq!(formula.to_string(), "n^3/6 + n^2/2 + n/3");
}

#[test]
fn a_formula_has_a_value_everywhere() {
    let formula = Formula::new(Form::Expanded, 1).unwrap();
    let half = Ratio::new(BigInt::from(1), BigInt::from(2));
    assert_eq!(formula.at(-3), Ok(BigInt::from(3)));
    assert_eq!(
        formula
            .at_ratio(&half, &Options::new())
            .unwrap()
            .to_string(),
        "3/8"
    );
    assert_eq!(formula.at_f64(0.5), Ok(0.375));
}

#[test]
fn formulas_and_rows_modulo_a_prime() {
    let options = Options::new();
    let formula = Formula::modulo(Form::Expanded, 2, 7, &options).unwrap();
    assert_eq!(formula.to_string(), "5*n^3 + 4*n^2 + 6*n");
    assert_eq!(
        rows::modulo(Form::Expanded, 2, 7, &options).unwrap(),
        [0, 6, 4, 5].map(BigInt::from)
    );
}
