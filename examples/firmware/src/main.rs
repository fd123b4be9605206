//! Checks known values on a microcontroller, and that a job too large for its heap is an error.

#![no_std]
#![no_main]

extern crate alloc;

use alloc::string::ToString;

use cortex_m_semihosting::hprintln;
use powersum::{
    BigInt, Error, Form, Formula, Method, Options, PowerSum, Sum, checked_power_sum, power_sum,
    power_sum_mod,
};

/// Half of the heap. The rest is for the allocator's own use, and for the gaps that it leaves.
const OPTIONS: Options = Options::new().max_memory(16 << 10);

fn checks() -> Result<[(&'static str, bool); 9], Error> {
    let (quintillion, prime) = (1_000_000_000_000_000_000u64, 1_000_000_007);
    let stirling = PowerSum::<BigInt>::new(Method::Stirling, 9)?.sum(&107.into())?;
    let long = Sum::new(70, 1..=quintillion).compute(&OPTIONS)?;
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
        ("a sum of 1277 digits", long % prime == 720_507_802.into()),
        (
            "power_sum_mod",
            power_sum_mod(100, quintillion, prime)? == 338_346_080.into(),
        ),
        (
            "a huge power",
            power_sum_mod(quintillion, 5000, 720_720)? == 636_100.into(),
        ),
        (
            "a prepared modulus",
            PowerSum::modulo(5, &prime)?.sum(&10)? == 220_825,
        ),
        (
            "a formula",
            Formula::new(Form::Factored, 2)?.to_string() == "n*(n + 1)*(2*n + 1)/6",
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
