//! `powersum formula` and `powersum coefficients`.

use powersum::{Error, Formula, Options};

use crate::arguments::{CoefficientsFormat, Common, FormulaFormat, Shape};
use crate::failure::Failure;
use crate::output::{self, json_object, json_string};
use crate::{numbers, progress};

pub fn formula(shape: &Shape, format: FormulaFormat, common: &Common) -> Result<(), Failure> {
    print(shape, common, |formula, json, options| {
        let (text, latex) = (|| formula.to_string_with(options), || formula.to_latex_with(options));
        match format {
            FormulaFormat::Text => text(),
            FormulaFormat::Latex => latex(),
            FormulaFormat::Json => Ok(json(&[("formula", json_string(&text()?)), ("latex", json_string(&latex()?))])),
        }
    })
}

pub fn coefficients(shape: &Shape, format: CoefficientsFormat, common: &Common) -> Result<(), Failure> {
    print(shape, common, |formula, json, _| {
        let fractions = formula.coefficients().iter().map(|c| output::fraction(c, &Options::new()));
        let fractions = fractions.collect::<Result<Vec<_>, _>>()?;
        Ok(match format {
            CoefficientsFormat::Text => fractions.join("\n"),
            CoefficientsFormat::Json => {
                let strings: Vec<String> = fractions.iter().map(|text| json_string(text)).collect();
                json(&[("coefficients", format!("[{}]", strings.join(",")))])
            }
        })
    })
}

/// Makes a JSON object of the power, the form and the given fields.
type Json<'a> = &'a dyn Fn(&[(&str, String)]) -> String;

fn print(
    shape: &Shape,
    common: &Common,
    render: impl FnOnce(&Formula, Json, &Options) -> Result<String, Error>,
) -> Result<(), Failure> {
    let power = numbers::small_power(&shape.power, common)?;
    let formula = progress::watch(common, "computing", |options| Formula::new_with(shape.form, power, options))?;
    let heading = [("power", json_string(&power.to_string())), ("form", json_string(shape.form.name()))];
    let json: Json = &|fields| json_object(&[&heading[..], fields].concat());
    let text = progress::watch(common, "writing digits", |options| render(&formula, json, &options.no_limit()))?;
    // Faulhaber's forms have no coefficients for the power 0.
    if text.is_empty() { Ok(()) } else { output::result(text) }
}
