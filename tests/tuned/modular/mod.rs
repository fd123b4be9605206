//! Sums modulo Q.

mod forced;

use crate::common::{Awkward, Long, UpTo, check, known_values, naive, number};
use num_integer::Integer;
use powersum::internals::{Forcing, by_every_route, forced, routes_offered};
use powersum::{BigInt, Error, Form, Method, Options, PowerSum, Sum, power_sum_mod, rows};

const OPTIONS: Options = Options::new();

/// Whether every quick route, on every back end, gives `expected`.
fn by_each_route(m: &BigInt, from: &BigInt, to: &BigInt, q: &BigInt, expected: &BigInt) -> bool {
    let sum = Sum::new(m.clone(), from.clone()..=to.clone()).modulo(q.clone());
    let results = by_every_route(&OPTIONS, |options| sum.compute(options));
    for (route, found) in &results {
        assert_eq!(found.as_ref(), Ok(expected), "{sum:?} by {route}");
    }
    results.iter().all(|(route, _)| *route != "auto")
}

#[test]
fn known_values_come_out() {
    for row in known_values() {
        let Some(q) = row.modulus.clone() else {
            continue;
        };
        assert_eq!(
            power_sum_mod(row.power, row.to.clone(), q.clone()).as_ref(),
            Ok(&row.expected),
            "{row:?}"
        );
        assert!(
            row.power == 0
                || by_each_route(&row.power.into(), &row.from, &row.to, &q, &row.expected),
            "{row:?}"
        );
    }
}

#[test]
fn every_small_case_is_the_naive_sum() {
    for (m, q) in (0..=13).flat_map(|m| (1..=33).map(move |q| (m, BigInt::from(q)))) {
        for (from, to) in [
            (1, 1),
            (1, 7),
            (1, 64),
            (0, 35),
            (-40, 9),
            (-70, -33),
            (12, 99),
            (5, 2),
        ] {
            let (expected, sum) = (
                naive(m, from, to).mod_floor(&q),
                Sum::new(m, from..=to).modulo(q.clone()),
            );
            for method in [Method::Auto, Method::Naive] {
                assert_eq!(
                    sum.clone().method(method).compute(&OPTIONS).as_ref(),
                    Ok(&expected),
                    "{sum:?}"
                );
            }
            assert!(
                m == 0
                    || from > to
                    || by_each_route(&m.into(), &from.into(), &to.into(), &q, &expected),
                "{sum:?}"
            );
            assert!(sum.verify(&expected, &OPTIONS).is_ok(), "{sum:?}");
            assert_eq!(
                sum.verify(&(expected + &q), &OPTIONS),
                Err(Error::Mismatch),
                "{sum:?}"
            );
        }
    }
}

#[test]
fn the_residue_is_that_of_the_exact_sum_and_only_it_verifies() {
    fn property(Awkward(m, q): Awkward, Long(a): Long<200>, Long(b): Long<200>, start: u8) -> bool {
        let from = [BigInt::ONE, -&a, a][usize::from(start % 3)].clone();
        let sum = Sum::new(m, from.clone()..=from + b);
        let expected = sum.compute(&OPTIONS).unwrap().mod_floor(&q);
        let sum = sum.modulo(q.clone());
        // An error of Q/p is invisible to any check that loses a factor p.
        let errors = [2, 3, 5, 7, 61]
            .into_iter()
            .filter(|&p| (&q % p) == BigInt::ZERO)
            .map(|p| &q / p);
        let mut wrong = errors
            .chain((q > BigInt::ONE).then_some(BigInt::ONE))
            .map(|error| (&expected + error) % &q);
        sum.compute(&OPTIONS).as_ref() == Ok(&expected)
            && sum.verify(&expected, &OPTIONS).is_ok()
            && wrong.all(|value| sum.verify(&value, &OPTIONS) == Err(Error::Mismatch))
    }
    check(property as fn(_, _, _, _) -> _);
}

#[test]
fn huge_powers_agree_with_modular_exponentiation() {
    fn property(
        Long(m): Long<300>,
        Long(from): Long<200>,
        UpTo(length): UpTo<200>,
        which: u8,
    ) -> bool {
        let moduli = [
            "2^64",
            "10^18",
            "2214502422",
            "3^50",
            "2^32",
            "1009^2*7^9",
            "65537",
        ];
        let (m, q, to) = (
            m + 1,
            number(moduli[usize::from(which) % moduli.len()]),
            &from + length,
        );
        let expected = (0..=length)
            .map(|k| (&from + k).modpow(&m, &q))
            .sum::<BigInt>()
            % &q;
        by_each_route(&m, &from, &to, &q, &expected)
            && Sum::new(m, from..=to).modulo(q).compute(&OPTIONS) == Ok(expected)
    }
    check(property as fn(_, _, _, _) -> _);
}

