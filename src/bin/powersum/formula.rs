//! `powersum formula`.

use powersum::{BigInt, ClosedForm, Error, Form, Formula, Options, Term};

use crate::arguments::{CommonOptions, FormulaArguments, FormulaFormat};
use crate::failure::{self, Failure, TRIAL};
use crate::json::JsonObject;
use crate::summand::PowerOrTerm;
use crate::{numbers, output, progress};

pub fn run(arguments: &FormulaArguments, common: &CommonOptions) -> Result<(), Failure> {
    let (formula, mut heading) = find(arguments, common)?;
    // What was worth computing is printed, whatever the limits.
    let write = |notation: fn(&AnyFormula, &Options) -> Result<String, Error>| {
        progress::watch(common, "writing digits", |options| {
            notation(&formula, &options.no_limit())
        })
    };
    output::result(match arguments.format {
        FormulaFormat::Text => write(AnyFormula::text)?,
        FormulaFormat::Latex => write(AnyFormula::latex)?,
        FormulaFormat::Json => {
            heading.add_string("formula", &write(AnyFormula::text)?);
            heading.add_string("latex", &write(AnyFormula::latex)?);
            heading.finish()
        }
    })
}

/// The formula, and the fields that come before it in JSON.
fn find(
    arguments: &FormulaArguments,
    common: &CommonOptions,
) -> Result<(AnyFormula, JsonObject), Failure> {
    let choice = &arguments.choice;
    let form = choice.form;
    let summand = PowerOrTerm::read(&choice.power, common)?;
    let modulus = numbers::optional_modulus(choice.modulus.as_deref(), common)?;
    let from = numbers::read("A", &arguments.from, common)?;
    let fold = numbers::fold(&arguments.fold, common)?;

    let is_plain_range = from == BigInt::ONE && fold == 1;
    if summand.plain_power().is_some() && is_plain_range {
        let power = numbers::small_power(&choice.power, common)?;
        let heading = json_heading(power, form, modulus.as_ref());
        return Ok((plain_formula(form, power, modulus, common)?, heading));
    }

    let mut heading = JsonObject::default();
    summand.add_to(&mut heading);
    heading.add_number("from", &from);
    heading.add_number("fold", &fold.into());
    if let Some(q) = &modulus {
        heading.add_number("modulus", q);
    }
    let term = summand.term();
    let power = term.as_power().filter(|_| is_plain_range);
    if let Some(power) = power.and_then(|power| u32::try_from(power).ok()) {
        return Ok((plain_formula(form, power, modulus, common)?, heading));
    }

    let compute = |modulus: Option<&BigInt>| {
        let job = |options: &Options| match modulus {
            Some(q) => term.folded_closed_form_modulo(fold, from.clone(), q.clone(), options),
            None => term.folded_closed_form(fold, from.clone(), options),
        };
        progress::watch(common, "computing", job).map_err(|error| match error {
            Error::NoClosedForm | Error::FormulaTooLong => {
                with_sum_command(error, &choice.power, &term, &from, fold, modulus)
            }
            _ => failure::of_job(error, job),
        })
    };
    let formula = match form {
        Form::Expanded => compute(modulus.as_ref())?,
        Form::Factored => {
            let expanded = compute(None)?;
            progress::watch(common, "factoring", |options| {
                let factored = expanded.factored(options)?;
                match modulus {
                    Some(q) => factored.modulo(q, options),
                    None => Ok(factored),
                }
            })?
        }
        _ => {
            return Err(Failure::Refused(format!(
                "--form {form} is only for a plain power, with no --from or --fold"
            )));
        }
    };
    Ok((AnyFormula::Closed(formula), heading))
}

/// The refusal of a formula, with the command that gives the sum for one n if that is seen to work.
fn with_sum_command(
    error: Error,
    text: &str,
    term: &Term,
    from: &BigInt,
    fold: u64,
    modulus: Option<&BigInt>,
) -> Failure {
    /// A longer command is not worth reading.
    const LONGEST_COMMAND: usize = 200;

    let failure = Failure::from(error);
    // Such numbers would be too long for a command, and slow to write out.
    if from.bits().max(modulus.map_or(0, BigInt::bits)) > 256 {
        return failure;
    }
    let n = (from + 9u8).max(10.into());
    let mut sum = term.sum(from.clone()..=n.clone()).fold(fold);
    let mut command = format!("powersum sum '{text}' {n}");
    if *from != BigInt::ONE {
        command += &format!(" --from {from}");
    }
    if fold != 1 {
        command += &format!(" --fold {fold}");
    }
    if let Some(q) = modulus {
        command += &format!(" --mod {q}");
        sum = sum.modulo(q.clone());
    }
    let works = match sum.compute(&TRIAL) {
        Err(Error::NeedsDigits) => {
            command += " --digits 20";
            sum.digits(20, &TRIAL).map(drop)
        }
        exact => exact.map(drop),
    };

    if command.len() > LONGEST_COMMAND || text.contains(|c: char| c == '\'' || c.is_control()) {
        return failure;
    }
    match works {
        Ok(()) => failure.with_advice(&format!("`{command}` gives its value for n = {n}")),
        Err(error @ Error::Undefined { .. }) => {
            failure.with_advice(&format!("for n = {n}, {error}"))
        }
        Err(_) => failure,
    }
}

/// The sum of a plain power from 1, which has every form.
fn plain_formula(
    form: Form,
    power: u32,
    modulus: Option<BigInt>,
    common: &CommonOptions,
) -> Result<AnyFormula, Failure> {
    let job = |options: &Options| match modulus.clone() {
        Some(q) => Formula::modulo(form, power, q, options).map(AnyFormula::Closed),
        None => Formula::new_with(form, power, options).map(AnyFormula::Plain),
    };
    progress::watch(common, "computing", job).map_err(|error| failure::of_job(error, job))
}

/// The first fields of the JSON for a plain power's formula, or for its coefficients.
pub fn json_heading(power: u32, form: Form, modulus: Option<&BigInt>) -> JsonObject {
    let mut heading = JsonObject::default();
    heading.add_number("power", &power.into());
    heading.add_string("form", form.name());
    if let Some(q) = modulus {
        heading.add_number("modulus", q);
    }
    heading
}

/// Either of the library's two types of formula.
enum AnyFormula {
    Plain(Formula),
    Closed(ClosedForm),
}

impl AnyFormula {
    fn text(&self, options: &Options) -> Result<String, Error> {
        match self {
            Self::Plain(formula) => formula.to_string_with(options),
            Self::Closed(formula) => formula.to_string_with(options),
        }
    }

    fn latex(&self, options: &Options) -> Result<String, Error> {
        match self {
            Self::Plain(formula) => formula.to_latex_with(options),
            Self::Closed(formula) => formula.to_latex_with(options),
        }
    }
}
