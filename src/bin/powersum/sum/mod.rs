//! `powersum sum`: one sum, or one for each row of a table on standard input.

mod advice;
mod all_powers;

use powersum::{BigInt, Error, Method, Options, Ratio};

use crate::any_sum::AnySum;
use crate::arguments::{CommonOptions, SumArguments, ValueFormat};
use crate::differences::PolynomialSeries;
use crate::failure::Failure;
use crate::json::JsonObject;
use crate::notation::ValueNotation;
use crate::shared::{SharedCoefficients, SharedSum};
use crate::summand::PowerOrTerm;
use crate::table::Fit;
use crate::table::{self, TableArguments, TableColumn};
use crate::totals::{Series, TableTotals};
use crate::{infinity, numbers, output, progress};

pub fn run(arguments: &SumArguments, common: &CommonOptions) -> Result<(), Failure> {
    let TableArguments { fixed, columns } = TableArguments::new(|column| match column {
        SumColumn::Power => Some(&*arguments.power),
        SumColumn::To => Some(&arguments.to),
        SumColumn::From => Some(&arguments.from),
        SumColumn::Modulus => arguments.modulus.as_deref(),
    });
    let mut request = SumRequest::new(arguments, common)?;
    request.read(fixed)?;
    if columns.is_empty() {
        return request.answer(None, "");
    }

    let mut earlier = EarlierRows::default();
    table::answer_each_row("sum - -", &columns, common, |fields, place| {
        request.read(fields)?;
        match request.answer_at_once(&earlier.coefficients) {
            Some(line) => output::result_soon(&line),
            None => request.answer(Some(&mut earlier), &format!("{place}: ")),
        }
    })
}

/// What the rows of a table leave for those that follow.
#[derive(Default)]
struct EarlierRows {
    coefficients: SharedCoefficients,
    totals: TableTotals,
}

#[derive(Clone, Copy, PartialEq)]
enum SumColumn {
    Power,
    To,
    From,
    Modulus,
}

impl TableColumn for SumColumn {
    const ALL: &[Self] = &[Self::Power, Self::To, Self::From, Self::Modulus];

    fn names(self) -> &'static [&'static str] {
        match self {
            Self::Power => &["m", "power", "term"],
            Self::To => &["n", "to"],
            Self::From => &["from", "a"],
            Self::Modulus => &["mod", "q", "modulus"],
        }
    }

    /// `inf` is a word, and so could be a title. Its line is a row unless a header follows.
    fn fit(self, text: &str) -> Fit {
        match self {
            Self::Power => PowerOrTerm::fit(text),
            Self::To if infinity::is_positive(text) => Fit::Perhaps,
            _ => numbers::fit(text),
        }
    }
}

/// One sum that was asked for. Each row of a table overwrites the numbers that it has columns for.
struct SumRequest<'a> {
    arguments: &'a SumArguments,
    common: &'a CommonOptions,
    notation: ValueNotation,
    summand: PowerOrTerm,
    step: BigInt,
    fold: u64,
    modulus: Option<BigInt>,
    from: BigInt,
    /// `None` for an infinite sum.
    to: Option<BigInt>,
}

impl<'a> SumRequest<'a> {
    /// Reads the step, the fold and the digits, which cannot be columns. The other numbers are
    /// placeholders until they are [read](Self::read).
    fn new(arguments: &'a SumArguments, common: &'a CommonOptions) -> Result<Self, Failure> {
        let step = numbers::read("S", &arguments.step, common)?;
        let fold = numbers::fold(&arguments.fold, common)?;
        if step == BigInt::ZERO {
            return Err(Error::ZeroStep.into());
        }
        let notation = ValueNotation::read(
            arguments.format,
            arguments.digits.as_deref(),
            arguments.modulus.is_some(),
            common,
        )?;
        Ok(Self {
            arguments,
            common,
            notation,
            summand: PowerOrTerm::Power(BigInt::ONE),
            step,
            fold,
            modulus: None,
            from: BigInt::ONE,
            to: Some(BigInt::ONE),
        })
    }

