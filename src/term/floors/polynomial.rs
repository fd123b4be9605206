//! A term as a polynomial in x, in `(−1)^x` and in its quotients.

use alloc::{collections::BTreeMap, vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::quotient::FloorTerm;
use crate::error::{Error, Result};
use crate::fraction::Fraction;
use crate::job::prices::NUMBER_BITS;
use crate::term::arith::guard::Guard;
use crate::term::parse::{Evaluator, Function, Tree};
use crate::term::prices::EXACT_NODE;
use crate::term::value;
use crate::tuned::engine::sequence::polynomial_tree::Linear;

/// No power is higher. The sum of a higher one is no longer a few machine products.
pub const HIGHEST_POWER: u32 = 2000;

/// The term is no such polynomial.
const NO_POLYNOMIAL: Error = Error::NotPolynomial;

/// The exponents of one monomial.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Exponents {
    pub alternates: bool,
    /// That of x, and then that of each quotient.
    pub powers: Vec<u32>,
}

/// Whole coefficients over one denominator.
pub struct FloorPolynomial {
    pub monomials: Vec<(Exponents, BigInt)>,
    pub denominator: BigInt,
}

impl FloorPolynomial {
    /// For a tree that has the floors of this term, and has `index(x)` for k.
    pub fn of(
        tree: &Tree,
        term: &FloorTerm,
        index: &Linear,
        guard: &mut Guard,
    ) -> Result<Option<Self>> {
        let calls = &term.calls;
        let fractions = match (Monomials {
            calls,
            index,
            guard,
        })
        .evaluate(tree)
        {
            Err(Error::Cancelled) => return Err(Error::Cancelled),
            // Another route says what is wrong, if anything is.
            Err(_) => return Ok(None),
            Ok(fractions) => fractions,
        };
        let mut denominator = BigInt::ONE;
        for c in fractions.values() {
            let missing = guard.fraction(c.denom(), &denominator)?;
            denominator = guard.mul(&denominator, missing.numer())?;
        }
        let mut monomials = Vec::new();
        for (exponents, c) in fractions {
            let scale = guard.divide_exactly(&denominator, c.denom())?;
            monomials.push((exponents, guard.mul(c.numer(), &scale)?));
        }
        Ok(Some(Self {
            monomials,
            denominator,
        }))
    }

    /// Whether it has a residue modulo q for all whole values of its letters, and both signs.
    ///
    /// Its numerator must be a multiple of the part of its denominator that shares primes with q.
    /// By Newton's expansion, that holds everywhere if it holds where each letter is from 0 to its
    /// degree.
    pub fn has_residues(&self, q: &BigUint, guard: &mut Guard) -> Result<bool> {
        let (shared, _) = guard.cx.split_by(self.denominator.magnitude(), q)?;
        let Some((first, _)) = self.monomials.first().filter(|_| !shared.is_one()) else {
            return Ok(true);
        };
        let degree = |i: usize| self.monomials.iter().map(|(e, _)| e.powers[i]).max();
        let mut point = vec![0; first.powers.len()];
        loop {
            // The monomials without the sign, and those with it.
            let mut parts = [BigInt::ZERO, BigInt::ZERO];
            for (exponents, c) in &self.monomials {
                let mut value = c.clone();
                for (&x, &power) in point.iter().zip(&exponents.powers) {
                    let factor = guard.pow(&BigInt::from(x), &power.into())?;
                    value = guard.mul(&value, &factor)?;
                }
                parts[usize::from(exponents.alternates)] += value;
            }
            for value in [&parts[0] + &parts[1], &parts[0] - &parts[1]] {
                if !guard.div_floor(&value, &shared)?.1.is_zero() {
                    return Ok(false);
                }
            }
            // The next point, as on an odometer.
            let Some(i) = (0..point.len()).find(|&i| Some(point[i]) < degree(i)) else {
                return Ok(true);
            };
            point[..i].fill(0);
            point[i] += 1;
        }
    }
}

/// No coefficient is zero.
type Fractions = BTreeMap<Exponents, Fraction>;

/// Evaluates to polynomials.
struct Monomials<'m, 'c, 'a> {
    calls: &'m [Tree],
    index: &'m Linear,
    guard: &'m mut Guard<'c, 'a>,
}

