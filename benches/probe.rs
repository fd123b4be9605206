//! The library's side of the Python benchmarks. Everything runs on one thread.
//!
//! - `probe digits auto M N` prints the sum, for timing a build that has no command line.
//! - `probe seconds M N Q` prints the seconds of a first call, the best seconds of a few more, and
//!   the last digits of the sum. Each call ends with decimal digits. A Q of 0 is no modulus.
//! - `probe rounded TERM N D` prints the seconds of one call among many, for D digits of a sum.
//! - `probe total|coefficients|summation METHOD M N` prints the seconds that this takes in process,
//!   or `nan` if it would take more than a few.

mod common;

use std::time::Instant;

use common::nanoseconds;
use powersum::{BigInt, Error, Options, PowerSum, Sum, Term, parse_integer, to_decimal};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [task, method, m, n] = &arguments[..] else {
        return Err("usage: probe TASK METHOD M N".into());
    };
    if task == "seconds" {
        let [m, n, q] = [method, m, n].map(|text| parse_integer(text, &Options::new()));
        let sum = Some(q?)
            .filter(|q| q.bits() > 0)
            .into_iter()
            .fold(Sum::new(m?, BigInt::ONE..=n?), Sum::modulo);
        let digits = || {
            sum.compute(&Options::new().threads(1))
                .map(|sum| to_decimal(&sum))
        };
        // A wasm engine optimises the code during the first call, so that one is timed apart.
        let start = Instant::now();
        let text = digits()?;
        let first_seconds = start.elapsed().as_secs_f64();
        let warm_seconds = time(digits)?.min(time(digits)?) / 1e9;
        let last_digits = &text[text.len().saturating_sub(30)..];
        println!("{first_seconds:e} {warm_seconds:e} {last_digits}");
        return Ok(());
    }
    let options = Options::new().threads(1).max_work(3_000_000_000);
    if task == "rounded" {
        let sum = method
            .parse::<Term>()?
            .sum(BigInt::ONE..=parse_integer(m, &options)?);
        let digits = n.parse()?;
        println!("{:e}", time(|| sum.digits(digits, &options))? / 1e9);
        return Ok(());
    }
    let (method, m, n) = (method.parse()?, m.parse()?, parse_integer(n, &options)?);
    let total = || {
        Sum::new(m, BigInt::ONE..=n.clone())
            .method(method)
            .compute(&options)
    };
    let prepare = || PowerSum::new_with(method, m, &options);
    let time = match &task[..] {
        "digits" => {
            println!("{}", to_decimal(&total()?));
            return Ok(());
        }
        "total" => time(total),
        "coefficients" => time(prepare),
        "summation" => prepare()
            .and_then(|prepared| time(|| prepared.sum_range_with(&BigInt::ONE, &n, &options))),
        _ => return Err(format!("no task is called {task}").into()),
    };
    match time {
        Err(error) if error.is_over_limit() => println!("nan"),
        time => println!("{:e}", time? / 1e9),
    }
    Ok(())
}

fn time<T>(job: impl Fn() -> Result<T, Error>) -> Result<f64, Error> {
    let mut failure = None;
    let time = nanoseconds(|| job().map_err(|error| failure = Some(error)));
    failure.map_or(Ok(time), Err)
}
