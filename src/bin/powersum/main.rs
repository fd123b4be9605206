//! The `powersum` program. It reads arguments and tables, and prints what the library computes.
//!
//! | Modules | Their job |
//! |---|---|
//! | [`sum`], [`formula`], [`coefficients`], [`compare`] | One command each |
//! | [`special`] | The commands `bernoulli`, `stirling` and `eulerian` |
//! | [`arguments`], [`usage`] | The command line, and its errors |
//! | [`numbers`], [`summand`], [`infinity`] | An argument's text as a number, a term or `inf` |
//! | [`any_sum`] | A finite or an infinite sum, behind one set of calls |
//! | [`lines`], [`fields`], [`missing`], [`table`] | Standard input as lines, fields and rows |
//! | [`shared`] | The coefficients that the rows share |
//! | [`totals`] | The residues of earlier rows, from which later ones go on |
//! | [`notation`], [`output`], [`json`], [`progress`], [`failure`] | What the user sees, and the exit status |

#![forbid(unsafe_code)]

mod any_sum;
mod arguments;
mod coefficients;
mod compare;
mod differences;
mod failure;
mod fields;
mod formula;
mod infinity;
mod json;
mod lines;
mod missing;
mod notation;
mod numbers;
mod output;
mod progress;
mod shared;
mod special;
mod sum;
mod summand;
mod table;
mod totals;
mod usage;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::arguments::{Arguments, Command, TriangleArguments};
use crate::failure::Failure;
use crate::special::NumberFamily;

/// The GNU C library returns freed memory to the system, and then pays to fault it in again, until
/// it has seen a larger block freed. It heeds blocks of up to 32 MiB.
const HEAP_HINT_BYTES: usize = 30 << 20;

fn main() -> ExitCode {
    // The block is never touched, so it takes no memory, and nothing is lost if it is refused.
    _ = std::hint::black_box(&mut Vec::<u8>::new()).try_reserve(HEAP_HINT_BYTES);

    let outcome = match Arguments::try_parse() {
        Ok(arguments) => run(arguments),
        Err(error) => usage::explain(error),
    };
    match outcome.and_then(|()| output::flush()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => output::report(&failure),
    }
}

fn run(Arguments { command, common }: Arguments) -> Result<(), Failure> {
    match command {
        Command::Sum(arguments) => sum::run(&arguments, &common),
        Command::Formula(arguments) => formula::run(&arguments, &common),
        Command::Coefficients { choice, format } => coefficients::run(&choice, format, &common),
        Command::Bernoulli { n, x, value } => {
            special::run(NumberFamily::Bernoulli, &n, x.as_deref(), &value, &common)
        }
        Command::Stirling(TriangleArguments { n, k, value }) => {
            special::run(NumberFamily::Stirling, &n, Some(&k), &value, &common)
        }
        Command::Eulerian(TriangleArguments { n, k, value }) => {
            special::run(NumberFamily::Eulerian, &n, Some(&k), &value, &common)
        }
        Command::Compare(arguments) => compare::run(&arguments, &common),
        Command::Completions { shell } => print_completions(shell),
    }
}

fn print_completions(shell: clap_complete::Shell) -> Result<(), Failure> {
    // The script goes into memory first, since the generator panics on a failed write.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "powersum", &mut script);
    output::result(String::from_utf8_lossy(&script).trim_end().to_owned())
}
