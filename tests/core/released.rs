//! What the core has with no features, as it was released. The size of an estimate may change.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use powersum::{BigInt, Error, Estimate, Options, Ratio, RatioExt, Sum};

type Answer<T> = Result<T, Error>;

#[test]
fn signatures_and_traits() {
    fn plain_data<
        T: Copy + Debug + PartialEq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static,
    >() {
    }
    plain_data::<Estimate>();

    let _: fn(&Estimate) -> f64 = Estimate::operations;
    let _: fn(&Estimate) -> f64 = Estimate::bytes;
    let _: fn(&Ratio<BigInt>) -> f64 = RatioExt::to_f64;
    let _: fn(&Ratio<BigInt>) -> Answer<Ratio<i8>> = RatioExt::to_ratio::<i8>;
    let _: fn(&BigInt, &Options) -> Answer<String> = powersum::to_decimal_with;
    type Exact = Ratio<i128>;
    let _: fn(&[Exact]) -> Answer<Vec<Exact>> = powersum::antidifference;
    let _: fn(u32) -> Answer<Vec<Exact>> = powersum::rows::bernoulli_polynomial;
    let _: u32 = const { powersum::wrapping_power_sum_u32(1u32, 1u32) };
    let _: u64 = const { powersum::wrapping_power_sum_u64(1u32, 1u64) };
    let _: u128 = const { powersum::wrapping_power_sum_u128(1u32, 1u128) };
}

#[test]
fn an_estimate_prices_a_job_or_gives_its_error() {
    let options = Options::new();
    let sum = Sum::new(2000, 1..=1_000_000);
    // The job may be a closure that can be called only once.
    let estimate: Estimate = options
        .estimate(|options| sum.modulo(998_244_353).compute(options))
        .unwrap();
    assert!(estimate.operations() > 0.0);
    assert!(estimate.bytes() >= 0.0);

    let negative = Sum::new(-1, 1..=3);
    assert_eq!(
        options.estimate(|options| negative.compute(options)),
        Err(Error::NegativePower)
    );
}

#[test]
fn a_fraction_converts_to_other_types() {
    let fraction = Ratio::new(BigInt::from(-691), BigInt::from(2730));
    assert_eq!(fraction.to_f64(), -691.0 / 2730.0);
    assert_eq!(fraction.to_ratio::<i16>(), Ok(Ratio::new(-691, 2730)));
    assert_eq!(fraction.to_ratio::<i8>(), Err(Error::Overflow));
    assert_eq!(fraction.to_ratio::<u16>(), Err(Error::NeedsSign));
    assert_eq!(
        fraction.to_ratio::<num::BigInt>().unwrap().to_string(),
        "-691/2730"
    );
}

#[test]
fn decimal_digits() {
    let number = BigInt::from(-7).pow(1001);
    assert_eq!(
        powersum::to_decimal_with(&number, &Options::new()),
        Ok(number.to_string())
    );
}

#[test]
fn a_refusal_says_whether_a_feature_would_help() {
    let refusal = |options: Options| Sum::new(2000, 1..=1_000_000).compute(&options);
    let is_core = !cfg!(feature = "tuned");
    assert!(matches!(
        refusal(Options::new().max_work(9)),
        Err(Error::TooMuchWork { untuned, .. }) if untuned == is_core
    ));
    assert!(matches!(
        refusal(Options::new().max_memory(9)),
        Err(Error::TooMuchMemory { untuned, .. }) if untuned == is_core
    ));
}
