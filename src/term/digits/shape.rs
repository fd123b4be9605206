//! A product as trees in t, which is how the [real domains](crate::term::real) take it.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};

use crate::error::Result;
use crate::fraction::Fraction;
use crate::term::arith::guard::Guard;
use crate::term::normal::{Affine, Power, Product};
use crate::term::parse::{Evaluator, Join, Tree};
use crate::term::real::ball::{Ball, BallArithmetic};
use crate::term::real::{Expander, Expansion, Real, Reals, UNKNOWN, if_known};
use crate::term::value::evaluation::PolynomialDomain;
use crate::tuned::engine::sequence::polynomial_tree::{Linear, PolynomialTree};

/// An outline has so many coefficients for each whole power of x.
pub const OUTLINE_ORDER: usize = 10;

/// An outline holds from x = 2^this on, which is past the roots of any everyday polynomial.
const OUTLINE_BITS: i128 = 1 << 24;

/// An expansion writes out a polynomial of at most so many coefficients.
pub const MOST_COEFFICIENTS: usize = OUTLINE_ORDER << 7;

/// No expansion is in powers of a higher root of x.
const HIGHEST_ROOT: u32 = 12;

/// The factors of a product, by kind.
pub struct Shape {
    /// Its powers of numbers.
    pub numbers: Vec<Tree>,
    pub factorials: Vec<Tree>,
    /// Its polynomial numerator.
    pub numerator: Tree,
    /// The numerator, times each quotient of factorials that is written as a polynomial.
    pub polynomial_part: Tree,
    /// Negative powers of polynomials whose values are whole, and never 0.
    pub divisors: Vec<Tree>,
    /// Its factors that have no normal form.
    pub trees: Vec<Tree>,
}

/// The variable of an expansion, by `t = centre + direction·x`.
#[derive(Clone)]
pub struct Axis {
    pub centre: Fraction,
    /// 1 or −1.
    pub direction: i8,
}

impl Axis {
    /// The one on which x is t.
    pub fn plain() -> Self {
        Self {
            centre: Fraction::zero(),
            direction: 1,
        }
    }

    pub fn x_at(&self, t: &BigInt) -> Fraction {
        let denominator = self.centre.denom();
        let numerator = (t * denominator - self.centre.numer()) * self.direction;
        Fraction::new_raw(numerator, denominator.clone())
    }

    /// An expander that is anchored at this t, for the x from `least` on.
    pub(crate) fn expander<'c, 'a>(
        &self,
        t: &BigInt,
        least: &Ball,
        root: u32,
        order: usize,
        balls: BallArithmetic<'c, 'a>,
    ) -> Result<Expander<'c, 'a>> {
        let exact_bits = 4 * (t.bits() + self.centre.numer().bits() + self.centre.denom().bits());
        let mut expander = Expander::new(least, root, order, Reals::new(balls, exact_bits))?;
        expander.anchor = Real::Exact(self.x_at(t));
        expander.slope = Real::whole(self.direction);
        expander.offset = Real::Exact(self.centre.clone());
        Ok(expander)
    }

    /// A short expansion that holds far out, with the expander that made it. It is anchored at t.
    pub(crate) fn outline<'c, 'a>(
        &self,
        tree: &Tree,
        t: &BigInt,
        order: usize,
        balls: &'c mut BallArithmetic<'_, 'a>,
    ) -> Result<Option<(Expansion, Expander<'c, 'a>)>> {
        let far = Ball::whole(1).doubled(OUTLINE_BITS);
        let mut balls = balls.finer(0);
        let mut root = 1;
        while root <= HIGHEST_ROOT {
            let mut expander = self.expander(t, &far, root, order * root as usize, balls)?;
            match (if_known(expander.evaluate(tree))?, expander.missing_root) {
                (Some(expansion), _) => return Ok(Some((expansion, expander))),
                (None, Some(factor @ 2..)) => root = root.saturating_mul(factor),
                (None, _) => break,
            }
            balls = expander.models.reals.balls;
        }
        Ok(None)
    }
}

impl Shape {
    /// For a product whose trees have `index(t)` for k.
    pub fn of(product: &Product, index: &Linear, guard: &mut Guard) -> Result<Self> {
        let mut numbers = Vec::new();
        if !product.numbers.sign.is_zero() {
            numbers.push(Tree::integer((-1).into()).power(linear(&product.numbers.sign.in_t())));
        }
        for power in &product.numbers.powers {
            numbers.push(Tree::Number(power.base.clone()).power(linear(&power.exponent.in_t())));
        }
        let numerator = AsTree.polynomial(&product.numerator_tree(guard)?)?;
        let mut polynomials = vec![numerator.clone()];
        let mut factorials = Vec::new();
        let mut powers = product.factorials.iter().peekable();
        while let Some(power) = powers.next() {
            if let Some(quotient) = powers.peek().and_then(|next| falling_quotient(power, next)) {
                powers.next();
                polynomials.push(quotient.clone());
                factorials.push(quotient);
            } else {
                let factorial = linear(&power.base.in_t()).factorial();
                factorials.push(raised(factorial, power.exponent.clone()));
            }
        }
        let mut divisors = Vec::new();
        for (base, exponent) in product.divisor_trees(guard)? {
            divisors.push(raised(AsTree.polynomial(&base)?, -BigInt::from(exponent)));
        }
        let k = linear(index);
        Ok(Self {
            numbers,
            factorials,
            numerator,
            polynomial_part: Tree::product(polynomials),
            divisors,
            trees: product
                .trees
                .iter()
                .map(|tree| tree.replacing(&Tree::Index, &k))
                .collect(),
        })
    }

