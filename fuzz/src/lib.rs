//! What the fuzz targets share.

#![forbid(unsafe_code)]

use arbitrary::Arbitrary;
use powersum::BigInt;

/// The sum by its definition, with none of the library's code.
pub fn naive(m: u32, from: &BigInt, to: &BigInt) -> BigInt {
    let (mut k, mut total) = (from.clone(), BigInt::ZERO);
    while &k <= to {
        total += k.pow(m);
        k += 1;
    }
    total
}

/// An integer of up to 256 bits, shaped so that edges are easy to reach.
#[derive(Arbitrary, Debug)]
pub enum Number {
    Small(i8),
    Medium(i16),
    NextToPowerOfTwo { exponent: u8, offset: i8 },
    Long(i128),
}

impl Number {
    pub fn value(&self) -> BigInt {
        match *self {
            Self::Small(x) => x.into(),
            Self::Medium(x) => x.into(),
            Self::NextToPowerOfTwo { exponent, offset } => (BigInt::ONE << exponent) + offset,
            Self::Long(x) => x.into(),
        }
    }
}
