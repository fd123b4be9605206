//! `powersum coefficients`.

use powersum::{BigInt, Error, Form, Formula, Options, Ratio, rows};

use crate::arguments::{CoefficientsFormat, CommonOptions, FormulaChoice};
use crate::failure::Failure;
use crate::{formula, numbers, output, progress};

pub fn run(
    choice: &FormulaChoice,
    format: CoefficientsFormat,
    common: &CommonOptions,
) -> Result<(), Failure> {
    let form = choice.form;
    let power = numbers::small_power(&choice.power, common)?;
    let modulus = numbers::optional_modulus(choice.modulus.as_deref(), common)?;
    let mut object = formula::json_heading(power, form, modulus.as_ref());

    // In JSON, the separator closes one string and opens the next.
    let separator = match format {
        CoefficientsFormat::Text => "\n",
        CoefficientsFormat::Json => "\",\"",
    };
    let text = match modulus {
        Some(q) => {
            let compute = |options: &Options| rows::modulo(form, power, q, options);
            let row = progress::watch(common, "computing", compute)?;
            join(row.into_iter().map(Ratio::from), separator, common)?
        }
        None => exact_row(form, power, separator, common)?,
    };

    // The text is empty for the power 0 in Faulhaber's forms, which have no coefficients for it.
    match format {
        CoefficientsFormat::Text if text.is_empty() => Ok(()),
        CoefficientsFormat::Text => output::result(text),
        CoefficientsFormat::Json => {
            let quote = if text.is_empty() { "" } else { "\"" };
            object.add_raw("coefficients", &format!("[{quote}{text}{quote}]"));
            output::result(object.finish())
        }
    }
}

fn exact_row(
    form: Form,
    power: u32,
    separator: &str,
    common: &CommonOptions,
) -> Result<String, Error> {
    let formula = progress::watch(common, "computing", |options| {
        Formula::new_with(form, power, options)
    })?;
    let row = formula.coefficients();
    if form != Form::Eulerian {
        return join(row.iter().cloned(), separator, common);
    }
    // The Eulerian numbers are symmetric, and digits take longer to write than to copy.
    let first_half = &row[..row.len().div_ceil(2)];
    let first_half = join(first_half.iter().cloned(), separator, common)?;
    Ok(mirror(&first_half, separator, row.len()))
}

/// The digits of each coefficient, with the separator between them.
fn join(
    row: impl Iterator<Item = Ratio<BigInt>>,
    separator: &str,
    common: &CommonOptions,
) -> Result<String, Error> {
    // One coefficient's progress says nothing of the row's, so none is reported.
    progress::watch(common, "writing digits", |_| {
        let mut text = String::new();
        for coefficient in row {
            if !text.is_empty() {
                text += separator;
            }
            text += &output::fraction(&coefficient, &Options::new())?;
        }
        Ok(text)
    })
}

/// A symmetric row of this length, from its first half. An odd row has its middle only once.
fn mirror(first_half: &str, separator: &str, length: usize) -> String {
    let forwards = first_half.split(separator);
    let backwards = first_half.rsplit(separator).skip(length % 2);
    let row: Vec<&str> = forwards.chain(backwards).collect();
    row.join(separator)
}
