//! The library's side of the Python benchmarks. With no task, as under `cargo bench`, it does nothing.
//!
//! `probe digits M N` prints the sum, for timing a build that has no command line.

use powersum::{BigInt, Error, Options, Sum, parse_integer, to_decimal};

fn main() -> Result<(), Error> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [task, m, n] = &arguments[..] else { return Ok(()) };
    let options = Options::new().threads(1);
    let (m, n) = (parse_integer(m, &options)?, parse_integer(n, &options)?);
    if task == "digits" {
        println!("{}", to_decimal(&Sum::new(m, BigInt::ONE..=n).compute(&options)?));
    }
    Ok(())
}
