//! `powersum formula` and `powersum coefficients`.

use powersum::{BigInt, Formula, Ratio, to_decimal};

use crate::arguments::{CoefficientsFormat, Common, FormulaFormat, Shape};
use crate::failure::Failure;
use crate::output::{self, json_object, json_string};
use crate::{numbers, progress};

pub fn formula(shape: &Shape, format: FormulaFormat, common: &Common) -> Result<(), Failure> {
    print(shape, common, |formula, json| match format {
        FormulaFormat::Text => formula.to_string(),
        FormulaFormat::Latex => formula.to_latex(),
        FormulaFormat::Json => {
            json(&[("formula", json_string(&formula.to_string())), ("latex", json_string(&formula.to_latex()))])
        }
    })
}

pub fn coefficients(shape: &Shape, format: CoefficientsFormat, common: &Common) -> Result<(), Failure> {
    print(shape, common, |formula, json| {
        let fractions = formula.coefficients().iter().map(fraction);
        match format {
            CoefficientsFormat::Text => fractions.collect::<Vec<_>>().join("\n"),
            CoefficientsFormat::Json => {
                let strings: Vec<String> = fractions.map(|text| json_string(&text)).collect();
                json(&[("coefficients", format!("[{}]", strings.join(",")))])
            }
        }
    })
}

/// Makes a JSON object of the power, the form and the given fields.
type Json<'a> = &'a dyn Fn(&[(&str, String)]) -> String;

fn print(shape: &Shape, common: &Common, render: impl FnOnce(&Formula, Json) -> String) -> Result<(), Failure> {
    let power = numbers::small_power(&shape.power, common)?;
    let formula = progress::watch(common, "computing", |options| Formula::new_with(shape.form, power, options))?;
    let heading = [("power", json_string(&power.to_string())), ("form", json_string(shape.form.name()))];
    let json: Json = &|fields| json_object(&[&heading[..], fields].concat());
    let text = progress::watch(common, "writing digits", |_| render(&formula, json));
    // Faulhaber's forms have no coefficients for the power 0.
    if text.is_empty() { Ok(()) } else { output::result(text) }
}

fn fraction(x: &Ratio<BigInt>) -> String {
    let numerator = to_decimal(x.numer());
    if x.is_integer() { numerator } else { format!("{numerator}/{}", x.denom()) }
}
