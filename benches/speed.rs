//! `cargo bench`: the methods, the routes, long arithmetic, and machine integers.

use std::fmt;

use divan::{Bencher, black_box};
use powersum::internals::{Backend, PowerRoute, forcing_at_any_price, transform_multiplier};
use powersum::num_bigint::BigUint;
use powersum::{BigInt, Method, Options, Sum, checked_power_sum, power_sum_mod, to_decimal};

fn main() {
    divan::main();
}

#[divan::bench(args = Method::ALL, max_time = 0.5)]
fn method_at_m_50_n_10000(method: Method) -> BigInt {
    Sum::new(50, 1..=10_000)
        .method(method)
        .compute(&Options::new().threads(1))
        .unwrap()
}

/// `S_m(n)` on one thread, by one route on the back end at this place in `Backend::all()`.
fn forced_sum(route: PowerRoute, backend: usize, m: u32, n: u32) -> BigInt {
    let sum = Sum::new(m, 1..=n);
    let options = Options::new().threads(1);
    forcing_at_any_price(route.name(), backend, &options, |options| {
        sum.compute(options)
    })
    .unwrap()
}

#[divan::bench(consts = [100, 1000], args = PowerRoute::ALL, max_time = 0.5)]
fn route_at_n_10000<const M: u32>(route: PowerRoute) -> BigInt {
    forced_sum(route, 0, M, 10_000)
}

/// A place in `Backend::all()`, which is shown as the back end there.
#[derive(Clone, Copy)]
struct BackendPlace(usize);

impl fmt::Display for BackendPlace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", Backend::all()[self.0])
    }
}

#[divan::bench(args = (0..Backend::all().len()).map(BackendPlace), max_time = 1)]
fn back_end_at_m_4000_n_1000000(backend: BackendPlace) -> BigInt {
    forced_sum(PowerRoute::Remainders, backend.0, 4000, 1_000_000)
}

#[divan::bench(args = [100_000, 1_000_000, 10_000_000], max_time = 1)]
fn modulo_998244353(m: u32) -> BigInt {
    power_sum_mod(m, 10u64.pow(18), 998_244_353).unwrap()
}

#[divan::bench_group(max_time = 0.5)]
mod long_numbers {
    use super::*;

    const WORDS: [u32; 3] = [100, 1000, 26_000];

    fn operands(words: u32) -> (BigUint, BigUint) {
        (
            BigUint::from(3u8).pow(40 * words),
            BigUint::from(5u8).pow(27 * words),
        )
    }

    #[divan::bench(args = WORDS)]
    fn product(bencher: Bencher, words: u32) {
        let (a, b) = operands(words);
        bencher.bench(|| transform_multiplier(Backend::fastest())(&a, &b));
    }

    #[divan::bench(args = WORDS)]
    fn product_by_num_bigint(bencher: Bencher, words: u32) {
        let (a, b) = operands(words);
        bencher.bench(|| &a * &b);
    }

    #[divan::bench(args = WORDS)]
    fn decimal(bencher: Bencher, words: u32) {
        let x = operands(words).0.into();
        bencher.bench(|| to_decimal(&x));
    }

    #[divan::bench(args = WORDS)]
    fn decimal_by_num_bigint(bencher: Bencher, words: u32) {
        let x = operands(words).0;
        bencher.bench(|| x.to_string());
    }
}

#[divan::bench_group(max_time = 0.3)]
mod machine_integers {
    use super::*;

    const POWER_AND_N: [(u32, u64); 5] = [
        (2, 10),
        (2, 1000),
        (2, 1_000_000),
        (9, 100),
        (u32::MAX, 1_000_000),
    ];

    #[divan::bench(args = POWER_AND_N)]
    fn checked(job: (u32, u64)) -> Option<u64> {
        checked_power_sum(black_box(job.0), black_box(job.1))
    }

    #[divan::bench(args = POWER_AND_N)]
    fn plain_loop(job: (u32, u64)) -> Option<u64> {
        let (m, n) = black_box(job);
        (1..=n).try_fold(0u64, |total, k| total.checked_add(k.checked_pow(m)?))
    }
}
