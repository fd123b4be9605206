//! The routes for single numbers.

use powersum::internals::forcing_at_any_price;
use powersum::{BigInt, Error, Options, Ratio, SpecialNumber};

use crate::common::number;
use crate::{alone, asks_often, keeps_to_its_memory};

/// `ROUTE: FAMILY N K`, and perhaps a modulus.
fn job(text: &'static str) -> impl Fn(&Options) -> Result<Ratio<BigInt>, Error> {
    let (route, arguments) = text.split_once(": ").unwrap();
    let words: Vec<&str> = arguments.split(' ').collect();
    let mut job = match words[0] {
        "bernoulli" => SpecialNumber::bernoulli(number(words[1])),
        "stirling" => SpecialNumber::stirling(number(words[1]), number(words[2])),
        _ => SpecialNumber::eulerian(number(words[1]), number(words[2])),
    };
    if let Some(q) = words.get(3) {
        job = job.modulo(number(q));
    }
    move |options| forcing_at_any_price(route, 0, options, |options| job.compute(options))
}

#[test]
fn each_route_keeps_to_its_memory() {
    let _alone = alone();
    for name in [
        "none: bernoulli 1 0 7",
        "remainders: bernoulli 20 0",
        "remainders: bernoulli 2000 0",
        "zeta: bernoulli 300 0",
        "zeta: bernoulli 10000 0",
        "zeta: bernoulli 4000 0 49",
        "weighted totals: bernoulli 100000 0 998244353",
        "weighted totals: bernoulli 2000 0 2^607-1",
        "Kummer: bernoulli 10^30 0 100003",
        "Kummer: bernoulli 10^30+2 0 10007^3",
        "Lucas: stirling 10^30 10^20+7 30030*100003",
        "remainders: stirling 3000 1000",
        "remainders: eulerian 2000 500",
        "exact terms: stirling 10 3",
        "exact terms: stirling 100000 5",
        "exact terms: eulerian 1000 100",
        "diagonal: stirling 10^30 10^30-200",
        "diagonal: stirling 1000 700",
        "term by term: stirling 10^18 1000 2^20",
        "term by term: eulerian 10^18 300 360",
        "weighted totals: stirling 10^18 50000 998244353",
    ] {
        keeps_to_its_memory(name, job(name));
    }
}

#[test]
fn no_step_is_long() {
    let _alone = alone();
    for name in [
        "zeta: bernoulli 10^6 0",
        "zeta: bernoulli 20000 0",
        "remainders: bernoulli 10^6 0",
        "weighted totals: bernoulli 10^8 0 2^61-1",
        "remainders: stirling 10^6 10^5",
        "exact terms: eulerian 10^7 5",
        "diagonal: stirling 10^30 10^30-10^4",
        "term by term: stirling 10^100 10^4 2^20",
    ] {
        asks_often(name, 500, job(name));
    }
}

#[test]
fn all_the_powers_keep_to_their_memory_and_ask_often() {
    let _alone = alone();
    let job = |power: u32, n: &str, modulus: Option<&str>| {
        let mut sum = powersum::Sum::new(power, 1.into()..=number(n));
        if let Some(q) = modulus {
            sum = sum.modulo(number(q));
        }
        move |options: &Options| sum.all_powers(options)
    };
    for (power, n, modulus) in [
        (3, "10", None),
        (300, "10^18", None),
        (40, "10^3000", None),
        (2000, "5", None),
        (20_000, "10^18", Some("998244353")),
        (1500, "10^18", Some("1999999874")),
        (200, "10^500", Some("10^300")),
    ] {
        let name = format!("all powers: {power} {n} {modulus:?}");
        keeps_to_its_memory(&name, job(power, n, modulus));
        asks_often(&name, 30, job(10 * power, n, modulus));
    }
}
