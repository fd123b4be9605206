//! The routes for the formula of a term.

use powersum::{ClosedForm, Error, Options, Term};

use crate::common::number;
use crate::{alone, asks_often, keeps_to_its_memory};

/// `TERM FOLD`, and perhaps a modulus.
fn job(text: &str) -> impl Fn(&Options) -> Result<ClosedForm, Error> {
    let words: Vec<&str> = text.split(' ').collect();
    let term: Term = words[0].parse().unwrap();
    let fold = words[1].parse().unwrap();
    let modulus = words.get(2).copied().map(number);
    move |options| match &modulus {
        Some(q) => term.folded_closed_form_modulo(fold, 1, q.clone(), options),
        None => term.folded_closed_form(fold, 1, options),
    }
}

#[test]
fn each_route_keeps_to_its_memory() {
    let _alone = alone();
    for name in [
        "1/(k(k+100)) 1",
        "C(2k,k)/4^k 20",
        "k^20*(n-k)^20 1",
        "C(n,k)*k^100 1",
        "(10^40*k+n)^20*3^k 2",
        "k*k! 1",
        "k*2^k 1",
        "C(n,k)*k 1",
        "k^3000*3^k 2 998244353",
        "(2k+1)^1000 1 2^127-1",
    ] {
        keeps_to_its_memory(name, job(name));
    }
    let formula = job("k^200 3")(&Options::new()).unwrap();
    keeps_to_its_memory("factored", |options| formula.factored(options));
}

#[test]
fn no_step_is_long() {
    let _alone = alone();
    for name in [
        "1/(k(k+2000)) 1",
        "k^150*(n-k)^150 1",
        "C(n,k)*k^2000 1",
        "k^(10^6)*3^k 2 998244353",
    ] {
        asks_often(name, 500, job(name));
    }
    let formula = job("k^1000 2")(&Options::new()).unwrap();
    asks_often("factored", 500, |options| formula.factored(options));
}
