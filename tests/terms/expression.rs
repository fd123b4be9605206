//! Terms with an evaluator of their own, which shares no code with the library.

use num_traits::{One, ToPrimitive, Zero};
use powersum::{BigInt, Term};

use crate::Fraction;

#[derive(Clone, Debug)]
pub enum Expression {
    Number(BigInt),
    Index,
    Bound,
    /// The sign is one of `+-*/^%`, `C` for a binomial, or `⌊` or `⌈` for a quotient that is rounded.
    Operation(char, Box<[Expression; 2]>),
    Factorial(Box<Expression>),
}

pub fn constant(x: i64) -> Expression {
    Expression::Number(x.into())
}

pub fn operation(sign: char, a: Expression, b: Expression) -> Expression {
    Expression::Operation(sign, Box::new([a, b]))
}

pub fn factorial(a: Expression) -> Expression {
    Expression::Factorial(Box::new(a))
}

impl Expression {
    pub fn plus(self, x: i64) -> Self {
        operation('+', self, constant(x))
    }

    pub fn term(&self) -> Term {
        match self {
            Self::Number(x) => x.clone().into(),
            Self::Index => Term::index(),
            Self::Bound => Term::upper_bound(),
            Self::Factorial(a) => a.term().factorial(),
            Self::Operation(sign, pair) => match (sign, pair[0].term(), pair[1].term()) {
                ('+', a, b) => a + b,
                ('-', a, b) => a - b,
                ('*', a, b) => a * b,
                ('/', a, b) => a / b,
                ('C', a, b) => a.binomial(b),
                ('%', a, b) => a.mod_floor(b),
                ('⌊', a, b) => (a / b).floor(),
                ('⌈', a, b) => (a / b).ceil(),
                (_, a, b) => a.pow(b),
            },
        }
    }

    /// Its value, if it has one.
    pub fn at(&self, k: &BigInt, n: &BigInt) -> Option<Fraction> {
        let whole = |x: Fraction| x.is_integer().then(|| x.numer().to_i32().unwrap());
        Some(match self {
            Self::Number(x) => x.clone().into(),
            Self::Index => k.clone().into(),
            Self::Bound => n.clone().into(),
            Self::Factorial(a) => (1..=whole(a.at(k, n)?).filter(|&a| a >= 0)?)
                .map(BigInt::from)
                .product::<BigInt>()
                .into(),
            Self::Operation(sign, pair) => match (sign, pair[0].at(k, n)?, pair[1].at(k, n)?) {
                ('+', a, b) => a + b,
                ('-', a, b) => a - b,
                ('*', a, b) => a * b,
                ('/', a, b) => a / Some(b).filter(|b| !b.is_zero())?,
                ('C', a, b) => binomial(&a, whole(b)?),
                ('%' | '⌊' | '⌈', _, b) if b.is_zero() => return None,
                ('%', a, b) => &a - (&a / &b).floor() * b,
                ('⌊', a, b) => (a / b).floor(),
                ('⌈', a, b) => (a / b).ceil(),
                (_, a, b) => a.pow(whole(b).filter(|&b| b >= 0 || !a.is_zero())?),
            },
        })
    }

    /// Whether k is in both the base and the exponent of some power.
    pub fn has_tower(&self) -> bool {
        match self {
            Self::Operation('^', pair) if pair.iter().all(|x| x.term().has_index()) => true,
            Self::Operation(_, pair) => pair.iter().any(Self::has_tower),
            Self::Factorial(a) => a.has_tower(),
            _ => false,
        }
    }

    /// The same with k + `distance` for k.
    pub fn shifted(&self, distance: i64) -> Self {
        match self {
            Self::Index => Self::Index.plus(distance),
            Self::Factorial(a) => factorial(a.shifted(distance)),
            Self::Operation(sign, pair) => {
                operation(*sign, pair[0].shifted(distance), pair[1].shifted(distance))
            }
            Self::Number(_) | Self::Bound => self.clone(),
        }
    }
}

fn binomial(a: &Fraction, b: i32) -> Fraction {
    if b < 0 {
        return Fraction::zero();
    }
    let (mut above, mut below) = (BigInt::one(), BigInt::one());
    for i in 0..b {
        above *= a.numer() - a.denom() * i;
        below *= a.denom() * (i + 1);
    }
    Fraction::new(above, below)
}
