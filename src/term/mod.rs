//! Sums of any term. Data goes one way: a tree is brought to its [normal form](normal), the routes
//! for each product are [priced](plan), and the cheapest are run.

pub mod arith;
mod check;
mod constants;
mod digits;
mod exact;
mod floors;
pub mod formula;
#[cfg(feature = "__internals")]
pub mod internals;
mod limit;
mod modular;
mod normal;
mod operators;
pub mod parse;
mod plan;
mod prices;
pub mod real;
mod rewrite;
mod sum;
mod value;

use alloc::format;
use core::fmt;
use core::str::FromStr;

use num_bigint::BigInt;

use self::formula::OpenRange;
pub use self::limit::InfiniteSum;
pub use self::parse::parse_integer;
pub use self::real::decimal::Decimal;
pub use self::sum::TermSum;
pub use self::sum::real_power::real_power_sum;
use crate::arith::long::checked_modulus;
use crate::error::{Error, Result};
use crate::integer::IndexRange;
use crate::job::options::Options;
use crate::term::parse::{Function, Tree, admit_length, parse_term};
use crate::tuned::ClosedForm;

const _: () = crate::assert_shared::<(Decimal, InfiniteSum, Term, TermSum)>();

/// Operations may nest this deep. Any more could exhaust a small stack.
const MAX_DEPTH: u32 = 64;

