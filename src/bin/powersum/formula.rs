//! `powersum formula` and `powersum coefficients`.

use powersum::{BigInt, Error, Form, Formula, Options, to_decimal};

use crate::arguments::{self, CoefficientsFormat, Common, FormulaFormat, Shape};
use crate::failure::Failure;
use crate::output::{self, json_object, json_string};
use crate::summand::Summand;
use crate::{numbers, progress};

pub fn formula(arguments: &arguments::Formula, common: &Common) -> Result<(), Failure> {
    let arguments::Formula { ref shape, format, .. } = *arguments;
    let summand = Summand::read(&shape.power, common)?;
    let (from, fold) = (numbers::read("A", &arguments.from, common)?, numbers::fold(&arguments.fold, common)?);
    if summand.plain().is_some() && from == BigInt::ONE && fold == 1 {
        return print(shape, common, |formula, json, options| {
            render(format, json, || formula.to_string_with(options), || formula.to_latex_with(options))
        });
    } else if shape.form != Form::Expanded {
        return Err(Failure::Refused(format!(
            "--form {} is only for a plain power, with no --from or --fold",
            shape.form
        )));
    }
    let formula =
        progress::watch(common, "computing", |options| summand.term().folded_closed_form(fold, from.clone(), options))?;
    let heading = [summand.json(), ("from", json_string(&to_decimal(&from))), ("fold", json_string(&fold.to_string()))];
    output::result(progress::watch(common, "writing digits", |options| {
        let (json, options): (Json, _) = (&|fields| json_object(&[&heading[..], fields].concat()), &options.no_limit());
        render(format, json, || formula.to_string_with(options), || formula.to_latex_with(options))
    })?)
}

fn render(
    format: FormulaFormat,
    json: Json,
    text: impl Fn() -> Result<String, Error>,
    latex: impl Fn() -> Result<String, Error>,
) -> Result<String, Error> {
    match format {
        FormulaFormat::Text => text(),
        FormulaFormat::Latex => latex(),
        FormulaFormat::Json => Ok(json(&[("formula", json_string(&text()?)), ("latex", json_string(&latex()?))])),
    }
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
