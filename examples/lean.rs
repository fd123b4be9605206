//! The core alone: `cargo run --example lean --no-default-features`.
//!
//! `firmware` uses nothing from the standard library, and would build as it is for a
//! microcontroller.

mod firmware {
    use core::sync::atomic::{AtomicBool, Ordering};

    use powersum::{BigInt, Error, Options, Sum, checked_power_sum};

    /// An interrupt handler would set this.
    static STOP: AtomicBool = AtomicBool::new(false);

    /// This needs no heap at all.
    pub fn sum_of_squares(n: u32) -> Option<u32> {
        checked_power_sum(2, n)
    }

    /// The memory limit keeps the job within a small heap.
    pub fn long_sum(power: u32, n: u32) -> Result<BigInt, Error> {
        let stopped = || STOP.load(Ordering::Relaxed);
        Sum::new(power, 1..=n).compute(&Options::new().max_memory(16 << 10).cancel_when(&stopped))
    }
}

fn main() {
    println!("{:?}", firmware::sum_of_squares(1024));
    println!("{:?}", firmware::sum_of_squares(1_000_000));
    for power in [20, 20_000] {
        match firmware::long_sum(power, 1000) {
            Ok(sum) => println!("{sum}"),
            Err(error) => println!("{error:#}"),
        }
    }
}
