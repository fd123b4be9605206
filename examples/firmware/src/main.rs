//! Checks known values on a microcontroller, and that a job too large for its heap is an error.

#![no_std]
#![no_main]

extern crate alloc;

use alloc::string::ToString;

use cortex_m_semihosting::hprintln;
use powersum::{
    BigInt, Error, Method, Options, PowerSum, Sum, Term, checked_power_sum, power_sum,
    power_sum_mod,
};

/// Half of the heap. The rest is for the allocator's own use, and for the gaps that it leaves.
const OPTIONS: Options = Options::new().max_memory(16 << 10);

fn checks() -> Result<[(&'static str, bool); 9], Error> {
    let (quintillion, prime) = (1_000_000_000_000_000_000u64, 1_000_000_007);
    let stirling = PowerSum::<BigInt>::new(Method::Stirling, 9)?.sum(&107.into())?;
    let long = Sum::new(100, 1..=quintillion).compute(&OPTIONS)?;
    let term = |text: &str, to: u64| text.parse::<Term>().map(|term| term.sum(1..=to));
    let too_large = Sum::new(3000, 1..=quintillion).compute(&OPTIONS);
    Ok([
        (
            "checked_power_sum",
            checked_power_sum(9, 100u64) == Some(10_507_499_300_049_998_500),
        ),
        (
            "Stirling's formula",
            stirling.to_string() == "20603628525008761668",
        ),
        (
            "power_sum",
            power_sum(30, 1000)?
                .to_string()
                .starts_with("3276056448229626441624879118204669221110"),
        ),
        ("a sum of 1816 digits", long % prime == 338_346_080.into()),
        (
            "power_sum_mod",
            power_sum_mod(692, 276_919_944_311_283_466u64, prime)? == 764_638_923.into(),
        ),
        (
            "a huge power",
            power_sum_mod(quintillion, 5000, 720_720)? == 636_100.into(),
        ),
        (
            "a term",
            term("k^5*4^k", 3)?
                .modulo(prime)
                .compute(&OPTIONS)?
                .to_string()
                == "16068",
        ),
        (
            "a fraction",
            term("1/k", 10)?.compute(&OPTIONS)?.to_string() == "7381/2520",
        ),
        (
            "max_memory",
            matches!(too_large, Err(Error::TooMuchMemory { .. })),
        ),
    ])
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let checks = checks().inspect_err(|error| hprintln!("error: {}", error));
    for (name, passed) in checks.iter().flatten() {
        hprintln!("{}: {}", name, if *passed { "ok" } else { "WRONG" });
    }
    powersum_firmware::exit(checks.is_ok_and(|checks| checks.iter().all(|check| check.1)))
}
