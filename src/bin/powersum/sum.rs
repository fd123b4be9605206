//! `powersum sum`.

use std::cell::{Cell, OnceCell};
use std::io;

use powersum::{BigInt, Error, Options, PowerSum, Sum, parse_integer, to_decimal};

use crate::arguments::{self, Common, SumFormat};
use crate::failure::{Failure, dry_run, is_too_big};
use crate::lines::Lines;
use crate::output::{self, json_object, json_string};
use crate::{numbers, progress};

/// Everything but N.
struct Job<'a> {
    arguments: &'a arguments::Sum,
    common: &'a Common,
    power: BigInt,
    modulus: Option<BigInt>,
    /// How many times longer than a bound the result is.
    growth: BigInt,
    from: BigInt,
    /// The operations that the lines so far take without shared coefficients.
    work_alone: Cell<f64>,
    prepared: OnceCell<Option<PowerSum>>,
}

pub fn run(arguments: &arguments::Sum, common: &Common) -> Result<(), Failure> {
    let power = numbers::power(&arguments.power, common)?;
    let modulus = arguments.modulus.as_ref().map(|text| numbers::modulus(text, common)).transpose()?;
    let growth = if modulus.is_some() { BigInt::ONE } else { power.clone() };
    let from = numbers::bound("A", &arguments.from, &growth, common)?;
    let job =
        Job { arguments, common, power, modulus, growth, from, work_alone: Cell::new(0.0), prepared: OnceCell::new() };
    if arguments.to != "-" {
        return job.answer(&arguments.to, "");
    }
    let mut lines = Lines::new(io::stdin().lock());
    let mut answered = false;
    loop {
        let line = lines.next_line();
        let place = format!("line {}", lines.number);
        let Some(line) = line.map_err(|failure| failure.at(&place))? else { break };
        job.answer(&line, &format!("{place}: ")).map_err(|failure| failure.at(&place))?;
        answered = true;
    }
    if !answered {
        output::note(common, "standard input held no numbers");
    }
    Ok(())
}

impl Job<'_> {
    /// Prints the sum up to the N written in `text`. Notes begin with `place`.
    fn answer(&self, text: &str, place: &str) -> Result<(), Failure> {
        let Self { arguments, common, .. } = *self;
        let to = numbers::bound("N", text, &self.growth, common)?;
        let sum = Sum::new(self.power.clone(), self.from.clone()..=to.clone()).method(arguments.method);
        let sum = self.modulus.iter().cloned().fold(sum, Sum::modulo);
        if arguments.verify {
            dry_run(&common.options(), |options| sum.compute(options))?;
            dry_run(&common.options(), |options| sum.verify(&BigInt::ZERO, options))
                .map_err(|error| Failure::from(error).at("--verify"))?;
        }
        let value = progress::watch(common, "summing", |options| match self.prepared(&sum, options)? {
            Some(prepared) => prepared.sum_range_with(&self.from, &to, options),
            None => sum.compute(options),
        })?;
        let digits = progress::watch(common, "writing digits", |_| match arguments.format {
            SumFormat::Hex => format!("{value:#x}"),
            SumFormat::Text | SumFormat::Json => to_decimal(&value),
        });
        if self.from > to {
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
            SumFormat::Json => self.json(&to, &digits, verified_by),
        })
    }

    /// The coefficients that all lines of standard input share. A small N may need only a few of them,
    /// so lines stand alone until that has cost half as much, or for good if they are over the limits.
    fn prepared(&self, sum: &Sum, options: &Options) -> Result<Option<&PowerSum>, Error> {
        let (Ok(power), "-", None) = (u32::try_from(&self.power), &*self.arguments.to, &self.modulus) else {
            return Ok(None);
        };
        if let Some(prepared) = self.prepared.get() {
            return Ok(prepared.as_ref());
        }
        dry_run(options, |options| sum.compute(options))?;
        if let Err(Error::TooMuchWork { operations, .. }) = dry_run(&options.max_work(0), |brief| sum.compute(brief)) {
            self.work_alone.set(self.work_alone.get() + operations);
        }
        let prepare = |options: &Options| PowerSum::new_with(self.arguments.method, power, options);
        if dry_run(&options.max_work((2.0 * self.work_alone.get()) as u64), prepare).is_err() {
            return Ok(None);
        }
        let prepared = match prepare(options) {
            Err(error) if is_too_big(&error) => None,
            other => Some(other?),
        };
        Ok(self.prepared.get_or_init(|| prepared).as_ref())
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
