//! `powersum compare`: a table of every method's time on one sum, and whether they agree.

use std::time::{Duration, Instant};

use powersum::{BigInt, Error, Method, Options, PowerSum, Sum};

use crate::arguments::{CommonOptions, CompareArguments};
use crate::failure::{Failure, is_too_big};
use crate::{numbers, output, progress};

/// A method is skipped if it needs more operations than this, which is a few seconds' work.
const PATIENCE: u64 = 3_000_000_000;

pub fn run(arguments: &CompareArguments, common: &CommonOptions) -> Result<(), Failure> {
    let m = numbers::small_power(&arguments.power, common)?;
    let n = numbers::base("N", &arguments.to, &m.into(), common)?;
    // A job that `sum` would refuse is refused here too, and not skipped for every method.
    let sum = Sum::new(m, BigInt::ONE..=n.clone());
    common.options().estimate(|options| sum.compute(options))?;

    // Each line is printed as soon as it is known, since the next method may be slow.
    let titles = ["coefficients", "summation", "total"].map(String::from);
    output::result(line("method", titles, "result"))?;
    let mut comparison = MethodComparison::default();
    for &method in Method::ALL {
        let timed = progress::watch(common, method.name(), |options| {
            let options = if common.no_limit {
                *options
            } else {
                options.max_work(PATIENCE)
            };
            time(method, m, &n, &options)
        });
        output::result(comparison.record(method, timed)?)?;
    }
    comparison.verdict()
}

/// One method's value, and the time of each of its two phases.
struct TimedSum {
    coefficients: Duration,
    summation: Duration,
    value: BigInt,
}

fn time(method: Method, m: u32, n: &BigInt, options: &Options) -> Result<TimedSum, Error> {
    // The two phases together must be within the limits, and not only each by itself.
    let whole = Sum::new(m, BigInt::ONE..=n.clone()).method(method);
    options.estimate(|options| whole.compute(options))?;

    let start = Instant::now();
    // For a single sum, the automatic method prepares no coefficients.
    let prepared = if method == Method::Auto {
        None
    } else {
        Some(PowerSum::new_with(method, m, options)?)
    };
    let coefficients = start.elapsed();
    let value = match &prepared {
        Some(prepared) => prepared.sum_range_with(&BigInt::ONE, n, options)?,
        None => whole.compute(options)?,
    };
    Ok(TimedSum {
        coefficients,
        summation: start.elapsed() - coefficients,
        value,
    })
}

/// Holds each method's value against that of the first method that ran.
#[derive(Default)]
struct MethodComparison {
    /// The first method that ran, and its value.
    reference: Option<(Method, BigInt)>,
    /// The names of the methods that gave another value.
    dissenters: Vec<&'static str>,
}

impl MethodComparison {
    /// Takes in one method's outcome, and gives its line of the table.
    fn record(
        &mut self,
        method: Method,
        timed: Result<TimedSum, Error>,
    ) -> Result<String, Failure> {
        let name = method.name();
        let timed = match timed {
            Ok(timed) => timed,
            Err(error) if is_too_big(&error) => {
                return Ok(line(name, ["-"; 3].map(String::from), "skipped"));
            }
            Err(error) => return Err(Failure::from(error).at(name)),
        };

        let (_, expected) = self
            .reference
            .get_or_insert_with(|| (method, timed.value.clone()));
        let result = if timed.value == *expected {
            "agrees"
        } else {
            self.dissenters.push(name);
            "DISAGREES"
        };

        let total = timed.coefficients + timed.summation;
        let times = [timed.coefficients, timed.summation, total].map(milliseconds);
        Ok(line(name, times, result))
    }

    fn verdict(self) -> Result<(), Failure> {
        match self.reference {
            Some((first, _)) if !self.dissenters.is_empty() => {
                let others = self.dissenters.join(", ");
                Err(Failure::Wrong(format!("{first} disagrees with {others}")))
            }
            _ => Ok(()),
        }
    }
}

fn milliseconds(time: Duration) -> String {
    format!("{:.3} ms", time.as_secs_f64() * 1e3)
}

fn line(method: &str, [coefficients, summation, total]: [String; 3], result: &str) -> String {
    format!("{method:<17} {coefficients:>14} {summation:>14} {total:>14}  {result}")
}

#[test]
fn a_disagreement_is_shown_and_exits_with_one() {
    let mut comparison = MethodComparison::default();
    let mut record = |method, value: u8| {
        let timed = TimedSum {
            coefficients: Duration::ZERO,
            summation: Duration::ZERO,
            value: value.into(),
        };
        comparison.record(method, Ok(timed)).unwrap()
    };
    assert!(record(Method::Auto, 14).ends_with("agrees"));
    assert!(record(Method::Matrix, 15).ends_with("DISAGREES"));
    assert_eq!(comparison.verdict().unwrap_err().status(), 1);
}
