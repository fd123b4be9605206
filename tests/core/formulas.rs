//! Printed formulas, evaluated from their text, and the rows of special numbers.

use crate::common::naive;
use num_traits::ToPrimitive;
use powersum::{BigInt, Error, Form, Formula, Method, PowerSum, Ratio, rows};

type Fraction = Ratio<BigInt>;

/// An evaluator with the usual precedence, for exactly the syntax that formulas may use.
struct Reader<'a> {
    text: &'a str,
    n: i32,
}

impl Reader<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.text
            .strip_prefix(token)
            .map(|rest| self.text = rest)
            .is_some()
    }

    fn sum_before(&mut self, end: &str) -> Fraction {
        let mut total = self.product();
        loop {
            total += match () {
                () if self.eat(" + ") => self.product(),
                () if self.eat(" - ") => -self.product(),
                () => break,
            };
        }
        assert!(self.eat(end), "expected {end:?} at {:?}", self.text);
        total
    }

    fn product(&mut self) -> Fraction {
        let mut product = self.power();
        loop {
            product *= match () {
                () if self.eat("*") => self.power(),
                () if self.eat("/") => self.power().recip(),
                () => return product,
            };
        }
    }

    fn power(&mut self) -> Fraction {
        let base = self.atom();
        if self.eat("^") {
            base.pow(self.atom().to_integer().to_i32().unwrap())
        } else {
            base
        }
    }

    fn atom(&mut self) -> Fraction {
        if self.eat("binomial(") {
            let (top, below) = (
                self.sum_before(", ").to_integer(),
                self.sum_before(")").to_integer(),
            );
            return (0..below.to_u32().unwrap())
                .fold(BigInt::ONE, |c, i| c * (&top - i) / (i + 1))
                .into();
        } else if self.eat("(") {
            return self.sum_before(")");
        } else if self.eat("n") {
            return BigInt::from(self.n).into();
        }
        let (digits, rest) = self
            .text
            .split_at(self.text.find(|c: char| !c.is_ascii_digit()).unwrap());
        self.text = rest;
        digits.parse::<BigInt>().unwrap().into()
    }
}

#[test]
fn the_printed_text_of_every_form_is_the_naive_sum() {
    for m in (0..=16).chain([35, 58]) {
        for &form in Form::ALL {
            let text = Formula::new(form, m).unwrap().to_string() + ";";
            for n in [0, 1, 2, 9, 61] {
                assert_eq!(
                    Reader { text: &text, n }.sum_before(";"),
                    naive(m, 1, n).into(),
                    "{form} {text} at {n}"
                );
            }
        }
    }
}

#[test]
fn formulas_read_as_a_person_would_write_them() {
    for m in 0..40 {
        for &form in Form::ALL {
            let formula = Formula::new(form, m).unwrap();
            let text = format!(" {formula} ")
                .replace('(', " ")
                .replace([')', ','], " ");
            for blemish in [
                " 1*", "*1 ", "*1/", "+ -", "- -", "^1 ", "^1*", "^1/", "^0", "/1 ", " 0 ", " 0*",
            ] {
                assert!(!text.contains(blemish), "{blemish:?} in {formula}");
            }
            let latex = formula.to_latex();
            assert_eq!(latex.matches('{').count(), latex.matches('}').count());
            assert!(
                !latex.contains('*') && !latex.contains("^{1}") && !latex.contains("}{1}"),
                "{latex}"
            );
            assert!(
                formula
                    .coefficients()
                    .iter()
                    .all(|c| c.reduced().denom() == c.denom()),
                "{form} {m}"
            );
        }
    }
}

#[test]
fn rows_have_their_known_sums() {
    assert_eq!(
        rows::stirling::<u64>(20).unwrap().iter().sum::<u64>(),
        51_724_158_235_372,
        "the 20th Bell number"
    );
    assert_eq!(
        rows::eulerian::<u64>(20).unwrap().iter().sum::<u64>(),
        (1..=20).product()
    );
    assert_eq!(
        rows::central_factorial::<u32>(5),
        Ok(vec![0, 1, 85, 147, 30, 1])
    );
    assert_eq!(
        rows::bernoulli::<i128>(30).unwrap()[30],
        Ratio::new(8_615_841_276_005, 14322)
    );
    assert_eq!(rows::bernoulli::<u64>(1), Err(Error::NeedsSign));
    assert_eq!(rows::eulerian::<u64>(u32::MAX), Err(Error::Overflow));
}

/// Fixed-width types rely on this to refuse a high power without trying it.
#[test]
fn past_the_power_64_some_coefficient_has_more_than_m_bits() {
    for m in 65..=140 {
        for &form in Form::ALL {
            let longest = Formula::new(form, m)
                .unwrap()
                .coefficients()
                .iter()
                .map(|c| c.numer().bits())
                .max();
            assert!(longest > Some(m.into()), "{form} {m}");
        }
    }
}

#[test]
fn a_prepared_sum_shows_its_own_form() {
    for (method, form) in [
        (Method::Triangular, Form::Triangular),
        (Method::Halving, Form::Expanded),
    ] {
        let (prepared, formula) = (
            PowerSum::<BigInt>::new(method, 11).unwrap(),
            Formula::new(form, 11).unwrap(),
        );
        assert_eq!(prepared.coefficients().unwrap(), formula.coefficients());
        assert_eq!(prepared.formula(), Ok(formula));
    }
}

#[test]
fn a_formula_has_a_value_at_any_number() {
    let options = powersum::Options::new();
    for (m, &form) in [0, 1, 2, 7, 30]
        .into_iter()
        .flat_map(|m| Form::ALL.iter().map(move |form| (m, form)))
    {
        let (formula, expanded) = (
            Formula::new(form, m).unwrap(),
            Formula::new(Form::Expanded, m).unwrap(),
        );
        assert_eq!(formula.at(61), Ok(naive(m, 1, 61)));
        assert_eq!(formula.at(-9), Ok(-naive(m, -8, 0)));
        let x = Fraction::new_raw(22.into(), (-16).into());
        let expected = expanded
            .coefficients()
            .iter()
            .rfold(Fraction::default(), |value, c| value * x.reduced() + c);
        assert_eq!(
            formula.at_ratio(&x, &options).map(Ratio::into_raw),
            Ok(expected.clone().into_raw())
        );
        assert_eq!(
            formula.at_f64(-1.375),
            Ok(powersum::RatioExt::to_f64(&expected))
        );
        assert!(
            formula
                .at_ratio(&Fraction::new_raw(1.into(), 0.into()), &options)
                .is_err()
        );
        assert!(
            formula.at_f64(f64::NAN).unwrap().is_nan()
                && formula.at_f64(f64::INFINITY) == Ok(f64::INFINITY)
        );
    }
}