#[test]
fn a_sum_is_right_on_both_sides_of_the_length_of_q() {
    for (m, from, to, bits) in
        (40..70).flat_map(|bits| [(5, 1, 1000, bits), (5, -1000, 3, bits), (6, -99, 99, bits)])
    {
        let q: BigInt = (BigInt::ONE << bits) - 1;
        assert_eq!(
            Sum::new(m, from..=to).modulo(q.clone()).compute(&OPTIONS),
            Ok(naive(m, from, to).mod_floor(&q))
        );
    }
    let bits = 100_000_000;
    assert_eq!(
        power_sum_mod(2, 1000, BigInt::ONE << bits),
        Ok(333_833_500.into())
    );
    assert_eq!(
        power_sum_mod(number("10^30"), 1, number("2^200")),
        Ok(1.into())
    );
}

#[test]
fn a_short_sum_on_both_sides_of_zero_is_reduced() {
    for m in 1..=6 {
        for k in 0..=5 {
            for q in (1..=130).map(BigInt::from) {
                let sum = Sum::new(m, -k..=k).modulo(q.clone());
                let expected = naive(m, -k, k).mod_floor(&q);
                assert_eq!(sum.compute(&OPTIONS), Ok(expected), "{sum:?}");
            }
        }
    }
}

#[test]
fn a_whole_period_modulo_a_prime_is_zero_or_minus_one() {
    let p = 100_003;
    assert_eq!(
        power_sum_mod(number("10^50") * (p - 1), p, p),
        Ok((p - 1).into())
    );
    assert_eq!(
        power_sum_mod(number("10^50") * (p - 1) + 77, p, p),
        Ok(0.into())
    );
}

#[test]
fn bad_and_hopeless_jobs_are_errors() {
    assert_eq!(power_sum_mod(2, 10, 0), Err(Error::InvalidModulus));
    assert_eq!(power_sum_mod(2, 10, -7), Err(Error::InvalidModulus));
    assert_eq!(power_sum_mod(-2, 10, 7), Err(Error::NegativePower));
    assert_eq!(
        Sum::new(2, 1..=10)
            .modulo(7)
            .method(Method::Lagrange)
            .compute(&OPTIONS),
        Err(Error::ModulusUnsupported)
    );
    for (m, n) in [("10^18", "10^18"), ("10^400", "10^401")] {
        assert!(matches!(
            power_sum_mod(number(m), number(n), number("2^89-1")),
            Err(Error::TooMuchWork { .. })
        ));
    }
}

#[test]
fn the_promised_sizes_are_within_the_limits() {
    // The promise is for 64-bit targets. With 32-bit digits, a product takes four times the work.
    let limits = if cfg!(target_pointer_width = "64") {
        OPTIONS
    } else {
        OPTIONS.max_work(4 * 600_000_000_000)
    };
    let cancelled = limits.cancel_when(&|| true);
    for (m, q) in [
        ("10^7", "10^600+543"),
        ("10^7", "9999991^30"),
        ("10^1000", "10^1000"),
        ("10^1000", "9999991^10*9999973"),
    ] {
        let sum = Sum::new(number(m), BigInt::ONE..=number("10^5000")).modulo(number(q));
        assert_eq!(sum.compute(&cancelled), Err(Error::Cancelled), "{m} {q}");
    }
}

/// Each route has its turn here: the primes are short enough for the walk, and the ranges for the
/// oracle.
#[test]
fn huge_powers_over_whole_periods_are_the_naive_sum() {
    fn property(
        Long(m): Long<100>,
        (which, multiple): (u8, u8),
        from: i16,
        UpTo(length): UpTo<3000>,
    ) -> bool {
        let moduli = [
            (2, 1),
            (2, 2),
            (2, 7),
            (3, 1),
            (3, 4),
            (5, 1),
            (7, 3),
            (23, 2),
            (101, 1),
            (1009, 1),
            (65_537, 1),
        ];
        let (p, e): (u32, u32) = moduli[usize::from(which) % moduli.len()];
        let m = [
            m.clone() + 1,
            (m + 1) * (p - 1),
            BigInt::from(multiple / 3 % 9 + 1),
        ][usize::from(multiple % 3)]
        .clone();
        let (q, from) = (BigInt::from(p).pow(e), BigInt::from(from));
        let expected = (0..=length)
            .map(|k| (&from + k).modpow(&m, &q))
            .sum::<BigInt>()
            % &q;
        let sum = Sum::new(m.clone(), from.clone()..=&from + length).modulo(q.clone());
        by_each_route(&m, &from, &(&from + length), &q, &expected)
            && sum.verify(&expected, &OPTIONS).is_ok()
    }
    check(property as fn(_, _, _, _) -> _);
}