    /// Replaces the number of each of these columns.
    fn read(&mut self, mut texts: Vec<(SumColumn, &str)>) -> Result<(), Failure> {
        // The bounds are read last, because the power says how long they may be. N is the very
        // last, since the advice for a letter in its place depends on all the rest.
        texts.sort_by_key(|&(column, _)| (column == SumColumn::To, column == SumColumn::From));
        for (column, text) in texts {
            match column {
                SumColumn::Power => self.summand = PowerOrTerm::read(text, self.common)?,
                SumColumn::To => self.to = self.read_end(text)?,
                SumColumn::From => self.from = self.read_bound("A", text)?,
                SumColumn::Modulus => self.modulus = Some(numbers::modulus(text, self.common)?),
            }
        }
        Ok(())
    }

    /// Reads N, which is `None` if it is infinite.
    fn read_end(&self, text: &str) -> Result<Option<BigInt>, Failure> {
        let refusal = if infinity::is_negative(text) {
            "N cannot be -inf; put -k for k in the term, and sum from -A up to inf"
        } else if !infinity::is_positive(text) {
            let end = self.read_bound("N", text);
            return end
                .map(Some)
                .map_err(|failure| self.for_letter(text, failure));
        } else if self.fold != 1 {
            "--fold above 1 needs a last running total, so N cannot be inf"
        } else if self.arguments.method != Method::Auto {
            "every --method but auto is for a finite sum, so N cannot be inf"
        } else {
            return Ok(None);
        };
        Err(Failure::Refused(refusal.into()))
    }

    /// Only an exact sum of a plain power is known to raise its bounds to that power.
    fn read_bound(&self, name: &str, text: &str) -> Result<BigInt, Failure> {
        match self.summand.plain_power() {
            Some(power) if self.is_exact() => numbers::base(name, text, power, self.common),
            _ => numbers::read(name, text, self.common),
        }
    }

    /// Whether the whole sum is asked for, and not a residue or a rounding of it.
    fn is_exact(&self) -> bool {
        self.arguments.modulus.is_none() && self.notation.digits().is_none()
    }

    /// Prints the sum. Every note about it begins with `place`.
    fn answer(&mut self, earlier: Option<&mut EarlierRows>, place: &str) -> Result<(), Failure> {
        if self.arguments.all_powers {
            return self.answer_all_powers(place);
        }
        let common = self.common;
        let sum = self.library_sum();
        if self.arguments.verify {
            self.admit_with_check(&sum)?;
        }

        let text = self.text(&sum, earlier)?;
        self.note_if_empty(place);

        let mut verified_by = None;
        if self.arguments.verify {
            let route = progress::watch(common, "verifying", |options| {
                sum.verify_text(self.notation.digits(), &text, options)
            })?;
            output::note(common, &format!("{place}verified by {route}"));
            verified_by = Some(route.to_string());
        }

        output::result(self.line(text, verified_by.as_deref()))
    }

    fn note_if_empty(&self, place: &str) {
        if self.is_range_empty() {
            let note =
                format!("{place}the range is empty, since it starts past N, so the sum is 0");
            output::note(self.common, &note);
        }
    }

    /// The line to print, for a row that earlier ones have made quick, and that needs no note.
    fn answer_at_once(&self, coefficients: &SharedCoefficients) -> Option<String> {
        if self.arguments.verify || self.is_range_empty() {
            return None;
        }
        let to = self.to.as_ref()?;
        let prepared = coefficients.at_hand(&self.shareable_sum(to)?)?;
        let text = progress::at_once(self.common, |options| {
            let value = prepared.sum(&self.from, to, options)?;
            self.notation.text(&value.into(), options)
        });
        Some(self.line(text?, None))
    }

    fn line(&self, text: String, verified_by: Option<&str>) -> String {
        match self.arguments.format {
            ValueFormat::Text | ValueFormat::Hex => text,
            ValueFormat::Json => self.json(&text, verified_by),
        }
    }

    /// The request as the library takes it.
    fn library_sum(&self) -> AnySum {
        match &self.modulus {
            Some(q) => self.unreduced_sum().modulo(q.clone()),
            None => self.unreduced_sum(),
        }
    }

    fn unreduced_sum(&self) -> AnySum {
        let term = self.summand.term();
        let from = self.from.clone();
        let step = self.step.clone();
        match self.to.clone() {
            Some(to) => {
                let sum = term.sum(from..=to).step(step);
                AnySum::Finite(sum.fold(self.fold).method(self.arguments.method))
            }
            None => AnySum::Infinite(term.infinite_sum(from).step(step)),
        }
    }

