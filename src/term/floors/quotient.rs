//! `⌊A(x)/B(x)⌋` for linear A and B, and the blocks of x on which it is constant.

use alloc::vec::Vec;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use crate::error::Result;
use crate::term::arith::guard::Guard;
use crate::term::normal::{Domain, normalise};
use crate::term::parse::{Function, Tree};
use crate::term::value::range::Interval;
use crate::tuned::engine::sequence::polynomial_tree::Linear;

/// No number in a quotient or in its range is longer, so that each step on them is short.
pub const LONGEST_BITS: u64 = 4096;

/// An integer type in which blocks are found.
pub trait Whole: Integer + Signed + Clone {
    /// `⌊self/d⌋`.
    fn floor_over(&self, d: &Self) -> Self {
        self.div_floor(d)
    }
}

impl Whole for BigInt {}

impl Whole for i128 {
    /// A division of single words is several times as quick.
    #[inline(always)]
    fn floor_over(&self, d: &Self) -> Self {
        match (u64::try_from(*self), u64::try_from(*d)) {
            (Ok(a), Ok(d)) => (a / d).into(),
            _ => Integer::div_floor(self, d),
        }
    }
}

impl<T: Whole> Linear<T> {
    #[inline(always)]
    pub(super) fn value(&self, x: &T) -> T {
        self.slope.clone() * x.clone() + self.offset.clone()
    }
}

/// `⌊A(x)/B(x)⌋`, on a range where B is never 0.
#[derive(Clone)]
pub struct Quotient<T = BigInt> {
    pub above: Linear<T>,
    pub below: Linear<T>,
}

impl<T: Whole> Quotient<T> {
    #[inline(always)]
    pub fn at(&self, x: &T) -> T {
        self.above.value(x).floor_over(&self.below.value(x))
    }

    /// Its value q at x, for a B(x) > 0. It lowers `last` to the end of the block that has this
    /// value.
    ///
    /// The value is q just where the remainder `r = A − q·B` and its complement `B − 1 − r` are both
    /// 0 or more. Both are linear, so the block ends where the first of them runs out.
    #[inline(always)]
    pub fn block_from(&self, x: &T, last: &mut T) -> T {
        let above = self.above.value(x);
        let below = self.below.value(x);
        let q = above.floor_over(&below);
        let remainder = above - q.clone() * below.clone();
        let rise = self.above.slope.clone() - q.clone() * self.below.slope.clone();
        let complement = below - T::one() - remainder.clone();
        let complement_rise = self.below.slope.clone() - rise.clone();
        for (room, rise) in [(remainder, rise), (complement, complement_rise)] {
            if rise.is_negative() {
                let end = x.clone() + room.floor_over(&-rise);
                *last = end.min(last.clone());
            }
        }
        q
    }
}

impl Quotient {
    /// `None` unless the tree is a quotient of linear polynomials. It fails if that has a pole.
    fn of(tree: &Tree, domain: &Domain, guard: &mut Guard) -> Result<Option<Self>> {
        let pieces = normalise(tree, domain.clone(), guard)?;
        let [piece] = &pieces[..] else {
            return Ok(None);
        };
        let mut sides = [Linear::new(0, 0), Linear::new(0, 1)];
        match &piece.products[..] {
            [] => {}
            [product] if product.is_rational() && product.polynomials.is_empty() => {
                let Some(c) = product.short_coefficient(guard)? else {
                    return Ok(None);
                };
                let powers = [product.linears.numerator(), product.linears.denominator()];
                for ((side, c), powers) in sides.iter_mut().zip([c.numer(), c.denom()]).zip(powers)
                {
                    *side = match &powers[..] {
                        [] => Linear::new(0, c.clone()),
                        [x] if x.exponent == BigInt::ONE => x.base.times(c, guard)?.in_t(),
                        _ => return Ok(None),
                    };
                }
            }
            _ => return Ok(None),
        }
        let is_short = sides.iter().all(|side| side.bits() <= LONGEST_BITS);
        let [above, below] = sides;
        Ok(is_short.then_some(Self { above, below }))
    }

    /// Whether B is a constant.
    pub fn is_linear(&self) -> bool {
        self.below.slope.is_zero()
    }

