//! The library as it was released. Whatever is added, this file must compile and pass as it is.
//! So must those beside it.

mod binomials;
mod digits;
mod embedding;
mod errors;
mod floors;
mod formulas;
mod real;
mod special;
mod terms;

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::RangeInclusive;
use std::str::FromStr;

use powersum::num_bigint::BigInt;
use powersum::{
    Error, Form, Formula, Integer, Method, Options, PowerSum, Ratio, Sum, Verification, rows,
};

type Answer<T> = Result<T, Error>;

fn generic_signatures<T: Integer>() {
    let _: fn(Method, u32) -> Answer<PowerSum<T>> = PowerSum::new;
    let _: fn(Method, u32, &Options) -> Answer<PowerSum<T>> = PowerSum::new_with;
    let _: fn(&PowerSum<T>, &T) -> Answer<T> = PowerSum::sum;
    let _: fn(&PowerSum<T>, &T, &T) -> Answer<T> = PowerSum::sum_range;
    let _: fn(&PowerSum<T>, &T, &T, &Options) -> Answer<T> = PowerSum::sum_range_with;
    let _: fn(&PowerSum<T>) -> Answer<Formula> = PowerSum::formula;
    let _: fn(&PowerSum<T>) -> Answer<Vec<Ratio<T>>> = PowerSum::coefficients;
    let _: fn(u32) -> Answer<Vec<Ratio<T>>> = rows::bernoulli;
    type Row<T> = fn(u32) -> Answer<Vec<T>>;
    let _: [Row<T>; 3] = [rows::stirling, rows::eulerian, rows::central_factorial];
}

#[test]
fn signatures_and_traits() {
    fn name<
        T: Copy + Debug + Default + Display + Eq + Hash + FromStr<Err = Error> + Send + Sync,
    >() {
    }
    fn value<T: Clone + Debug + Eq + Send + Sync + Unpin + std::panic::RefUnwindSafe>() {}
    fn shared<T: Clone + Debug + Send + Sync>() {}
    fn error<T: std::error::Error + Clone + PartialEq + Send + Sync + 'static>() {}
    fn options<T: Copy + Debug + Default + Send + Sync>() {}
    fn shown<T: Display>() {}
    fn any_primitive<T: num_traits::PrimInt>(n: T) -> Option<T> {
        powersum::checked_power_sum(2u32, n)
    }
    let _ = (
        name::<Method>,
        name::<Form>,
        value::<(Sum, Formula, Verification)>,
        shared::<PowerSum>,
        error::<Error>,
    );
    let _ = (
        options::<Options>,
        shown::<Formula>,
        shown::<Verification>,
        generic_signatures::<num::BigUint>,
    );

    let _: fn(u32, u8) -> Answer<powersum::BigInt> = powersum::power_sum;
    let _: fn(i8, u64, BigInt) -> Answer<BigInt> = powersum::power_sum_mod;
    let _: fn(&str, &Options) -> Answer<BigInt> = powersum::parse_integer;
    let _: fn(&BigInt) -> String = powersum::to_decimal;
    let _: fn(i8, RangeInclusive<u64>) -> Sum = Sum::new;
    let _: fn(Sum, Method) -> Sum = Sum::method;
    let _: fn(Sum, u8) -> Sum = Sum::modulo;
    let _: fn(&Sum, &Options) -> Answer<BigInt> = Sum::compute;
    let _: fn(&Sum, &BigInt, &Options) -> Answer<Verification> = Sum::verify;
    let _: fn(Form, u32) -> Answer<Formula> = Formula::new;
    let _: fn(Form, u32, &Options) -> Answer<Formula> = Formula::new_with;
    let _: fn(&Formula) -> &[Ratio<BigInt>] = Formula::coefficients;
    let _: fn(&Formula) -> String = Formula::to_latex;
    let _: fn(&Error) -> bool = Error::is_over_limit;
    const OPTIONS: Options = Options::new()
        .threads(1usize)
        .no_limit()
        .max_bits(9u64)
        .max_memory(9999u64)
        .max_work(9u64);
    const WATCHED: Options = OPTIONS.on_progress(&|_: f64| ()).cancel_when(&|| true);
    assert_eq!(Sum::new(2, 1..=3).compute(&WATCHED), Err(Error::Cancelled));
    assert_eq!(
        (any_primitive(3u8), Options::DEFAULT_MAX_BITS),
        (Some(14), 1u64 << 30)
    );
}