impl Monomials<'_, '_, '_> {
    fn exponents(&self, letter: Option<usize>) -> Exponents {
        Exponents {
            alternates: false,
            powers: (0..=self.calls.len())
                .map(|i| (Some(i) == letter).into())
                .collect(),
        }
    }

    /// c, times the letter if there is one.
    fn monomial(&self, c: impl Into<Fraction>, letter: Option<usize>) -> Fractions {
        let only = [(self.exponents(letter), c.into())];
        only.into_iter().filter(|(_, c)| !c.is_zero()).collect()
    }

    fn add_to(&mut self, sum: &mut Fractions, exponents: Exponents, mut c: Fraction) -> Result<()> {
        self.guard.spend(2.0 * EXACT_NODE)?;
        self.guard.admit_memory(sum.len() as f64 * NUMBER_BITS)?;
        if let Some(earlier) = sum.remove(&exponents) {
            c = self.guard.add_fractions(&earlier, &c)?;
        }
        sum.extend((!c.is_zero()).then_some((exponents, c)));
        Ok(())
    }

    fn constant(&mut self, tree: &Tree) -> Result<Fractions> {
        let x = value::at(tree, &BigInt::ZERO, self.guard)?;
        let x = self.guard.fraction(&x.numerator, &x.denominator)?;
        Ok(self.monomial(x, None))
    }

    /// The value of a tree, if it is a constant from 0 to [`HIGHEST_POWER`].
    fn count(&mut self, tree: &Tree) -> Result<u32> {
        if tree.has_index() {
            return Err(NO_POLYNOMIAL);
        }
        let count = value::exponent(tree, &BigInt::ZERO, self.guard)?.to_u32();
        count
            .filter(|&count| count <= HIGHEST_POWER)
            .ok_or(NO_POLYNOMIAL)
    }

    /// `(−1)^(a·x + b)`, for whole a and b.
    fn sign(&mut self, exponent: &Tree) -> Result<Fractions> {
        let mut rest = self.evaluate(exponent)?;
        let [a, b] =
            [Some(0), None].map(|letter| rest.remove(&self.exponents(letter)).unwrap_or_default());
        if !rest.is_empty() || !a.denom().is_one() || !b.denom().is_one() {
            return Err(NO_POLYNOMIAL);
        }
        let exponents = Exponents {
            alternates: a.numer().is_odd(),
            ..self.exponents(None)
        };
        let sign = BigInt::from(if b.numer().is_odd() { -1 } else { 1 });
        Ok([(exponents, sign.into())].into())
    }
}

impl Evaluator<'_> for Monomials<'_, '_, '_> {
    type Value = Fractions;

    fn number(&mut self, x: &BigUint) -> Result<Fractions> {
        Ok(self.monomial(BigInt::from(x.clone()), None))
    }

    fn index(&mut self) -> Result<Fractions> {
        let multiple = self.monomial(self.index.slope.clone(), Some(0));
        self.add(multiple, self.monomial(self.index.offset.clone(), None))
    }

    fn negate(&mut self, x: Fractions) -> Result<Fractions> {
        self.multiply(x, self.monomial(-BigInt::ONE, None))
    }

    fn add(&mut self, mut a: Fractions, b: Fractions) -> Result<Fractions> {
        for (exponents, c) in b {
            self.add_to(&mut a, exponents, c)?;
        }
        Ok(a)
    }

    fn multiply(&mut self, a: Fractions, b: Fractions) -> Result<Fractions> {
        let mut product = Fractions::new();
        for (e, c) in &a {
            for (f, d) in &b {
                let exponents = Exponents {
                    alternates: e.alternates != f.alternates,
                    powers: e.powers.iter().zip(&f.powers).map(|(i, j)| i + j).collect(),
                };
                if exponents.powers.iter().any(|&power| power > HIGHEST_POWER) {
                    return Err(NO_POLYNOMIAL);
                }
                let c = self.guard.mul_fractions(c, d)?;
                self.add_to(&mut product, exponents, c)?;
            }
        }
        Ok(product)
    }

    fn divide(&mut self, a: Fractions, mut b: Fractions) -> Result<Fractions> {
        let c = b.remove(&self.exponents(None)).filter(|_| b.is_empty());
        let (numerator, denominator) = c.ok_or(NO_POLYNOMIAL)?.into_raw();
        let inverse = Fraction::new_raw(denominator * numerator.signum(), numerator.abs());
        self.multiply(a, self.monomial(inverse, None))
    }

    fn power(&mut self, base: &Tree, exponent: &Tree) -> Result<Fractions> {
        if !base.has_index() && !exponent.has_index() {
            return self.constant(&base.clone().power(exponent.clone()));
        }
        let base = self.evaluate(base)?;
        let mut power = self.monomial(BigInt::ONE, None);
        if base == self.negate(power.clone())? {
            return self.sign(exponent);
        }
        for _ in 0..self.count(exponent)? {
            power = self.multiply(power, base.clone())?;
        }
        Ok(power)
    }

    fn call(&mut self, function: Function, x: &[Tree]) -> Result<Fractions> {
        let call = Tree::Call(function, x.into());
        if !call.has_index() {
            return self.constant(&call);
        }
        if let Some(place) = self.calls.iter().position(|floor| *floor == call) {
            return Ok(self.monomial(BigInt::ONE, Some(place + 1)));
        }
        if function != Function::Binomial {
            return Err(NO_POLYNOMIAL);
        }
        // C(a, i + 1) = C(a, i)·(a − i)/(i + 1).
        let a = self.evaluate(&x[0])?;
        let mut binomial = self.monomial(BigInt::ONE, None);
        for i in 0..self.count(&x[1])? {
            let factor = self.add(a.clone(), self.monomial(-BigInt::from(i), None))?;
            binomial = self.multiply(binomial, factor)?;
            binomial = self.divide(binomial, self.monomial(BigInt::from(i + 1), None))?;
        }
        Ok(binomial)
    }
}
