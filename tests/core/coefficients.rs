//! Rows and formulas modulo Q.

use super::*;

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
