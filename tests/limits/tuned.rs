//! The tuned routes, sums modulo Q, verification, and reading and printing.

use powersum::internals::{PowerRoute, forcing_at_any_price};
use powersum::{BigInt, Options, Sum, parse_integer, to_decimal_with};

use crate::common::number;
use crate::{alone, asks_often, keeps_to_its_memory};

/// `M FROM TO`, and perhaps a modulus.
fn job(text: &str) -> Sum {
    let numbers: Vec<BigInt> = text.split(' ').map(number).collect();
    let sum = Sum::new(numbers[0].clone(), numbers[1].clone()..=numbers[2].clone());
    numbers[3..].iter().cloned().fold(sum, Sum::modulo)
}

#[test]
fn each_route_keeps_to_its_memory() {
    let _alone = alone();
    let few = [
        (2, "9"),
        (50, "2"),
        (300, "40"),
        (30_000, "2"),
        (30_000, "7"),
        (9000, "64"),
        (3000, "900"),
        (600_000, "5"),
    ];
    let many = [
        (1, "10^9000"),
        (3, "10^400"),
        (7, "10^30"),
        (20, "10^5000"),
        (112, "10^6"),
        (300, "10^100"),
        (1001, "10^9"),
        (2000, "10^40"),
    ];
    let routes = [PowerRoute::Polynomial, PowerRoute::Remainders];
    // The recurrence takes as long for few terms as for many.
    let quick = few
        .iter()
        .filter(|(m, _)| *m < 10_000)
        .map(|job| (PowerRoute::Remainders, job));
    let jobs = few.iter().map(|job| (PowerRoute::Direct, job)).chain(quick);
    let near = [
        (50, "60"),
        (500, "10^18"),
        (600, "10^6"),
        (601, "10^6"),
        (1001, "10^5"),
        (3000, "3001"),
        (4001, "10^6"),
        (12_000, "10^12"),
    ];
    let jobs = jobs.chain(near.iter().map(|job| (PowerRoute::Near, job)));
    for (route, &(m, n)) in jobs.chain(many.iter().flat_map(|job| routes.map(|route| (route, job))))
    {
        let name = format!("{route:?} {m} {n}");
        let sum = Sum::new(m, BigInt::ONE..=number(n));
        keeps_to_its_memory(&name, |options| {
            forcing_at_any_price(route.name(), 0, options, |options| sum.compute(options))
        });
    }
}

#[test]
fn whole_jobs_keep_to_their_memory() {
    let _alone = alone();
    let exact = [
        "0 1 10^9000",
        "2 1 10",
        "9 5 10^20",
        "2000 1 10^6",
        "40 -10^900 10^800",
        "700 10^9 10^18",
        "90 10^500 10^500+3",
    ];
    let modular = [
        "0 1 10^9000 7",
        "5 1 20 1000",
        "10^5 1 10^18 998244353",
        "10^4 -5 10^9000 2^89-1",
        "10^30 1 10^18 2^200*100003",
        "10^300 1 10^18 10^18",
        "30 7 10^900 10^9000+1",
        "10 1 10^2000 6^4000",
        "10^9 10^50 10^50+5 2^30000+1",
        "3 -1000 5 10^9000",
        "10^30 1 50000 100003",
        "10^30 1 3000 2^127-1",
        "10^30 1 30000 2*(2^89-1)",
    ];
    for name in exact.into_iter().chain(modular) {
        let sum = job(name);
        keeps_to_its_memory(name, |options| sum.compute(options));
        let value = sum.compute(&Options::new()).unwrap();
        keeps_to_its_memory(&format!("verify {name}"), |options| {
            sum.verify(&value, options)
        });
        keeps_to_its_memory(&format!("print {name}"), |options| {
            to_decimal_with(&value, options)
        });
    }
}

