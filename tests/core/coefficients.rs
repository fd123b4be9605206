//! Rows and formulas modulo Q.

use num_integer::Integer;
use powersum::{BigInt, Error, Form, Formula, Ratio, rows};

use crate::OPTIONS;
use crate::common::number;

#[test]
fn rows_and_formulas_modulo_q_are_the_exact_ones_reduced() {
    for (&form, m) in Form::ALL
        .iter()
        .flat_map(|form| (0..14).chain([64, 129]).map(move |m| (form, m)))
    {
        let exact = Formula::new(form, m).unwrap();
        for q in [
            "1",
            "2",
            "3",
            "5",
            "13",
            "131",
            "131*137",
            "10^9",
            "998244353",
            "2^64-59",
            "2^255-19",
        ]
        .map(number)
        {
            let residue = |c: &Ratio<BigInt>| {
                c.denom()
                    .modinv(&q)
                    .map(|inverse| (c.numer() * inverse).mod_floor(&q))
            };
            match (
                rows::modulo(form, m, q.clone(), &OPTIONS),
                exact.coefficients().iter().map(residue).collect(),
            ) {
                (Err(Error::NoInverse { denominator, .. }), None) => {
                    assert!(denominator.gcd(&q) > BigInt::ONE)
                }
                (found, expected) => assert_eq!(Some(found.unwrap()), expected, "{form} {m} {q}"),
            }
        }
    }
}
