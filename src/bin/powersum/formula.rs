//! `powersum formula` and `powersum coefficients`.

use powersum::{BigInt, ClosedForm, Error, Form, Formula, Options, Ratio, rows, to_decimal};

use crate::arguments::{self, CoefficientsFormat, Common, FormulaFormat, Shape};
use crate::failure::Failure;
use crate::output::{self, json_object, json_string};
use crate::summand::Summand;
use crate::{numbers, progress};

/// The first fields of a JSON object.
type Heading = Vec<(&'static str, String)>;

pub fn formula(arguments: &arguments::Formula, common: &Common) -> Result<(), Failure> {
    let arguments::Formula {
        ref shape, format, ..
    } = *arguments;
    let (summand, modulus) = (
        Summand::read(&shape.power, common)?,
        modulus(shape, common)?,
    );
    let (from, fold) = (
        numbers::read("A", &arguments.from, common)?,
        numbers::fold(&arguments.fold, common)?,
    );
    let print = |formula: ClosedForm, heading| {
        write(
            common,
            format,
            heading,
            &|options| formula.to_string_with(options),
            &|options| formula.to_latex_with(options),
        )
    };
    if summand.plain().is_some() && from == BigInt::ONE && fold == 1 {
        let power = numbers::small_power(&shape.power, common)?;
        let heading = heading(power, shape.form, modulus.as_ref());
        if let Some(q) = modulus {
            return print(
                progress::watch(common, "computing", |options| {
                    Formula::modulo(shape.form, power, q, options)
                })?,
                heading,
            );
        }
        let formula = progress::watch(common, "computing", |options| {
            Formula::new_with(shape.form, power, options)
        })?;
        return write(
            common,
            format,
            heading,
            &|options| formula.to_string_with(options),
            &|options| formula.to_latex_with(options),
        );
    } else if shape.form != Form::Expanded {
        return Err(Failure::Refused(format!(
            "--form {} is only for a plain power, with no --from or --fold",
            shape.form
        )));
    }
    let mut heading = vec![
        summand.json(),
        ("from", number(&from)),
        ("fold", number(&fold.into())),
    ];
    heading.extend(modulus.as_ref().map(|q| ("modulus", number(q))));
    let formula = progress::watch(common, "computing", |options| {
        let formula = summand.term().folded_closed_form(fold, from, options)?;
        modulus
            .into_iter()
            .try_fold(formula, |formula, q| formula.modulo(q, options))
    })?;
    print(formula, heading)
}

type Renderer<'a> = &'a dyn Fn(&Options) -> Result<String, Error>;

/// What was worth computing is printed, whatever the limits.
fn write(
    common: &Common,
    format: FormulaFormat,
    mut fields: Heading,
    text: Renderer,
    latex: Renderer,
) -> Result<(), Failure> {
    let render = |renderer: Renderer| {
        progress::watch(common, "writing digits", |options| {
            renderer(&options.no_limit())
        })
    };
    output::result(match format {
        FormulaFormat::Text => render(text)?,
        FormulaFormat::Latex => render(latex)?,
        FormulaFormat::Json => {
            fields.extend([
                ("formula", json_string(&render(text)?)),
                ("latex", json_string(&render(latex)?)),
            ]);
            json_object(&fields)
        }
    })
}

pub fn coefficients(
    shape: &Shape,
    format: CoefficientsFormat,
    common: &Common,
) -> Result<(), Failure> {
    let (power, modulus) = (
        numbers::small_power(&shape.power, common)?,
        modulus(shape, common)?,
    );
    let mut fields = heading(power, shape.form, modulus.as_ref());
    let separator = if matches!(format, CoefficientsFormat::Text) {
        "\n"
    } else {
        "\",\""
    };
    let text = match modulus {
        Some(q) => {
            let row = progress::watch(common, "computing", |options| {
                rows::modulo(shape.form, power, q, options)
            })?;
            joined(row.into_iter().map(Ratio::from), separator, common)?
        }
        None => {
            let formula = progress::watch(common, "computing", |options| {
                Formula::new_with(shape.form, power, options)
            })?;
            let (row, is_symmetric) = (formula.coefficients(), shape.form == Form::Eulerian);
            let half = joined(
                row[..if is_symmetric {
                    row.len().div_ceil(2)
                } else {
                    row.len()
                }]
                    .iter()
                    .cloned(),
                separator,
                common,
            )?;
            if is_symmetric {
                mirrored(half, separator, row.len())
            } else {
                half
            }
        }
    };
    match format {
        // Faulhaber's forms have no coefficients for the power 0.
        CoefficientsFormat::Text if text.is_empty() => Ok(()),
        CoefficientsFormat::Text => output::result(text),
        CoefficientsFormat::Json => {
            fields.push((
                "coefficients",
                if text.is_empty() {
                    "[]".into()
                } else {
                    format!("[\"{text}\"]")
                },
            ));
            output::result(json_object(&fields))
        }
    }
}

fn joined(
    mut row: impl Iterator<Item = Ratio<BigInt>>,
    separator: &str,
    common: &Common,
) -> Result<String, Error> {
    progress::watch(common, "writing digits", |_| {
        row.try_fold(String::new(), |text, c| {
            let gap = if text.is_empty() { "" } else { separator };
            Ok(text + gap + &output::fraction(&c, &Options::new())?)
        })
    })
}

/// A symmetric row of this length, from its first half. The digits take longer to write than to
/// copy.
fn mirrored(half: String, separator: &str, length: usize) -> String {
    half.split(separator)
        .chain(half.rsplit(separator).skip(length % 2))
        .collect::<Vec<_>>()
        .join(separator)
}

fn modulus(shape: &Shape, common: &Common) -> Result<Option<BigInt>, Failure> {
    shape
        .modulus
        .as_ref()
        .map(|text| numbers::modulus(text, common))
        .transpose()
}

fn heading(power: u32, form: Form, modulus: Option<&BigInt>) -> Heading {
    let known = [
        ("power", number(&power.into())),
        ("form", json_string(form.name())),
    ];
    known
        .into_iter()
        .chain(modulus.map(|q| ("modulus", number(q))))
        .collect()
}

fn number(x: &BigInt) -> String {
    json_string(&to_decimal(x))
}
