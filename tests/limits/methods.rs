//! The named methods, the rows and the formulas.

use powersum::{BigInt, Form, Formula, Method, PowerSum, Sum, rows};

use crate::common::number;
use crate::{alone, asks_often, keeps_to_its_memory};

/// Without `tuned`, a row modulo Q comes from the exact one, and so must be far shorter.
const IS_TUNED: bool = cfg!(feature = "tuned");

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
            let m = if IS_TUNED { 10 * m } else { m.max(50) };
            keeps_to_its_memory(&format!("{form} {m} modulo {q}"), |options| {
                rows::modulo(form, m, q.clone(), options)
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
            let m = if IS_TUNED { 1_000_000 } else { 1000 };
            rows::modulo(form, m, 998_244_353, options)
        });
        let formula = Formula::new(form, 500).unwrap();
        asks_often(form.name(), usize::MAX, |options| {
            formula.to_string_with(options)
        });
    }
}

#[test]
#[cfg(feature = "tuned")]
fn rows_by_residues_keep_to_their_memory() {
    use powersum::internals::forced;

    let _alone = alone();
    for (form, m) in [Form::Stirling, Form::Eulerian, Form::Triangular]
        .into_iter()
        .flat_map(|form| [(form, 130), (form, 1000)])
    {
        let row = |options: &powersum::Options| {
            forced("row by residues", 0, options, |options| {
                Formula::new_with(form, m, options)
            })
            .0
        };
        keeps_to_its_memory(&format!("residues {form} {m}"), row);
    }
}

#[test]
fn auto_keeps_to_its_memory() {
    let _alone = alone();
    for (m, from, to) in [
        (30, "1", "10^18"),
        (500, "-10^6", "10^9"),
        (9000, "5", "9"),
        (12, "1", "10^2000"),
    ] {
        let sum = Sum::new(m, number(from)..=number(to));
        keeps_to_its_memory(&format!("auto {m} {to}"), |options| sum.compute(options));
    }
    for q in ["10^9", "2^255-19"].map(number) {
        let sum = Sum::new(500, BigInt::ONE..=number("10^18")).modulo(q.clone());
        keeps_to_its_memory(&format!("auto modulo {q}"), |options| sum.compute(options));
    }
}

#[test]
fn no_step_of_auto_is_long() {
    let _alone = alone();
    let sum = Sum::new(5000, 1..=u64::MAX);
    asks_often("auto", 2000, |options| sum.compute(options));
    let residue = sum.modulo(1_000_000);
    asks_often("auto modulo Q", 2000, |options| residue.compute(options));
}
