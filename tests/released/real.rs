//! Real terms.

use powersum::{BigInt, Error, Options, Result, Term};

const OPTIONS: Options = Options::new();

#[test]
fn a_real_term_has_digits() -> Result<()> {
    let k = Term::index();
    let term = k.sqrt() * k.ln() / (-&k).exp() + Term::pi();
    assert_eq!(term, "sqrt(k)*log(k)/exp(-k) + pi".parse()?);

    let roots = k.sqrt().sum(1..=100);
    assert_eq!(roots.digits(10, &OPTIONS)?.to_string(), "671.4629471");
    assert_eq!(roots.compute(&OPTIONS), Err(Error::NeedsDigits));
    assert!(Error::NeedsDigits.needs_digits());
    Ok(())
}

#[test]
fn a_term_may_be_too_near_to_a_pole() -> Result<()> {
    let sum = "1/(sqrt(2)^2 - k)".parse::<Term>()?.sum(1..=3);
    let Err(Error::Indeterminate { index, .. }) = sum.digits(5, &OPTIONS) else {
        panic!("{sum:?}")
    };
    assert_eq!(index, BigInt::from(2));
    Ok(())
}

#[test]
fn a_double_is_its_exact_value() -> Result<()> {
    for (x, expected) in [(0.0, "0"), (-0.375, "-3/8"), (12.0, "12")] {
        let sum = Term::try_from(x)?.sum(1..=1);
        assert_eq!(sum.compute(&OPTIONS)?.to_string(), expected);
    }
    assert!(matches!(
        Term::try_from(f64::NAN),
        Err(Error::InvalidRequest { .. })
    ));
    Ok(())
}

#[test]
fn a_real_power_takes_any_integer_for_n() {
    let _: fn(f64, BigInt) -> Result<f64> = powersum::real_power_sum;
    assert_eq!(powersum::real_power_sum(2.0, 10u64), Ok(385.0));
}
