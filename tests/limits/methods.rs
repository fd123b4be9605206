//! The named methods, the rows and the formulas.

use powersum::internals::forcing;
use powersum::{BigInt, Form, Formula, Method, Options, PowerSum, Sum, rows};

use crate::common::number;
use crate::{alone, asks_often, keeps_to_its_memory};

#[test]
fn each_method_keeps_to_its_memory() {
    let _alone = alone();
    for &method in &Method::ALL[1..] {
        let high = if matches!(method, Method::Matrix | Method::Halving) {
            30
        } else {
            400
        };
        for (m, from, to) in [
            (3, "1", "50"),
            (high, "1", "900"),
            (high, "-7", "5"),
            (12, "10^2000", "10^2000+9"),
        ] {
            if high == 30 && to.len() > 3 {
                continue;
            }
            let sum = Sum::new(m, number(from)..=number(to)).method(method);
            keeps_to_its_memory(&format!("{method} {m} {to}"), |options| {
                sum.compute(options)
            });
        }
        keeps_to_its_memory(&format!("prepare {method}"), |options| {
            PowerSum::<BigInt>::new_with(method, high, options)
        });
    }
    keeps_to_its_memory("prepare auto", |options| {
        PowerSum::<BigInt>::new_with(Method::Auto, 700, options)
    });
}

#[test]
fn each_form_keeps_to_its_memory() {
    let _alone = alone();
    for (&form, m) in Form::ALL
        .iter()
        .flat_map(|form| [(form, 5), (form, 100), (form, 400)])
    {
        keeps_to_its_memory(&format!("{form} {m}"), |options| {
            Formula::new_with(form, m, options)
        });
        for q in ["998244353", "2^255-19"].map(number) {
            keeps_to_its_memory(&format!("{form} {m}0 modulo {q}"), |options| {
                rows::modulo(form, 10 * m, q.clone(), options)
            });
        }
        let formula = Formula::new(form, m).unwrap();
        keeps_to_its_memory(&format!("text {form} {m}"), |options| {
            formula.to_string_with(options)
        });
        keeps_to_its_memory(&format!("latex {form} {m}"), |options| {
            formula.to_latex_with(options)
        });
    }
}

#[test]
fn rows_by_residues_keep_to_their_memory() {
    let _alone = alone();
    for (form, m) in [Form::Stirling, Form::Eulerian, Form::Triangular]
        .into_iter()
        .flat_map(|form| [(form, 130), (form, 1000)])
    {
        let row = |options: &Options| {
            forcing("row by residues", 0, options, |options| {
                Formula::new_with(form, m, options)
            })
        };
        keeps_to_its_memory(&format!("residues {form} {m}"), row);
    }
}

#[test]
fn no_step_is_long() {
    let _alone = alone();
    for &method in &Method::ALL[1..] {
        let sum = Sum::new(
            if method == Method::Matrix { 100 } else { 3000 },
            1..=1_000_000,
        )
        .method(method);
        asks_often(method.name(), 2000, |options| sum.compute(options));
    }
    let naive = Sum::new(number("10^3000"), 1..=3)
        .modulo(number("7^9000"))
        .method(Method::Naive);
    asks_often("naive modulo Q", 200, |options| naive.compute(options));
    for &form in Form::ALL {
        asks_often(form.name(), 2000, |options| {
            Formula::new_with(form, 4000, options)
        });
        asks_often(form.name(), 300, |options| {
            rows::modulo(form, 1_000_000, 998_244_353, options)
        });
        let formula = Formula::new(form, 500).unwrap();
        asks_often(form.name(), usize::MAX, |options| {
            formula.to_string_with(options)
        });
    }
}
