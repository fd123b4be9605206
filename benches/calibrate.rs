//! Measures the cost model's constants again, and then how well `auto` chooses.
//!
//! `cargo bench --bench calibrate`. Add `--no-default-features` for the integer back end.

mod common;
#[path = "calibration/methods.rs"]
mod methods;

use std::hint::black_box;

use common::nanoseconds;
use powersum::internals::{self, Backend, Route, Router, sum_by, transform_multiplier, transform_price};
use powersum::num_bigint::BigUint;
use powersum::{BigInt, Error, Method, Options, Sum, parse_integer};

const POWERS: [u32; 9] = [3, 10, 30, 100, 300, 1000, 3000, 10_000, 30_000];
const BOUNDS: [&str; 10] = ["3", "10", "30", "100", "1000", "10^6", "10^18", "10^100", "10^1000", "10^10000"];

/// Rivals estimated at more than this many times `auto`'s cost are not timed.
const HOPELESS: f64 = 5.0;

/// Routes are timed bare, while `auto` also checks its arguments and limits. On shorter jobs than this, that shows.
const TINY: f64 = 2000.0;

fn main() {
    constants(Backend::fastest());
    methods::measure();
    grid(Backend::fastest());
}

fn number(text: &str) -> BigUint {
    parse_integer(text, &Options::new()).unwrap().into_parts().1
}

fn row(name: &str, current: f64, measured: f64) {
    println!("| `{name}` | {current} | {measured:.2} |");
}

/// Each constant beside its value in a workload that it dominates.
fn constants(backend: Backend) {
    println!("| Constant | In the source | Measured |\n|---|---|---|");
    let [two, short, long] = [2, 30, 2000].map(|words| number(&format!("3^{}", 40 * words)));
    row("CALL", internals::CALL, nanoseconds(|| black_box(&two) + &two));
    row("WORD_PASS", internals::WORD_PASS, nanoseconds(|| black_box(&long) + &long) / 2000.0);
    row("WORD_PRODUCT", internals::WORD_PRODUCT, nanoseconds(|| black_box(&long) * &short) / 60_000.0);
    row("WORD_DIVISION", internals::WORD_DIVISION, nanoseconds(|| black_box(&long) / 1_000_003u64) / 2000.0);

    let moduli = |m, n: &str| {
        let (n, router) = (number(n), Router { m, backend, has_polynomial: false });
        (nanoseconds(|| sum_by(Route::Moduli, backend, 1, m, &n)), router.cost(Route::Moduli, &n).work)
    };
    let (time, estimate) = moduli(10_000, "10^6");
    row("Backend::product_price", backend.product_price(), backend.product_price() * time / estimate);
    // This job has 200 moduli, and little else to do.
    let (time, estimate) = moduli(9, "2^980");
    row("MODULUS", internals::MODULUS, internals::MODULUS + (time - estimate) / 200.0);

    let (mut mul, other) = (transform_multiplier(backend), &long + 1u8);
    let bits = 2.0 * long.bits() as f64;
    let excess = nanoseconds(|| (mul(&long, &other), mul(&other, &long))) / 2.0 - transform_price(bits, backend);
    row("COEFFICIENT", internals::COEFFICIENT, internals::COEFFICIENT + excess / (bits / 88.0));
}

/// The estimate for a job, which a refusal reveals.
fn estimate(sum: &Sum) -> f64 {
    match sum.compute(&Options::new().max_work(0)) {
        Err(Error::TooMuchWork { operations, .. }) => operations,
        Err(_) => f64::INFINITY,
        Ok(_) => 0.0,
    }
}

fn grid(backend: Backend) {
    println!("\n| m | n | auto, µs | Times the best | Each rival: its time over auto's (and over its estimate) |");
    println!("|---|---|---|---|---|");
    let (options, mut worst) = (Options::new().threads(1), [0f64; 2]);
    for (m, text) in POWERS.into_iter().flat_map(|m| BOUNDS.map(|n| (m, n))) {
        let (n, router) = (number(text), Router { m, backend, has_polynomial: false });
        let auto = Sum::new(m, BigInt::ONE..=n.clone().into());
        let budget = HOPELESS * estimate(&auto).max(1000.0);
        if budget > 2.5e9 {
            continue;
        }
        type Job<'a> = Box<dyn Fn() + 'a>;
        let mut jobs: Vec<(String, f64, Job)> =
            vec![("auto".into(), 0.0, Box::new(|| drop(auto.compute(&options).unwrap())))];
        for route in Route::ALL {
            let n = &n;
            jobs.push((
                format!("{route:?}"),
                router.cost(route, n).work,
                Box::new(move || drop(sum_by(route, backend, 1, m, n).unwrap())),
            ));
        }
        for &method in &Method::ALL[1..] {
            let sum = auto.clone().method(method);
            jobs.push((method.to_string(), estimate(&sum), Box::new(move || drop(sum.compute(&options).unwrap()))));
        }
        jobs.retain(|(_, estimate, _)| *estimate <= budget);
        // In rounds, so that a slow spell of the machine hits all alike.
        let mut times = vec![f64::INFINITY; jobs.len()];
        for _ in 0..7 {
            times.iter_mut().zip(&jobs).for_each(|(time, (_, _, job))| *time = time.min(nanoseconds(job)));
        }
        let ratio = times[0] / times.iter().copied().fold(f64::INFINITY, f64::min);
        let worst = &mut worst[usize::from(times[0] < TINY)];
        *worst = worst.max(ratio);
        let rival = |((name, estimate, _), time): (&(String, f64, Job), &f64)| {
            format!("{name} {:.2} ({:.2})", time / times[0], time / estimate)
        };
        let rivals: Vec<String> = jobs.iter().zip(&times).skip(1).map(rival).collect();
        println!("| {m} | {text} | {:.1} | {ratio:.2} | {} |", times[0] / 1e3, rivals.join(", "));
    }
    let [worst, tiny] = worst;
    println!(
        "\nAt worst, auto takes {worst:.2} times as long as the best route or method, and {tiny:.2} on jobs under {TINY} ns."
    );
}
