//! Limits, progress and cancellation.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, Ordering};

use crate::common::number;
use powersum::{BigInt, Error, Form, Formula, Method, Options, PowerSum, Sum};

const IS_TUNED: bool = cfg!(feature = "tuned");

fn job(m: &str, n: &str) -> Sum {
    Sum::new(number(m), BigInt::ONE..=number(n))
}

fn is_refusal(error: Error) -> bool {
    error.is_over_limit() || matches!(error, Error::OutOfReach { .. })
}

/// A job of many steps for each method and route.
fn long_jobs() -> Vec<Sum> {
    let mut jobs = vec![
        job("2000", "10^6"),
        job("20000", "20"),
        job("40", "10^2000"),
    ];
    jobs.extend(
        Method::ALL[1..]
            .iter()
            .map(|&method| job("30", "3000").method(method)),
    );
    jobs.extend(["998244353", "2^300", "1009^3"].map(|q| job("5000", "10^18").modulo(number(q))));
    jobs.push(job("10^30", "500").modulo(number("2^127-1")));
    jobs
}

/// One route cannot do this power, and must not be taken for one that needs no memory.
#[test]
fn the_highest_power_keeps_to_the_memory_limit_when_work_is_unlimited() {
    let options = Options::new().max_bits(u64::MAX).max_work(u64::MAX);
    for n in ["3", "2^33"] {
        let estimate = options.estimate(|options| job("4294967295", n).compute(options));
        assert!(estimate.is_err_and(is_refusal), "{n}");
    }
}

#[test]
fn jobs_over_a_limit_are_refused_with_what_they_need() {
    let refusal = |sum: Sum| sum.compute(&Options::new()).unwrap_err();
    assert!(
        matches!(refusal(job("10^8", "10^18")), Error::TooLarge { bits, .. } if (5.9e9..6e9).contains(&bits))
    );
    assert!(matches!(
        refusal(job("4294967295", "3")),
        Error::TooLarge { .. }
    ));
    assert!(matches!(
        refusal(job("10^7", "10^6")),
        Error::TooMuchWork { .. }
    ));
    for n in ["10^30", "10^400"] {
        let error = refusal(job("3", n).method(Method::Naive));
        assert!(matches!(error, Error::TooMuchWork { operations, .. } if operations > 1e30));
        assert!(!error.to_string().contains("no_limit"));
    }
    let advice = if IS_TUNED {
        "Options::no_limit"
    } else {
        "`tuned`"
    };
    assert!(refusal(job("10^7", "10^6")).to_string().contains(advice));
}

#[test]
fn each_method_has_its_own_work_estimate() {
    let cancelled = Options::new().cancel_when(&|| true);
    let refused = |method, m| {
        is_refusal(
            job(m, "10^6")
                .method(method)
                .compute(&cancelled)
                .unwrap_err(),
        )
    };
    assert!(refused(Method::Matrix, "5000") && !refused(Method::Matrix, "100"));
    assert!(!refused(Method::CentralFactorial, "5000"));
    assert_eq!(refused(Method::Auto, "10^5"), !IS_TUNED);
    assert!(
        Method::ALL[1..]
            .iter()
            .all(|&method| refused(method, "10^6"))
    );
    assert!(
        Form::ALL
            .iter()
            .all(|&form| is_refusal(Formula::new(form, u32::MAX).unwrap_err()))
    );
    for &method in &Method::ALL[2..] {
        let prepared = PowerSum::<BigInt>::new(method, u32::MAX);
        assert!(
            is_refusal(
                prepared
                    .and_then(|prepared| prepared.sum(&1.into()))
                    .unwrap_err()
            ),
            "{method}"
        );
    }
}

#[test]
fn a_few_terms_need_only_a_few_coefficients() {
    let expected = crate::common::naive(5000, 1, 4);
    for method in [
        Method::Stirling,
        Method::Eulerian,
        Method::CentralFactorial,
        Method::Lagrange,
    ] {
        // The whole row is far more steps than this.
        let brief = Options::new().max_work(100_000_000);
        assert_eq!(
            job("5000", "4").method(method).compute(&brief).as_ref(),
            Ok(&expected),
            "{method}"
        );
        assert!(
            PowerSum::<BigInt>::new_with(method, 5000, &brief).is_err(),
            "{method}"
        );
    }
}