    /// The same function, with a B that is positive at x.
    pub fn turned_at(&self, x: &BigInt) -> Self {
        let sign = self.below.value(x).signum();
        let turned = |line: &Linear| Linear {
            slope: &line.slope * &sign,
            offset: &line.offset * &sign,
        };
        Self {
            above: turned(&self.above),
            below: turned(&self.below),
        }
    }

    /// Whether B has one sign throughout an interval, so that the quotient is monotone there.
    pub fn is_monotone_on(&self, interval: &Interval) -> bool {
        let [first, last] = interval.ends().map(|x| self.below.value(x).sign());
        first == last
    }

    /// No value on an interval is larger in magnitude. Elsewhere than at its ends, `|B| ≥ 1` may be
    /// all that is known.
    pub fn bound_on(&self, interval: &Interval) -> BigInt {
        let [first, last] = interval
            .ends()
            .map(|x| match self.is_monotone_on(interval) {
                true => self.at(x).abs(),
                false => self.above.value(x).abs(),
            });
        first.max(last)
    }

    /// The same in machine integers, if no step overflows them for an x in the interval.
    ///
    /// Let each of x, A, B and their terms be below 2^120, and `|q|` times the slope of B too. Then
    /// `|q·B| ≤ |A| + |B|`, and every other step adds at most four such numbers.
    pub fn in_words(&self, interval: &Interval) -> Option<Quotient<i128>> {
        const MOST_BITS: u64 = 120;

        let x_bits = interval.first.bits().max(interval.last.bits());
        let short = |line: &Linear| {
            let bits = (line.slope.bits() + x_bits).max(line.offset.bits()) + 1;
            Some(Linear {
                slope: line.slope.to_i128().filter(|_| bits <= MOST_BITS)?,
                offset: line.offset.to_i128()?,
            })
        };
        let rise_bits = self.bound_on(interval).bits() + self.below.slope.bits();
        Some(Quotient {
            above: short(&self.above).filter(|_| rise_bits <= MOST_BITS)?,
            below: short(&self.below)?,
        })
    }
}

/// A term whose floors of linear quotients have been found.
pub struct FloorTerm {
    /// It has each such `ceil` and `mod` written with `floor`.
    pub tree: Tree,
    /// The calls of `floor` in it, which are all different, and what each is.
    pub calls: Vec<Tree>,
    pub quotients: Vec<Quotient>,
}

impl FloorTerm {
    pub fn new(tree: &Tree, domain: &Domain, guard: &mut Guard) -> Result<Self> {
        let mut term = Self {
            tree: Tree::Index,
            calls: Vec::new(),
            quotients: Vec::new(),
        };
        term.tree = term.rewritten(tree, domain, guard)?;
        Ok(term)
    }

    /// By `⌈x⌉ = −⌊−x⌋` and `mod(a,b) = a − b·⌊a/b⌋`.
    fn rewritten(&mut self, tree: &Tree, domain: &Domain, guard: &mut Guard) -> Result<Tree> {
        if !tree.has_index() {
            return Ok(tree.clone());
        }
        let argument = match tree {
            Tree::Call(Function::Floor, x) => Some(x[0].clone()),
            Tree::Call(Function::Ceil, x) => Some(x[0].clone().negated()),
            Tree::Call(Function::Mod, x) => Some(x[0].clone().over(x[1].clone())),
            _ => None,
        };
        if let Some(argument) = argument
            && let Some(quotient) = Quotient::of(&argument, domain, guard)?
        {
            let call = argument.floor();
            if !self.calls.contains(&call) {
                self.calls.push(call.clone());
                self.quotients.push(quotient);
            }
            return Ok(match tree {
                Tree::Call(Function::Ceil, _) => call.negated(),
                Tree::Call(Function::Mod, x) => x[0]
                    .clone()
                    .plus(Tree::product([x[1].clone(), call]).negated()),
                _ => call,
            });
        }
        let children = tree
            .children()
            .map(|child| self.rewritten(child, domain, guard));
        let mut children = children.collect::<Result<Vec<_>>>()?.into_iter();
        Ok(tree.with_children(&mut |child| children.next().unwrap_or_else(|| child.clone())))
    }
}
