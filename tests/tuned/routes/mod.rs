//! Every tuned route on every back end.

mod blocks;
mod near;

use std::ops::Range;

use crate::common::{Long, UpTo, check, naive, number};
use powersum::internals::{
    Backend, PowerRoute, by_every_route, forcing_at_any_price, in_blocks, routes_offered,
};
use powersum::{BigInt, Form, Formula, Options, Sum};

/// The place of the fastest back end in `Backend::all()`.
const FASTEST: usize = 0;

fn backends() -> Range<usize> {
    0..Backend::all().len()
}

/// `S_m(n)` by one route on one back end.
fn by(route: PowerRoute, backend: usize, m: u32, n: &BigInt) -> BigInt {
    on_threads(1, route, backend, m, n)
}

fn on_threads(threads: usize, route: PowerRoute, backend: usize, m: u32, n: &BigInt) -> BigInt {
    let sum = Sum::new(m, BigInt::ONE..=n.clone());
    let options = Options::new().no_limit().threads(threads);
    forcing_at_any_price(route.name(), backend, &options, |options| {
        sum.compute(options)
    })
    .unwrap()
}

fn pairs() -> impl Iterator<Item = (PowerRoute, usize)> {
    PowerRoute::ALL
        .into_iter()
        .flat_map(|route| backends().map(move |backend| (route, backend)))
}

/// The routes whose time does not grow with the number of terms.
fn formulas() -> impl Iterator<Item = (PowerRoute, usize)> {
    pairs().filter(|&(route, _)| route != PowerRoute::Direct)
}

#[test]
fn every_small_case_is_the_naive_sum() {
    for m in 1..=20 {
        // This crosses n = m, where the kernel turns from adding to interpolating.
        for n in 0..=24 {
            for (route, backend) in pairs() {
                assert_eq!(
                    by(route, backend, m, &n.into()),
                    naive(m, 1, n),
                    "{route:?} {backend} {m} {n}"
                );
            }
        }
    }
}

#[test]
fn random_cases_are_the_naive_sum() {
    fn property(UpTo(m): UpTo<400>, UpTo(n): UpTo<2000>) -> bool {
        let expected = naive(m + 1, 1, n);
        pairs().all(|(route, backend)| by(route, backend, m + 1, &n.into()) == expected)
    }
    check(property as fn(_, _) -> _);
}

#[test]
fn long_sums_differ_by_their_last_term() {
    fn property(UpTo(m): UpTo<150>, Long(n): Long<600>) -> bool {
        let m = m + 1;
        let next = &n + 1;
        formulas().all(|(route, backend)| {
            by(route, backend, m, &next) - by(route, backend, m, &n) == next.pow(m)
        })
    }
    check(property as fn(_, _) -> _);
}

#[test]
fn routes_agree_on_long_sums() {
    fn property(UpTo(m): UpTo<600>, Long(n): Long<200>) -> bool {
        let sums: Vec<BigInt> = formulas()
            .map(|(route, backend)| by(route, backend, m + 1, &n))
            .collect();
        sums.iter().all(|sum| *sum == sums[0])
    }
    check(property as fn(_, _) -> _);
}

/// The Bernoulli numbers come from a table up to the power 112, and from the zeta function past
/// 129.
#[test]
fn the_polynomial_is_right_around_each_change_of_source() {
    for (m, n) in (20..=132).map(|m| (m, 150)) {
        assert_eq!(
            by(PowerRoute::Polynomial, FASTEST, m, &n.into()),
            naive(m, 1, n),
            "{m}"
        );
    }
    // Horner's rule gives way to Estrin's scheme as n² passes 2^8192, or a share of that.
    for (m, n) in [1, 2, 7, 30]
        .into_iter()
        .flat_map(|m| [256, 1024, 2048, 4096].map(|bits| (m, BigInt::ONE << bits)))
    {
        let sum = |n: &BigInt| by(PowerRoute::Polynomial, FASTEST, m, n);
        assert_eq!(sum(&n) - sum(&(&n - 1)), n.pow(m));
    }
}

