//! `checked_power_sum` against a named method over `BigInt`: `Some` exactly when the answer fits.
//! The wrapping sums must be its low bits, and must step by one term.

#![no_main]

use num_traits::PrimInt;
use powersum::{BigInt, Method, Options, Sum, checked_power_sum};
use powersum::{wrapping_power_sum_u32, wrapping_power_sum_u64, wrapping_power_sum_u128};
use powersum_fuzz::Number;
use ruint::aliases::{U256, U512};

fn check<T: PrimInt + TryFrom<BigInt>>(m: u32, n: &BigInt, exact: &Option<BigInt>) {
    if let Ok(n) = T::try_from(n.clone()) {
        assert!(checked_power_sum(m, n) == exact.clone().and_then(|sum| T::try_from(sum).ok()));
    }
}

fn check_wide<T: PrimInt + std::str::FromStr>(m: u32, n: &BigInt, exact: &Option<BigInt>) {
    let narrow = |x: &BigInt| x.to_string().parse::<T>().ok();
    if let Some(n) = narrow(n) {
        assert!(checked_power_sum(m, n) == exact.as_ref().and_then(narrow));
    }
}

fn check_wrapping(m: u32, n: u128, exact: &Option<BigInt>) {
    let sum = wrapping_power_sum_u128(m, n);
    if let Some(exact) = exact {
        assert_eq!(BigInt::from(sum), exact & BigInt::from(u128::MAX));
    }
    if n > 0 {
        let before = wrapping_power_sum_u128(m, n - 1);
        assert_eq!(sum.wrapping_sub(before), n.wrapping_pow(m));
    }
    if let Ok(n) = n.try_into() {
        assert_eq!(wrapping_power_sum_u64(m, n), sum as u64);
    }
    if let Ok(n) = n.try_into() {
        assert_eq!(wrapping_power_sum_u32(m, n), sum as u32);
    }
}

libfuzzer_sys::fuzz_target!(|input: (u32, u8, Number, u8)| {
    let (power, power_shift, n, n_shift) = input;
    let (m, n) = (power >> (power_shift % 32), n.value() >> (n_shift % 128));
    let exact = match () {
        () if n <= BigInt::ONE => Some(n.clone().max(BigInt::ZERO)),
        // The last term alone is too long for any type.
        () if (n.bits() - 1) * u64::from(m) > 512 => None,
        () => Some(
            Sum::new(m, BigInt::ONE..=n.clone())
                .method(Method::Lagrange)
                .compute(&Options::new())
                .unwrap(),
        ),
    };
    let unsigned = [
        check::<u8>,
        check::<u16>,
        check::<u32>,
        check::<u64>,
        check::<u128>,
        check::<usize>,
    ];
    let signed = [
        check::<i8>,
        check::<i16>,
        check::<i32>,
        check::<i64>,
        check::<i128>,
        check::<isize>,
    ];
    let wide = [check_wide::<U256>, check_wide::<U512>];
    for check in unsigned.into_iter().chain(signed).chain(wide) {
        check(m, &n, &exact);
    }
    if let Ok(n) = n.try_into() {
        check_wrapping(m, n, &exact);
    }
});
