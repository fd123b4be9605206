//! `powersum sum`: one sum, or one for each row of a table on standard input.

use std::io;

use powersum::{BigInt, Error, Options, Ratio, TermSum, parse_integer};

use crate::arguments::{CommonOptions, SumArguments, SumFormat};
use crate::failure::{self, Failure};
use crate::json::JsonObject;
use crate::shared::SharedCoefficients;
use crate::summand::PowerOrTerm;
use crate::table::{TableColumn, TableReader};
use crate::{fields, numbers, output, progress};

pub fn run(arguments: &SumArguments, common: &CommonOptions) -> Result<(), Failure> {
    // An argument that is a dash comes from the table, and any other is the same for every row.
    let mut columns = Vec::new();
    let mut fixed = Vec::new();
    for column in TableColumn::ALL {
        match argument_text(arguments, column) {
            Some("-") => columns.push(column),
            Some(text) => fixed.push((column, text)),
            None => {}
        }
    }

    let mut request = SumRequest::new(arguments, common)?;
    request.read(fixed)?;
    if columns.is_empty() {
        request.answer(None, "")
    } else {
        answer_each_row(request, &columns)
    }
}

/// What the command line has for the number that a column would hold.
fn argument_text(arguments: &SumArguments, column: TableColumn) -> Option<&str> {
    match column {
        TableColumn::Power => Some(&arguments.power),
        TableColumn::To => Some(&arguments.to),
        TableColumn::From => Some(&arguments.from),
        TableColumn::Modulus => arguments.modulus.as_deref(),
    }
}

/// Prints each row's sum before it reads the next row, and stops at the first failure.
fn answer_each_row(mut request: SumRequest, columns: &[TableColumn]) -> Result<(), Failure> {
    let common = request.common;
    let mut table = TableReader::new(io::stdin().lock(), columns.to_vec(), fits_column);
    let mut shared = SharedCoefficients::default();
    let mut has_answered = false;
    let mut has_warned = false;
    while let Some(row) = table.next_row()? {
        let place = format!("line {}", row.line);
        let fields = row.fields.iter().map(String::as_str);
        request
            .read(columns.iter().copied().zip(fields).collect())
            .and_then(|()| request.answer(Some(&mut shared), &format!("{place}: ")))
            .map_err(|failure| failure.at(&place))?;
        has_answered = true;

        if row.looks_like_several_columns && !has_warned {
            let advice = "for several columns, put a - for each, as in `sum - -`";
            let note = format!("{place}: its groups of digits are read as one number; {advice}");
            output::note(common, &note);
            has_warned = true;
        }
    }
    if !has_answered {
        output::note(common, "standard input held no numbers");
    }
    Ok(())
}

/// Whether `text` is written as the column's fields are, and as no title would be.
fn fits_column(column: TableColumn, text: &str) -> bool {
    if column == TableColumn::Power {
        PowerOrTerm::is_well_formed(text) && !PowerOrTerm::could_be_title(text)
    } else {
        numbers::is_number(text) && !fields::has_call(text)
    }
}

/// One sum that was asked for. Each row of a table overwrites the numbers that it has columns for.
struct SumRequest<'a> {
    arguments: &'a SumArguments,
    common: &'a CommonOptions,
    summand: PowerOrTerm,
    step: BigInt,
    fold: u64,
    modulus: Option<BigInt>,
    from: BigInt,
    to: BigInt,
}

impl<'a> SumRequest<'a> {
    /// Reads the step and the fold, which cannot be columns. The other numbers are placeholders
    /// until they are [read](Self::read).
    fn new(arguments: &'a SumArguments, common: &'a CommonOptions) -> Result<Self, Failure> {
        let step = numbers::read("S", &arguments.step, common)?;
        let fold = numbers::fold(&arguments.fold, common)?;
        if step == BigInt::ZERO {
            return Err(Error::ZeroStep.into());
        }
        Ok(Self {
            arguments,
            common,
            summand: PowerOrTerm::Power(BigInt::ONE),
            step,
            fold,
            modulus: None,
            from: BigInt::ONE,
            to: BigInt::ONE,
        })
    }

    /// Replaces the number of each of these columns.
    fn read(&mut self, mut texts: Vec<(TableColumn, &str)>) -> Result<(), Failure> {
        // The bounds are read last, because the power says how long they may be.
        texts.sort_by_key(|&(column, _)| matches!(column, TableColumn::To | TableColumn::From));
        for (column, text) in texts {
            match column {
                TableColumn::Power => self.summand = PowerOrTerm::read(text, self.common)?,
                TableColumn::To => self.to = self.read_bound("N", text)?,
                TableColumn::From => self.from = self.read_bound("A", text)?,
                TableColumn::Modulus => self.modulus = Some(numbers::modulus(text, self.common)?),
            }
        }
        Ok(())
    }

    /// Only an exact sum of a plain power is known to raise its bounds to that power.
    fn read_bound(&self, name: &str, text: &str) -> Result<BigInt, Failure> {
        match self.summand.plain_power() {
            Some(power) if self.arguments.modulus.is_none() => {
                numbers::base(name, text, power, self.common)
            }
            _ => numbers::read(name, text, self.common),
        }
    }

