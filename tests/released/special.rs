//! Single Bernoulli, Stirling and Eulerian numbers.

use std::fmt::Debug;

use powersum::{BigInt, Error, Options, Ratio, SpecialNumber};

use crate::Answer;

fn text(number: SpecialNumber) -> Answer<String> {
    Ok(number.compute(&Options::new())?.to_string())
}

#[test]
fn signatures_and_values() {
    fn traits<T: Clone + Debug + Eq + Send + Sync>() {}
    traits::<SpecialNumber>();
    let _: fn(BigInt) -> SpecialNumber = SpecialNumber::bernoulli;
    let _: fn(u32, BigInt) -> Result<Vec<BigInt>, Error> = powersum::power_sums;
    let _: fn(u32, BigInt, BigInt) -> Result<Vec<BigInt>, Error> = powersum::power_sums_mod;
    let _: fn(&powersum::Sum, &Options) -> Result<Vec<BigInt>, Error> = powersum::Sum::all_powers;
    let _: fn(&powersum::Term) -> Option<u32> = powersum::Term::degree_bound;
    let _: fn(BigInt, Ratio<BigInt>) -> SpecialNumber = SpecialNumber::bernoulli_at;
    let _: fn(u64, i8) -> SpecialNumber = SpecialNumber::stirling;
    let _: fn(i8, BigInt) -> SpecialNumber = SpecialNumber::eulerian;
    let _: fn(SpecialNumber, u64) -> SpecialNumber = SpecialNumber::modulo;
    let _: fn(&SpecialNumber, &Options) -> Answer<Ratio<BigInt>> = SpecialNumber::compute;

    assert_eq!(text(SpecialNumber::bernoulli(1)).unwrap(), "-1/2");
    assert_eq!(text(SpecialNumber::bernoulli(4).modulo(7)).unwrap(), "3");
    assert_eq!(text(SpecialNumber::stirling(5, 2)).unwrap(), "15");
    assert_eq!(text(SpecialNumber::stirling(5, -2)).unwrap(), "0");
    assert_eq!(text(SpecialNumber::eulerian(5, 2)).unwrap(), "66");
    assert_eq!(text(SpecialNumber::eulerian(0, 0)).unwrap(), "1");
    assert_eq!(
        text(SpecialNumber::bernoulli(-2)),
        Err(Error::NegativeIndex)
    );
    assert_eq!(
        SpecialNumber::stirling(5, 2),
        SpecialNumber::stirling(5u8, 2u64)
    );
    assert_ne!(SpecialNumber::stirling(5, 2), SpecialNumber::eulerian(5, 2));
}

#[test]
fn a_polynomial_of_any_degree_is_a_term() {
    let p: Vec<Ratio<BigInt>> = (0..200)
        .map(|j| Ratio::new((j - 7).into(), (j % 5 + 1).into()))
        .collect();
    // F(2) = p(0) + p(1).
    let doubled = |sum: Ratio<BigInt>, c: &Ratio<BigInt>| {
        let numerator = sum.numer() * 2 * c.denom() + c.numer() * sum.denom();
        Ratio::new(numerator, sum.denom() * c.denom())
    };
    let f = powersum::antidifference(&p).unwrap();
    let expected = f.iter().rev().fold(Ratio::from(BigInt::ZERO), doubled);
    let sum = powersum::Term::polynomial(&p).sum(0..2);
    assert_eq!(sum.compute(&Options::new()), Ok(expected));
}

#[test]
fn the_digits_of_a_number_are_those_of_its_exact_value() {
    let options = Options::new();
    // The sum takes over from the exact number among these.
    let bernoulli = [0, 1, 2, 7, 100, 1000, 3002, 6000, 20_002].map(SpecialNumber::bernoulli);
    for number in bernoulli
        .into_iter()
        .chain([SpecialNumber::stirling(50, 20)])
    {
        let exact = number.compute(&options).unwrap();
        for digits in [1, 40] {
            let expected = powersum::Decimal::nearest(&exact, digits, &options);
            assert_eq!(number.digits(digits, &options), expected);
        }
    }
    let residue = SpecialNumber::bernoulli(4).modulo(7).digits(5, &options);
    assert!(matches!(residue, Err(Error::InvalidRequest { .. })));
}
