//! Sums to infinity: their limits, their residues, and the sums that have none.

use num_integer::Integer;
use powersum::internals::{by_every_route, enclosure, forced, routes_offered};
use powersum::{BigInt, Decimal, Error, InfiniteSum, Options, Term};

use crate::common::{UpTo, check, number};
use crate::{Fraction, OPTIONS};

fn infinite(text: &str, from: i64) -> InfiniteSum {
    text.parse::<Term>().unwrap().infinite_sum(from)
}

#[test]
fn exact_limits_are_known_values() {
    for (text, from, expected) in [
        ("k^2/2^k", 1, "6"),
        ("n^12/16^n", 1, "268201436794928/320361328125"),
        ("k^2*1.05^-k", 1, "17220"),
        ("(-1/2)^k", -3, "-16/3"),
        ("C(k,70)/2^k", 0, "2"),
        ("1/k-1/(k+1)", 1, "1"),
        ("k/((k+2)(k+4)(k+8))", 1, "4/35"),
        ("1/(4k^2-1)", -5, "-1/22"),
        ("(-1)^k/(k*(k+2))", 1, "-1/4"),
        ("k/(k+1)!", 1, "1"),
        ("C(2k,k)/4^k/(k+1)", 0, "2"),
        ("(k+2)/(k*(k+1)*2^k)", 1, "1"),
        ("C(10,k)", 0, "1024"),
        ("k-k+1/3^k", 0, "3/2"),
        ("0", 1, "0"),
    ] {
        let sum = infinite(text, from);
        let public = ("auto", sum.compute(&OPTIONS));
        let forced = by_every_route(&OPTIONS, |options| sum.compute(options));
        for (route, limit) in forced.into_iter().chain([public]) {
            assert_eq!(
                limit.map(|limit| limit.to_string()).as_deref(),
                Ok(expected),
                "{text} {route}"
            );
        }
    }
}

/// The values are from PARI/GP.
#[test]
fn digits_of_limits_are_known_values() {
    for (text, from, step, digits, expected) in [
        ("1/k^2", 1, 1, 30, "1.64493406684822643647241516665"),
        (
            "1/k^3",
            1,
            1,
            60,
            "1.20205690315959428539973816151144999076498629234049888179227",
        ),
        ("(-1)^k/(2k+1)", 0, 1, 20, "0.78539816339744830962"),
        (
            "(-1)^k/k",
            1,
            1,
            40,
            "-0.6931471805599453094172321214581765680755",
        ),
        ("1/(n*(n+1)*(2*n+1))", 1, 1, 18, "0.227411277760218762"),
        (
            "1/(3k+1)^5",
            0,
            1,
            50,
            "1.0010505759852628603384229894950308380728121649344",
        ),
        ("1/k^2", 1, 2, 25, "1.233700550136169827354311"),
        ("1/(2k-1)^2", -1_000, 1, 25, "2.467151350043360355828373"),
        (
            "1/k^2",
            1_000_000_000_000_000_000,
            1,
            25,
            "1.000000000000000000500000e-18",
        ),
        (
            "1/(k*(k+10^18))",
            1,
            1,
            25,
            "4.202374733879435517343036e-17",
        ),
        ("1/k^1000", 2, 1, 25, "9.332636185032188789900895e-302"),
        ("1/k!", 0, 1, 25, "2.718281828459045235360287"),
        ("1/(k*2^k)", 1, 1, 30, "0.693147180559945309417232121458"),
        ("(-100)^k/k!", 0, 1, 20, "3.7200759760208359630e-44"),
        ("(-10000)^k/k!", 0, 1, 20, "1.1354838653147360985e-4343"),
        (
            "(-1)^k/(k^3*C(2k,k))",
            1,
            1,
            30,
            "-0.480822761263837714159895264605",
        ),
        (
            "1/((k^2+1)*2^k)",
            0,
            1,
            30,
            "1.31805748065362530523101258079",
        ),
        ("k^3/k!+1/k^2", 1, 1, 30, "15.2363432091434526132738525234"),
        ("1/k!", 1_000, 1, 12, "2.48765330893e-2568"),
        ("0.999^k/k", 1, 1, 20, "6.9077552789821370521"),
        ("k/2^k", 1, 1, 5, "2.0000"),
    ] {
        let sum = infinite(text, from).step(step);
        let found = sum.digits(digits, &OPTIONS).map(|value| value.to_string());
        assert_eq!(found.as_deref(), Ok(expected), "{text}");
    }
}

