//! Measures the cost model's constants again, and then how well `auto` chooses.
//!
//! `cargo bench --bench calibrate`. Add `--no-default-features` for the integer back end, and
//! `-- constants` to stop after those. The constants for memory are checked by the tests in
//! `tests/limits`.

mod common;

use std::hint::black_box;

use common::nanoseconds;
use powersum::internals::{
    self, Backend, PowerRoute, forcing_at_any_price, transform_multiplier, transform_price,
};
use powersum::num_bigint::BigUint;
use powersum::{
    BigInt, Error, Form, Formula, Method, Options, Sum, Term, parse_integer, rows, to_decimal_with,
};

const POWERS: [u32; 9] = [3, 10, 30, 100, 300, 1000, 3000, 10_000, 30_000];
const BOUNDS: [&str; 10] = [
    "3", "10", "30", "100", "1000", "10^6", "10^18", "10^100", "10^1000", "10^10000",
];

/// Rivals estimated at more than this many times `auto`'s cost are not timed.
const HOPELESS: f64 = 5.0;

/// A route's time leaves out its checks and its pricing, while `auto`'s includes them. On shorter
/// jobs than this, that shows.
const TINY: f64 = 2000.0;

fn main() {
    primitives(Backend::fastest());
    groups();
    if !std::env::args().any(|word| word == "constants") {
        grid();
    }
}

fn number(text: &str) -> BigUint {
    parse_integer(text, &Options::new()).unwrap().into_parts().1
}

/// The sum by one route, on the fastest back end.
fn forced(route: PowerRoute, sum: &Sum, options: &Options) -> Result<BigInt, Error> {
    forcing_at_any_price(route.name(), 0, options, |options| sum.compute(options))
}

/// The operations that a route is expected to take, which are infinite if it is refused.
fn forced_estimate(route: PowerRoute, sum: &Sum) -> f64 {
    Options::new()
        .estimate(|options| forced(route, sum, options))
        .map_or(f64::INFINITY, |estimate| estimate.operations())
}

/// The nanoseconds that pass before a forced route begins. Forcing prices every route, which the
/// route itself should not be charged for.
fn pricing_time(route: PowerRoute, sum: &Sum) -> f64 {
    nanoseconds(|| forced_estimate(route, sum))
}

fn row(name: &str, current: f64, measured: f64) {
    println!("| `{name}` | {current} | {measured:.2} |");
}

/// Each constant beside its value in a workload that it dominates.
fn primitives(backend: Backend) {
    println!("| Constant | In the source | Measured |\n|---|---|---|");
    let [two, short, long] = [2, 30, 2000].map(|words| number(&format!("3^{}", 40 * words)));
    row(
        "CALL",
        internals::CALL,
        nanoseconds(|| black_box(&two) + &two),
    );
    row(
        "WORD_PASS",
        internals::WORD_PASS,
        nanoseconds(|| black_box(&long) + &long) / 2000.0,
    );
    row(
        "WORD_PRODUCT",
        internals::WORD_PRODUCT,
        nanoseconds(|| black_box(&long) * &short) / 60_000.0,
    );
    row(
        "WORD_DIVISION",
        internals::WORD_DIVISION,
        nanoseconds(|| black_box(&long) / 1_000_003u64) / 2000.0,
    );

    let product = |words: usize| {
        let (a, b) = (
            number(&format!("3^{}", 40 * words)),
            number(&format!("7^{}", 22 * words)),
        );
        (nanoseconds(|| &a * &b) / (words * words) as f64, &a * &b, a)
    };
    row(
        "KARATSUBA_LEVEL",
        internals::KARATSUBA_LEVEL,
        2.0 * product(256).0 / product(128).0,
    );
    row(
        "TOOM_LEVEL",
        internals::TOOM_LEVEL,
        3.0 * product(6000).0 / product(2000).0,
    );
    let (time, dividend, divisor) = product(200);
    row(
        "DIVISION_PRODUCTS",
        internals::DIVISION_PRODUCTS,
        nanoseconds(|| &dividend / &divisor) / (time * 4e4),
    );
    let squaring = nanoseconds(|| black_box(&long) * &long);
    row(
        "POWER_SQUARINGS",
        internals::POWER_SQUARINGS,
        nanoseconds(|| BigUint::from(3u8).pow(160_000)) / squaring,
    );

    let (mut mul, other) = (transform_multiplier(backend), &long + 1u8);
    let bits = 2.0 * long.bits() as f64;
    let excess =
        nanoseconds(|| (mul(&long, &other), mul(&other, &long))) / 2.0 - transform_price(bits);
    row(
        "COEFFICIENT",
        internals::COEFFICIENT,
        internals::COEFFICIENT + excess / (bits / 88.0),
    );
}

