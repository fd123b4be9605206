//! All methods against each other and the naive sum.
//!
//! Every exact division in a method checks its remainder and makes it an error, so `unwrap` finds
//! it.

#![no_main]

use arbitrary::Arbitrary;
use powersum::{BigInt, Error, Method, Options, PowerSum, Sum};
use powersum_fuzz::{Number, naive};

#[derive(Arbitrary, Debug)]
struct Input {
    power: u8,
    from: Number,
    to: Number,
}

libfuzzer_sys::fuzz_target!(|input: Input| {
    let (m, from, to) = (
        u32::from(input.power % 128),
        input.from.value(),
        input.to.value(),
    );
    let sum = Sum::new(m, from.clone()..=to.clone());
    let expected = sum.compute(&Options::new()).unwrap();
    #[cfg(feature = "full")]
    sum.verify(&expected, &Options::new()).unwrap();
    if &to - &from < BigInt::from(300) {
        assert_eq!(expected, naive(m, &from, &to));
    }
    let brief = Options::new().max_work(2_000_000);
    for &method in Method::ALL {
        let prepared = PowerSum::new_with(method, m, &brief)
            .and_then(|p| p.sum_range_with(&from, &to, &brief));
        for result in [sum.clone().method(method).compute(&brief), prepared] {
            if !matches!(result, Err(Error::TooMuchWork { .. })) {
                assert_eq!(result.unwrap(), expected, "{method}");
            }
        }
    }
});
