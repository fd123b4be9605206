//! The transform's products, their sums and decimal conversion against num-bigint, on every back end.

#![no_main]

use arbitrary::Arbitrary;
use powersum::internals::{
    Backend, from_decimal_on, to_decimal_on, transform_dot, transform_multiplier,
};
use powersum::num_bigint::{BigInt, BigUint};

/// A number in runs of equal bytes, so that long carries and all-ones operands are easy to reach.
#[derive(Arbitrary, Debug)]
struct Runs(Vec<(u8, u16, u8)>);

impl Runs {
    fn value(&self) -> BigUint {
        let run = |&(byte, length, shift): &(u8, u16, u8)| {
            std::iter::repeat_n(byte, usize::from(length >> (shift % 16)))
        };
        BigUint::from_bytes_le(
            &self
                .0
                .iter()
                .flat_map(run)
                .take(16_000)
                .collect::<Vec<u8>>(),
        )
    }
}

libfuzzer_sys::fuzz_target!(|input: [Runs; 3]| {
    let [a, b, c] = input.each_ref().map(Runs::value);
    // In this order, the multiplier meets a factor that it has kept.
    let products = [(&a, &b), (&c, &b), (&b, &b)].map(|(x, y)| (x, y, x * y));
    let digits = c.to_string();
    // A number that is odd stands for a negative one, and none is zero.
    let signed = |x: &BigUint| {
        if x.bit(0) {
            -BigInt::from(x.clone())
        } else {
            BigInt::from(x + 1u8)
        }
    };
    let [x, y, z] = [&a, &b, &c].map(signed);
    let dot = &x * &y + &z * &x;
    for backend in Backend::all() {
        assert!(transform_dot(backend, [[&x, &y], [&z, &x]]).unwrap() == dot);
        let mut mul = transform_multiplier(backend);
        assert!(products.iter().all(|(x, y, product)| mul(x, y) == *product));
        assert!(to_decimal_on(backend, &c.clone().into()) == digits);
        assert!(from_decimal_on(backend, &digits).unwrap() == c);
    }
});