/// The kernel works in stretches of 64 steps, and narrows its windows at 2^6, 2^8, 2^9 and 2^12.
#[test]
fn the_kernel_is_right_around_each_change_of_step() {
    let n = number("10^6+3");
    for h in [62, 63, 64, 254, 255, 510, 511, 4094, 4095] {
        for m in [2 * h - 1, 2 * h]
            .into_iter()
            .filter(|&m| h < 2000 || m % 2 == h % 2)
        {
            for backend in backends() {
                let sum = by(PowerRoute::Remainders, backend, m, &n);
                let verdict = Sum::new(m, BigInt::ONE..=n.clone()).verify(&sum, &Options::new());
                assert!(verdict.is_ok(), "{backend} {m}");
            }
        }
    }
}

#[test]
fn the_kernel_is_right_where_n_stops_being_short() {
    for (m, n) in [300, 301]
        .into_iter()
        .flat_map(|m| ["2^21-1", "2^21", "2^32-1", "2^32"].map(|n| (m, number(n))))
    {
        for backend in backends() {
            assert_eq!(
                by(PowerRoute::Remainders, backend, m, &n),
                by(PowerRoute::Polynomial, backend, m, &n),
                "{backend} {m} {n}"
            );
        }
    }
}

#[test]
fn threads_change_nothing() {
    let n = number("10^18");
    for backend in backends() {
        let sums = [1, 2, 3, 0]
            .map(|threads| on_threads(threads, PowerRoute::Remainders, backend, 1501, &n));
        assert!(sums.iter().all(|sum| *sum == sums[0]), "{backend}");
    }
}

#[test]
fn a_sum_is_offered_every_route() {
    let sum = Sum::new(8, 10..=1000);
    let offered = routes_offered(&Options::new(), |options| sum.compute(options));
    let others = ["term by term"];
    for name in PowerRoute::ALL.map(PowerRoute::name).iter().chain(&others) {
        assert!(offered.contains(name), "{name}");
    }
}

#[test]
fn every_route_is_right_over_any_range() {
    for m in [1, 4, 7, 40] {
        for (from, to) in [(5, 90), (-30, 70), (-70, 30), (-90, -5)] {
            let sum = Sum::new(m, from..=to);
            for (route, value) in by_every_route(&Options::new(), |options| sum.compute(options)) {
                assert_eq!(value, Ok(naive(m, from, to)), "{route} {m} {from} {to}");
            }
        }
    }
}

/// The powers of the primes are kept from n = 9, once a third of n has 2048 bits in its power.
#[test]
fn few_terms_are_right_with_and_without_the_primes_kept() {
    for (m, n) in [1292, 1293, 2100]
        .into_iter()
        .flat_map(|m| (7..=28).chain([49, 125, 243]).map(move |n| (m, n)))
    {
        assert_eq!(
            by(PowerRoute::Direct, FASTEST, m, &n.into()),
            naive(m, 1, n),
            "{m} {n}"
        );
    }
}

/// The cofactors come from the lanes for the low power, and from a remainder tree for the high
/// one. That also takes more moduli than there are pairs of short primes.
#[test]
fn many_moduli_are_right_with_and_without_a_tree() {
    let n = (BigInt::ONE << 4000u32) - 1u8;
    let with_tree = [(FASTEST, 500)];
    for (backend, m) in backends().map(|backend| (backend, 14)).chain(with_tree) {
        let sum = Sum::new(m, BigInt::ONE..=n.clone());
        let in_one_block = in_blocks(m, backend, &Options::new(), |options| sum.compute(options));
        assert!(
            in_one_block == Ok(by(PowerRoute::Polynomial, backend, m, &n)),
            "{backend} {m}"
        );
    }
}

#[test]
fn rows_by_residues_are_those_of_the_recurrences() {
    for m in (0..40).chain([63, 64, 127, 128, 129, 400]) {
        for form in [
            Form::Stirling,
            Form::Eulerian,
            Form::Faulhaber,
            Form::Triangular,
        ] {
            let rows = by_every_route(&Options::new(), |options| {
                let formula = Formula::new_with(form, m, options)?;
                // Pairs are equal only if both fractions are reduced alike.
                let pairs = formula.coefficients().iter().map(|c| c.clone().into_raw());
                Ok(pairs.collect::<Vec<_>>())
            });
            let has_residues = rows.iter().any(|(route, _)| *route == "row by residues");
            assert_eq!(has_residues, m >= 2, "{form} {m}");
            for (route, row) in &rows {
                assert!(row.is_ok() && *row == rows[0].1, "{form} {m} {route}");
            }
        }
    }
}
