//! The sums of one polynomial for many N, by Newton's forward differences.
//!
//! If the terms are `t_0`, `t_1`, …, then the r-fold sum of the first c is
//!
//! ```text
//! Σ_i Δ^i t_0 · C(c + r − 1, i + r)
//! ```
//!
//! With D for the degree plus r, each binomial times D! is a whole multiple of a falling factorial.
//! So Horner's rule gives D! times the sum. The binomials are whole, so residues may stand for terms.

use num_integer::Integer;
use powersum::{BigInt, Error, Options, Term};

/// No sum of a higher degree is prepared, nor one that takes longer numbers.
const MOST_DEGREE: u64 = 1000;
const MOST_BITS: u64 = 1 << 16;

/// All that a sum of a polynomial has but its N.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct PolynomialSeries {
    pub term: Term,
    pub degree: u32,
    pub from: BigInt,
    pub step: BigInt,
    pub fold: u64,
    pub modulus: Option<BigInt>,
}

pub struct Differences {
    step: BigInt,
    fold: u64,
    modulus: Option<BigInt>,
    /// D!.
    scale: BigInt,
    /// Those of the falling factorials in D! times the sum.
    coefficients: Vec<BigInt>,
    /// The same over D!, and then Q, if Q is one word and D! has an inverse.
    in_words: Option<(Vec<u64>, u64)>,
}

impl PolynomialSeries {
    /// Whether the sum up to `to` is within the limits above.
    pub fn is_short(&self, to: &BigInt) -> bool {
        let degree = self.fold.saturating_add(self.degree.into());
        let longest = [to, &self.from, &self.step]
            .map(BigInt::bits)
            .into_iter()
            .sum::<u64>();
        degree <= MOST_DEGREE && degree * longest <= MOST_BITS
    }

    /// `None` if a term is a fraction, or has a value of over [`MOST_BITS`].
    pub fn differences(&self, options: &Options) -> Result<Option<Differences>, Error> {
        let mut differences = Vec::new();
        for i in 0..=self.degree {
            let k = &self.from + &self.step * i;
            let mut alone = self.term.sum(k.clone()..=k);
            if let Some(q) = &self.modulus {
                alone = alone.modulo(q.clone());
            }
            match alone.compute(options) {
                Ok(value) if value.is_integer() && value.numer().bits() <= MOST_BITS => {
                    differences.push(value.into_raw().0)
                }
                Err(Error::Cancelled) => return Err(Error::Cancelled),
                // The row's own sum will say what is wrong, if anything is.
                _ => return Ok(None),
            }
        }
        for order in 1..differences.len() {
            for i in (order..differences.len()).rev() {
                differences[i] = &differences[i] - &differences[i - 1];
            }
        }

        let mut coefficients = vec![BigInt::ZERO; self.fold as usize];
        coefficients.append(&mut differences);
        let mut scale = BigInt::ONE;
        for (j, coefficient) in coefficients.iter_mut().enumerate().skip(1).rev() {
            *coefficient *= &scale;
            scale *= j;
        }
        let in_words = self.modulus.as_ref().and_then(|q| {
            let word = u64::try_from(q).ok()?;
            let inverse = scale.modinv(q)?;
            let reduced = |c: &BigInt| u64::try_from((c * &inverse).mod_floor(q)).ok();
            Some((
                coefficients.iter().map(reduced).collect::<Option<_>>()?,
                word,
            ))
        });
        Ok(Some(Differences {
            step: self.step.clone(),
            fold: self.fold,
            modulus: self.modulus.clone(),
            scale,
            coefficients,
            in_words,
        }))
    }
}

impl Differences {
    /// The sum over a range that is not empty.
    pub fn sum(&self, from: &BigInt, to: &BigInt) -> BigInt {
        let x = (to - from) / &self.step + self.fold;
        if let Some((coefficients, q)) = &self.in_words {
            // D! has an inverse, so q is above each j, or else is 1.
            let x = (x % q).iter_u64_digits().next().unwrap_or(0);
            let step = |sum: u64, (j, &c): (usize, &u64)| {
                let factor = x
                    .checked_sub(j as u64)
                    .unwrap_or_else(|| q.saturating_sub(j as u64 - x));
                ((u128::from(sum) * u128::from(factor) + u128::from(c)) % u128::from(*q)) as u64
            };
            return coefficients.iter().enumerate().rfold(0, step).into();
        }
        let terms = self.coefficients.iter().enumerate();
        let scaled = terms.rfold(BigInt::ZERO, |sum, (j, c)| sum * (&x - j) + c);
        let (sum, remainder) = scaled.div_rem(&self.scale);
        assert!(
            remainder == BigInt::ZERO,
            "an exact division left a remainder"
        );
        match &self.modulus {
            Some(q) => sum.mod_floor(q),
            None => sum,
        }
    }

    /// About the bytes that it holds.
    pub fn bytes(&self) -> f64 {
        self.coefficients
            .iter()
            .map(|c| c.bits() / 8 + 64)
            .sum::<u64>() as f64
    }
}
