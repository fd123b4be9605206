//! Numbers and terms as people type them. The text becomes a tree, and the tree a value.

mod characters;
mod function;
mod grammar;
mod literal;
mod print;
mod scanner;
mod syntax;
mod tree;
mod walk;
mod whole_number;
mod words;

use num_bigint::BigInt;

pub use self::function::Function;
use self::syntax::Syntax;
pub use self::tree::{Join, Tree};
pub(crate) use self::walk::{Evaluator, STRAY_BOUND};
use self::whole_number::WholeNumbers;
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::term::arith::guard::Guard;
use crate::tuned::arith::lanes::Backend;
use crate::tuned::arith::long::context::Context;

/// Reads a whole number as people type it, exactly.
///
/// It needs the feature `terms`.
///
/// | Form | Examples |
/// |---|---|
/// | Groups of digits | `1_000_000`, `1,000,000`, `1 000 000` (any space), `1'000'000`, `10,00,000`, `1.000.000` |
/// | Exponents | `1e6`, `2.5E+03` |
/// | Other bases | `0xff`, `0o17`, `0b101` |
/// | Arithmetic | `10^100`, `10**100`, `10^{12}`, `2¹²⁷−1`, `3·10^4`, `10^9/8`, `20!`, `(1<<61)-1` |
/// | Functions | `binomial(52,5)`, `C(52,5)`, `comb(52,5)`, `factorial(20)`, in any case, with round or square brackets |
/// | Literals from code | `1000000007L`, `12ULL`, `99n`, `1_000u32` |
/// | Signs and padding | `+7`, `-5`, `−5`, `007`, `7.0`, blanks around it |
///
/// As in mathematics, `-2^2` is −4 and `2^3^2` is 2^9. Each division must come out whole.
///
/// # Errors
///
/// [`Error::Parse`](crate::Error::Parse) for anything else, such as a fraction or the ambiguous
/// `1.000`, `5!!` and `1<<3+1`. A number over the limits of `options` is refused before it is
/// built. Reading can be cancelled. It is priced as it goes, so it reports no progress and has no
/// [estimate](Options::estimate).
///
/// ```
/// use powersum::{Options, parse_integer};
///
/// let options = Options::new();
/// assert_eq!(parse_integer("2^64-1", &options), Ok(u64::MAX.into()));
/// assert!(parse_integer("1.5", &options).is_err());
/// assert!(parse_integer("9^9^9", &options).unwrap_err().is_over_limit());
/// ```
pub fn parse_integer(text: &str, options: &Options) -> Result<BigInt> {
    // The length is checked first, since any number of zeros could come before the digits.
    let is_short = text.len() <= i128::MAX.ilog10() as usize;
    if is_short
        && let Ok(short) = text.parse::<i128>()
        && let Some(result) = options.try_tiny(|| Some(short))
    {
        return result.map(BigInt::from);
    }
    let cx = &mut Context::new(Backend::fastest(), 1, options.start(Cost::default())?);
    let guard = &mut Guard::new(options, cx);
    let tree = grammar::read(text, Syntax::WholeNumber, guard)?;
    WholeNumbers(guard).evaluate(&tree)
}

/// A term's text may have so many symbols. Planning takes some kilobytes for each.
const MOST_SYMBOLS: usize = 200_000;

/// Refuses a text that is too long for a term. A run of digits is one symbol, and so is any other
/// character but a blank.
pub(crate) fn admit_length(text: &str) -> Result<()> {
    let is_symbol = |c: &char| !c.is_ascii_digit() && !c.is_whitespace();
    let numbers = text
        .split(|c: char| !c.is_ascii_digit())
        .filter(|run| !run.is_empty());
    let count = text.chars().filter(is_symbol).count() + numbers.count();
    if count > MOST_SYMBOLS {
        return Err(Error::TooLong);
    }
    Ok(())
}

/// Reads a term. Nothing in it is computed.
pub(crate) fn parse_term(text: &str) -> Result<Tree> {
    let cx = &mut Context::default();
    let guard = &mut Guard::new(&Options::new(), cx);
    grammar::read(text, Syntax::Term, guard)
}
