//! Formulas and their coefficients.

use powersum::{BigInt, ClosedForm, Error, Form, Formula, Options, Ratio, Term};
use powersum::{parse_integer, rows};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::errors::exception;
use crate::job::{self, Settings};
use crate::numbers::{self, Whole};
use crate::terms;

/// A formula as text, and then as LaTeX.
type Notations = (String, String);

/// What is asked of a formula, apart from its term.
struct FormulaRequest {
    start: BigInt,
    fold: u64,
    form: Form,
    modulus: Option<BigInt>,
}

#[pyfunction]
#[pyo3(signature = (power_or_term, start, fold, form, modulus, settings, /))]
pub fn formula(
    power_or_term: Bound<'_, PyAny>,
    start: Whole,
    fold: Whole,
    form: String,
    modulus: Option<Whole>,
    settings: Option<Settings>,
) -> PyResult<Notations> {
    let py = power_or_term.py();
    let term = read_power_or_term(&power_or_term)?;
    let request = FormulaRequest {
        start: start.0,
        fold: fold.count("fold", 1)?,
        form: form.parse().map_err(exception)?,
        modulus: modulus.map(|modulus| modulus.0),
    };

    // The sum of a plain power from 1 has every form.
    let is_plain_range = request.start == BigInt::ONE && request.fold == 1;
    if let Some(power) = term.as_power().filter(|_| is_plain_range) {
        let power = Whole(power).count("the power", 0)?;
        return job::run(py, settings, |options| request.of_power(power, options));
    }
    if !matches!(request.form, Form::Expanded | Form::Factored) {
        return Err(PyValueError::new_err(format!(
            "the form {form} is only for a plain power, with no start or fold"
        )));
    }
    job::run(py, settings, |options| {
        notations(&request.of_term(&term, options)?, options)
    })
}

/// A number m stands for the term `k^m`, and so does a text with no index.
fn read_power_or_term(object: &Bound<'_, PyAny>) -> PyResult<Term> {
    let Ok(text) = object.cast::<PyString>() else {
        return Ok(Term::index().pow(object.extract::<Whole>()?.0));
    };
    let text = text.to_cow()?;
    let term = terms::parse(object.py(), &text)?;
    if term.has_index() {
        return Ok(term);
    }
    let text = &*text;
    let power = job::run(object.py(), None, |options| parse_integer(text, options))?;
    Ok(Term::index().pow(power))
}

impl FormulaRequest {
    fn of_power(&self, power: u32, options: &Options) -> Result<Notations, Error> {
        if let Some(q) = &self.modulus {
            return notations(
                &Formula::modulo(self.form, power, q.clone(), options)?,
                options,
            );
        }
        let formula = Formula::new_with(self.form, power, options)?;
        Ok((
            formula.to_string_with(options)?,
            formula.to_latex_with(options)?,
        ))
    }

    fn of_term(&self, term: &Term, options: &Options) -> Result<ClosedForm, Error> {
        let start = self.start.clone();
        let modulus = self.modulus.clone();
        if self.form == Form::Expanded {
            return match modulus {
                Some(q) => term.folded_closed_form_modulo(self.fold, start, q, options),
                None => term.folded_closed_form(self.fold, start, options),
            };
        }
        let factored = term
            .folded_closed_form(self.fold, start, options)?
            .factored(options)?;
        match modulus {
            Some(q) => factored.modulo(q, options),
            None => Ok(factored),
        }
    }
}

fn notations(formula: &ClosedForm, options: &Options) -> Result<Notations, Error> {
    Ok((
        formula.to_string_with(options)?,
        formula.to_latex_with(options)?,
    ))
}

#[pyfunction]
#[pyo3(signature = (m, form, modulus, settings, /))]
pub fn coefficients(
    py: Python<'_>,
    m: Whole,
    form: String,
    modulus: Option<Whole>,
    settings: Option<Settings>,
) -> PyResult<Vec<Bound<'_, PyAny>>> {
    let m = m.count("the power", 0)?;
    let form = form.parse().map_err(exception)?;
    // A long row takes a while to convert, so Ctrl-C is heeded there too.
    let convert = |x: &Ratio<BigInt>| py.check_signals().and_then(|()| numbers::exact(py, x));
    match modulus {
        Some(Whole(q)) => {
            let row = job::run(py, settings, |options| {
                rows::modulo(form, m, q.clone(), options)
            })?;
            row.into_iter().map(|x| convert(&x.into())).collect()
        }
        None => {
            let formula = job::run(py, settings, |options| Formula::new_with(form, m, options))?;
            formula.coefficients().iter().map(convert).collect()
        }
    }
}