    /// Prints the sum. Every note about it begins with `place`.
    fn answer(&self, shared: Option<&mut SharedCoefficients>, place: &str) -> Result<(), Failure> {
        let common = self.common;
        let sum = self.term_sum();
        if self.arguments.verify {
            admit_with_check(&sum, &common.options())?;
        }

        let value = progress::watch(common, "summing", |options| {
            self.compute(&sum, shared, options)
        });
        let value =
            value.map_err(|error| failure::of_job(error, |options| sum.compute(options)))?;
        let digits = progress::watch(common, "writing digits", |options| {
            self.digits(&value, options)
        })?;
        if self.is_range_empty() {
            let note =
                format!("{place}the range is empty, since it starts past N, so the sum is 0");
            output::note(common, &note);
        }

        let mut verified_by = None;
        if self.arguments.verify {
            // Reading the digits back puts the printing under the check too.
            let route = progress::watch(common, "verifying", |options| {
                sum.verify(&read_back(&digits, options)?, options)
            })?;
            output::note(common, &format!("{place}verified by {route}"));
            verified_by = Some(route.to_string());
        }

        output::result(match self.arguments.format {
            SumFormat::Text | SumFormat::Hex => digits,
            SumFormat::Json => self.json(&digits, verified_by.as_deref()),
        })
    }

    /// The request as the library takes it.
    fn term_sum(&self) -> TermSum {
        let sum = self
            .summand
            .term()
            .sum(self.from.clone()..=self.to.clone())
            .step(self.step.clone())
            .fold(self.fold)
            .method(self.arguments.method);
        match &self.modulus {
            Some(q) => sum.modulo(q.clone()),
            None => sum,
        }
    }

    /// Whether the steps lead away from the last bound.
    fn is_range_empty(&self) -> bool {
        (&self.from - &self.to).sign() == self.step.sign()
    }

    /// The value of `sum`, from the coefficients that rows share once those pay.
    fn compute(
        &self,
        sum: &TermSum,
        shared: Option<&mut SharedCoefficients>,
        options: &Options,
    ) -> Result<Ratio<BigInt>, Error> {
        if let Some(shared) = shared
            && let Some(power) = self.shareable_power()
        {
            let alone = options.estimate(|options| sum.compute(options))?;
            let method = self.arguments.method;
            if let Some(prepared) = shared.prepared(method, power, alone.operations(), options)? {
                let value = prepared.sum_range_with(&self.from, &self.to, options)?;
                return Ok(value.into());
            }
        }
        sum.compute(options)
    }

    /// The power, if the sum is one that prepared coefficients can give.
    fn shareable_power(&self) -> Option<u32> {
        if self.modulus.is_some() || self.step != BigInt::ONE || self.fold != 1 {
            return None;
        }
        u32::try_from(self.summand.plain_power()?).ok()
    }

    fn digits(&self, value: &Ratio<BigInt>, options: &Options) -> Result<String, Error> {
        match self.arguments.format {
            SumFormat::Hex if value.is_integer() => Ok(format!("{:#x}", value.numer())),
            SumFormat::Hex => Ok(format!("{:#x}/{:#x}", value.numer(), value.denom())),
            SumFormat::Text | SumFormat::Json => output::fraction(value, options),
        }
    }

    /// The request and its answer. A step or a fold of 1 is left out.
    fn json(&self, digits: &str, verified_by: Option<&str>) -> String {
        let mut object = JsonObject::default();
        self.summand.add_to(&mut object);
        object.add_number("from", &self.from);
        object.add_number("to", &self.to);
        if self.step != BigInt::ONE {
            object.add_number("step", &self.step);
        }
        if self.fold != 1 {
            object.add_number("fold", &self.fold.into());
        }
        if let Some(q) = &self.modulus {
            object.add_number("modulus", q);
        }
        object.add_string("method", self.arguments.method.name());
        object.add_string("sum", digits);
        if let Some(route) = verified_by {
            object.add_string("verified_by", route);
        }
        object.finish()
    }
}

/// Refuses a sum whose check would be refused, before any time is spent on the sum. If both would
/// be, the error is the sum's own.
fn admit_with_check(sum: &TermSum, options: &Options) -> Result<(), Failure> {
    options.estimate(|options| sum.compute(options))?;
    let any_value = Ratio::from(BigInt::ZERO);
    options
        .estimate(|options| sum.verify(&any_value, options))
        .map_err(|error| Failure::from(error).at("--verify"))?;
    Ok(())
}

/// The fraction that these digits spell, exactly as it was printed.
fn read_back(digits: &str, options: &Options) -> Result<Ratio<BigInt>, Error> {
    let (numerator, denominator) = digits.split_once('/').unwrap_or((digits, "1"));
    Ok(Ratio::new_raw(
        parse_integer(numerator, &options.no_limit())?,
        parse_integer(denominator, &options.no_limit())?,
    ))
}
