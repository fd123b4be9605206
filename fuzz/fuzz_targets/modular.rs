//! Sums and rows modulo Q against the exact ones, and huge powers against modular exponentiation.

#![no_main]

use arbitrary::Arbitrary;
use powersum::internals::by_every_route;
use powersum::{BigInt, Form, Formula, Options, PowerSum, Sum, rows};
use powersum_fuzz::Number;

#[derive(Arbitrary, Debug)]
enum Input {
    AgainstExact {
        power: u8,
        from: Number,
        to: Number,
        modulus: [Factor; 2],
    },
    HugePower {
        power: Number,
        from: Number,
        length: u8,
        modulus: [(u8, u8); 2],
    },
    Periods {
        power: Number,
        is_multiple: bool,
        from: i16,
        length: u16,
        modulus: u16,
    },
    Row {
        form: u8,
        power: u8,
        modulus: Number,
    },
}

#[derive(Arbitrary, Debug)]
enum Factor {
    NearThePower(u8),
    Power(u8, u8),
    Any(Number),
}

fn smooth(base: u8, exponent: u8) -> BigInt {
    BigInt::from(base.max(1)).pow((exponent % 40).into())
}

/// The prepared sum, in big integers and in each primitive type that holds its numbers.
fn check_prepared(m: u32, from: &BigInt, to: &BigInt, q: &BigInt, expected: &BigInt) {
    macro_rules! in_types {
        ($($T:ty),*) => {$(
            if let [Ok(from), Ok(to), Ok(q)] = [from, to, q].map(|x| <$T>::try_from(x.clone())) {
                let found = PowerSum::modulo(m, &q).unwrap().sum_range(&from, &to).unwrap();
                assert_eq!(BigInt::from(found), *expected);
            }
        )*};
    }
    in_types!(i8, u64, i64, u128, i128);
    let prepared = PowerSum::modulo(m, q).unwrap();
    assert_eq!(prepared.sum_range(from, to).unwrap(), *expected);
}

libfuzzer_sys::fuzz_target!(|input: Input| {
    let options = Options::new();
    let (m, from, to, q, exact): (BigInt, _, _, BigInt, _) = match input {
        Input::AgainstExact {
            power,
            from,
            to,
            modulus,
        } => {
            let factor = |factor: &Factor| match *factor {
                Factor::NearThePower(above) => (u32::from(power) + u32::from(above % 4) + 1).into(),
                Factor::Power(base, exponent) => smooth(base, exponent),
                Factor::Any(ref number) => {
                    BigInt::from(number.value().into_parts().1).max(BigInt::ONE)
                }
            };
            let exact = Sum::new(power, from.value()..=to.value())
                .compute(&options)
                .unwrap();
            (
                power.into(),
                from.value(),
                to.value(),
                modulus.iter().map(factor).product(),
                exact,
            )
        }
        Input::Row {
            form,
            power,
            modulus,
        } => {
            let (form, m, q) = (
                Form::ALL[usize::from(form) % Form::ALL.len()],
                u32::from(power % 40),
                modulus.value(),
            );
            let exact = Formula::new(form, m).unwrap();
            match rows::modulo(form, m, q.clone(), &options) {
                Err(powersum::Error::NoInverse { .. }) => {
                    let mut coefficients = exact.coefficients().iter();
                    assert!(coefficients.any(|c| c.denom().modinv(&q).is_none()));
                }
                Err(powersum::Error::InvalidModulus) => assert!(q < BigInt::ONE),
                Err(error) => assert!(error.is_over_limit(), "{error}"),
                Ok(row) => {
                    assert_eq!(row.len(), exact.coefficients().len());
                    assert!(
                        row.iter()
                            .zip(exact.coefficients())
                            .all(|(x, c)| (x * c.denom() - c.numer()) % &q == BigInt::ZERO)
                    );
                }
            }
            return;
        }
        Input::Periods {
            power,
            is_multiple,
            from,
            length,
            modulus,
        } => {
            let (q, from, length) = (
                BigInt::from(modulus % 5000 + 2),
                BigInt::from(from),
                length % 3000,
            );
            let m = BigInt::from(power.value().into_parts().1)
                * if is_multiple { &q - 1 } else { BigInt::ONE };
            let terms = (0..=length).map(|k| (&from + k).modpow(&m, &q)).sum();
            (m, from.clone(), from + length, q, terms)
        }
        Input::HugePower {
            power,
            from,
            length,
            modulus,
        } => {
            let (m, from) = (power.value().into_parts().1.into(), from.value());
            let q = modulus
                .iter()
                .map(|&(base, exponent)| smooth(base, exponent))
                .product();
            let terms = (0..=length % 32).map(|k| (&from + k).modpow(&m, &q)).sum();
            (m, from.clone(), from + length % 32, q, terms)
        }
    };
    let expected = (exact % &q + &q) % &q;
    if let Ok(m) = u8::try_from(&m) {
        check_prepared(m.into(), &from, &to, &q, &expected);
    }
    let sum = Sum::new(m, from..=to).modulo(q);
    assert_eq!(sum.compute(&options).unwrap(), expected);
    // A slow route is refused, so that each input stays quick.
    let quick = options.max_work(10_000_000);
    for (route, found) in by_every_route(&quick, |options| sum.compute(options)) {
        match found {
            Ok(found) => assert_eq!(found, expected, "{route}"),
            Err(error) => assert!(error.is_over_limit(), "{route}: {error}"),
        }
    }
    if let Err(error) = sum.verify(&expected, &options.max_work(5_000_000)) {
        assert!(error.is_over_limit(), "{error}");
    }
});
