//! Add the terms. This is the oracle for the routes, so it shares only the tree with them: all its
//! arithmetic is num-bigint's own.

mod arithmetic;

use alloc::vec;
use core::slice;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Signed, Zero};

use self::arithmetic::KnownFactorials;
use crate::arith::classical;
use crate::arith::logarithm::log2;
use crate::error::{Error, Result};
use crate::fraction::Fraction;
use crate::job::meter::Cost;
use crate::job::prices::NUMBER_BITS;
use crate::term::arith::guard::Guard;
use crate::term::parse::{Function, Join, STRAY_BOUND, Tree};
use crate::term::prices::EXACT_NODE;
use crate::term::value;
use crate::term::value::range::TermRange;
use crate::term::value::sample::{self, CHECKPOINTS};
use crate::term::value::undefined::{
    BAD_BINOMIAL, BAD_FACTORIAL, BAD_HARMONIC, DIVISION_BY_ZERO, NO_INVERSE, undefined,
};
use crate::tuned::engine::sequence::polynomial_tree::Linear;

/// A term whose residue needs a modulus of more bits than this is built exactly instead.
const MOST_PRECISION_BITS: u64 = 1 << 16;

/// A fraction as it comes, with nothing cancelled. Its parts may be reduced modulo a number.
#[derive(Default)]
struct RawFraction {
    numerator: BigInt,
    denominator: BigInt,
}

impl RawFraction {
    fn whole(numerator: BigInt) -> Self {
        Self {
            numerator,
            denominator: BigInt::ONE,
        }
    }
}

/// The modulus that a value is reduced by, unless it is exact.
type Precision<'m> = Option<&'m BigInt>;

/// The guard only admits and counts each step.
pub struct Naive<'n, 'c, 'a> {
    guard: &'n mut Guard<'c, 'a>,
    /// The power of Q that the last term needed.
    precision: Option<BigInt>,
    exact_factorials: KnownFactorials,
    /// Modulo `precision`.
    reduced_factorials: KnownFactorials,
}

impl<'n, 'c, 'a> Naive<'n, 'c, 'a> {
    pub fn new(guard: &'n mut Guard<'c, 'a>) -> Self {
        Self {
            guard,
            precision: None,
            exact_factorials: KnownFactorials::default(),
            reduced_factorials: KnownFactorials::default(),
        }
    }

    /// The sum in lowest terms, or its residue. One oracle serves only one q.
    pub fn sum(&mut self, tree: &Tree, range: &TermRange, q: Precision) -> Result<Fraction> {
        // The running totals share one denominator.
        let mut totals = vec![BigInt::ZERO; range.fold as usize];
        let mut denominator = BigInt::ONE;
        let mut k = range.index.offset.clone();
        let mut terms_left = range.count.clone();
        while terms_left.is_positive() {
            let term = match q {
                Some(q) => self.residue(tree, &k, q)?,
                None => self.exactly(tree, &k)?,
            };
            let common = match q {
                Some(_) => BigInt::ONE,
                None => self.gcd(&denominator, &term.denominator)?,
            };
            let scale = &term.denominator / &common;
            let mut carried = self.mul(&term.numerator, &(&denominator / &common), q)?;
            for total in &mut totals {
                *total = self.mul(total, &scale, q)? + carried;
                carried = total.clone();
            }
            denominator = self.mul(&denominator, &scale, q)?;
            k += &range.index.slope;
            terms_left -= 1u8;
        }

        let numerator = totals.pop().unwrap_or_default();
        if let Some(q) = q {
            let inverse = denominator.modinv(q).unwrap_or_default();
            return Ok((numerator * inverse).mod_floor(q).into());
        }
        let common = self.gcd(&numerator, &denominator)?;
        Ok(Fraction::new_raw(numerator / &common, denominator / common))
    }

    /// The term modulo q, over a denominator that has an inverse.
    ///
    /// If the denominator shares a factor with q, that must cancel, and each cancellation uses up
    /// as much of the modulus. So the term is found modulo q, q², q⁴ and so on, until one is
    /// enough.
    fn residue(&mut self, tree: &Tree, k: &BigInt, q: &BigInt) -> Result<RawFraction> {
        let mut modulus = self
            .precision
            .take()
            .unwrap_or_else(|| q.max(&2.into()).clone());
        loop {
            if let Some(value) = self.value(tree, k, Some(&modulus))?
                && let Some(value) = self.cancelled(value, k, q, Some(modulus.clone()))?
            {
                self.precision = Some(modulus);
                return Ok(value);
            }
            self.reduced_factorials = KnownFactorials::default();
            if modulus.bits() > MOST_PRECISION_BITS {
                let exact = self.exactly(tree, k)?;
                return Ok(self.cancelled(exact, k, q, None)?.unwrap_or_default());
            }
            modulus = self.mul(&modulus, &modulus, None)?;
        }
    }