#[test]
fn names_and_their_order() {
    use Method::*;
    const NAMES: [&str; 2] = [Auto.name(), Form::Expanded.name()];
    let methods = [
        Auto,
        Naive,
        Faulhaber,
        Triangular,
        Bernoulli,
        Stirling,
        StirlingRising,
        Eulerian,
        CentralFactorial,
    ];
    let methods = [&methods[..], &[Matrix, Halving, Lagrange]].concat();
    let forms = [
        Form::Expanded,
        Form::Factored,
        Form::Faulhaber,
        Form::Triangular,
        Form::Bernoulli,
        Form::Stirling,
    ];
    let forms = [
        &forms[..],
        &[Form::StirlingRising, Form::Eulerian, Form::CentralFactorial],
    ]
    .concat();
    assert!(Method::ALL.starts_with(&methods) && Form::ALL.starts_with(&forms));
    assert!(
        methods.iter().map(|&x| x as usize).eq(0..12) && forms.iter().map(|&x| x as usize).eq(0..9)
    );
    let shared =
        "faulhaber triangular bernoulli stirling stirling-rising eulerian central-factorial";
    let methods: Vec<&str> = methods.into_iter().map(Method::name).collect();
    assert_eq!(
        methods.join(" "),
        format!("auto naive {shared} matrix halving lagrange")
    );
    assert_eq!(
        forms
            .into_iter()
            .map(Form::name)
            .collect::<Vec<_>>()
            .join(" "),
        format!("expanded factored {shared}")
    );
    assert_eq!(NAMES, [Method::default().name(), Form::default().name()]);
}

#[test]
fn errors_and_their_fields() {
    let (options, sum) = (Options::new(), Sum::new(2000, 1..=1_000_000));
    let error = |sum: Sum, options: Options| sum.compute(&options).unwrap_err();
    assert_eq!(error(Sum::new(-1, 1..=3), options), Error::NegativePower);
    assert_eq!(
        error(Sum::new(1u64 << 32, 1..=3), options),
        Error::PowerTooHigh
    );
    assert_eq!(error(sum.clone().modulo(0), options), Error::InvalidModulus);
    assert_eq!(
        error(sum.clone().modulo(7).method(Method::Matrix), options),
        Error::ModulusUnsupported
    );
    assert!(matches!(
        error(sum.clone(), options.max_bits(9)),
        Error::TooLarge {
            bits: 9f64..,
            limit: 9u64,
            ..
        }
    ));
    assert!(matches!(
        error(sum.clone(), options.max_memory(9)),
        Error::TooMuchMemory {
            bytes: 9f64..,
            limit: 9u64,
            ..
        }
    ));
    // A refusal comes before the first question.
    let brief = options.max_work(9).cancel_when(&|| true);
    assert!(matches!(
        error(sum.clone(), brief),
        Error::TooMuchWork {
            operations: 9f64..,
            limit: 9u64,
            ..
        }
    ));
    assert!(matches!(
        powersum::parse_integer("9^9^99", &options),
        Err(Error::OutOfReach { bits: 9f64.., .. })
    ));
    assert!(
        matches!(powersum::parse_integer("?", &options), Err(Error::Parse { reason, .. }) if reason != String::new())
    );
    assert_eq!(sum.verify(&BigInt::ZERO, &options), Err(Error::Mismatch));
    assert_eq!(
        (rows::stirling::<u8>(7), rows::bernoulli::<u8>(1)),
        (Err(Error::Overflow), Err(Error::NeedsSign))
    );
    let _ = |error: Error| {
        if let Error::Internal { check, .. } = error {
            check
        } else {
            ""
        }
    };
}

#[test]
fn features() {
    for feature in [
        "default = [\"cli\"]",
        "\nstd = [",
        "\ntuned = [",
        "\nterms = [",
        "\nsimd = [",
        "\nparallel = [",
        "\ncli = [",
    ] {
        assert!(
            include_str!("../../Cargo.toml").contains(feature),
            "{feature}"
        );
    }
}
