//! Infinite sums and decimal digits.

use powersum::{BigInt, Decimal, Options, Ratio, Term};

use crate::common::number;
use crate::{alone, asks_often, keeps_to_its_memory};

fn term(text: &str) -> Term {
    text.parse().unwrap()
}

#[test]
fn digits_and_limits_keep_to_their_memory() {
    let _alone = alone();
    for (text, digits) in [
        ("1/k^2", 20),
        ("1/k^3", 2000),
        ("(-1)^k/k", 1000),
        ("1/k!", 20),
        ("1/k!", 30_000),
        ("(-1000)^k/k!", 20),
        ("k/3^k", 30_000),
        ("k^-1.5", 20),
        ("k^-1.07", 1000),
        ("1/(k^2+1)", 500),
        ("(k^3+k+1)^-0.7", 200),
        ("C(2k,k)/4^k/k", 100),
        ("1/(2^k-1)", 1000),
        ("e^(-k^2)", 3000),
    ] {
        let sum = term(text).infinite_sum(1);
        keeps_to_its_memory(&format!("{text} {digits}"), |options| {
            sum.digits(digits, options)
        });
    }
    for text in ["1/k", "k^1000", "k^2+1/(k*2^k)"] {
        let sum = term(text).sum(1..=1_000_000_000);
        keeps_to_its_memory(text, |options| sum.digits(300, options));
    }
    for text in ["k^500/3^k", "1/(k*(k+5000))"] {
        let sum = term(text).infinite_sum(1);
        keeps_to_its_memory(text, |options| sum.compute(options));
    }
    let residue = term("k^100000/3^k").infinite_sum(1).modulo(998_244_353);
    keeps_to_its_memory("a residue", |options| residue.compute(options));
    let fraction = Ratio::new_raw(number("3^100000"), number("2^1000"));
    keeps_to_its_memory("rounding", |options| {
        Decimal::nearest(&fraction, 50, options)
    });
}

#[test]
fn digits_and_limits_can_be_cancelled() {
    let _alone = alone();
    for (text, digits) in [
        ("1/k^3", 100_000),
        ("1/k!", 10_000_000),
        ("0.9999999^k/k", 20),
        ("k^-1.07", 20_000),
        ("1/(k^2+1)", 20_000),
    ] {
        let sum = term(text).infinite_sum(1);
        asks_often(text, 2000, |options| sum.digits(digits, options));
    }
    let sum = term("k^100000/3^k").infinite_sum(1);
    asks_often("a limit", 300, |options| sum.compute(options));
    let third = Ratio::new_raw(BigInt::ONE, 3.into());
    asks_often("rounding", 300, |options: &Options| {
        Decimal::nearest(&third, 10_000_000, options)
    });
}
