//! Other integer types, with nothing to implement: `cargo run --example other_integers`.

use dashu_int::IBig;
use powersum::{Error, Method, PowerSum};

fn main() -> Result<(), Error> {
    // A named method does all its arithmetic in the type. `Auto` takes the tuned path and converts.
    for method in [Method::Bernoulli, Method::Auto] {
        println!(
            "{method}: {}",
            PowerSum::<IBig>::new(method, 20)?.sum(&IBig::from(1000))?
        );
    }

    // A fixed-width type never wraps.
    let fifth = PowerSum::<u64>::new(Method::Stirling, 5)?;
    println!("{:?}, but {:?}", fifth.sum(&1000), fifth.sum(&1_000_000));
    Ok(())
}