/// An expression in one index, such as `k^2*2^k`, `1/(k*(k+1))` or `binomial(n,k)*k^2`.
///
/// It needs the feature `terms`.
///
/// Read one from a string, or build it from [`index`](Self::index), integers, fractions, `+ - * /`
/// and [`pow`](Self::pow). Any primitive integer or [`BigInt`] may stand on the right of an
/// operator, but only an `i32` on the left; [`Term::from`] takes the others, and [`Term::try_from`]
/// an `f64`. Arithmetic is exact, in fractions, and nothing is computed until the term is summed.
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
/// - One index, which is any letter but `e`, in either case. It displays as `k`.
/// - The [upper bound](Self::upper_bound), which is `n` or `N` beside another letter. By itself,
///   `n` is the index.
/// - Products with no sign, as in `2k`, `k(k+1)` and `2^i i^3`. The ambiguous `1/2k` and `2^2k` are
///   errors.
/// - Fractions, as in `k/2`, `2^-k` and `1.05^k`. Here 0^0 = 1. Write `1.0050` for `1.005`, which
///   could be a thousand and five.
/// - The harmonic numbers `harmonic(k)` and `harmonic(k, m)`, which a formula may have.
/// - `floor`, `ceil`, and `mod(a,b)` or `a%b`.
/// - Real numbers: any power, as in `k^0.5`, and `sqrt`, `exp`, `log` or `ln`, `pi` and `e`.
///
/// A term's display reads back as an equal term. Terms that merely have the same values need not be
/// equal.
///
/// Operations may nest 64 levels deep, where a chain of sums or of products is one level. If
/// operators go further, the term displays as `…`, and using it gives [`Error::TooDeep`]. A text
/// of over 200,000 symbols gives [`Error::TooLong`].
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

    /// The upper bound of the sum, n. A sum puts in the end of its range, and a formula keeps it as
    /// a letter. A term with this and no index displays with `+ 0*k`, so that its n does not read
    /// back as the index.
    ///
    /// ```
    /// use powersum::{Options, Term};
    ///
    /// let term = Term::upper_bound() - Term::index();
    /// assert_eq!(term, "n - k".parse()?);
    /// assert_eq!(term.sum(1..=4).compute(&Options::new())?.to_string(), "6");
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn upper_bound() -> Self {
        Self::new(Tree::Bound)
    }

    /// The polynomial in k with these coefficients, by rising power. It may have any degree, where
    /// Horner's rule would soon nest too deeply.
    ///
    /// ```
    /// use powersum::{Options, Term};
    ///
    /// let odd = Term::polynomial(&[-1, 2]);
    /// assert_eq!(odd.closed_form(1, &Options::new())?.to_string(), "n^2");
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn polynomial<C: Clone + Into<Self>>(coefficients: &[C]) -> Self {
        let monomial = |(j, c): (usize, &C)| c.clone().into() * Self::index().pow(j);
        let monomials = coefficients.iter().enumerate().map(monomial);
        monomials.reduce(|sum, next| sum + next).unwrap_or(0.into())
    }

    /// Raises it to a power, which may be negative or have the index in it. Give one that is not
    /// whole as a [`Ratio`](crate::Ratio), or by way of `Term::try_from`.
    ///
    /// ```
    /// use powersum::{Ratio, Term};
    ///
    /// assert_eq!(Term::index().pow(Ratio::new(3, 2)).to_string(), "k^(3/2)");
    /// assert_eq!(Term::index().pow(Term::try_from(1.5)?).to_string(), "k^(3*2^(-1))");
    /// assert_eq!((Term::index().pow(-2) * Term::from(3).pow(Term::index())).to_string(), "k^(-2)*3^k");
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn pow(&self, exponent: impl Into<Self>) -> Self {
        self.paired(exponent.into(), Tree::power)
    }

    /// The binomial coefficient `C(self, b) = self·(self − 1)·…·(self − b + 1)/b!`. The value of
    /// `b` must be whole, and where it is negative the binomial is 0.
    ///
    /// ```
    /// use powersum::{Options, Term};
    ///
    /// let row = Term::upper_bound().binomial(Term::index()).sum(0..=10);
    /// assert_eq!(row.compute(&Options::new())?.to_string(), "1024");
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn binomial(&self, b: impl Into<Self>) -> Self {
        self.paired(b.into(), Tree::binomial)
    }

    /// Its factorial.
    pub fn factorial(&self) -> Self {
        self.as_argument(Function::Factorial)
    }

    /// The greatest whole number that is not above it.
    ///
    /// ```
    /// use powersum::{Options, Term};
    ///
    /// // The numbers up to 100 have so many divisors in all.
    /// let divisors = (Term::upper_bound() / Term::index()).floor().sum(1..=100);
    /// assert_eq!(divisors.compute(&Options::new())?.to_string(), "482");
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn floor(&self) -> Self {
        self.as_argument(Function::Floor)
    }

    /// The least whole number that is not below it.
    pub fn ceil(&self) -> Self {
        self.as_argument(Function::Ceil)
    }

    /// `self − divisor·floor(self/divisor)`, which a text writes as `mod(a,b)` or `a%b`. Unlike
    /// Rust's `%`, it has the sign of the divisor.
    pub fn mod_floor(&self, divisor: impl Into<Self>) -> Self {
        self.paired(divisor.into(), Tree::mod_floor)
    }

    /// Its square root. Like any real term, it has only [digits](TermSum::digits).
    ///
    /// ```
    /// use powersum::{Options, Term};
    ///
    /// let roots = Term::index().sqrt().sum(1..=100);
    /// assert_eq!(roots.digits(10, &Options::new())?.to_string(), "671.4629471");
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn sqrt(&self) -> Self {
        self.as_argument(Function::Sqrt)
    }

    /// `e^self`.
    pub fn exp(&self) -> Self {
        self.as_argument(Function::Exp)
    }

    /// Its natural logarithm.
    pub fn ln(&self) -> Self {
        self.as_argument(Function::Log)
    }

    /// The constant π.
    pub fn pi() -> Self {
        Self::new(Tree::constant(Function::Pi))
    }

    /// Whether the index is written anywhere in it, so that a program can tell a term from a
    /// number.
    pub fn has_index(&self) -> bool {
        self.tree().is_ok_and(Tree::has_index)
    }

    /// A bound on its degree in k, if it is written as a polynomial in k alone.
    ///
    /// ```
    /// let degree = |text: &str| text.parse::<powersum::Term>().map(|term| term.degree_bound());
    /// assert_eq!(degree("k*(2k+1)^3/7")?, Some(4));
    /// assert_eq!(degree("2^k")?, None);
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn degree_bound(&self) -> Option<u32> {
        self.tree().ok().filter(|tree| !tree.has_bound())?.degree()
    }

    /// The m ≥ 0 for which it is `k^m` at every k from 1 on, if it simplifies to that. Such a term
    /// has a [`Formula`](crate::Formula) in every form. The effort is bounded, so `None` is no
    /// proof that it differs from every power.
    ///
    /// ```
    /// use powersum::Term;
    ///
    /// assert_eq!("k*k^3".parse::<Term>()?.as_power(), Some(4.into()));
    /// assert_eq!("2*k^3".parse::<Term>()?.as_power(), None);
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn as_power(&self) -> Option<BigInt> {
        let power = self.tree().and_then(formula::as_power);
        power.ok().flatten().map(BigInt::from)
    }

    /// Its sum as the index goes over `range`, which is `a..=b` or `a..b`. The
    /// [upper bound](Self::upper_bound) of `a..b` is b − 1, or b + 1 if the sum counts down.
    /// Nothing is checked or computed yet.
    pub fn sum(&self, range: impl IndexRange) -> TermSum {
        TermSum::new(self.clone(), range)
    }

    /// Its sum as the index goes from `from` to infinity. Nothing is checked or computed yet.
    pub fn infinite_sum(&self, from: impl Into<BigInt>) -> InfiniteSum {
        InfiniteSum::new(self.clone(), from.into())
    }

    /// The formula for its sum from `from` to n, for every `n ≥ from` at which the sum has a value.
    /// The size limit applies to all the coefficients together.
    ///
    /// The term must be a sum of these kinds, each perhaps times or over factors in n alone:
    ///
    /// - A polynomial in k and n, times powers such as `r^k` and `s^(n-k)`, and perhaps times
    ///   a binomial such as `binomial(n,k)` or `binomial(n+1,k)/(k+1)`.
    /// - A fraction whose poles are whole numbers or halves, such as `1/k^2` or `1/(n+k)`. Its formula
    ///   has harmonic numbers.
    /// - A product of powers, factorials and binomials whose sum telescopes, such as `k*k!`. A
    ///   polynomial that it divides by must split into linear factors.
    ///
    /// # Errors
    ///
    /// [`Error::NoClosedForm`] for any other term, and [`Error::NoSingleFormula`] if the formula
    /// would fail for the first few n. [`Error::FormulaTooLong`] if it telescopes only over very
    /// many terms. [`Error::Undefined`] if a term has no value. Also a job over the limits, or a
    /// cancellation.
    ///
    /// ```
    /// use powersum::{Error, Options, Term};
    ///
    /// let (k, options) = (Term::index(), Options::new());
    /// assert_eq!((2 * &k - 1).closed_form(1, &options)?.to_string(), "n^2");
    /// assert_eq!((1 / &k).closed_form(1, &options)?.to_string(), "harmonic(n)");
    /// assert_eq!(k.pow(&k).closed_form(1, &options).err(), Some(Error::NoClosedForm));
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
        let range = OpenRange {
            from: from.into(),
            fold,
        };
        formula::find(self.tree()?, &range, None, options)
    }

    /// [`folded_closed_form`](Self::folded_closed_form) and then [`ClosedForm::modulo`], in one
    /// step. For polynomials in k times powers `r^k`, it need not build the exact formula, and its
    /// time is then nearly linear in the degree. That takes a modulus whose primes are above the
    /// degree of the formula, and modulo which each r other than 1, and its r − 1, has an inverse.
    ///
    /// # Errors
    ///
    /// As for those two.
    ///
    /// ```
    /// use powersum::{Options, Term};
    ///
    /// let formula = "k*3^k".parse::<Term>()?.folded_closed_form_modulo(1, 0, 101, &Options::new())?;
    /// assert_eq!(formula.to_string(), "(52*n + 75)*3^n + 26");
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn folded_closed_form_modulo(
        &self,
        fold: u64,
        from: impl Into<BigInt>,
        modulus: impl Into<BigInt>,
        options: &Options,
    ) -> Result<ClosedForm> {
        let range = OpenRange {
            from: from.into(),
            fold,
        };
        let modulus = modulus.into();
        let tree = self.tree()?;
        let q = checked_modulus(&modulus)?;
        Ok(formula::find(tree, &range, Some(q), options)?.of_residues(q))
    }

    fn as_argument(&self, function: Function) -> Self {
        let call = |(tree, depth)| (Tree::Call(function, [tree].into()), depth + 1);
        Self::within_depth(self.tree.clone().map(call))
    }

    /// The node that `join` makes of the two.
    fn paired(&self, other: Self, join: fn(Tree, Tree) -> Tree) -> Self {
        let pair = self.tree.clone().zip(other.tree);
        Self::within_depth(
            pair.map(|((a, a_depth), (b, b_depth))| (join(a, b), a_depth.max(b_depth) + 1)),
        )
    }

    /// Reads a text of any length.
    fn read(text: &str) -> Result<Self> {
        let term = Self::new(parse_term(text)?);
        term.tree()?;
        Ok(term)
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
        admit_length(text)?;
        Self::read(text)
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match self.tree() {
            Ok(tree) if tree.has_bound() && !tree.has_index() => format!("{tree} + 0*k"),
            Ok(tree) => format!("{tree}"),
            Err(_) => "…".into(),
        })
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Term({self})")
    }
}
