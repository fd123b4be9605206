//! The recurrence in blocks of every length.

use powersum::internals::{PowerRoute, in_blocks};
use powersum::{BigInt, Options, Sum};

use super::{FASTEST, backends, by};
use crate::common::{Long, UpTo, check, naive, number};

fn blocked(length: u32, backend: usize, m: u32, n: &BigInt) -> BigInt {
    let sum = Sum::new(m, BigInt::ONE..=n.clone());
    in_blocks(length, backend, &Options::new(), |options| {
        sum.compute(options)
    })
    .unwrap()
}

/// With h + 1 steps, the length h leaves a last block of one step, and h + 1 leaves a single block.
#[test]
fn every_length_gives_the_naive_sum() {
    for m in 1..=12u32 {
        for length in 1..=m.div_ceil(2) + 2 {
            // An n up to h makes one of the factors d_i zero.
            for n in [1, 2, 5, 13, 200] {
                for backend in backends() {
                    let sum = blocked(length, backend, m, &n.into());
                    assert_eq!(sum, naive(m, 1, n), "{m} {n} {length} {backend}");
                }
            }
        }
    }
}

/// The kernel starts afresh every 64 steps, and blocks need not start where it does.
#[test]
fn blocks_are_right_across_the_kernels_stretches() {
    for m in [299, 300] {
        for n in ["2^21-1", "10^40"].map(number) {
            let expected = by(PowerRoute::Polynomial, FASTEST, m, &n);
            for length in [1, 7, 63, 64, 65, 149, 150, 151] {
                for backend in backends() {
                    let sum = blocked(length, backend, m, &n);
                    assert!(sum == expected, "{m} {n} {length} {backend}");
                }
            }
        }
    }
}

#[test]
fn random_blocks_agree_with_the_polynomial() {
    fn property(UpTo(m): UpTo<200>, UpTo(length): UpTo<110>, Long(n): Long<400>) -> bool {
        let expected = by(PowerRoute::Polynomial, FASTEST, m + 1, &n);
        backends().all(|backend| blocked(length + 1, backend, m + 1, &n) == expected)
    }
    check(property as fn(_, _, _) -> _);
}

#[test]
#[cfg(feature = "terms")]
fn steps_and_alternating_signs_run_in_blocks() {
    use powersum::Term;

    for m in [20, 21] {
        for text in [
            format!("(3k+1)^{m}"),
            format!("(-1)^k*k^{m}"),
            format!("(-1)^k*(10^30*k-7)^{m}"),
        ] {
            let sum = text.parse::<Term>().unwrap().sum(-40..=301);
            let naive = sum.clone().method(powersum::Method::Naive);
            let expected = naive.compute(&Options::new()).unwrap();
            for length in [1, 4, 10, 11] {
                for backend in backends() {
                    let compute = |options: &Options| sum.compute(options);
                    let value = in_blocks(length, backend, &Options::new(), compute);
                    assert_eq!(value.unwrap(), expected, "{text} {length} {backend}");
                }
            }
        }
    }
}

#[test]
fn threads_share_the_blocks() {
    let n = number("10^60");
    let sum = Sum::new(1201, BigInt::ONE..=n.clone());
    let expected = by(PowerRoute::Polynomial, FASTEST, 1201, &n);
    for threads in [2, 3] {
        let options = Options::new().threads(threads);
        let value = in_blocks(37, FASTEST, &options, |options| sum.compute(options));
        assert!(value.unwrap() == expected, "{threads}");
    }
}

#[test]
fn less_memory_takes_fewer_blocks_before_a_far_slower_route() {
    let sum = Sum::new(100_000, BigInt::ONE..=number("10^19"));
    let estimate = |options: Options| options.estimate(|options| sum.compute(options)).unwrap();
    let free = estimate(Options::new().threads(1));
    let limit = (0.9 * free.bytes()) as u64;
    let tight = estimate(Options::new().threads(1).max_memory(limit));
    assert!(tight.bytes() <= limit as f64);
    assert!(tight.operations() > free.operations());
    assert!(
        tight.operations() < 1.3 * free.operations(),
        "{free:?} {tight:?}"
    );
}