    /// Refuses a sum whose check would be refused, before any time is spent on the sum. If both
    /// would be, the error is the sum's own.
    fn admit_with_check(&self, sum: &AnySum) -> Result<(), Failure> {
        let options = self.common.options();
        let digits = self.notation.digits();
        sum.admit(digits, &options)
            .map_err(|error| self.refusal(sum, error))?;
        sum.admit_check(digits, &options)
            .map_err(|error| Failure::from(error).at("--verify"))
    }

    /// The sum as it is printed.
    fn text(&self, sum: &AnySum, earlier: Option<&mut EarlierRows>) -> Result<String, Failure> {
        let common = self.common;
        let refusal = |error| self.refusal(sum, error);
        // A rounded sum may be within reach where the exact one is not, so it is a job of its own.
        if let Some(digits) = self.notation.digits() {
            let rounded = progress::watch(common, "summing", |options| sum.digits(digits, options));
            return Ok(rounded.map_err(refusal)?.to_string());
        }
        let value = progress::watch(common, "summing", |options| {
            self.compute(sum, earlier, options)
        });
        Ok(self.notation.write(&value.map_err(refusal)?, common)?)
    }

    /// Whether the steps lead away from the last bound.
    fn is_range_empty(&self) -> bool {
        let leads_away = |to: &BigInt| (&self.from - to).sign() == self.step.sign();
        self.to.as_ref().is_some_and(leads_away)
    }

    /// The value of `sum`, with the help of earlier rows where they can give any.
    fn compute(
        &self,
        sum: &AnySum,
        earlier: Option<&mut EarlierRows>,
        options: &Options,
    ) -> Result<Ratio<BigInt>, Error> {
        let (Some(earlier), Some(to)) = (earlier, &self.to) else {
            return sum.compute(options);
        };
        if let Some(key) = self.shareable_sum(to) {
            let alone = options
                .estimate(|options| sum.compute(options))?
                .operations();
            let method = self.arguments.method;
            if let Some(prepared) = earlier
                .coefficients
                .prepared(method, &key, alone, options)?
            {
                return Ok(prepared.sum(&self.from, to, options)?.into());
            }
        } else if let Some(series) = self.series()
            // A failure is told as that of the whole sum.
            && let Ok(residue) = earlier.totals.residue(series, to, options)
        {
            return Ok(residue.into());
        }
        sum.compute(options)
    }

    /// What the sum has in common with other rows, if prepared coefficients can give it.
    fn shareable_sum(&self, to: &BigInt) -> Option<SharedSum> {
        let is_auto = self.arguments.method == Method::Auto;
        let modulus = self.modulus.clone();
        if let Some(power) = self.summand.plain_power().filter(|_| self.is_plain_range()) {
            let power = u32::try_from(power).ok()?;
            return (is_auto || modulus.is_none()).then_some(SharedSum::Power { power, modulus });
        }
        let term = self.summand.term();
        let series = PolynomialSeries {
            degree: term
                .degree_bound()
                .filter(|_| is_auto && !self.is_range_empty())?,
            term,
            from: self.from.clone(),
            step: self.step.clone(),
            fold: self.fold,
            modulus,
        };
        series.is_short(to).then_some(SharedSum::Polynomial(series))
    }

    /// The series, if the sum is a running total of its residues.
    fn series(&self) -> Option<Series> {
        let is_auto = self.arguments.method == Method::Auto;
        if !is_auto || !self.is_plain_range() || self.is_range_empty() || self.summand.has_bound() {
            return None;
        }
        Some(Series {
            modulus: self.modulus.clone()?,
            term: self.summand.term(),
            from: self.from.clone(),
        })
    }

    fn is_plain_range(&self) -> bool {
        self.step == BigInt::ONE && self.fold == 1
    }

    /// The request and its answer. A step or a fold of 1 is left out.
    fn json(&self, text: &str, verified_by: Option<&str>) -> String {
        let mut object = JsonObject::default();
        self.summand.add_to(&mut object);
        object.add_number("from", &self.from);
        match &self.to {
            Some(to) => object.add_number("to", to),
            None => object.add_string("to", "inf"),
        }
        if self.step != BigInt::ONE {
            object.add_number("step", &self.step);
        }
        if self.fold != 1 {
            object.add_number("fold", &self.fold.into());
        }
        if let Some(q) = &self.modulus {
            object.add_number("modulus", q);
        }
        self.notation.add_to(&mut object);
        object.add_string("method", self.arguments.method.name());
        object.add_string("sum", text);
        if let Some(route) = verified_by {
            object.add_string("verified_by", route);
        }
        object.finish()
    }
}
