//! Many n for one power, from several threads: `cargo run --release --example many_n`.

use powersum::{BigInt, Error, Method, PowerSum, to_decimal};

fn main() -> Result<(), Error> {
    let prepared = &PowerSum::<BigInt>::new(Method::Auto, 1000)?;
    std::thread::scope(|scope| {
        let spawn = |zeros| {
            (
                zeros,
                scope.spawn(move || prepared.sum(&BigInt::from(10).pow(zeros))),
            )
        };
        for (zeros, thread) in [1, 6, 18, 100].map(spawn) {
            let digits = to_decimal(&thread.join().expect("a sum never panics")?);
            println!(
                "n = 10^{zeros}: {}… ({} digits)",
                &digits[..20],
                digits.len()
            );
        }
        Ok(())
    })
}
