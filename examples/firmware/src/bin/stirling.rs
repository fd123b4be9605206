//! One sum by a named method, to be weighed.

#![no_std]
#![no_main]

use core::hint::black_box;

use powersum::{BigInt, Method, PowerSum};

#[cortex_m_rt::entry]
fn main() -> ! {
    let sum = PowerSum::<BigInt>::new(Method::Stirling, black_box(9))
        .and_then(|ninth| ninth.sum(&black_box(107.into())));
    powersum_firmware::exit(sum.is_ok_and(|sum| sum == 20_603_628_525_008_761_668u128.into()))
}
