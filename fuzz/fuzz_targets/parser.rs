//! The number parser: a known value in any spelling, and any text at all.

#![no_main]

use arbitrary::Arbitrary;
use powersum::{BigInt, Error, Options, parse_integer, to_decimal};
use powersum_fuzz::Number;

#[derive(Arbitrary, Debug)]
enum Input<'a> {
    Text(&'a str),
    Spelled(Expression),
}

#[derive(Arbitrary, Debug)]
enum Expression {
    Grouped {
        value: Number,
        separator: u8,
    },
    Hex(Number),
    Scientific {
        mantissa: u64,
        point: u8,
        extra_zeros: u8,
    },
    Difference(Box<[Expression; 2]>),
    Product(Box<[Expression; 2]>),
    Binomial {
        top: Number,
        bottom: i8,
        in_full: bool,
    },
    Power {
        base: Number,
        exponent: u8,
        stars: bool,
    },
}

impl Expression {
    /// Its text and its value.
    fn spell(&self) -> (String, BigInt) {
        match self {
            Self::Grouped { value, separator } => {
                let separator =
                    ["", "_", ",", " ", "\u{a0}", "\u{202f}", "'"][usize::from(separator % 7)];
                let digits = value.value().magnitude().to_string();
                let groups: Vec<_> = digits
                    .as_bytes()
                    .rchunks(3)
                    .rev()
                    .map(String::from_utf8_lossy)
                    .collect();
                let sign = if value.value() < BigInt::ZERO {
                    "−"
                } else {
                    "+"
                };
                (format!("{sign}{}", groups.join(separator)), value.value())
            }
            Self::Hex(value) => (format!("{:#x}", value.value()), value.value()),
            &Self::Scientific {
                mantissa,
                point,
                extra_zeros,
            } => {
                let digits = mantissa.to_string();
                let (whole, fraction) = digits.split_at(usize::from(point) % digits.len());
                let text = format!(
                    "{whole}.{fraction}E+{:02}",
                    fraction.len() + usize::from(extra_zeros)
                );
                (text, BigInt::from(10).pow(extra_zeros.into()) * mantissa)
            }
            Self::Difference(pair) | Self::Product(pair) => {
                let [(a, x), (b, y)] = pair.each_ref().map(Self::spell);
                if matches!(self, Self::Product(_)) {
                    (format!("{a}*{b}"), x * y)
                } else {
                    (format!("({a} - {b})"), x - y)
                }
            }
            &Self::Binomial {
                ref top,
                bottom,
                in_full,
            } => {
                let name = if in_full { "binomial" } else { "C" };
                let top = top.value();
                let first = BigInt::from(u8::from(bottom >= 0));
                let value = (0..bottom).fold(first, |value, i| value * (&top - i) / (i + 1));
                (format!("{name}({top},{bottom})"), value)
            }
            &Self::Power {
                ref base,
                exponent,
                stars,
            } => (
                format!(
                    "({}){}{exponent}",
                    base.value(),
                    if stars { "**" } else { "^" }
                ),
                base.value().pow(exponent.into()),
            ),
        }
    }
}

libfuzzer_sys::fuzz_target!(|input: Input| {
    let options = Options::new().max_bits(100_000).max_work(100_000_000);
    match input {
        Input::Text(text) => match parse_integer(text, &options) {
            Ok(value) => {
                assert!(
                    text.parse::<BigInt>()
                        .ok()
                        .is_none_or(|plain| plain == value)
                );
                assert_eq!(to_decimal(&value), value.to_string());
                assert_eq!(
                    parse_integer(&value.to_string(), &options.no_limit()),
                    Ok(value)
                );
            }
            Err(error) => {
                assert!(
                    matches!(error, Error::Parse { .. } | Error::OutOfReach { .. })
                        || error.is_over_limit()
                );
                assert_eq!(error.to_string().lines().count(), 1);
            }
        },
        Input::Spelled(expression) => {
            let (text, value) = expression.spell();
            match parse_integer(&text, &options) {
                Ok(read) => assert_eq!(read, value, "{text}"),
                Err(error) => assert!(
                    error.is_over_limit() || error.to_string().contains("deep"),
                    "{text}: {error}"
                ),
            }
        }
    }
});
