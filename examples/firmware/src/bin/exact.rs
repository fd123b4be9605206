//! One call of `power_sum`, to be weighed.

#![no_std]
#![no_main]

use core::hint::black_box;

use powersum::{BigInt, power_sum};

#[cortex_m_rt::entry]
fn main() -> ! {
    let sum = power_sum(black_box(9), black_box(BigInt::from(107)));
    powersum_firmware::exit(sum.is_ok_and(|sum| sum == 20_603_628_525_008_761_668u128.into()))
}
