//! `Method::Auto` against the naive sum, on both sides of where its route changes.

use num_integer::Integer;
use powersum::{BigInt, Method, Options, PowerSum, Sum, power_sum, power_sum_mod};

use crate::OPTIONS;
use crate::common::{Awkward, Long, UpTo, check, known_values, naive, number};

#[test]
fn a_range_is_the_naive_sum_prepared_or_not() {
    fn property(UpTo(m): UpTo<300>, from: i16, UpTo(length): UpTo<700>) {
        let from = BigInt::from(from % 900);
        let to: BigInt = &from + length - 1;
        let expected = Ok(naive(m, from.clone(), to.clone()));
        assert_eq!(
            Sum::new(m, from.clone()..=to.clone()).compute(&OPTIONS),
            expected
        );
        for options in [OPTIONS, Options::new().max_work(1)] {
            let prepared = PowerSum::new_with(Method::Auto, m, &options).unwrap();
            assert_eq!(prepared.sum_range(&from, &to), expected);
        }
    }
    check(property as fn(_, _, _));
}

#[test]
fn a_residue_is_that_of_the_naive_sum() {
    fn property(Awkward(m, q): Awkward, from: i16, length: UpTo<900>, periods: Long<200>) {
        let from = BigInt::from(from);
        let to: BigInt = &from + length.0 - 1;
        let expected = Ok(naive(m, from.clone(), to.clone()).mod_floor(&q));
        let residue = |to| {
            Sum::new(m, from.clone()..=to)
                .modulo(q.clone())
                .compute(&OPTIONS)
        };
        assert_eq!(residue(to.clone()), expected);
        // Any Q² terms in a row are Q equal periods, which add up to 0.
        assert_eq!(residue(to + periods.0 * &q * &q), expected);
    }
    check(property as fn(_, _, _, _));
}

#[test]
fn known_residues_of_moderate_powers_come_out() {
    let mut rows = known_values();
    rows.retain(|row| row.modulus.is_some() && row.power <= 1000);
    assert!(rows.len() > 3);
    for row in rows {
        let sum = Sum::new(row.power, row.from..=row.to).modulo(row.modulus.unwrap());
        assert_eq!(sum.compute(&OPTIONS), Ok(row.expected), "{sum:?}");
    }
}

#[test]
fn few_terms_take_a_huge_power() {
    assert_eq!(power_sum(200_000, 3), Ok(naive(200_000, 1, 3)));
    let far = number("10^30");
    let sum = Sum::new(3001, -&far - 2..=far.clone());
    assert_eq!(sum.compute(&OPTIONS), Ok(-naive(3001, &far + 1, &far + 2)));

    let q = number("10^40+1");
    for m in ["2^32-1", "2^32", "10^100"].map(number) {
        let total: BigInt = (1..=50).map(|k| BigInt::from(k).modpow(&m, &q)).sum();
        assert_eq!(power_sum_mod(m, 50, q.clone()), Ok(total % &q));
    }
}
