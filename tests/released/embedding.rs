//! The calls for a program that embeds the library.

use powersum::{BigInt, ClosedForm, Decimal, Integer, Options, PowerSum, Ratio, Result, Sum, Term};

const OPTIONS: Options = Options::new();

fn generic_signatures<T: Integer>() {
    let _: fn(u32, &T) -> Result<PowerSum<T>> = PowerSum::modulo;
    let _: fn(u32, &T, &Options) -> Result<PowerSum<T>> = PowerSum::modulo_with;
}

#[test]
fn a_sum_is_prepared_modulo_a_number() -> Result<()> {
    generic_signatures::<u8>();
    let fifth = PowerSum::<u64>::modulo(5, &1_000_000_007)?;
    assert_eq!(fifth.sum(&10)?, 220_825);

    let squares = PowerSum::modulo(2, &num::BigInt::from(101))?;
    assert_eq!(squares.sum(&10.into())?, 82.into());
    assert_eq!(squares.formula()?.to_string(), "34*n^3 + 51*n^2 + 17*n");
    let residues = [0, 17, 51, 34].map(|c| num::BigRational::from_integer(c.into()));
    assert_eq!(squares.coefficients()?, residues);
    Ok(())
}

#[test]
fn a_range_may_be_half_open() -> Result<()> {
    assert_eq!(Sum::new(2, 0..11).compute(&OPTIONS)?, 385.into());
    assert_eq!(Sum::new(2, 0..0u8).compute(&OPTIONS)?, BigInt::ZERO);
    let k = Term::index();
    assert_eq!(k.sum(1..3).compute(&OPTIONS)?.to_string(), "3");
    for (from, to, expected) in [(10, 0, "55"), (5, 5, "0"), (0, 3, "0")] {
        let downwards = k.sum(from..to).step(-1);
        assert_eq!(downwards.compute(&OPTIONS)?.to_string(), expected);
    }
    Ok(())
}

#[test]
fn fractions_go_in_and_doubles_come_out() -> Result<()> {
    let _: fn(&Decimal) -> f64 = Decimal::to_f64;
    let _: fn(&ClosedForm, i32, &Options) -> Result<Ratio<BigInt>> = ClosedForm::at_with;

    let half = Term::from(num::BigRational::new(1.into(), 2.into()));
    assert_eq!(half, Term::from(Ratio::new(1, 2)));
    let halves = half.pow(Term::index());
    assert_eq!(halves.closed_form(1, &OPTIONS)?.at(3)?.to_string(), "7/8");
    assert_eq!(halves.sum(1..4).digits(20, &OPTIONS)?.to_f64(), 0.875);
    Ok(())
}
