//! Standard output for results, and standard error for everything else.

use std::io::{self, Write};
use std::process::ExitCode;

use powersum::{BigInt, Error, Options, Ratio, to_decimal_with};

use crate::arguments::CommonOptions;
use crate::failure::Failure;

/// Prints a result and a line break, at once.
pub fn result(mut text: String) -> Result<(), Failure> {
    text.push('\n');
    let mut stdout = io::stdout().lock();
    stdout
        .write_all(text.as_bytes())
        .and_then(|()| stdout.flush())
        .map_err(Failure::Write)
}

/// Tells the user something that is no result, unless `--quiet` was given.
pub fn note(common: &CommonOptions, text: &str) {
    if !common.quiet {
        diagnostic(&format!("note: {text}"));
    }
}

/// Says what went wrong, and gives the exit status.
pub fn report(failure: &Failure) -> ExitCode {
    match failure {
        // A closed pipe is no failure to the user.
        _ if failure.status() == 0 => {}
        // There is nowhere left to report a failure of standard error.
        Failure::Usage(error) => drop(error.print()),
        Failure::Write(error) => diagnostic(&format!("error: cannot write the result: {error}")),
        Failure::Refused(message) | Failure::Wrong(message) => {
            diagnostic(&format!("error: {message}"))
        }
    }
    failure.status().into()
}

/// `numerator/denominator`, or a whole number alone. What was worth computing is printed, whatever
/// the limits.
pub fn fraction(x: &Ratio<BigInt>, options: &Options) -> Result<String, Error> {
    // A table may have millions of short sums, and those need no job to be priced.
    if x.is_integer()
        && let Ok(short) = i64::try_from(x.numer())
    {
        return Ok(short.to_string());
    }
    let numerator = to_decimal_with(x.numer(), &options.no_limit())?;
    if x.is_integer() {
        return Ok(numerator);
    }
    let denominator = to_decimal_with(x.denom(), &options.no_limit())?;
    Ok(numerator + "/" + &denominator)
}

fn diagnostic(line: &str) {
    // `eprintln!` would panic where standard error is closed or full.
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}