    /// The whole product.
    pub fn tree(&self) -> Tree {
        let kinds = [&self.factorials, &self.numbers, &self.divisors, &self.trees];
        Tree::product(
            kinds
                .into_iter()
                .flatten()
                .chain([&self.numerator])
                .cloned(),
        )
    }

    /// A t about which the expansion is likely to be short: the mean root of the base that matters
    /// most. So `(k + 2.7)^s` becomes `x^s`. Any choice is right. A root stays
    /// exact if it is about as long as `far_t`.
    pub(crate) fn centre(
        &self,
        index: &Linear,
        far_t: &BigInt,
        balls: &mut BallArithmetic,
    ) -> Result<Fraction> {
        let mut nodes: Vec<&Tree> = vec![&self.numerator];
        nodes.extend(self.divisors.iter().chain(&self.trees));
        while let Some(node) = nodes.pop() {
            let base = match node {
                Tree::Power(operands) if !is_low_power(&operands[1]) => Some(&operands[0]),
                Tree::Call(_, arguments) => arguments.first(),
                _ => None,
            };
            if let Some(base) = base.filter(|base| base.has_index())
                && let Some((base, mut expander)) = Axis::plain().outline(base, far_t, 2, balls)?
                && let Some(root) = if_known(mean_root(&base, &mut expander))?
            {
                return Ok(root);
            }
            nodes.extend(node.children());
        }
        let k_is_zero =
            Reals::new(balls.finer(0), u64::MAX).fraction(-&index.offset, index.slope.clone())?;
        Ok(k_is_zero.as_fraction().cloned().unwrap_or_default())
    }
}

/// `((x + d)!/x!)^m` as `((x + 1)…(x + d))^m`, if x falls as t rises, as in the weight of a fold.
/// Stirling's series is of no use there. The two are equal since x is never negative in a product.
fn falling_quotient(lower: &Power<Affine>, upper: &Power<Affine>) -> Option<Tree> {
    let gap = usize::try_from(&upper.base.offset - &lower.base.offset).ok()?;
    let is_polynomial = upper.base.is_parallel_to(&lower.base)
        && upper.exponent.is_positive()
        && upper.exponent == -&lower.exponent;
    let factors = (1..=gap).map(|i| linear(&lower.base.plus_constant(i).in_t()));
    (is_polynomial && lower.base.slope.is_negative() && gap < MOST_COEFFICIENTS)
        .then(|| raised(Tree::product(factors), upper.exponent.clone()))
}

/// Such a power is a short polynomial about any centre.
fn is_low_power(exponent: &Tree) -> bool {
    matches!(exponent, Tree::Number(m) if *m < (OUTLINE_ORDER / 2).into())
}

/// `x^s·(a + b/x + …)` is nearest to a multiple of `(x − c)^s` for `c = −b/(a·s)`.
fn mean_root(base: &Expansion, expander: &mut Expander) -> Result<Fraction> {
    let reals = &mut expander.models.reals;
    let f = &base.series[0];
    let divisor = reals.mul(&f.coefficient(0)?, &base.power)?;
    let root = reals.div(&f.coefficient(1)?.negated(), &divisor)?;
    let is_plain = expander.root == 1 && base.series.len() == 1;
    root.as_fraction()
        .filter(|_| is_plain)
        .cloned()
        .ok_or(UNKNOWN)
}

fn linear(x: &Linear) -> Tree {
    let multiple = match &x.slope {
        slope if slope.is_zero() => return Tree::integer(x.offset.clone()),
        slope if *slope == BigInt::ONE => Tree::Index,
        slope => Tree::product([Tree::integer(slope.clone()), Tree::Index]),
    };
    if x.offset.is_zero() {
        return multiple;
    }
    multiple.plus(Tree::integer(x.offset.clone()))
}

fn raised(base: Tree, exponent: BigInt) -> Tree {
    if exponent == BigInt::ONE {
        return base;
    }
    base.power(Tree::integer(exponent))
}

/// Writes a polynomial as a tree. A long sum or product stays one list, so that the tree is shallow.
struct AsTree;

impl PolynomialDomain for AsTree {
    type Value = Tree;

    fn linear(&mut self, x: &Linear) -> Result<Tree> {
        Ok(linear(x))
    }

    fn add(&mut self, a: Tree, b: Tree) -> Result<Tree> {
        Ok(a.plus(b))
    }

    fn mul(&mut self, a: Tree, b: Tree) -> Result<Tree> {
        Ok(match a {
            Tree::Product(mut factors) => {
                factors.push((Join::Direct, b));
                Tree::Product(factors)
            }
            _ => Tree::product([a, b]),
        })
    }

    fn power(&mut self, base: &PolynomialTree, m: &BigUint) -> Result<Tree> {
        Ok(raised(self.polynomial(base)?, m.clone().into()))
    }
}