/// `(k+a)^m·(k+1)·(u/v)^k`.
fn geometric(a: i8, m: u32, u: i8, gap: u32) -> Term {
    let v = i64::from(u).abs() + 1 + i64::from(gap);
    let text = format!("(k+({a}))^{m}*(k+1)*(({u})/{v})^k");
    text.parse().unwrap()
}

#[test]
fn a_limit_is_its_first_terms_and_a_later_limit() {
    fn property(a: i8, UpTo(m): UpTo<40>, u: i8, UpTo(gap): UpTo<9>, UpTo(step): UpTo<3>) {
        let term = geometric(a, m, u | 1, gap);
        let step = i64::from(step) + 1;
        let first_terms = term.sum(-2..=-2 + 4 * step).step(step).compute(&OPTIONS);
        let later = term
            .infinite_sum(-2 + 5 * step)
            .step(step)
            .compute(&OPTIONS);
        let expected = first_terms.unwrap() + later.unwrap();
        let sum = term.infinite_sum(-2).step(step);
        for (route, limit) in by_every_route(&OPTIONS, |options| sum.compute(options)) {
            assert_eq!(
                limit.unwrap().into_raw(),
                expected.clone().into_raw(),
                "{sum:?} {route}"
            );
        }
    }
    check(property as fn(_, _, _, _, _));
}

#[test]
fn a_residue_is_that_of_the_fraction_by_every_route() {
    // In 21 and 55, one prime divides the order of some ratios modulo the other.
    const MODULI: [&str; 10] = [
        "1",
        "7",
        "21",
        "55",
        "1000",
        "3^9*7^2",
        "2^64",
        "998244353",
        "1009*1013",
        "2^89-1",
    ];
    fn property(a: i8, UpTo(m): UpTo<30>, u: i8, UpTo(gap): UpTo<5>, choice: u32) {
        let sum = geometric(a, m, (u % 7) | 1, gap).infinite_sum(choice % 3);
        let q = number(MODULI[choice as usize / 3 % MODULI.len()]);
        let limit = sum.compute(&OPTIONS).unwrap();
        let inverse = limit.denom().modinv(&q);
        let expected =
            inverse.map(|inverse| Fraction::from((limit.numer() * inverse).mod_floor(&q)));
        let sum = sum.modulo(q);
        for (route, residue) in by_every_route(&OPTIONS, |options| sum.compute(options)) {
            match residue {
                Err(Error::NoInverse { .. }) => assert_eq!(expected, None, "{sum:?} {route}"),
                residue => assert_eq!(Some(residue.unwrap()), expected, "{sum:?} {route}"),
            }
        }
    }
    check(property as fn(_, _, _, _, _));
}

#[test]
fn a_residue_takes_work_that_is_linear_in_the_degree() {
    for q in [998_244_353, 1_000_000_000] {
        let [lower, higher] = ["k^(10^5)/2^k", "k^(10^6)/2^k"].map(|text| {
            let sum = infinite(text, 1).modulo(q);
            let estimate = OPTIONS.estimate(|options| sum.compute(options)).unwrap();
            estimate.operations()
        });
        assert!(higher < 15.0 * lower, "{q}");
        assert!(higher < 1e9, "{q}");
    }
}

