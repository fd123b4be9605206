//! Sums of any term. Data goes one way: a tree is [sorted](normal) into kinds, each kind's routes
//! are priced, and the cheapest are run.

mod closed_form;
mod naive;
mod normal;
mod operators;
mod plan;
mod steps;
mod sum;
mod termwise;
mod verify;

use alloc::format;
use core::fmt;
use core::ops::RangeInclusive;
use core::str::FromStr;

use num_bigint::BigInt;

pub use self::sum::TermSum;
use crate::error::{Error, Result};
use crate::formula::ClosedForm;
use crate::job::options::Options;
use crate::parse::{Tree, parse_term};

/// Operations may nest this deep. Any more could exhaust a small stack.
const MAX_DEPTH: u32 = 64;

/// An expression in one index, such as `k^2*2^k`, `(2k-1)^3` or `1/(k*(k+1))`.
///
/// Read one from a string, or build it from [`index`](Self::index), integers, `+ - * /` and
/// [`pow`](Self::pow). Any integer may stand on the right of an operator, but only an `i32` on the
/// left; [`Term::from`] takes the others. Arithmetic is exact, in fractions, and nothing is
/// computed until the term is summed.
///
/// ```
/// use powersum::{Options, Term};
///
/// let odd_cubes = (2 * Term::index() - 1).pow(3);
/// assert_eq!(odd_cubes, "(2k-1)^3".parse()?);
/// assert_eq!(odd_cubes.to_string(), "(2*k - 1)^3");
/// assert_eq!(odd_cubes.sum(1..=10).compute(&Options::new())?.to_string(), "19900");
/// # Ok::<(), powersum::Error>(())
/// ```
///
/// The text has the operators and spellings of [`parse_integer`](crate::parse_integer), and also:
///
/// - One index, called `k`, `i`, `j`, `x` or `n`. It displays as `k`.
/// - Products with no sign, as in `2k`, `k(k+1)` and `2^i i^3`. The ambiguous `1/2k` and `2^2k` are
///   errors.
/// - Fractions, as in `k/2`, `2^-k` and `1.05^k`. An exponent must come out whole, and 0^0 = 1.
///   Write `1.0050` for `1.005`, which could be a thousand and five.
///
/// A term's display reads back as an equal term. Terms that merely have the same values need not be
/// equal.
///
/// Operations may nest 64 levels deep, where a chain of sums or of products is one level. If
/// operators go further, the term displays as `…`, and using it gives [`Error::TooDeep`].
#[derive(Clone, PartialEq, Eq, Hash)]
#[must_use]
pub struct Term {
    /// With its depth. `None` if that is too much.
    tree: Option<(Tree, u32)>,
}

impl Term {
    /// The index, k.
    pub fn index() -> Self {
        Self::new(Tree::Index)
    }

    /// Raises it to a power, which may be negative or have the index in it.
    ///
    /// ```
    /// use powersum::Term;
    ///
    /// assert_eq!((Term::index().pow(-2) * Term::from(3).pow(Term::index())).to_string(), "k^(-2)*3^k");
    /// ```
    pub fn pow(&self, exponent: impl Into<Self>) -> Self {
        let pair = self.tree.clone().zip(exponent.into().tree);
        Self::within_depth(
            pair.map(|((base, a), (exponent, b))| (base.power(exponent), a.max(b) + 1)),
        )
    }

    /// Its factorial.
    pub fn factorial(&self) -> Self {
        Self::within_depth(
            self.tree
                .clone()
                .map(|(tree, depth)| (Tree::Factorial(tree.into()), depth + 1)),
        )
    }

    /// Whether the index is written anywhere in it, so that a program can tell a term from a
    /// number.
    pub fn has_index(&self) -> bool {
        self.tree().is_ok_and(Tree::has_index)
    }

    /// Its sum as the index goes from the start of `range` to its end. Nothing is checked or
    /// computed yet.
    pub fn sum(&self, range: RangeInclusive<impl Into<BigInt>>) -> TermSum {
        let (from, to) = range.into_inner();
        TermSum::new(self.clone(), from.into(), to.into())
    }

    /// The formula for its sum from `from` to n, for every `n ≥ from`. The size limit applies to
    /// all the coefficients together.
    ///
    /// # Errors
    ///
    /// [`Error::NoClosedForm`] unless it is written as a sum of polynomials times ratios `r^k`.
    /// Also a job over the limits, or a cancellation.
    ///
    /// ```
    /// use powersum::{Error, Options, Term};
    ///
    /// let (k, options) = (Term::index(), Options::new());
    /// assert_eq!((2 * &k - 1).closed_form(1, &options)?.to_string(), "n^2");
    /// assert_eq!((1 / k).closed_form(1, &options).err(), Some(Error::NoClosedForm));
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn closed_form(&self, from: impl Into<BigInt>, options: &Options) -> Result<ClosedForm> {
        self.folded_closed_form(1, from, options)
    }

    /// [`closed_form`](Self::closed_form) for a sum with a [`fold`](TermSum::fold).
    ///
    /// # Errors
    ///
    /// As for `closed_form`, or a `fold` of zero.
    pub fn folded_closed_form(
        &self,
        fold: u64,
        from: impl Into<BigInt>,
        options: &Options,
    ) -> Result<ClosedForm> {
        closed_form::find(self.tree()?, from.into(), fold, options)
    }

    fn new(tree: Tree) -> Self {
        let depth = tree.depth();
        Self::within_depth(Some((tree, depth)))
    }

    fn within_depth(tree: Option<(Tree, u32)>) -> Self {
        Self {
            tree: tree.filter(|&(_, depth)| depth <= MAX_DEPTH),
        }
    }

    fn tree(&self) -> Result<&Tree> {
        self.tree
            .as_ref()
            .map(|(tree, _)| tree)
            .ok_or(Error::TooDeep)
    }
}

impl FromStr for Term {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let term = Self::new(parse_term(text)?);
        term.tree()?;
        Ok(term)
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(
            &self
                .tree()
                .map_or_else(|_| "…".into(), |tree| format!("{tree}")),
        )
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Term({self})")
    }
}
