//! `checked_power_sum` against a named method over `BigInt`: `Some` exactly when the answer fits.

#![no_main]

use num_traits::PrimInt;
use powersum::{BigInt, Method, Options, Sum, checked_power_sum};
use powersum_fuzz::Number;

fn check<T: PrimInt + TryFrom<BigInt>>(m: u32, n: &BigInt, exact: &Option<BigInt>) {
    if let Ok(n) = T::try_from(n.clone()) {
        assert!(checked_power_sum(m, n) == exact.clone().and_then(|sum| T::try_from(sum).ok()));
    }
}

libfuzzer_sys::fuzz_target!(|input: (u32, u8, Number, u8)| {
    let (power, power_shift, n, n_shift) = input;
    let (m, n) = (power >> (power_shift % 32), n.value() >> (n_shift % 128));
    let exact = match () {
        () if n <= BigInt::ONE => Some(n.clone().max(BigInt::ZERO)),
        // The last term alone is too long for any type.
        () if (n.bits() - 1) * u64::from(m) > 128 => None,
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
    for check in unsigned.into_iter().chain(signed) {
        check(m, &n, &exact);
    }
});