/// The other prices, in groups that one job spends most of its time on. Scale a group by its job's
/// figure.
fn groups() {
    println!("\n| Constants | Job | Its time over its estimate |\n|---|---|---|");
    fn group<T>(constants: &str, name: &str, job: impl Fn(&Options) -> Result<T, Error>) {
        let options = Options::new().threads(1);
        let ratio =
            nanoseconds(|| job(&options).unwrap()) / options.estimate(&job).unwrap().operations();
        println!("| {constants} | {name} | {ratio:.2} |");
    }
    for (constants, route, m, n) in [
        (
            "VECTOR_PRODUCT or INTEGER_PRODUCT, STEP_PRODUCTS",
            PowerRoute::Remainders,
            10_000,
            "10^6",
        ),
        (
            "MODULUS, MODULUS_PRODUCTS, CRT_LEAF, TABLE_ENTRY",
            PowerRoute::Remainders,
            9,
            "2^980",
        ),
        (
            "BUTTERFLY_PRODUCTS, VALUE_PASS, TRANSFORM_CALL",
            PowerRoute::Direct,
            1_000_000,
            "3",
        ),
        (
            "HORNER_PRODUCT, POLYNOMIAL_CALL",
            PowerRoute::Polynomial,
            100,
            "10^18",
        ),
        (
            "SCALING_PRODUCTS, BLOCK_PRODUCTS",
            PowerRoute::Remainders,
            3000,
            "10^40",
        ),
    ] {
        let sum = Sum::new(m, BigUint::ONE..=number(n));
        let options = Options::new().threads(1);
        let time =
            nanoseconds(|| forced(route, &sum, &options).unwrap()) - pricing_time(route, &sum);
        let ratio = time / forced_estimate(route, &sum);
        println!("| {constants} | {route:?} {m} {n} | {ratio:.2} |");
    }
    for (constants, m, q) in [
        ("LANE_SUM, TABLE_LOOKUP, POWER_ENTRY", "10^6", "998244353"),
        ("RING_PRODUCT, RING_SUM", "10^6", "2^61-1"),
        ("WALK_PRODUCTS", "10^30", "100000007"),
        ("MONTGOMERY_WORD", "10^5", "2^255-19"),
        ("RECIPROCAL_PRODUCTS, in a long modulus", "300", "2^44497-1"),
        ("EUCLID_BIT, EUCLID_PRODUCTS", "2", "2^756839-1"),
    ] {
        let sum = Sum::new(number(m), BigUint::ONE..=number(q) * 5u8 / 7u8).modulo(number(q));
        group(constants, &format!("{m} modulo {q}"), |options| {
            sum.compute(options)
        });
    }
    for (constants, method) in [
        ("GROWING_SHARE", Method::Stirling),
        ("BINOMIAL_EXCESS, BINOMIAL_BITS", Method::Lagrange),
    ] {
        let sum = Sum::new(1000, 1..=1_000_000).method(method);
        group(constants, method.name(), |options| sum.compute(options));
    }
    let naive = Sum::new(number("10^100"), 1..=100)
        .modulo(number("2^521-1"))
        .method(Method::Naive);
    group("MODPOW_PRODUCTS", "naive modulo Q", |options| {
        naive.compute(options)
    });
    for (constants, m) in [("ZETA_CALL", 120), ("ZETA_TERMS, ZETA_PASSES", 4000)] {
        group(constants, &format!("B_{m}"), |options| {
            Formula::new_with(Form::Bernoulli, m, options)
        });
    }
    for (constants, text, to, q) in [
        ("EXACT_NODE", "k^k/k^k", 100, 0),
        ("MODULAR_NODE", "1/(k^2+1)", 100_000, 1_000_000_007),
        ("SEQUENCE_CALL", "k*2^k", 1000, 101),
    ] {
        let sum = text.parse::<Term>().unwrap().sum(1..=to);
        let sum = if q > 0 { sum.modulo(q) } else { sum };
        group(constants, text, |options| sum.compute(options));
    }
    group("SERIES_ENTRY", "a row modulo Q", |options| {
        rows::modulo(Form::Stirling, 10_000, 998_244_353, options)
    });
    let long = number("3^4000").into();
    group("DECIMAL_WORD", "printing", |options| {
        to_decimal_with(&long, options)
    });
}

