//! One call of `checked_power_sum`, to be weighed.

#![no_std]
#![no_main]

use core::hint::black_box;

use powersum::checked_power_sum;

#[cortex_m_rt::entry]
fn main() -> ! {
    powersum_firmware::exit(
        checked_power_sum(black_box(9), black_box(100u64)) == Some(10_507_499_300_049_998_500),
    )
}
