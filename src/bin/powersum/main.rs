//! The `powersum` program.

#![forbid(unsafe_code)]

mod arguments;
mod compare;
mod failure;
mod formula;
mod lines;
mod numbers;
mod output;
mod progress;
mod shared;
mod sum;
mod summand;
mod table;
mod usage;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::arguments::{Arguments, Command};
use crate::failure::Failure;

fn main() -> ExitCode {
    match Arguments::try_parse().map_or_else(usage::explain, run) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => output::report(&failure),
    }
}

fn run(Arguments { command, common }: Arguments) -> Result<(), Failure> {
    match command {
        Command::Sum(arguments) => sum::run(&arguments, &common),
        Command::Formula(arguments) => formula::formula(&arguments, &common),
        Command::Coefficients { shape, format } => formula::coefficients(&shape, format, &common),
        Command::Compare(arguments) => compare::run(&arguments, &common),
        Command::Completions { shell } => {
            // Into memory first, since the generator panics on a failed write.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "powersum", &mut script);
            output::result(String::from_utf8_lossy(&script).trim_end().to_owned())
        }
    }
}
