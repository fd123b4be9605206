//! `powersum compare`.

use std::time::{Duration, Instant};

use powersum::{BigInt, Error, Method, Options, PowerSum, Sum};

use crate::arguments::{Common, Compare};
use crate::failure::{Failure, is_too_big};
use crate::{numbers, output, progress};

/// A few seconds' work.
const PATIENCE: u64 = 3_000_000_000;

struct Timed {
    coefficients: Duration,
    summation: Duration,
    value: BigInt,
}

pub fn run(arguments: &Compare, common: &Common) -> Result<(), Failure> {
    let m = numbers::small_power(&arguments.power, common)?;
    let n = numbers::bound("N", &arguments.to, &m.into(), common)?;
    // A job that `sum` would refuse is refused here too, not skipped twelve times.
    common
        .options()
        .estimate(|options| Sum::new(m, BigInt::ONE..=n.clone()).compute(options))?;

    output::result(line(
        "method",
        ["coefficients", "summation", "total"].map(String::from),
        "result",
    ))?;
    let mut table = Table::default();
    for &method in Method::ALL {
        let timed = progress::watch(common, method.name(), |options| {
            time(
                method,
                m,
                &n,
                &if common.no_limit {
                    *options
                } else {
                    options.max_work(PATIENCE)
                },
            )
        });
        output::result(table.row(method, timed)?)?;
    }
    table.verdict()
}

fn time(method: Method, m: u32, n: &BigInt, options: &Options) -> Result<Timed, Error> {
    let one_off = Sum::new(m, BigInt::ONE..=n.clone()).method(method);
    options.estimate(|options| one_off.compute(options))?;
    let start = Instant::now();
    // One sum by the tuned path prepares nothing.
    let prepared = (method != Method::Auto)
        .then(|| PowerSum::new_with(method, m, options))
        .transpose()?;
    let coefficients = start.elapsed();
    let value = match prepared {
        Some(ref prepared) => prepared.sum_range_with(&BigInt::ONE, n, options)?,
        None => one_off.compute(options)?,
    };
    Ok(Timed {
        coefficients,
        summation: start.elapsed() - coefficients,
        value,
    })
}

#[derive(Default)]
struct Table {
    /// The first method that ran, and its value.
    reference: Option<(Method, BigInt)>,
    dissenters: Vec<&'static str>,
}

impl Table {
    fn row(&mut self, method: Method, timed: Result<Timed, Error>) -> Result<String, Failure> {
        let Timed {
            coefficients,
            summation,
            value,
        } = match timed {
            Err(error) if is_too_big(&error) => {
                return Ok(line(method.name(), ["-"; 3].map(String::from), "skipped"));
            }
            other => other.map_err(|error| Failure::from(error).at(method.name()))?,
        };
        let agrees = self
            .reference
            .get_or_insert_with(|| (method, value.clone()))
            .1
            == value;
        if !agrees {
            self.dissenters.push(method.name());
        }
        let times = [coefficients, summation, coefficients + summation];
        let times = times.map(|time| format!("{:.3} ms", time.as_secs_f64() * 1e3));
        Ok(line(
            method.name(),
            times,
            if agrees { "agrees" } else { "DISAGREES" },
        ))
    }

    fn verdict(self) -> Result<(), Failure> {
        match self.reference {
            Some((first, _)) if !self.dissenters.is_empty() => Err(Failure::Wrong(format!(
                "{first} disagrees with {}",
                self.dissenters.join(", ")
            ))),
            _ => Ok(()),
        }
    }
}

fn line(method: &str, [coefficients, summation, total]: [String; 3], result: &str) -> String {
    format!("{method:<17} {coefficients:>14} {summation:>14} {total:>14}  {result}")
}

#[test]
fn a_disagreement_is_shown_and_exits_with_one() {
    let mut table = Table::default();
    let mut row = |method, value: u8| {
        let timed = Timed {
            coefficients: Duration::ZERO,
            summation: Duration::ZERO,
            value: value.into(),
        };
        table.row(method, Ok(timed)).unwrap()
    };
    assert!(row(Method::Auto, 14).ends_with("agrees"));
    assert!(row(Method::Matrix, 15).ends_with("DISAGREES"));
    assert_eq!(table.verdict().unwrap_err().status(), 1);
}