#[test]
fn the_digits_of_an_exact_limit_are_the_same_by_every_route() {
    fn property(a: i8, UpTo(m): UpTo<20>, u: i8, UpTo(shift): UpTo<9>, UpTo(digits): UpTo<60>) {
        let b = 3 * i32::from(a) + 1;
        let rational = format!("({u})/((3k+({b}))*(3k+({b})+{}))", 3 * (shift + 1));
        for term in [
            geometric(a, m, (u % 9) | 1, shift),
            rational.parse().unwrap(),
        ] {
            let sum = term.infinite_sum(1);
            let digits = u64::from(digits) + 1;
            let limit = sum.compute(&OPTIONS).unwrap();
            let expected = Decimal::nearest(&limit, digits, &OPTIONS);
            // So few digits never reach the lanes, so one back end stands for all.
            let job = |options: &Options| sum.digits(digits, options);
            assert_eq!(job(&OPTIONS), expected, "{sum:?}");
            for route in routes_offered(&OPTIONS, job) {
                let (found, _) = forced(route, 0, &OPTIONS, job);
                assert_eq!(found, expected, "{sum:?} {route}");
            }
            assert_eq!(sum.verify(&limit, &OPTIONS).err(), None, "{sum:?}");
        }
    }
    check(property as fn(_, _, _, _, _));
}

/// A long finite sum stops early too, so its bound on the tail can be held against the exact sum.
#[test]
fn the_bound_on_a_tail_holds_the_terms_that_are_left_out() {
    for text in [
        "(k-20)^9/2^k",
        "(-30)^k/k!",
        "(k^2-50)/((2k-41)^3*3^k)",
        "C(2k,k)/5^k/(k^2+1)",
        "(k+70)!/k!/(2k)!",
        "((k+1)^30-k^30)/4^k",
    ] {
        let sum = text.parse::<Term>().unwrap().sum(1..=700);
        let exact = sum.compute(&OPTIONS).unwrap();
        let balls = by_every_route(&OPTIONS, |options| enclosure(&sum, 1, options));
        assert!(balls.iter().any(|(route, _)| *route == "series"), "{text}");
        for (route, ball) in balls {
            assert!(
                crate::digits::holds(&ball.unwrap(), &exact),
                "{text} {route}"
            );
        }
    }
}

#[test]
fn a_sum_with_no_value_says_why() {
    let shrink = "the sum diverges: its terms shrink no faster than 1/k";
    let grow = "the sum diverges: its terms do not tend to 0";
    let undecided = "it cannot be decided whether the sum converges";
    for (text, cause) in [
        ("1/k", shrink),
        ("1/k+1/k^2+(-1)^k/k", shrink),
        ("C(2k,k)/4^k", shrink),
        ("k/(k^2+1)", shrink),
        ("k", grow),
        ("1", grow),
        ("(-1)^k", grow),
        ("1+(-1)^k", grow),
        ("k!/100^k", grow),
        ("2^k-k^1000", grow),
        ("(k+1)^(10^6)+k^(10^6)", grow),
        ("(k+1)^30-k^30", grow),
        ("(-1)^k*k/(k+1)", grow),
        ("(1+10^-30)^k/k^2", grow),
        ("k^-0.5", shrink),
        ("sqrt(k)/(k+1)", shrink),
        ("log(k)/k", shrink),
        ("k^k", grow),
        ("1/((k+1)*log(k+1)^2)", undecided),
        ("k*k!/(k+100)!*k^98-1/k", undecided),
        ("1/(k-7)^2", "no value at k = 7"),
        ("(9-k)!", "no value at k = 10"),
        ("k*(n-k)", "upper bound"),
    ] {
        let sum = infinite(text, 1);
        let errors = [
            sum.compute(&OPTIONS).unwrap_err(),
            sum.clone().modulo(101).compute(&OPTIONS).unwrap_err(),
            sum.digits(10, &OPTIONS).unwrap_err(),
        ];
        for error in errors {
            assert!(error.to_string().contains(cause), "{text}: {error}");
        }
    }
}