    /// The value with the primes of q cancelled from its denominator. Its parts are known only
    /// modulo `known`, and it is `None` if what is left of that no longer covers q.
    fn cancelled(
        &mut self,
        mut value: RawFraction,
        k: &BigInt,
        q: &BigInt,
        mut known: Option<BigInt>,
    ) -> Result<Option<RawFraction>> {
        loop {
            let mut common = self.gcd(&value.denominator, q)?;
            if common == BigInt::ONE {
                value.numerator %= q;
                value.denominator %= q;
                return Ok(Some(value));
            }
            // A high power of it may cancel, and squaring finds that in few turns.
            loop {
                let square = self.mul(&common, &common, None)?;
                let is_known = known
                    .as_ref()
                    .is_none_or(|known| known.is_multiple_of(&square));
                if !is_known || !value.denominator.is_multiple_of(&square) {
                    break;
                }
                common = square;
            }
            if !value.numerator.is_multiple_of(&common) {
                return Err(undefined(k, NO_INVERSE));
            }
            value.numerator /= &common;
            value.denominator /= &common;
            if let Some(known) = &mut known {
                *known /= &common;
                if !known.is_multiple_of(q) {
                    return Ok(None);
                }
            }
        }
    }

    fn exactly(&mut self, tree: &Tree, k: &BigInt) -> Result<RawFraction> {
        Ok(self.value(tree, k, None)?.unwrap_or_default())
    }

    /// `None` if it divides by a multiple of the modulus, which might be zero itself.
    fn value(
        &mut self,
        tree: &Tree,
        k: &BigInt,
        modulus: Precision,
    ) -> Result<Option<RawFraction>> {
        let mut result = RawFraction::whole(BigInt::ONE);
        match tree {
            Tree::Number(x) => result.numerator = x.clone().into(),
            Tree::Index => result.numerator = k.clone(),
            Tree::Bound => return Err(STRAY_BOUND),
            Tree::Sum(summands) => {
                result.numerator = BigInt::ZERO;
                for (join, summand) in summands {
                    let Some(summand) = self.value(summand, k, modulus)? else {
                        return Ok(None);
                    };
                    let left = self.mul(&result.numerator, &summand.denominator, modulus)?;
                    let right = self.mul(&summand.numerator, &result.denominator, modulus)?;
                    result.numerator = if *join == Join::Direct {
                        left + right
                    } else {
                        left - right
                    };
                    result.denominator =
                        self.mul(&result.denominator, &summand.denominator, modulus)?;
                }
            }
            Tree::Product(factors) => {
                for (join, factor) in factors {
                    let Some(factor) = self.factor(factor, *join == Join::Inverse, k, modulus)?
                    else {
                        return Ok(None);
                    };
                    result.numerator = self.mul(&result.numerator, &factor.numerator, modulus)?;
                    result.denominator =
                        self.mul(&result.denominator, &factor.denominator, modulus)?;
                }
            }
            Tree::Power(operands) => {
                let exponent = self.whole(&operands[1], k)?;
                let exponent = exponent.ok_or(Error::NeedsDigits)?;
                let Some(base) = self.factor(&operands[0], exponent.is_negative(), k, modulus)?
                else {
                    return Ok(None);
                };
                result.numerator = self.pow(&base.numerator, exponent.magnitude(), modulus)?;
                result.denominator = self.pow(&base.denominator, exponent.magnitude(), modulus)?;
            }
            Tree::Call(Function::Factorial, operands) => {
                let n = self.whole(&operands[0], k)?.filter(|n| !n.is_negative());
                let n = n.ok_or_else(|| undefined(k, BAD_FACTORIAL))?;
                result.numerator = self.factorial(n, modulus)?;
            }
            Tree::Call(Function::Binomial, operands) => {
                let b = self.whole(&operands[1], k)?;
                let b = b.ok_or_else(|| undefined(k, BAD_BINOMIAL))?;
                let a = self.exactly(&operands[0], k)?;
                result = self.binomial(a, b)?;
            }
            Tree::Call(Function::Harmonic, operands) => {
                let n = self.whole(&operands[0], k)?.filter(|n| !n.is_negative());
                let m = self.whole(&operands[1], k)?.filter(Signed::is_positive);
                let (count, m) = n.zip(m).ok_or_else(|| undefined(k, BAD_HARMONIC))?;
                let range = TermRange {
                    count,
                    index: Linear::new(1, 1),
                    fold: 1,
                };
                let sum = self.sum(&Tree::Index.power(Tree::integer(-m)), &range, None)?;
                (result.numerator, result.denominator) = sum.into_raw();
            }
            Tree::Call(function @ (Function::Floor | Function::Ceil), operands) => {
                result.numerator = match self.exactly(&operands[0], k) {
                    // The oracle has no real numbers of its own.
                    Err(error) if error.needs_digits() => value::at(tree, k, self.guard)?.numerator,
                    Err(error) => return Err(error),
                    Ok(x) if *function == Function::Floor => x.numerator.div_floor(&x.denominator),
                    Ok(x) => x.numerator.div_ceil(&x.denominator),
                };
            }
            Tree::Call(Function::Mod, operands) => {
                let a = self.exactly(&operands[0], k)?;
                let b = self.exactly(&operands[1], k)?;
                if b.numerator.is_zero() {
                    return Err(undefined(k, DIVISION_BY_ZERO));
                }
                let dividend = self.mul(&a.numerator, &b.denominator, None)?;
                let divisor = self.mul(&b.numerator, &a.denominator, None)?;
                result.numerator = dividend.mod_floor(&divisor);
                result.denominator = self.mul(&a.denominator, &b.denominator, None)?;
            }
            Tree::Call(..) => return Err(Error::NeedsDigits),
        }
        Ok(Some(result))
    }

