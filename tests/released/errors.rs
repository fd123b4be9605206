//! The errors of terms, and the type of every error's fields. The wording of messages may change.

use powersum::{BigInt, Error, Form, Method, Options, Ratio, Term, TermSum, rows};

fn term(text: &str) -> Term {
    text.parse().unwrap()
}

fn error(sum: TermSum) -> Error {
    sum.compute(&Options::new()).unwrap_err()
}

#[test]
fn a_text_may_be_too_long() {
    assert_eq!(
        "k+".repeat(200_000).parse::<powersum::Term>(),
        Err(powersum::Error::TooLong)
    );
}

#[test]
fn fields_keep_their_types() {
    let _ = |error: Error| match error {
        Error::Parse { reason, .. } => drop::<String>(reason),
        Error::Undefined { index, reason, .. } => drop::<(BigInt, String)>((index, reason)),
        Error::NoInverse { denominator, .. } => drop::<BigInt>(denominator),
        Error::TooLarge { bits, limit, .. } => {
            let _: (f64, u64) = (bits, limit);
        }
        Error::TooMuchMemory { bytes, limit, .. } => {
            let _: (f64, u64) = (bytes, limit);
        }
        Error::TooMuchWork {
            operations,
            limit,
            unfactored,
            ..
        } => {
            let _: (f64, u64, bool) = (operations, limit, unfactored);
        }
        Error::OutOfReach { bits, .. } => {
            let _: f64 = bits;
        }
        Error::Internal { check, .. } => {
            let _: &'static str = check;
        }
        Error::NoSingleFormula { start, .. } => drop::<BigInt>(start),
        Error::Diverges { reason, .. }
        | Error::Undecided { reason, .. }
        | Error::InvalidRequest { reason, .. } => {
            let _: &'static str = reason;
        }
        Error::Unsettled { is_near_zero, .. } => {
            let _: bool = is_near_zero;
        }
        Error::FormulaTooLong => {}
        _ => {}
    };
}

#[test]
fn bad_settings() {
    let sum = term("k*2^k").sum(1..=5);
    assert_eq!(error(sum.clone().step(0)), Error::ZeroStep);
    assert_eq!(error(sum.clone().fold(0)), Error::ZeroFold);
    assert_eq!(error(sum.clone().modulo(0)), Error::InvalidModulus);
    assert_eq!(error(sum.method(Method::Stirling)), Error::TermUnsupported);
    assert_eq!(
        term("k")
            .folded_closed_form(0, 1, &Options::new())
            .unwrap_err(),
        Error::ZeroFold
    );
    assert_eq!(
        rows::modulo(Form::Stirling, 3, 0, &Options::new()),
        Err(Error::InvalidModulus)
    );
}

#[test]
fn a_term_with_no_value_names_its_index() {
    for (sum, expected) in [
        (term("1/(k-7)").sum(1..=10), 7),
        (term("(k-2)!").sum(1..=10), 1),
        (term("1/k").sum(1..=10).modulo(7), 7),
    ] {
        let Error::Undefined { index, .. } = error(sum.clone()) else {
            panic!("{sum:?}")
        };
        assert_eq!(index, BigInt::from(expected), "{sum:?}");
    }
}

#[test]
fn a_power_that_is_not_whole_needs_digits() {
    for text in ["k^0.5", "2^(k/2)"] {
        assert_eq!(error(term(text).sum(2..=4)), Error::NeedsDigits);
    }
}

#[test]
fn a_formula_with_no_residue_names_its_denominator() {
    let options = Options::new();
    let formula = term("k").closed_form(1, &options).unwrap();
    let Err(Error::NoInverse { denominator, .. }) = formula.modulo(4, &options) else {
        panic!("{formula}")
    };
    assert_eq!(denominator, BigInt::from(2));
}

#[test]
fn bad_terms_and_wrong_values() {
    let options = Options::new();
    assert!(matches!("k+".parse::<Term>(), Err(Error::Parse { .. })));
    assert_eq!(
        term("k^k").closed_form(1, &options).unwrap_err(),
        Error::NoClosedForm
    );

    let deep = (0..1000).fold(Term::index(), |term, _| term.factorial());
    assert_eq!(error(deep.sum(1..=1)), Error::TooDeep);

    let wrong = Ratio::from(BigInt::from(3));
    assert_eq!(
        term("1/k").sum(1..=10).verify(&wrong, &options),
        Err(Error::Mismatch)
    );
}