#[test]
fn preparing_can_be_cancelled() {
    for &form in Form::ALL {
        let calls = AtomicU32::new(0);
        let stopped = || calls.fetch_add(1, Ordering::Relaxed) >= 10;
        assert_eq!(
            Formula::new_with(form, 300, &Options::new().cancel_when(&stopped)),
            Err(Error::Cancelled)
        );
    }
}

#[test]
fn the_size_limit_is_close_to_the_true_size() {
    for (m, n) in [
        ("0", "2^900"),
        ("1", "2^3000"),
        ("1", "10^50"),
        ("100", "7"),
        ("100", "10^6"),
        ("3000", "3000"),
    ] {
        let bits = job(m, n).compute(&Options::new()).unwrap().bits();
        assert!(
            job(m, n)
                .compute(&Options::new().max_bits(bits + 2))
                .is_ok(),
            "{m} {n}"
        );
        assert!(
            job(m, n)
                .compute(&Options::new().max_bits(bits - 2))
                .is_err(),
            "{m} {n}"
        );
    }
}

#[test]
fn the_impossible_is_refused_alike_with_and_without_limits() {
    for options in [Options::new(), Options::new().no_limit()] {
        assert!(matches!(
            job("4294967295", "10^1000").compute(&options),
            Err(Error::OutOfReach { .. })
        ));
        assert_eq!(job("2^32", "2").compute(&options), Err(Error::PowerTooHigh));
        assert_eq!(
            job("10^400", "2").compute(&options),
            Err(Error::PowerTooHigh)
        );
    }
}

#[test]
fn the_memory_limit_covers_every_kind_of_job() {
    let small = Options::new().max_memory(10_000);
    // The core would refuse the higher powers for their work.
    let [high, higher] = if IS_TUNED {
        ["10^5", "10^7"]
    } else {
        ["500", "5000"]
    };
    let modular = [
        job(high, "10^18").modulo(998_244_353),
        job(higher, "10^18").modulo(number("2^89-1")),
    ];
    for sum in [
        job("2000", "10^6"),
        job("500", "10^6").method(Method::Stirling),
    ]
    .into_iter()
    .chain(modular)
    {
        assert!(
            matches!(
                sum.compute(&small),
                Err(Error::TooMuchMemory { limit: 10_000, .. })
            ),
            "{sum:?}"
        );
    }
    assert!(matches!(
        Formula::new_with(Form::Expanded, 1000, &small),
        Err(Error::TooMuchMemory { .. })
    ));
}

#[test]
fn long_operands_count_as_work() {
    let (brief, far) = (
        Options::new().max_work(2_000_000),
        BigInt::ONE << 10_000_000u32,
    );
    let jobs = [
        Sum::new(1, BigInt::ONE..=far.clone()),
        Sum::new(2, BigInt::ONE..=far.clone()),
        Sum::new(0, far.clone()..=&far + 1000).method(Method::Naive),
        Sum::new(2, BigInt::ONE..=far.clone()).modulo(far),
    ];
    for (i, sum) in jobs.iter().enumerate() {
        assert!(
            matches!(sum.compute(&brief), Err(Error::TooMuchWork { .. })),
            "job {i}"
        );
    }
}

#[test]
fn an_empty_range_is_cancelled_like_any_other() {
    for &method in Method::ALL {
        assert_eq!(
            job("3", "0")
                .method(method)
                .compute(&Options::new().cancel_when(&|| true)),
            Err(Error::Cancelled)
        );
    }
}

#[test]
fn progress_rises_to_one() {
    for sum in long_jobs() {
        let reports = Mutex::new(Vec::new());
        sum.compute(&Options::new().on_progress(&|done| reports.lock().unwrap().push(done)))
            .unwrap();
        let reports = reports.into_inner().unwrap();
        assert!(
            reports.len() > 5 && reports[0] > 0.0 && reports.is_sorted(),
            "{sum:?} {reports:?}"
        );
        assert!(reports[reports.len() - 2] > 0.5, "{sum:?} {reports:?}");
        assert_eq!(reports.last(), Some(&1.0));
    }
}

#[test]
fn cancellation_stops_a_job_midway() {
    for sum in long_jobs() {
        let calls = AtomicU32::new(0);
        let stopped = || calls.fetch_add(1, Ordering::Relaxed) >= 10;
        assert_eq!(
            sum.compute(&Options::new().threads(2).cancel_when(&stopped)),
            Err(Error::Cancelled),
            "{sum:?}"
        );
        assert!(calls.into_inner() <= 12, "{sum:?}");
    }
}