    /// A value, or its inverse.
    fn factor(
        &mut self,
        tree: &Tree,
        inverts: bool,
        k: &BigInt,
        modulus: Precision,
    ) -> Result<Option<RawFraction>> {
        let value = self.value(tree, k, modulus)?;
        let Some(RawFraction {
            numerator,
            denominator,
        }) = value.as_ref().filter(|_| inverts)
        else {
            return Ok(value);
        };
        match modulus {
            Some(modulus) if numerator.is_multiple_of(modulus) => Ok(None),
            None if numerator.is_zero() => Err(undefined(k, DIVISION_BY_ZERO)),
            _ => Ok(Some(RawFraction {
                numerator: denominator * numerator.signum(),
                denominator: numerator.abs(),
            })),
        }
    }

    /// A value, if it is whole.
    fn whole(&mut self, tree: &Tree, k: &BigInt) -> Result<Option<BigInt>> {
        let value = self.exactly(tree, k)?;
        let (quotient, remainder) = value.numerator.div_rem(&value.denominator);
        Ok(remainder.is_zero().then_some(quotient))
    }
}

/// The cost of [`Naive::sum`], and of one term of it. No digit depends on these.
pub struct NaiveCost {
    pub whole: Cost,
    pub term: Cost,
}

/// The count times the cost of a sampled term. Where the samples mislead, the guard keeps the limits.
pub fn cost(
    tree: &Tree,
    range: &TermRange,
    q: Option<&BigUint>,
    guard: &mut Guard,
) -> Result<NaiveCost> {
    /// The most for a term's short steps, since its long ones are priced apart.
    const SHORT_STEPS: f64 = 1e3 * EXACT_NODE;
    /// The numbers held for one term, in lengths of it, or of its modulus.
    const EXACT_COPIES: f64 = 20.0;
    const RESIDUE_COPIES: f64 = 48.0;
    /// The products that bring a term to the common denominator, apart from those of the fold.
    const JOINING_PRODUCTS: f64 = 3.0;
    /// The bits that each term is assumed to add to the common denominator, at most.
    const NEW_DENOMINATOR_BITS: f64 = 32.0;

    let interval = range.interval();
    let sizes = sample::over(slice::from_ref(tree), &interval, &range.index, None, guard)?;
    let sample::Samples { mean, most, .. } = sizes;
    let count = interval.rough_count();
    let fold = range.fold as f64;

    // A binomial takes a product and a division for each of its factors.
    let factor_price = EXACT_NODE + 2.0 * classical::division(mean.inner_bits / 4.0, 0.0);
    let binomials = mean.binomial_factors * factor_price.min(f64::MAX);
    let half = mean.lengths.total() / 2.0;
    let exact = Cost {
        work: 2.0 * (mean.exact_price.min(SHORT_STEPS) + classical::product(half, half))
            + binomials,
        memory: EXACT_COPIES * (most.lengths.total() + most.inner_bits),
    };
    let residue = |bits: f64| {
        let product = classical::product(bits, bits) + classical::division(bits, bits);
        let numbers = RESIDUE_COPIES + most.factorial.min(CHECKPOINTS as f64);
        Cost {
            work: (mean.products + 1.0 + JOINING_PRODUCTS) * product + mean.inner_price + binomials,
            memory: numbers * (bits + 2.0 * NUMBER_BITS) + EXACT_COPIES * most.inner_bits,
        }
    };

    let mut term = exact;
    let mut scale_bits = mean.lengths.denominator;
    let mut denominator_bits =
        (count * scale_bits).min(most.lengths.denominator + NEW_DENOMINATOR_BITS * count);
    let weight_bits = (count - 1.0).min(fold - 1.0) * log2(count + fold);
    let mut total_bits = denominator_bits + most.lengths.numerator + weight_bits;
    if let Some(q) = q {
        scale_bits = q.bits() as f64;
        denominator_bits = scale_bits;
        total_bits = scale_bits;
        term = residue(scale_bits);
        // One gcd tests the denominator.
        term.work += classical::pass(scale_bits) * scale_bits / 8.0;
    }

    let adding = Cost {
        work: (fold + JOINING_PRODUCTS) * classical::division(total_bits / 2.0, scale_bits),
        memory: 8.0 * total_bits,
    };
    let last_gcd = denominator_bits * classical::pass(denominator_bits);
    let first_factorial = most.factorial.min(1e300) * EXACT_NODE;
    let held = fold * (total_bits + NUMBER_BITS) + range.memory() + tree.memory();
    let whole = (term + adding).times(count) + Cost::work(last_gcd + first_factorial);
    Ok(NaiveCost {
        whole: whole.holding(held),
        term,
    })
}
