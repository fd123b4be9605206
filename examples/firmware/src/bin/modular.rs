//! One call of `power_sum_mod`, to be weighed.

#![no_std]
#![no_main]

use core::hint::black_box;

use powersum::{BigInt, power_sum_mod};

#[cortex_m_rt::entry]
fn main() -> ! {
    let [m, n, q] = black_box([9, 107, 1000].map(BigInt::from));
    powersum_firmware::exit(power_sum_mod(m, n, q).is_ok_and(|sum| sum == 668.into()))
}
