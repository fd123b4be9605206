//! The routes for terms.

use powersum::{Method, Options, Term, TermSum};

use crate::common::number;
use crate::{alone, asks_often, keeps_to_its_memory};

/// `TERM TO FOLD`, and perhaps a modulus.
fn job(text: &str) -> TermSum {
    let words: Vec<&str> = text.split(' ').collect();
    let sum = words[0]
        .parse::<Term>()
        .unwrap()
        .sum(1.into()..=number(words[1]))
        .fold(number(words[2]).try_into().unwrap());
    words[3..]
        .iter()
        .copied()
        .map(number)
        .fold(sum, TermSum::modulo)
}

#[test]
fn each_route_keeps_to_its_memory() {
    let _alone = alone();
    let jobs = [
        "(2k-1)^3 10^3000 1",
        "(3k+1)^1000 10^6 1",
        "k^600 10^6 2",
        "k^200*(10^6-k)^200 10^6 1",
        "k^300*2^k 10^5 1",
        "k^3/3^k 10^5 1",
        "1/k 30000 1",
        "(-1)^k/(2k+1)^2 5000 2",
        "k^(10^5)*3^k 10^18 1 998244353",
        "k^3000*3^k 10^18 1 2^127-1",
        "k^30000 30000 1 10^20",
        "k^50*7^k 10^18 3 6^300",
        "1/(k(k+100)) 10^300 1",
        "k*k! 5000 1",
        "C(n,k)*k^200 10^5 1",
        "C(n,k)*k^5000 10^9 1 10^9+7",
        "k^3 10^18 2000",
        "k 10^18 10^5 10^9+7",
        "C(2k,k) 5000 1 1000",
    ];
    for name in jobs {
        let sum = job(name);
        keeps_to_its_memory(name, |options| sum.compute(options));
    }
    let (sum, term) = (
        job("k^300*2^k 10^4 1"),
        "k^100*2^k".parse::<Term>().unwrap(),
    );
    let value = sum.compute(&Options::new()).unwrap();
    keeps_to_its_memory("verify", |options| sum.verify(&value, options));
    keeps_to_its_memory("closed form", |options| {
        term.folded_closed_form(2, 0, options)
    });
}

/// These are admitted as they go, so the least limit is found by trying.
#[test]
fn term_by_term_keeps_to_its_memory() {
    let _alone = alone();
    for name in [
        "k^k 1000 1",
        "1/k! 3000 1",
        "1/(k^2+1) 2000 1",
        "1/k! 20000 1 2^89-1",
        "k^k 900 2 7^999",
    ] {
        for sum in [job(name), job(name).method(Method::Naive)]
            .iter()
            .take(if name.contains('/') { 1 } else { 2 })
        {
            let compute = |limit| sum.compute(&Options::new().max_memory(limit));
            let least = (10..30)
                .flat_map(|bits| [2u64 << bits, 3 << bits])
                .find(|&limit| compute(limit).is_ok())
                .unwrap();
            let peak = crate::peak(least, || compute(least));
            assert!(
                peak <= least && least <= 8 * peak,
                "{sum:?}: peak {peak}, limit {least}"
            );
        }
    }
}

#[test]
fn no_step_is_long() {
    let _alone = alone();
    let jobs = [
        "(2k-1)^3 3^(10^6) 1",
        "(3k+1)^100000 10^6 1",
        "k^50000*(10^6-k) 10^6 2",
        "k*3^k 10^7 1",
        "1/k 10^7 1",
        "1/k! 10^6 1",
        "k^k 10^8 1 10^10",
        "(k+10^9)! 3 1 2^61-1",
        "k^(10^7)*3^k 10^18 1 998244353",
        "k^900*3^k 10^18 1 2^5000",
        "k 10^18 30000 10^9+7",
        "1/(k(k+20)) 10^3000 1",
        "k*k! 10^6 1",
        "C(n,k)*k^3000 10^6 1",
        "C(n,k)*k^(10^6) 10^9 1 10^9+7",
        "k 10^18 10^7 10^9+7",
        "C(2k,k) 10^8 1 1000",
    ];
    for name in jobs {
        let sum = job(name);
        asks_often(name, 2000, |options| sum.compute(options));
    }
    let term: Term = "k^2000*2^k".parse().unwrap();
    asks_often("closed form", 2000, |options| term.closed_form(0, options));
}

#[test]
fn floors_keep_to_their_limits() {
    let _alone = alone();
    let term = |text: &str| text.parse::<Term>().unwrap();
    for sum in [
        term("k^2*floor(n/k)").sum(1..=10u64.pow(10)),
        term("k^30*floor(355k/113)^5").sum(1..=10u64.pow(18)),
        term("k^50*floor(n/k)").sum(1..=1_000_000),
        term("2^k*floor(n/k)").sum(1..=100_000).modulo(998_244_353),
    ] {
        keeps_to_its_memory(&format!("{sum:?}"), |options| sum.compute(options));
    }
    for text in ["k^2*floor(n/k)", "2^k*floor(n/k)", "k^300*(k%7)^3"] {
        let sum = term(text).sum(1..=10u64.pow(14)).modulo(998_244_353);
        asks_often(text, 2000, |options| sum.compute(options));
    }
}
