//! `powersum sum`.

use std::io;

use powersum::{BigInt, Sum, parse_integer, to_decimal};

use crate::arguments::{self, Common, SumFormat};
use crate::failure::Failure;
use crate::output::{self, json_object, json_string};
use crate::shared::Shared;
use crate::table::{Column, Table};
use crate::{numbers, progress};

/// The numbers of one sum.
#[derive(Clone)]
struct Job<'a> {
    arguments: &'a arguments::Sum,
    common: &'a Common,
    power: BigInt,
    modulus: Option<BigInt>,
    from: BigInt,
    to: BigInt,
}

pub fn run(arguments: &arguments::Sum, common: &Common) -> Result<(), Failure> {
    let texts = [Some(&arguments.power), Some(&arguments.to), Some(&arguments.from), arguments.modulus.as_ref()];
    let given = Column::ALL.into_iter().zip(texts).filter_map(|(column, text)| Some((column, text?.as_str())));
    let (columns, fixed): (Vec<_>, Vec<_>) = given.partition(|&(_, text)| text == "-");
    let mut job = Job { arguments, common, power: BigInt::ONE, modulus: None, from: BigInt::ONE, to: BigInt::ONE };
    job.read(fixed)?;
    if columns.is_empty() {
        return job.answer(None, "");
    }
    let columns: Vec<Column> = columns.into_iter().map(|(column, _)| column).collect();
    let mut table = Table::new(io::stdin().lock(), columns.clone(), |_, text| numbers::is_number(text));
    let (mut shared, mut answered, mut warned) = (Shared::default(), false, false);
    while let Some(row) = table.next_row()? {
        let place = format!("line {}", row.line);
        job.read(columns.iter().copied().zip(row.fields.iter().map(String::as_str)).collect())
            .and_then(|()| job.answer(Some(&mut shared), &format!("{place}: ")))
            .map_err(|failure| failure.at(&place))?;
        if row.looks_like_more && !std::mem::replace(&mut warned, true) {
            let advice = "for several columns, put a - for each, as in `sum - -`";
            output::note(common, &format!("{place}: its groups of digits are read as one number; {advice}"));
        }
        answered = true;
    }
    if !answered {
        output::note(common, "standard input held no numbers");
    }
    Ok(())
}

impl Job<'_> {
    fn read(&mut self, mut texts: Vec<(Column, &str)>) -> Result<(), Failure> {
        // The power says how long a bound may be.
        texts.sort_by_key(|&(column, _)| matches!(column, Column::To | Column::From));
        for (column, text) in texts {
            let growth = if self.arguments.modulus.is_some() { &BigInt::ONE } else { &self.power };
            match column {
                Column::Power => self.power = numbers::power(text, self.common)?,
                Column::To => self.to = numbers::bound("N", text, growth, self.common)?,
                Column::From => self.from = numbers::bound("A", text, growth, self.common)?,
                Column::Modulus => self.modulus = Some(numbers::modulus(text, self.common)?),
            }
        }
        Ok(())
    }

    /// Prints the sum. Notes begin with `place`.
    fn answer(&self, shared: Option<&mut Shared>, place: &str) -> Result<(), Failure> {
        let Self { arguments, common, ref to, .. } = *self;
        let sum = Sum::new(self.power.clone(), self.from.clone()..=to.clone()).method(arguments.method);
        let sum = self.modulus.iter().cloned().fold(sum, Sum::modulo);
        if arguments.verify {
            common.options().estimate(|options| sum.compute(options))?;
            let check = common.options().estimate(|options| sum.verify(&BigInt::ZERO, options));
            check.map_err(|error| Failure::from(error).at("--verify"))?;
        }
        let value = progress::watch(common, "summing", |options| {
            if let (Some(shared), Ok(power), None) = (shared, u32::try_from(&self.power), &self.modulus) {
                let work = options.estimate(|options| sum.compute(options))?.operations();
                if let Some(prepared) = shared.prepared(arguments.method, power, work, options)? {
                    return prepared.sum_range_with(&self.from, to, options);
                }
            }
            sum.compute(options)
        })?;
        let digits = progress::watch(common, "writing digits", |options| match arguments.format {
            SumFormat::Hex => Ok(format!("{value:#x}")),
            SumFormat::Text | SumFormat::Json => output::fraction(&value.into(), options),
        })?;
        if self.from > *to {
            output::note(common, &format!("{place}the range is empty, since it starts past N, so the sum is 0"));
        }
        let mut verified_by = None;
        if arguments.verify {
            // Reading the digits back puts the printing under the check too.
            let route = progress::watch(common, "verifying", |options| {
                sum.verify(&parse_integer(&digits, &options.no_limit())?, options)
            })?;
            output::note(common, &format!("{place}verified by {route}"));
            verified_by = Some(route.to_string());
        }
        output::result(match arguments.format {
            SumFormat::Text | SumFormat::Hex => digits,
            SumFormat::Json => self.json(to, &digits, verified_by),
        })
    }

    fn json(&self, to: &BigInt, digits: &str, verified_by: Option<String>) -> String {
        let number = |x| json_string(&to_decimal(x));
        let mut fields = vec![("power", number(&self.power)), ("from", number(&self.from)), ("to", number(to))];
        fields.extend(self.modulus.as_ref().map(|q| ("modulus", number(q))));
        fields.extend([("method", json_string(self.arguments.method.name())), ("sum", json_string(digits))]);
        fields.extend(verified_by.map(|route| ("verified_by", json_string(&route))));
        json_object(&fields)
    }
}
