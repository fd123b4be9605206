//! A few short terms, added in machine words. This is [tried first](crate::job::tiny).
//!
//! It gives up at a number that does not fit, and at a term with no value. The planned routes then
//! find the sum, or say what is wrong.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::arith::reciprocal::{MachineRing, OneWordModulus};
use crate::error::{Error, Result};
use crate::fraction::Fraction;
use crate::job::tiny::TINY;
use crate::term::parse::{Evaluator, Function, Tree};
use crate::term::value::range::TermRange;

/// The operations for one node, if it has a fraction to reduce.
const NODE_WORK: f64 = 100.0;

const GIVE_UP: Error = Error::Overflow;

/// A fraction in lowest terms, with a positive denominator. Neither part is −2^63, so `a·d + b·c`
/// fits 128 bits.
#[derive(Clone, Copy)]
struct WordFraction {
    numerator: i64,
    denominator: i64,
}

/// The sum, or its residue if there is a modulus of one word.
pub fn sum(tree: &Tree, range: &TermRange, q: Option<&BigUint>) -> Option<Fraction> {
    let is_few = |&count: &i64| count as f64 * tree.size() as f64 * NODE_WORK <= TINY.work;
    let count = range.count.to_i64().filter(is_few)?;
    if range.fold != 1 {
        return None;
    }
    let step = i128::from(range.index.slope.to_i64()?);
    let first = i128::from(range.index.offset.to_i64()?);
    let mut terms = (0..count).map(|t| {
        let k = WordFraction::whole(first + step * i128::from(t)).ok()?;
        Words { k }.evaluate(tree).ok()
    });
    if let Some(q) = q {
        return Some(BigInt::from(residue(terms, q.to_u64()?)?).into());
    }
    let zero = WordFraction::whole(0).ok()?;
    let total = terms.try_fold(zero, |total, term| Words { k: zero }.add(total, term?).ok())?;
    Some(Fraction::new_raw(
        total.numerator.into(),
        total.denominator.into(),
    ))
}

/// The sum is kept over the product of the denominators, which has an inverse just if each does.
fn residue(terms: impl Iterator<Item = Option<WordFraction>>, q: u64) -> Option<u64> {
    let ring = OneWordModulus::new(q);
    let mut numerator = 0;
    let mut denominator = ring.small(1);
    for term in terms {
        let term = term?;
        let above = ring.mul(ring.signed(term.numerator.into()), denominator);
        let below = ring.signed(term.denominator.into());
        numerator = ring.add(ring.mul(numerator, below), above);
        denominator = ring.mul(denominator, below);
    }
    let bezout = i128::from(denominator).extended_gcd(&q.into());
    (bezout.gcd == 1).then(|| ring.mul(numerator, ring.signed(bezout.x)))
}

impl WordFraction {
    fn whole(x: i128) -> Result<Self> {
        Self::new(x, 1)
    }

    fn new(numerator: i128, denominator: i128) -> Result<Self> {
        let fitted = |x: i128| {
            i64::try_from(x)
                .ok()
                .filter(|&x| x != i64::MIN)
                .ok_or(GIVE_UP)
        };
        let mut numerator = fitted(numerator)?;
        let mut denominator = fitted(denominator)?;
        if denominator == 0 {
            return Err(GIVE_UP);
        }
        if denominator != 1 {
            let common = numerator.gcd(&denominator) * denominator.signum();
            numerator /= common;
            denominator /= common;
        }
        Ok(Self {
            numerator,
            denominator,
        })
    }

    fn as_whole(self) -> Result<i64> {
        (self.denominator == 1)
            .then_some(self.numerator)
            .ok_or(GIVE_UP)
    }
}

fn wide(a: i64, b: i64) -> i128 {
    i128::from(a) * i128::from(b)
}

struct Words {
    k: WordFraction,
}

impl Evaluator<'_> for Words {
    type Value = WordFraction;

    fn number(&mut self, x: &BigUint) -> Result<WordFraction> {
        WordFraction::whole(x.to_i128().ok_or(GIVE_UP)?)
    }

    fn index(&mut self) -> Result<WordFraction> {
        Ok(self.k)
    }

    fn negate(&mut self, mut x: WordFraction) -> Result<WordFraction> {
        x.numerator = -x.numerator;
        Ok(x)
    }

    fn add(&mut self, a: WordFraction, b: WordFraction) -> Result<WordFraction> {
        let numerator = wide(a.numerator, b.denominator) + wide(b.numerator, a.denominator);
        WordFraction::new(numerator, wide(a.denominator, b.denominator))
    }

    fn multiply(&mut self, a: WordFraction, b: WordFraction) -> Result<WordFraction> {
        WordFraction::new(
            wide(a.numerator, b.numerator),
            wide(a.denominator, b.denominator),
        )
    }

    fn divide(&mut self, a: WordFraction, b: WordFraction) -> Result<WordFraction> {
        WordFraction::new(
            wide(a.numerator, b.denominator),
            wide(a.denominator, b.numerator),
        )
    }

    fn power(&mut self, base: &Tree, exponent: &Tree) -> Result<WordFraction> {
        let base = self.evaluate(base)?;
        let m = self.evaluate(exponent)?.as_whole()?;
        let raised = |x: i64| {
            let power = m.unsigned_abs().to_u32().and_then(|m| x.checked_pow(m));
            power.map(i128::from).ok_or(GIVE_UP)
        };
        if m < 0 {
            WordFraction::new(raised(base.denominator)?, raised(base.numerator)?)
        } else {
            WordFraction::new(raised(base.numerator)?, raised(base.denominator)?)
        }
    }

    /// Each product at least doubles at each step, and so ends within 63.
    fn call(&mut self, function: Function, x: &[Tree]) -> Result<WordFraction> {
        let mut value = WordFraction::whole(1)?;
        match function {
            Function::Factorial => {
                let n = self.evaluate(&x[0])?.as_whole()?;
                for j in 2..=u64::try_from(n).or(Err(GIVE_UP))? {
                    value = WordFraction::whole(wide(value.numerator, j as i64))?;
                }
            }
            Function::Binomial => {
                let a = self.evaluate(&x[0])?.as_whole()?;
                let b = self.evaluate(&x[1])?.as_whole()?;
                if !(0..=a).contains(&b) {
                    return Err(GIVE_UP);
                }
                for j in 0..b.min(a - b) {
                    value = WordFraction::new(wide(value.numerator, a - j), (j + 1).into())?;
                }
            }
            Function::Floor => {
                let x = self.evaluate(&x[0])?;
                value.numerator = x.numerator.div_euclid(x.denominator);
            }
            _ => return Err(GIVE_UP),
        }
        Ok(value)
    }
}
