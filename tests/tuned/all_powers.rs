//! The sums for every power at once, by each route.

use num_integer::Integer;
use powersum::internals::by_every_route;
use powersum::{BigInt, Error, Options, Sum, power_sums, power_sums_mod};

use crate::common::{Awkward, Long, UpTo, check, naive};

/// The routes that ran.
fn routes(sum: Sum, expected: &[BigInt]) -> Vec<&'static str> {
    let results = by_every_route(&Options::new(), |options| sum.all_powers(options));
    for (route, sums) in &results {
        assert_eq!(sums.as_deref(), Ok(expected), "{route} {sum:?}");
    }
    results.into_iter().map(|(route, _)| route).collect()
}

fn reduced(sums: &[BigInt], q: &BigInt) -> Vec<BigInt> {
    sums.iter().map(|sum| sum.mod_floor(q)).collect()
}

#[test]
fn they_are_the_naive_sums() {
    fn property(UpTo(m): UpTo<40>, from: i8, to: i8, Awkward(_, q): Awkward) {
        let (from, to) = (from / 4, to / 4);
        let exact: Vec<_> = (0..=m).map(|power| naive(power, from, to)).collect();
        let sum = Sum::new(m, from..=to);
        routes(sum.clone().modulo(q.clone()), &reduced(&exact, &q));
        assert!(routes(sum, &exact).contains(&"triangle"));
    }
    check(property as fn(_, _, _, _));
}

#[test]
fn low_powers_are_right_on_both_sides_of_what_needs_no_plan() {
    let top = BigInt::from(u64::MAX);
    let ends = [0, 1, 2, 10, 1000, 1u64 << 32].map(BigInt::from);
    for to in ends.into_iter().chain([&top - 1, top.clone()]) {
        for from in [BigInt::ZERO, BigInt::ONE, &to / 2, to.clone()] {
            let sum = |power| Sum::new(power, from.clone()..=to.clone());
            let exact: Vec<_> = (0..=52)
                .map(|power| sum(power).compute(&Options::new()).unwrap())
                .collect();
            for m in 0..=52 {
                let exact = &exact[..=m as usize];
                assert_eq!(sum(m).all_powers(&Options::new()).unwrap(), exact);
                for q in [BigInt::ONE, 720.into(), top.clone(), &top + 1] {
                    let residues = sum(m).modulo(q.clone()).all_powers(&Options::new());
                    assert_eq!(residues.unwrap(), reduced(exact, &q));
                }
            }
        }
    }
}

#[test]
fn over_a_long_range_they_are_the_single_sums() {
    fn property(
        UpTo(m): UpTo<30>,
        Long(below): Long<300>,
        Long(to): Long<300>,
        Long(q): Long<200>,
    ) {
        let sum = |power| Sum::new(power, -&below..=to.clone());
        let exact: Vec<_> = (0..=m)
            .map(|power| sum(power).compute(&Options::new()).unwrap())
            .collect();
        let q: BigInt = q + 1;
        assert_eq!(sum(m).all_powers(&Options::new()).unwrap(), exact);
        routes(sum(m).modulo(q.clone()), &reduced(&exact, &q));
    }
    check(property as fn(_, _, _, _));
}

#[test]
fn the_series_serves_just_where_the_primes_are_above_the_degree() {
    for (m, has_series) in [(29, true), (30, false)] {
        let expected = reduced(&power_sums(m, 1000).unwrap(), &31.into());
        let routes = routes(Sum::new(m, 1..=1000).modulo(31), &expected);
        assert_eq!(routes.contains(&"series"), has_series);
        assert!(routes.contains(&"triangle") && routes.contains(&"one at a time"));
    }
}

#[test]
fn a_bad_request_is_an_error() {
    let all = |power: i64| Sum::new(power, 1..=9).all_powers(&Options::new());
    assert_eq!(all(-1), Err(Error::NegativePower));
    assert_eq!(all(1 << 32), Err(Error::PowerTooHigh));
    assert_eq!(power_sums_mod(3, 9, 0), Err(Error::InvalidModulus));
    assert!(power_sums(30_000, 9).unwrap_err().is_over_limit());
    assert!(power_sums(u32::MAX, 1).is_err());
}

#[test]
fn an_empty_range_gives_zeros_however_long_its_start() {
    let empty = Sum::new(10_000, BigInt::from(10).pow(100)..=BigInt::ZERO);
    assert_eq!(
        empty.all_powers(&Options::new()),
        Ok(vec![BigInt::ZERO; 10_001])
    );
}
