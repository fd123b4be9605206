//! The library's two types of sum, behind one set of calls.

use powersum::{
    BigInt, Decimal, Error, InfiniteSum, Options, Ratio, TermSum, Verification, parse_integer,
};

pub enum AnySum {
    Finite(TermSum),
    Infinite(InfiniteSum),
}

impl AnySum {
    pub fn modulo(self, q: BigInt) -> Self {
        match self {
            Self::Finite(sum) => Self::Finite(sum.modulo(q)),
            Self::Infinite(sum) => Self::Infinite(sum.modulo(q)),
        }
    }

    pub fn compute(&self, options: &Options) -> Result<Ratio<BigInt>, Error> {
        match self {
            Self::Finite(sum) => sum.compute(options),
            Self::Infinite(sum) => sum.compute(options),
        }
    }

    pub fn digits(&self, digits: u64, options: &Options) -> Result<Decimal, Error> {
        match self {
            Self::Finite(sum) => sum.digits(digits, options),
            Self::Infinite(sum) => sum.digits(digits, options),
        }
    }

    /// Gives the refusal, if any, of the sum to so many digits, or else of the exact sum. It
    /// computes neither.
    pub fn admit(&self, digits: Option<u64>, options: &Options) -> Result<(), Error> {
        match digits {
            Some(digits) => options.estimate(|options| self.digits(digits, options))?,
            None => options.estimate(|options| self.compute(options))?,
        };
        Ok(())
    }

    /// The same for the check of that sum, whose cost does not depend on the value.
    pub fn admit_check(&self, digits: Option<u64>, options: &Options) -> Result<(), Error> {
        match digits {
            Some(digits) => options.estimate(|options| self.verify_digits(digits, "0", options))?,
            None => options.estimate(|options| self.verify(&BigInt::ZERO.into(), options))?,
        };
        Ok(())
    }

    /// Checks the sum as it was printed, to so many digits or else exactly. Starting from the text
    /// puts the printing under the check too.
    pub fn verify_text(
        &self,
        digits: Option<u64>,
        text: &str,
        options: &Options,
    ) -> Result<Verification, Error> {
        match digits {
            Some(digits) => self.verify_digits(digits, text, options),
            None => self.verify(&read_back(text, options)?, options),
        }
    }

    fn verify(&self, value: &Ratio<BigInt>, options: &Options) -> Result<Verification, Error> {
        match self {
            Self::Finite(sum) => sum.verify(value, options),
            Self::Infinite(sum) => sum.verify(value, options),
        }
    }

    fn verify_digits(
        &self,
        digits: u64,
        text: &str,
        options: &Options,
    ) -> Result<Verification, Error> {
        match self {
            Self::Finite(sum) => sum.verify_digits(digits, &text.parse()?, options),
            Self::Infinite(sum) => sum.verify_digits(digits, &text.parse()?, options),
        }
    }
}

/// The fraction that this text spells, exactly as it was printed.
fn read_back(text: &str, options: &Options) -> Result<Ratio<BigInt>, Error> {
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    Ok(Ratio::new_raw(
        parse_integer(numerator, &options.no_limit())?,
        parse_integer(denominator, &options.no_limit())?,
    ))
}
