//! One power and one modulus, many n.

use num_bigint::{BigInt, BigUint};

use super::modular;
use super::scaled::{self, ScaledSum};
use super::scaled_words::ScaledWords;
use crate::arith::reciprocal::{OneWordModulus, TwoWordModulus};
use crate::error::Result;
use crate::integer::Integer;
use crate::integer::convert::{from_big, to_big};
use crate::job::meter::{Cost, LONGEST_STEP};
use crate::job::options::Options;
use crate::job::tiny::TINY;
use crate::seam::{self, Context};

/// A polynomial's value in words is one step to the meter, so it is prepared only if that takes no
/// more operations than this. Past that, the routes that need no coefficients are about as quick.
const LONGEST_VALUE: f64 = 10.0 * LONGEST_STEP;

/// Sums of one power modulo one Q.
#[derive(Clone)]
pub(crate) struct ModularSummer {
    m: u32,
    pub q: BigUint,
    /// `None` if it was too dear, and each sum takes the fastest route on its own.
    polynomial: Option<ResiduePolynomial>,
    /// Whether the polynomial's value in words is a tiny job.
    is_tiny: bool,
}

impl ModularSummer {
    pub fn new(m: u32, q: BigUint, options: &Options) -> Result<Self> {
        let polynomial = if scaled::sum_cost(m, q.bits(), 0).work <= LONGEST_VALUE {
            seam::prepare_modulo(m, &q, options)?.map(ResiduePolynomial::new)
        } else {
            None
        };
        let is_tiny =
            |polynomial: &ResiduePolynomial| polynomial.sum_cost(m, 128).work <= TINY.work;
        Ok(Self {
            m,
            q,
            is_tiny: polynomial.as_ref().is_some_and(is_tiny),
            polynomial,
        })
    }

    /// `from^m + … + to^m`, in `0..q`, if that is a tiny job.
    #[inline]
    pub fn sum_in_words(&self, from: i128, to: i128) -> Option<u128> {
        match self.polynomial.as_ref()? {
            _ if from > to || !self.is_tiny => None,
            ResiduePolynomial::OneWord(words) => words.sum(from, to),
            ResiduePolynomial::TwoWords(words) => words.sum(from, to),
            ResiduePolynomial::Long(_) => None,
        }
    }

    /// The same for any job.
    pub fn sum<T: Integer>(&self, from: &T, to: &T, options: &Options) -> Result<T> {
        from_big(self.priced_sum(&to_big(from), &to_big(to), options)?.into())
    }

    fn priced_sum(&self, from: &BigInt, to: &BigInt, options: &Options) -> Result<BigUint> {
        let Some(polynomial) = self.polynomial.as_ref().filter(|_| from <= to) else {
            return modular::sum(&self.q, &self.m.into(), from, to, options);
        };
        let cost = polynomial.sum_cost(self.m, from.bits().max(to.bits()));
        Context::run(options, cost, |cx| match polynomial {
            ResiduePolynomial::OneWord(words) => words.long_sum(from, to, cx),
            ResiduePolynomial::TwoWords(words) => words.long_sum(from, to, cx),
            ResiduePolynomial::Long(long) => long.sum(from, to, cx),
        })
    }
}

/// `S_m` modulo one Q, in the shortest arithmetic that holds `Q·D`.
#[derive(Clone)]
enum ResiduePolynomial {
    OneWord(ScaledWords<'static, OneWordModulus>),
    TwoWords(ScaledWords<'static, TwoWordModulus>),
    Long(ScaledSum),
}

impl ResiduePolynomial {
    fn new(long: ScaledSum) -> Self {
        if let Ok(word) = u64::try_from(&long.modulus) {
            Self::OneWord(ScaledWords::new(OneWordModulus::new(word), &long))
        } else if let Ok(words) = u128::try_from(&long.modulus) {
            Self::TwoWords(ScaledWords::new(TwoWordModulus::new(words), &long))
        } else {
            Self::Long(long)
        }
    }

    /// The cost of a sum whose bounds have so many bits.
    fn sum_cost(&self, m: u32, bound_bits: u64) -> Cost {
        let modulus_bits = match self {
            Self::OneWord(_) => 64,
            Self::TwoWords(_) => 128,
            Self::Long(long) => long.modulus.bits(),
        };
        scaled::sum_cost(m, modulus_bits, bound_bits)
    }
}