fn estimate(sum: &Sum) -> f64 {
    Options::new()
        .estimate(|options| sum.compute(options))
        .map_or(f64::INFINITY, |estimate| estimate.operations())
}

/// One way to do a sum, in a race against the others.
struct Rival<'a> {
    name: String,
    estimate: f64,
    job: Box<dyn Fn() + 'a>,
    /// The nanoseconds of the job that do not count.
    overhead: f64,
    /// Its least time so far, in nanoseconds.
    time: f64,
}

impl<'a> Rival<'a> {
    fn new(name: &str, estimate: f64, overhead: f64, job: impl Fn() + 'a) -> Self {
        Self {
            name: name.into(),
            estimate,
            job: Box::new(job),
            overhead,
            time: f64::INFINITY,
        }
    }
}

fn grid() {
    println!(
        "\n| m | n | auto, µs | Times the best | Each rival: its time over auto's (and over its estimate) |"
    );
    println!("|---|---|---|---|---|");
    let options = &Options::new().threads(1);
    let mut worst = [0f64; 2];
    for (m, text) in POWERS.into_iter().flat_map(|m| BOUNDS.map(|n| (m, n))) {
        let auto = &Sum::new(m, BigUint::ONE..=number(text));
        let budget = HOPELESS * estimate(auto).max(1000.0);
        if budget > 2.5e9 {
            continue;
        }
        let mut rivals = vec![Rival::new("auto", 0.0, 0.0, || {
            drop(auto.compute(options).unwrap())
        })];
        for route in PowerRoute::ALL {
            let job = move || drop(forced(route, auto, options).unwrap());
            let overhead = pricing_time(route, auto);
            rivals.push(Rival::new(
                route.name(),
                forced_estimate(route, auto),
                overhead,
                job,
            ));
        }
        for &method in &Method::ALL[1..] {
            let sum = auto.clone().method(method);
            let estimate = estimate(&sum);
            let job = move || drop(sum.compute(options).unwrap());
            rivals.push(Rival::new(method.name(), estimate, 0.0, job));
        }
        rivals.retain(|rival| rival.estimate <= budget);

        // They are timed in rounds, so that a slow spell of the machine hits all alike.
        for _ in 0..7 {
            for rival in &mut rivals {
                let time = (nanoseconds(&rival.job) - rival.overhead).max(1.0);
                rival.time = rival.time.min(time);
            }
        }
        let auto_time = rivals[0].time;
        let best_time = rivals
            .iter()
            .map(|rival| rival.time)
            .fold(auto_time, f64::min);
        let ratio = auto_time / best_time;
        let worst = &mut worst[usize::from(auto_time < TINY)];
        *worst = worst.max(ratio);
        let describe = |rival: &Rival| {
            let Rival {
                name,
                estimate,
                time,
                ..
            } = rival;
            format!("{name} {:.2} ({:.2})", time / auto_time, time / estimate)
        };
        let others: Vec<String> = rivals[1..].iter().map(describe).collect();
        println!(
            "| {m} | {text} | {:.1} | {ratio:.2} | {} |",
            auto_time / 1e3,
            others.join(", ")
        );
    }
    let [worst, tiny] = worst;
    println!(
        "\nAt worst, auto takes {worst:.2} times as long as the best route or method, and {tiny:.2} on jobs under {TINY} ns."
    );
}