/// A caller's own pool has 64 threads on any machine.
#[test]
#[cfg(feature = "parallel")]
fn more_threads_are_used_only_where_they_fit() {
    let _alone = alone();
    let (pool, sum) = (
        rayon::ThreadPoolBuilder::new()
            .num_threads(64)
            .build()
            .unwrap(),
        job("3000 1 10^6"),
    );
    pool.broadcast(|_| ());
    let least = Options::new()
        .estimate(|options| sum.compute(options))
        .unwrap()
        .bytes() as u64
        + 1;
    for limit in [least, 2 * least, 8 * least] {
        let peak = crate::peak(limit, || {
            pool.install(|| sum.compute(&Options::new().max_memory(limit)).unwrap())
        });
        assert!(peak <= limit, "{peak} over {limit}");
    }
}

#[test]
fn no_step_is_long() {
    let _alone = alone();
    let jobs = [
        "10 1 10^20000 6^40000",
        "3*10^6 1 3",
        "2 1 3^(2*10^6)",
        "10^6 1 10^6",
        "10^6 10^9 10^9+3 2^100000+1",
        "10^30000 1 5 2^4000+1",
        "10^8 1 10^18 998244353",
        "10^13 1 10^18 2^3000",
        "3 1 3^(10^6) 7^200000",
        "10^30 1 10^9 10^10+19",
        "10^30 1 10^7 2^127-1",
    ];
    for name in jobs {
        let sum = job(name);
        asks_often(name, 1000, |options| sum.compute(options));
        let claim = BigInt::ONE << 100_000u32;
        asks_often(&format!("verify {name}"), 1000, |options| {
            match sum.verify(&claim, options) {
                Err(powersum::Error::Mismatch) => Err(powersum::Error::Cancelled),
                other => other,
            }
        });
    }
    let long = parse_integer("3^(2*10^6)", &Options::new()).unwrap();
    asks_often("printing", usize::MAX, |options| {
        to_decimal_with(&long, options)
    });
}

/// Each division of Q copies it, so the bytes allocated count the divisions.
#[test]
fn a_hopeless_modulus_is_refused_after_little_work() {
    let _alone = alone();
    for name in ["10^13 1 10^18 2^100000+1", "10^13 1 10^18 2^(10^8)+1"] {
        let (sum, before) = (job(name), crate::HEAP.total_allocated());
        assert!(
            matches!(
                sum.compute(&Options::new()),
                Err(powersum::Error::TooMuchWork { .. })
            ),
            "{name}"
        );
        assert!(crate::HEAP.total_allocated() - before < 1 << 30, "{name}");
    }
}

/// Reading is admitted as it goes, so the least limit is found by trying.
#[test]
fn reading_keeps_to_its_memory() {
    let _alone = alone();
    for text in [
        "3^100000*7^9000-1",
        "5000!",
        "10^60000/10^20000",
        &"9".repeat(50_000),
        &"1+".repeat(5000)[..9999],
    ] {
        let read = |limit| parse_integer(text, &Options::new().max_memory(limit));
        let least = (10..30)
            .flat_map(|bits| [2u64 << bits, 3 << bits])
            .find(|&limit| read(limit).is_ok())
            .unwrap();
        let peak = crate::peak(least, || read(least));
        assert!(
            peak <= least && least <= 8 * peak,
            "{text:.20}: peak {peak}, limit {least}"
        );
    }
}

#[test]
fn a_sum_modulo_a_word_allocates_nothing() {
    let _turn = alone();
    for (m, q) in [
        (5, 1_000_000_007),
        (5, 1 << 32),
        (1000, 1_000_000_000),
        (60, u64::MAX),
    ] {
        let prepared = powersum::PowerSum::<u64>::modulo(m, &q).unwrap();
        // The test runner's own threads may allocate during one try.
        let allocates = |n: u64| {
            let before = crate::HEAP.total_allocated();
            prepared.sum(&(u64::MAX - n)).unwrap();
            crate::HEAP.total_allocated() > before
        };
        assert!(!(0..10).all(allocates), "{m} {q}");
    }
}
