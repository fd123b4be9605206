//! Standard output for results, and standard error for everything else.

use std::io::{self, Read, Write};
use std::process::ExitCode;
use std::sync::{Mutex, MutexGuard, PoisonError};

use powersum::{BigInt, Error, Options, Ratio, to_decimal_with};

use crate::arguments::CommonOptions;
use crate::failure::Failure;

/// Results that came too quickly to be worth a write each. They are written before anything else
/// is, and before the program waits for input or for a job.
static PENDING: Mutex<Vec<u8>> = Mutex::new(Vec::new());

/// They are also written once they fill so many bytes.
const MOST_PENDING: usize = 1 << 15;

/// Prints a result and a line break, at once.
pub fn result(mut text: String) -> Result<(), Failure> {
    flush()?;
    text.push('\n');
    write(text.as_bytes())
}

/// Prints a short result and a line break, before the program next waits for anything.
pub fn result_soon(text: &str) -> Result<(), Failure> {
    let mut pending = pending();
    pending.extend_from_slice(text.as_bytes());
    pending.push(b'\n');
    let is_full = pending.len() >= MOST_PENDING;
    drop(pending);
    if is_full { flush() } else { Ok(()) }
}

/// Writes the pending results. If that fails they stay pending, so a caller that cannot report the
/// failure may leave it to the next.
pub fn flush() -> Result<(), Failure> {
    let mut pending = pending();
    if !pending.is_empty() {
        write(&pending)?;
        pending.clear();
    }
    Ok(())
}

fn pending() -> MutexGuard<'static, Vec<u8>> {
    PENDING.lock().unwrap_or_else(PoisonError::into_inner)
}

fn write(bytes: &[u8]) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    stdout
        .write_all(bytes)
        .and_then(|()| stdout.flush())
        .map_err(Failure::Write)
}

/// Standard input, which writes the pending results before it waits for more.
pub struct FlushingInput;

impl Read for FlushingInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let _ = flush();
        io::stdin().read(buffer)
    }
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
        Failure::Usage(error) => error.to_string().lines().for_each(diagnostic),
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
    let numerator = to_decimal_with(x.numer(), &options.no_limit())?;
    if x.is_integer() {
        return Ok(numerator);
    }
    let denominator = to_decimal_with(x.denom(), &options.no_limit())?;
    Ok(numerator + "/" + &denominator)
}

/// Writes a line to standard error. Only input that it repeats can make it too long to read, and
/// then its middle is left out.
fn diagnostic(line: &str) {
    /// The characters that are kept at each end.
    const KEPT: usize = 240;

    let _ = flush();
    let mut line: Vec<char> = line.chars().collect();
    if line.len() > 2 * KEPT {
        line.splice(KEPT..line.len() - KEPT, ['…']);
    }
    let line = String::from_iter(line);
    // `eprintln!` would panic where standard error is closed or full.
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}
