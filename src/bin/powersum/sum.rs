//! `powersum sum`.

use std::io;

use powersum::{BigInt, Error, Options, Ratio, TermSum, parse_integer, to_decimal};

use crate::arguments::{self, Common, SumFormat};
use crate::failure::{self, Failure};
use crate::output::{self, json_object, json_string};
use crate::shared::Shared;
use crate::summand::Summand;
use crate::table::{Column, Table};
use crate::{numbers, progress};

/// The numbers of one sum.
#[derive(Clone)]
struct Job<'a> {
    arguments: &'a arguments::Sum,
    common: &'a Common,
    summand: Summand,
    step: BigInt,
    fold: u64,
    modulus: Option<BigInt>,
    from: BigInt,
    to: BigInt,
}

pub fn run(arguments: &arguments::Sum, common: &Common) -> Result<(), Failure> {
    let texts = [
        Some(&arguments.power),
        Some(&arguments.to),
        Some(&arguments.from),
        arguments.modulus.as_ref(),
    ];
    let given = Column::ALL
        .into_iter()
        .zip(texts)
        .filter_map(|(column, text)| Some((column, text?.as_str())));
    let (columns, fixed): (Vec<_>, Vec<_>) = given.partition(|&(_, text)| text == "-");
    let (step, fold) = (
        numbers::read("S", &arguments.step, common)?,
        numbers::fold(&arguments.fold, common)?,
    );
    if step == BigInt::ZERO {
        return Err(Error::ZeroStep.into());
    }
    let mut job = Job {
        arguments,
        common,
        summand: Summand::Power(BigInt::ONE),
        step,
        fold,
        modulus: None,
        from: BigInt::ONE,
        to: BigInt::ONE,
    };
    job.read(fixed)?;
    if columns.is_empty() {
        return job.answer(None, "");
    }
    let columns: Vec<Column> = columns.into_iter().map(|(column, _)| column).collect();
    let fits = |column, text: &str| {
        if column == Column::Power {
            Summand::fits(text)
        } else {
            numbers::is_number(text)
        }
    };
    let mut table = Table::new(io::stdin().lock(), columns.clone(), fits);
    let (mut shared, mut answered, mut warned) = (Shared::default(), false, false);
    while let Some(row) = table.next_row()? {
        let place = format!("line {}", row.line);
        job.read(
            columns
                .iter()
                .copied()
                .zip(row.fields.iter().map(String::as_str))
                .collect(),
        )
        .and_then(|()| job.answer(Some(&mut shared), &format!("{place}: ")))
        .map_err(|failure| failure.at(&place))?;
        if row.looks_like_more && !std::mem::replace(&mut warned, true) {
            let advice = "for several columns, put a - for each, as in `sum - -`";
            output::note(
                common,
                &format!("{place}: its groups of digits are read as one number; {advice}"),
            );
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
            let growth = self
                .summand
                .plain()
                .filter(|_| self.arguments.modulus.is_none())
                .unwrap_or(&BigInt::ONE);
            match column {
                Column::Power => self.summand = Summand::read(text, self.common)?,
                Column::To => self.to = numbers::bound("N", text, growth, self.common)?,
                Column::From => self.from = numbers::bound("A", text, growth, self.common)?,
                Column::Modulus => self.modulus = Some(numbers::modulus(text, self.common)?),
            }
        }
        Ok(())
    }

    fn sum(&self) -> TermSum {
        let sum = self.summand.term().sum(self.from.clone()..=self.to.clone());
        let sum = sum
            .step(self.step.clone())
            .fold(self.fold)
            .method(self.arguments.method);
        self.modulus.iter().cloned().fold(sum, TermSum::modulo)
    }

    /// The power, if the job is one that can share its coefficients.
    fn shareable(&self) -> Option<u32> {
        let is_plain = self.modulus.is_none() && self.step == BigInt::ONE && self.fold == 1;
        self.summand.plain().filter(|_| is_plain)?.try_into().ok()
    }

    /// Prints the sum. Notes begin with `place`.
    fn answer(&self, shared: Option<&mut Shared>, place: &str) -> Result<(), Failure> {
        let (
            Self {
                arguments,
                common,
                from,
                to,
                ..
            },
            sum,
        ) = (self, self.sum());
        if arguments.verify {
            common.options().estimate(|options| sum.compute(options))?;
            let check = common
                .options()
                .estimate(|options| sum.verify(&BigInt::ZERO.into(), options));
            check.map_err(|error| Failure::from(error).at("--verify"))?;
        }
        let value = progress::watch(common, "summing", |options| {
            if let (Some(shared), Some(power)) = (shared, self.shareable()) {
                let work = options
                    .estimate(|options| sum.compute(options))?
                    .operations();
                if let Some(prepared) = shared.prepared(arguments.method, power, work, options)? {
                    return prepared.sum_range_with(from, to, options).map(Ratio::from);
                }
            }
            sum.compute(options)
        })
        .map_err(|error| failure::of_job(error, |options| sum.compute(options)))?;
        let digits = progress::watch(common, "writing digits", |options| match arguments.format {
            SumFormat::Hex if value.is_integer() => Ok(format!("{:#x}", value.numer())),
            SumFormat::Hex => Ok(format!("{:#x}/{:#x}", value.numer(), value.denom())),
            SumFormat::Text | SumFormat::Json => output::fraction(&value, options),
        })?;
        if (from - to).sign() == self.step.sign() {
            output::note(
                common,
                &format!("{place}the range is empty, since it starts past N, so the sum is 0"),
            );
        }
        let mut verified_by = None;
        if arguments.verify {
            // Reading the digits back puts the printing under the check too.
            let route = progress::watch(common, "verifying", |options| {
                sum.verify(&read_back(&digits, options)?, options)
            })?;
            output::note(common, &format!("{place}verified by {route}"));
            verified_by = Some(route.to_string());
        }
        output::result(match arguments.format {
            SumFormat::Text | SumFormat::Hex => digits,
            SumFormat::Json => self.json(&digits, verified_by),
        })
    }

    fn json(&self, digits: &str, verified_by: Option<String>) -> String {
        let number = |x| json_string(&to_decimal(x));
        let mut fields = vec![
            self.summand.json(),
            ("from", number(&self.from)),
            ("to", number(&self.to)),
        ];
        fields.extend((self.step != BigInt::ONE).then(|| ("step", number(&self.step))));
        fields.extend((self.fold != 1).then(|| ("fold", json_string(&self.fold.to_string()))));
        fields.extend(self.modulus.as_ref().map(|q| ("modulus", number(q))));
        fields.extend([
            ("method", json_string(self.arguments.method.name())),
            ("sum", json_string(digits)),
        ]);
        fields.extend(verified_by.map(|route| ("verified_by", json_string(&route))));
        json_object(&fields)
    }
}

fn read_back(digits: &str, options: &Options) -> Result<Ratio<BigInt>, Error> {
    let (above, below) = digits.split_once('/').unwrap_or((digits, "1"));
    Ok(Ratio::new_raw(
        parse_integer(above, &options.no_limit())?,
        parse_integer(below, &options.no_limit())?,
    ))
}