#[test]
fn a_request_that_cannot_be_met_says_why() {
    let basel = infinite("1/k^2", 1);
    assert_eq!(basel.compute(&OPTIONS), Err(Error::NeedsDigits));
    assert_eq!(basel.digits(0, &OPTIONS), Err(Error::ZeroDigits));
    assert_eq!(
        basel.clone().step(0).digits(1, &OPTIONS),
        Err(Error::ZeroStep)
    );
    for digits in [10u64.pow(12), u64::MAX] {
        assert!(crate::is_refusal(
            &basel.digits(digits, &OPTIONS).unwrap_err()
        ));
    }
    for sum in [basel.clone().step(-1), basel.modulo(7)] {
        assert!(matches!(
            sum.digits(5, &OPTIONS),
            Err(Error::InvalidRequest { .. })
        ));
    }
    // These are 0 and 1/8.
    for (text, expected) in [
        ("1/(2k-1)^2-3/(2k)^2", true),
        ("1/(2k-1)^2-3/(2k)^2+1/9^k", false),
    ] {
        let error = infinite(text, 1).digits(2, &OPTIONS).unwrap_err();
        assert!(matches!(error, Error::Unsettled { is_near_zero, .. } if is_near_zero == expected));
    }
}

#[test]
fn only_the_right_value_is_verified() {
    let sum = infinite("k/3^k", 1);
    let fraction = |a: BigInt, b: BigInt| Fraction::new_raw(a, b);
    let near = fraction(number("3*10^90+1"), number("4*10^90"));
    assert!(sum.verify(&fraction(3.into(), 4.into()), &OPTIONS).is_ok());
    assert_eq!(sum.verify(&near, &OPTIONS), Err(Error::Mismatch));
    assert!(
        sum.verify_digits(3, &"0.750".parse().unwrap(), &OPTIONS)
            .is_ok()
    );
    assert_eq!(
        sum.verify_digits(3, &"0.751".parse().unwrap(), &OPTIONS),
        Err(Error::Mismatch)
    );

    let residue = sum.modulo(101);
    assert!(residue.verify(&number("26").into(), &OPTIONS).is_ok());
    assert_eq!(
        residue.verify(&number("27").into(), &OPTIONS),
        Err(Error::Mismatch)
    );
    let e = infinite("1/k!", 0);
    assert_eq!(
        e.verify_digits(3, &"2.71".parse().unwrap(), &OPTIONS),
        Err(Error::Mismatch)
    );
    assert!(
        e.verify_digits(3, &"2.72".parse().unwrap(), &OPTIONS)
            .is_ok()
    );
}

#[test]
fn a_limit_is_verified_to_its_own_digits_however_much_cancels() {
    let quarter = infinite("10^200/2^k-2*10^200/3^k+1/5^k", 1);
    assert!(
        quarter
            .verify(&Fraction::new(1.into(), 4.into()), &OPTIONS)
            .is_ok()
    );
    assert_eq!(
        quarter.verify(&number("7").into(), &OPTIONS),
        Err(Error::Mismatch)
    );

    let zero = infinite("1/2^k-2/3^k", 1);
    assert!(zero.verify(&number("0").into(), &OPTIONS).is_ok());
    let tiny = Fraction::new_raw(1.into(), number("10^5000"));
    assert_eq!(zero.verify(&tiny, &OPTIONS), Err(Error::Unverifiable));
}

#[test]
fn much_cancelling_is_neither_a_zero_nor_a_tie() {
    let large_fractions = infinite("1/(k^5*(10^600*k+1))", 1).digits(10, &OPTIONS);
    assert_eq!(large_fractions.unwrap().to_string(), "1.017343062e-600");
    let small_rest = infinite("1/k!-1/(2k)!-1/(2k+1)!+1/(10^3000*2^k)", 0).digits(4000, &OPTIONS);
    assert_eq!(
        small_rest.unwrap(),
        format!("2.{}e-3000", "0".repeat(3999)).parse().unwrap()
    );
}
