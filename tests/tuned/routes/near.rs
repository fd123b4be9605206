//! Near nodes, on every back end.

use powersum::internals::{PowerRoute, forcing_at_any_price, routes_offered};
use powersum::{BigInt, Options, Sum};

use super::{FASTEST, backends, by, on_threads};
use crate::common::{naive, number};

fn is_offered(m: u32, n: &BigInt) -> bool {
    let sum = Sum::new(m, BigInt::ONE..=n.clone());
    routes_offered(&Options::new(), |options| sum.compute(options))
        .contains(&PowerRoute::Near.name())
}

fn assert_right(m: u32, n: &BigInt) {
    assert!(is_offered(m, n), "{m} {n}");
    let expected = by(PowerRoute::Remainders, FASTEST, m, n);
    for backend in backends() {
        assert!(
            by(PowerRoute::Near, backend, m, n) == expected,
            "{backend} {m} {n}"
        );
    }
}

/// The powers 120 and 360 have many divisors, and so rule out many primes. At n = m + 1 the nodes
/// are too few, and from 2^49 on some are too long for a lane.
#[test]
fn smooth_numbers_and_powers_of_two_are_no_trouble() {
    let near = "2 3 2^16-1 2^16 9800 123200 3^20 720720 10^12 2^48 2^49 2^49+1 10^18 2^62-1";
    for m in [8, 9, 120, 121, 360] {
        for n in near
            .split(' ')
            .map(number)
            .chain([m.into(), (m + 1).into()])
        {
            assert_right(m, &n);
        }
    }
}

#[test]
fn long_sums_are_right() {
    for (m, n) in [(5040, "5041"), (5040, "10^6"), (2001, "10^9")] {
        assert_right(m, &number(n));
    }
    let n = number("10^12");
    let [alone, shared] =
        [1, 2].map(|threads| on_threads(threads, PowerRoute::Near, FASTEST, 3000, &n));
    assert!(alone == shared);
}

#[test]
fn it_is_offered_only_where_its_bounds_hold() {
    assert!(!is_offered(7, &1000.into()) && is_offered(8, &1000.into()));
    assert!(!is_offered(100, &number("2^62")));
}

#[test]
fn it_is_chosen_for_a_high_power_and_a_short_n() {
    let sum = Sum::new(10_000, 1..=1_000_000);
    let price = |options: &Options| options.estimate(|options| sum.compute(options));
    let forced = forcing_at_any_price(PowerRoute::Near.name(), FASTEST, &Options::new(), price);
    assert_eq!(price(&Options::new()), forced);
}

#[test]
#[cfg(feature = "terms")]
fn odd_bases_and_alternating_signs_reduce_to_plain_sums() {
    use powersum::Term;

    let k = Term::index();
    for m in [30, 31] {
        for (from, to) in [(1, 200), (2, 201), (-77, 50), (-90, -3), (5, 6)] {
            let term = |k: i32| naive(m, k, k);
            let alternating = (from..=to).map(|k| term(k) * (1 - 2 * (k & 1))).sum();
            let odd = (from..=to).map(|k| term(2 * k + 1)).sum();
            let jobs: [(Term, BigInt); 2] = [
                (Term::from(-1).pow(&k) * k.pow(m), alternating),
                ((2 * &k + 1).pow(m), odd),
            ];
            for (term, expected) in jobs {
                let job = |options: &Options| term.sum(from..=to).compute(options);
                assert!(routes_offered(&Options::new(), job).contains(&"plain power"));
                let found = forcing_at_any_price("plain power", FASTEST, &Options::new(), job);
                assert_eq!(found, Ok(expected.into()), "{term} {from} {to}");
            }
        }
    }
}
