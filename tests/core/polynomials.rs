//! `antidifference` and `rows::bernoulli_polynomial`.

use num::BigRational;
use powersum::{BigInt, Error, Form, Options, Ratio, antidifference, rows};

use crate::common::check;

fn value(p: &[BigRational], x: i64) -> BigRational {
    let x = BigRational::from(num::BigInt::from(x));
    (p.iter().rev()).fold(BigRational::default(), |sum, c| sum * &x + c)
}

#[test]
fn an_antidifference_gives_the_naive_sum() {
    fn property(coefficients: Vec<(i32, u8)>, from: i8, count: u8) -> bool {
        let fraction = |&(a, b): &(i32, u8)| BigRational::new(a.into(), (i32::from(b) + 1).into());
        let p: Vec<_> = coefficients.iter().take(9).map(fraction).collect();
        let f = antidifference(&p).unwrap();
        let range = i64::from(from)..i64::from(from) + i64::from(count % 8);
        let naive: BigRational = range.clone().map(|k| value(&p, k)).sum();
        f.len() == p.len() + 1
            && f[0] == BigRational::default()
            && value(&f, range.end) - value(&f, range.start) == naive
    }
    check(property as fn(_, _, _) -> bool);
}

#[test]
fn a_fixed_width_fails_exactly_when_a_coefficient_does_not_fit() {
    let mut overflows = 0;
    for m in 0..70 {
        let mut p = vec![Ratio::from(0i128); m + 1];
        p[m] = Ratio::new(-3, 7);
        let wide = |c: &Ratio<i128>| BigRational::new((*c.numer()).into(), (*c.denom()).into());
        let narrow = |c: &BigRational| {
            let numerator = c.numer().try_into().map_err(|_| Error::Overflow)?;
            Ok(Ratio::new(numerator, c.denom().try_into().unwrap()))
        };
        let exact = antidifference(&p.iter().map(wide).collect::<Vec<_>>()).unwrap();
        let expected: Result<Vec<_>, Error> = exact.iter().map(narrow).collect();
        overflows += usize::from(expected.is_err());
        assert_eq!(antidifference(&p), expected, "{m}");
    }
    assert!(overflows > 0);
}

#[test]
fn a_bad_polynomial_is_an_error() {
    let linear = [Ratio::from(0u32), Ratio::from(1)];
    assert_eq!(antidifference(&linear), Err(Error::NeedsSign));
    let no_fraction = antidifference(&[Ratio::new_raw(1, 0)]);
    assert!(matches!(no_fraction, Err(Error::Parse { .. })));
    let long = antidifference(&vec![Ratio::from(BigInt::ONE); 200_000]);
    assert!(long.unwrap_err().is_over_limit());
}

#[test]
fn a_bernoulli_polynomial_has_a_power_for_its_difference() {
    for m in 0..30 {
        let b = rows::bernoulli_polynomial::<num::BigInt>(m).unwrap();
        assert_eq!(b.len() as u32, m + 1);
        assert_eq!(Some(&b[0]), rows::bernoulli(m).unwrap().last());
        let difference = num::BigInt::from(3).pow(m) * m / 3u8;
        assert_eq!(value(&b, 4) - value(&b, 3), difference.into());
    }
    assert_eq!(rows::bernoulli_polynomial::<i64>(60), Err(Error::Overflow));
}

#[test]
fn coefficients_with_no_residue_point_to_the_stirling_form() {
    let row = |form| rows::modulo(form, 3, 1u128 << 64, &Options::new());
    let error = row(Form::Expanded).unwrap_err();
    assert!(matches!(
        error,
        Error::NoInverse {
            in_power_sum: true,
            ..
        }
    ));
    assert!(error.to_string().contains("stirling"));
    assert_eq!(row(Form::Stirling).unwrap().len(), 4);
}
