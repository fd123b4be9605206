//! `powersum bernoulli`, `stirling` and `eulerian`: one number, or one for each row of a table on
//! standard input.

use powersum::{BigInt, Error, Options, Ratio, SpecialNumber, Term};

use crate::arguments::{CommonOptions, NumberOptions, ValueFormat};
use crate::failure::{self, Failure};
use crate::json::JsonObject;
use crate::notation::ValueNotation;
use crate::table::Fit;
use crate::table::{self, TableArguments, TableColumn};
use crate::{numbers, output, progress};

#[derive(Clone, Copy, PartialEq)]
pub enum NumberFamily {
    Bernoulli,
    Stirling,
    Eulerian,
}

impl NumberFamily {
    fn name(self) -> &'static str {
        match self {
            Self::Bernoulli => "bernoulli",
            Self::Stirling => "stirling",
            Self::Eulerian => "eulerian",
        }
    }
}

/// The `second` argument is K, or the X of a Bernoulli polynomial.
pub fn run(
    family: NumberFamily,
    n: &str,
    second: Option<&str>,
    value: &NumberOptions,
    common: &CommonOptions,
) -> Result<(), Failure> {
    let TableArguments { fixed, columns } = TableArguments::new(|column| match column {
        NumberColumn::N => Some(n),
        NumberColumn::K => second.filter(|_| family != NumberFamily::Bernoulli),
        NumberColumn::X => second.filter(|_| family == NumberFamily::Bernoulli),
        NumberColumn::Modulus => value.modulus.as_deref(),
    });
    let digits = value.digits.as_deref();
    let mut request = NumberCommand {
        family,
        common,
        format: value.format,
        notation: ValueNotation::read(value.format, digits, value.modulus.is_some(), common)?,
        n: BigInt::ZERO,
        k: BigInt::ZERO,
        x: None,
        modulus: None,
    };
    request.read(fixed)?;
    if columns.is_empty() {
        return request.answer();
    }
    let example = format!("{} - -", family.name());
    table::answer_each_row(&example, &columns, common, |fields, _| {
        request.read(fields)?;
        request.answer()
    })
}

/// Reads N or K. The usual advice on a range is to use `--from`, which these commands do not have.
fn read_one(name: &str, text: &str, common: &CommonOptions) -> Result<BigInt, Failure> {
    if numbers::range_ends(text).is_some() {
        return Err(Failure::Refused(format!(
            "{name} should be one number, not a range; \
             write - for it, and give one to a line on standard input"
        )));
    }
    numbers::read(name, text, common)
}

fn read_index(text: &str, common: &CommonOptions) -> Result<BigInt, Failure> {
    let n = read_one("N", text, common)?;
    if n < BigInt::ZERO {
        return Err(numbers::blame("N", text, Error::NegativeIndex.into()));
    }
    Ok(n)
}

/// Reads X, which is any constant term whose value is a fraction.
fn read_fraction(text: &str, common: &CommonOptions) -> Result<Ratio<BigInt>, Failure> {
    if numbers::is_number(text) {
        return numbers::read("X", text, common).map(Ratio::from);
    }
    let blame = |failure| numbers::blame("X", text, failure);
    let no_fraction = |cause: &str| {
        blame(Failure::Refused(format!(
            "it should be a fraction, such as 1/3, but {cause}"
        )))
    };
    let term: Term = text.parse().map_err(|error: Error| blame(error.into()))?;
    if term.has_index() {
        return Err(no_fraction("it has a letter"));
    }
    let value = progress::watch(common, "reading", |options| {
        term.sum(1..=1).compute(options)
    });
    value.map_err(|error| match error {
        Error::Undefined { reason, .. } => no_fraction(&format!("it has no value: {reason}")),
        Error::NeedsDigits => no_fraction("it is a real number"),
        error => blame(error.into()),
    })
}

#[derive(Clone, Copy, PartialEq)]
enum NumberColumn {
    N,
    K,
    X,
    Modulus,
}

impl TableColumn for NumberColumn {
    const ALL: &[Self] = &[Self::N, Self::K, Self::X, Self::Modulus];

    fn names(self) -> &'static [&'static str] {
        match self {
            Self::N => &["n"],
            Self::K => &["k"],
            Self::X => &["x"],
            Self::Modulus => &["mod", "q", "modulus"],
        }
    }

    fn fit(self, text: &str) -> Fit {
        match self {
            Self::X if text.parse().is_ok_and(|term: Term| !term.has_index()) => Fit::Surely,
            _ => numbers::fit(text),
        }
    }
}

/// One number that was asked for. Each row of a table overwrites what it has columns for.
struct NumberCommand<'a> {
    family: NumberFamily,
    common: &'a CommonOptions,
    format: ValueFormat,
    notation: ValueNotation,
    n: BigInt,
    k: BigInt,
    x: Option<Ratio<BigInt>>,
    modulus: Option<BigInt>,
}

impl NumberCommand<'_> {
    /// Replaces the number of each of these columns.
    fn read(&mut self, texts: Vec<(NumberColumn, &str)>) -> Result<(), Failure> {
        let common = self.common;
        for (column, text) in texts {
            match column {
                NumberColumn::N => self.n = read_index(text, common)?,
                NumberColumn::K => self.k = read_one("K", text, common)?,
                NumberColumn::X => self.x = Some(read_fraction(text, common)?),
                NumberColumn::Modulus => self.modulus = Some(numbers::modulus(text, common)?),
            }
        }
        Ok(())
    }

    fn answer(&self) -> Result<(), Failure> {
        let number = self.library_number();
        let text = match self.notation.digits() {
            Some(digits) => self
                .run(|options| number.digits(digits, options))?
                .to_string(),
            None => {
                let value = self.run(|options| number.compute(options))?;
                self.notation.write(&value, self.common)?
            }
        };
        output::result(match self.format {
            ValueFormat::Text | ValueFormat::Hex => text,
            ValueFormat::Json => self.json(&text),
        })
    }

    fn run<T>(&self, job: impl Fn(&Options) -> Result<T, Error>) -> Result<T, Failure> {
        progress::watch(self.common, "computing", &job).map_err(|error| failure::of_job(error, job))
    }

    /// The request as the library takes it.
    fn library_number(&self) -> SpecialNumber {
        let n = self.n.clone();
        let number = match self.family {
            NumberFamily::Bernoulli => match &self.x {
                Some(x) => SpecialNumber::bernoulli_at(n, x.clone()),
                None => SpecialNumber::bernoulli(n),
            },
            NumberFamily::Stirling => SpecialNumber::stirling(n, self.k.clone()),
            NumberFamily::Eulerian => SpecialNumber::eulerian(n, self.k.clone()),
        };
        match &self.modulus {
            Some(q) => number.modulo(q.clone()),
            None => number,
        }
    }

    /// The request and its answer.
    fn json(&self, text: &str) -> String {
        let mut object = JsonObject::default();
        object.add_string("number", self.family.name());
        object.add_number("n", &self.n);
        if self.family != NumberFamily::Bernoulli {
            object.add_number("k", &self.k);
        }
        if let Some(x) = &self.x {
            object.add_string("x", &x.to_string());
        }
        if let Some(q) = &self.modulus {
            object.add_number("modulus", q);
        }
        self.notation.add_to(&mut object);
        object.add_string("value", text);
        object.finish()
    }
}
