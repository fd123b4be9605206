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
