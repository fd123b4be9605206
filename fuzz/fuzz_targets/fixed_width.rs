//! Fixed-width types against `BigInt`: the right answer, or an error that the type explains.
//! The Bernoulli polynomials and their antidifferences are among them.

#![no_main]

use arbitrary::Arbitrary;
use powersum::{BigInt, Error, Integer, Method, Options, PowerSum, Ratio, RatioExt, Sum};
use powersum::{antidifference, rows};
use powersum_fuzz::Number;

#[derive(Arbitrary, Debug)]
struct Input {
    method: u8,
    power: u8,
    from: Number,
    to: Number,
}

fn check<T: Integer + TryFrom<BigInt> + Into<BigInt>>(
    method: Method,
    m: u32,
    from: &BigInt,
    to: &BigInt,
    expected: &BigInt,
) {
    let (Ok(from), Ok(to)) = (T::try_from(from.clone()), T::try_from(to.clone())) else {
        return;
    };
    let brief = Options::new().max_work(2_000_000);
    match PowerSum::<T>::new(method, m).and_then(|p| p.sum_range_with(&from, &to, &brief)) {
        Ok(sum) => assert_eq!(&sum.into(), expected),
        Err(Error::Overflow) => {
            assert!(method != Method::Auto || T::try_from(expected.clone()).is_err())
        }
        Err(Error::NeedsSign) => assert!(method != Method::Auto && T::from_i8(-1).is_none()),
        Err(error) => assert!(matches!(error, Error::TooMuchWork { .. }), "{error}"),
    }
}

/// The antidifference of `(m+1)·scale·k^m` is `scale·B_(m+1)`, but for its constant.
fn check_polynomials(m: u32, scale: &BigInt) {
    let mut p = vec![Ratio::from(BigInt::ZERO); m as usize];
    p.push(Ratio::from(scale * (m + 1)));
    let f = antidifference(&p).unwrap();
    let b = rows::bernoulli_polynomial::<BigInt>(m + 1).unwrap();
    for (f, b) in f.iter().zip(&b).skip(1) {
        assert_eq!(f.numer() * b.denom(), scale * b.numer() * f.denom());
    }

    let narrow = |p: &[Ratio<BigInt>]| -> Result<Vec<Ratio<i128>>, Error> {
        p.iter().map(RatioExt::to_ratio).collect()
    };
    assert_eq!(rows::bernoulli_polynomial(m + 1), narrow(&b));
    if let Ok(p) = narrow(&p) {
        assert_eq!(antidifference(&p), narrow(&f));
    }
}

libfuzzer_sys::fuzz_target!(|input: Input| {
    let method = Method::ALL[usize::from(input.method) % Method::ALL.len()];
    let (m, from, to) = (
        u32::from(input.power % 48),
        input.from.value(),
        input.to.value(),
    );
    let expected = Sum::new(m, from.clone()..=to.clone())
        .compute(&Options::new())
        .unwrap();
    check_polynomials(m, &from);
    for check in [
        check::<u8>,
        check::<i16>,
        check::<i32>,
        check::<u64>,
        check::<i64>,
        check::<u128>,
        check::<i128>,
    ] {
        check(method, m, &from, &to, &expected);
    }
});