/// Past 2^26, a product in doubles can miss the nearest residue, and the walk stops short of p/2.
#[test]
fn the_walk_agrees_with_interpolation_near_half_of_a_long_prime() {
    let p = 134_217_757;
    for m in [1000, 1001] {
        let sum = Sum::new(m, 1..=p / 2).modulo(p);
        let job = |options: &Options| sum.compute(options);
        assert!(routes_offered(&OPTIONS, job).contains(&"walk"));
        // This walk is too long for `forcing`, which forces only quick routes.
        let walking = Forcing {
            route: &|name, _| name == "walk" || name == "by parts",
            backend: 0,
            block_length: None,
        };
        let walked = job(&walking.apply(OPTIONS)).unwrap();
        let interpolated = forced("symmetric interpolation", 0, &OPTIONS, job)
            .0
            .unwrap();
        assert_eq!(walked, interpolated, "{m}");
    }
}

#[test]
fn a_modulus_is_factored_or_the_refusal_says_that_it_could_not_be() {
    let m = number("10^30+1");
    let pseudoprimes = [
        "3215031751",
        "3825123056546413051",
        "318665857834031151167461",
    ];
    // A product costs more in 32-bit digits, so the same budget factors only a shorter modulus.
    let with_middling_primes = if cfg!(target_pointer_width = "64") {
        "(10^12+39)^2*(10^12+61)*(2^521-1)"
    } else {
        "(10^12+39)^2*(10^12+61)*(2^127-1)"
    };
    for q in pseudoprimes
        .into_iter()
        .chain([with_middling_primes, "(2^89-1)^6"])
        .map(number)
    {
        // A power that is 1 modulo q − 1 would shrink to 1 if q passed as a prime.
        for m in [m.clone(), (&q - 1) * &m + 1] {
            let expected = (1..=3)
                .map(|k| BigInt::from(k).modpow(&m, &q))
                .sum::<BigInt>()
                % &q;
            assert_eq!(
                power_sum_mod(m, &q * &q + 3, q.clone()),
                Ok(expected),
                "{q}"
            );
        }
    }
    let hard =
        Sum::new(m, 1.into()..=number("10^50")).modulo(number("10^59+19") * number("10^60+7"));
    let error = hard
        .compute(&OPTIONS.max_work(100_000_000))
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("could not be factored") && !error.contains("no_limit"),
        "{error}"
    );
}

#[test]
fn any_power_of_a_prime_is_factored() {
    for (p, e) in [("2^61-1", 17), ("2^89-1", 35), ("10^9+7", 401)] {
        let q = number(p).pow(e);
        let whole_period = Sum::new(number("10^30"), BigInt::ONE..=q.clone()).modulo(q.clone());
        assert_eq!(whole_period.compute(&OPTIONS), Ok(BigInt::ZERO), "{q}");
    }
}

#[test]
fn long_rows_satisfy_their_identities() {
    let (m, p) = (20_001, BigInt::from(1_000_000_007));
    let row = |form| rows::modulo(form, m, p.clone(), &OPTIONS).unwrap();
    let at = |row: Vec<BigInt>, x: u32| {
        row.iter()
            .rev()
            .fold(BigInt::ZERO, |value, c| (value * x + c) % &p)
    };
    assert_eq!(
        Ok(at(row(Form::Expanded), 5)),
        power_sum_mod(m, 5, p.clone())
    );
    assert_eq!(
        Ok(at(row(Form::Faulhaber), 30) * 15 % &p),
        power_sum_mod(m, 5, p.clone())
    );
    assert_eq!(
        at(row(Form::Eulerian), 1),
        (1..=m).fold(BigInt::ONE, |product, j| product * j % &p)
    );
    assert_eq!(
        row(Form::Stirling)[2],
        BigInt::from(2).modpow(&(m - 1).into(), &p) - 1
    );
    assert_eq!(
        row(Form::CentralFactorial)[2].clone() * 3 % &p,
        BigInt::from(4).modpow(&(m / 2).into(), &p) - 1
    );
}

#[test]
fn a_sum_prepared_by_each_route_is_the_naive_sum() {
    fn property(Awkward(m, q): Awkward, from: i16, length: UpTo<64>, shift: Long<200>) {
        let from = BigInt::from(from);
        let to: BigInt = &from + length.0 - 1;
        let expected = naive(m, from.clone(), to.clone()).mod_floor(&q);
        // A shift by a multiple of Q changes no term.
        let shift = shift.0 * &q;
        for route in ["exact coefficients", "coefficients by series"] {
            let prepare = |options: &Options| PowerSum::modulo_with(m, &q, options);
            let prepared = forced(route, 0, &OPTIONS, prepare).0.unwrap();
            assert_eq!(prepared.sum_range(&from, &to).as_ref(), Ok(&expected));
            let shifted = prepared.sum_range(&(&from - &shift), &(&to - &shift));
            assert_eq!(shifted.as_ref(), Ok(&expected), "{route}");
        }
    }
    check(property as fn(_, _, _, _));
}
