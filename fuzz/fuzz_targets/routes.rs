//! The tuned routes and back ends against each other. Debug assertions check every lane's bounds.

#![no_main]

use arbitrary::Arbitrary;
use powersum::internals::{Backend, Route, Router, sum_by};
use powersum::{BigInt, Options, Sum};
use powersum_fuzz::Number;

#[derive(Arbitrary, Debug)]
struct Input {
    power: u16,
    halvings: u8,
    n: Number,
}

libfuzzer_sys::fuzz_target!(|input: Input| {
    let m = 1 + (u32::from(input.power % 2400) >> (input.halvings % 8));
    let n = input.n.value().into_parts().1;
    let mut sums = Vec::new();
    for backend in Backend::all() {
        let router = Router {
            m,
            backend,
            has_polynomial: false,
        };
        for route in Route::ALL
            .into_iter()
            .filter(|&route| router.cost(route, &n).work < 2e7)
        {
            sums.push(sum_by(route, backend, 1, m, &n).unwrap());
        }
    }
    if let Some(first) = sums.first() {
        assert!(sums.iter().all(|sum| sum == first));
        Sum::new(m, BigInt::ONE..=n.into())
            .verify(&first.clone().into(), &Options::new())
            .unwrap();
    }
});
