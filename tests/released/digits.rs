//! Infinite sums and decimal digits.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;

use powersum::{BigInt, Decimal, Error, InfiniteSum, Options, Ratio, Term, TermSum, Verification};

use crate::Answer;

#[test]
fn signatures_and_traits() {
    fn plain_data<
        T: Clone + Debug + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static,
    >() {
    }
    fn text<T: Display + FromStr<Err = Error> + Hash>() {}
    plain_data::<Decimal>();
    plain_data::<InfiniteSum>();
    text::<Decimal>();

    let _: fn(&Ratio<BigInt>, u64, &Options) -> Answer<Decimal> = Decimal::nearest;
    let _: fn(&TermSum, u64, &Options) -> Answer<Decimal> = TermSum::digits;
    let _: fn(&TermSum, u64, &Decimal, &Options) -> Answer<Verification> = TermSum::verify_digits;

    let _: fn(&Term, i8) -> InfiniteSum = Term::infinite_sum;
    let _: fn(&Term, BigInt) -> InfiniteSum = Term::infinite_sum;
    let _: fn(InfiniteSum, i8) -> InfiniteSum = InfiniteSum::step;
    let _: fn(InfiniteSum, BigInt) -> InfiniteSum = InfiniteSum::step;
    let _: fn(InfiniteSum, u8) -> InfiniteSum = InfiniteSum::modulo;
    let _: fn(InfiniteSum, BigInt) -> InfiniteSum = InfiniteSum::modulo;
    let _: fn(&InfiniteSum, &Options) -> Answer<Ratio<BigInt>> = InfiniteSum::compute;
    let _: fn(&InfiniteSum, u64, &Options) -> Answer<Decimal> = InfiniteSum::digits;
    let _: fn(&InfiniteSum, &Ratio<BigInt>, &Options) -> Answer<Verification> = InfiniteSum::verify;
    let _: fn(&InfiniteSum, u64, &Decimal, &Options) -> Answer<Verification> =
        InfiniteSum::verify_digits;
}

#[test]
fn a_decimal_reads_back_from_its_text() -> Result<(), Error> {
    for (numerator, denominator, digits, text) in [
        (0, 1, 3, "0"),
        (1, 8, 2, "0.12"),
        (-3, 8, 2, "-0.38"),
        (385, 1, 3, "385"),
        (385, 1, 2, "3.8e2"),
        (1, 1_000_000, 2, "1.0e-6"),
    ] {
        let value = Ratio::new(BigInt::from(numerator), BigInt::from(denominator));
        let decimal = Decimal::nearest(&value, digits, &Options::new())?;
        assert_eq!(decimal.to_string(), text);
        assert_eq!(text.parse(), Ok(decimal));
    }
    assert!(matches!("x".parse::<Decimal>(), Err(Error::Parse { .. })));
    Ok(())
}

#[test]
fn an_infinite_sum_has_a_limit_a_residue_and_digits() -> Result<(), Error> {
    let options = Options::new();
    let sum: InfiniteSum = "k/3^k".parse::<Term>()?.infinite_sum(1).step(1);
    let limit: Ratio<BigInt> = sum.compute(&options)?;
    assert_eq!(limit.to_string(), "3/4");
    assert_eq!(sum.clone().modulo(101).compute(&options)?.to_string(), "26");
    let digits: Decimal = sum.digits(3, &options)?;
    assert_eq!(digits, Decimal::nearest(&limit, 3, &options)?);
    assert_eq!(digits.to_string(), "0.750");
    let check: Verification = sum.verify(&limit, &options)?;
    assert_eq!(check, sum.verify_digits(3, &"0.750".parse()?, &options)?);
    Ok(())
}

#[test]
fn a_finite_sum_has_digits() -> Result<(), Error> {
    let options = Options::new();
    let sum = Term::index().pow(1000).sum(1..=1_000_000);
    assert_eq!(sum.digits(6, &options)?.to_string(), "9.99501e6002");
    assert_eq!(
        sum.verify_digits(6, &"9.99502e6002".parse()?, &options),
        Err(Error::Mismatch)
    );
    Ok(())
}

#[test]
fn each_failure_has_its_variant() -> Result<(), Error> {
    let options = Options::new();
    let sum = |text: &str| text.parse::<Term>().map(|term| term.infinite_sum(1));
    let error = |text: &str| {
        sum(text)
            .and_then(|sum| sum.digits(5, &options))
            .unwrap_err()
    };
    assert!(matches!(error("1/k"), Error::Diverges { .. }));
    assert!(matches!(
        error("k*k!/(k+100)!*k^98-1/k"),
        Error::Undecided { .. }
    ));
    let _: Error = Error::NoLimitFound;
    assert!(matches!(error("k*(n-k)"), Error::InvalidRequest { .. }));
    assert!(matches!(
        error("1/(2k-1)^2-3/(2k)^2"),
        Error::Unsettled {
            is_near_zero: true,
            ..
        }
    ));
    let basel = sum("1/k^2")?;
    assert_eq!(basel.compute(&options), Err(Error::NeedsDigits));
    assert_eq!(basel.digits(0, &options), Err(Error::ZeroDigits));
    let tiny = Ratio::new_raw(BigInt::from(1), BigInt::from(10).pow(5000));
    assert_eq!(
        sum("1/2^k-2/3^k")?.verify(&tiny, &options),
        Err(Error::Unverifiable)
    );
    Ok(())
}
