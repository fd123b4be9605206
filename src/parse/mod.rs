//! Numbers as people type them.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = signed { "*" signed }
//! signed  = ("+" | "-") signed | atom [ "^" signed ]
//! atom    = literal | "(" sum ")"
//! ```

mod literal;

use alloc::{format, string::String};

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{Signed, Zero};

use self::literal::Literal;
use crate::arith::context::Context;
use crate::arith::decimal::from_decimal;
use crate::arith::estimate::{self, float, log2_big};
use crate::arith::lanes::Backend;
use crate::error::{Error, Result};
use crate::meter::Cost;
use crate::options::Options;

/// Deeper nesting than this could exhaust a small stack.
const MAX_DEPTH: u32 = 64;

/// An exponent longer than this is refused before it is built: no power of 2 or more could hold it.
const MAX_EXPONENT_BITS: f64 = 65536.0;

/// Reads a whole number as people type it, exactly.
///
/// | Form | Examples |
/// |---|---|
/// | Groups of digits | `1_000_000`, `1,000,000`, `1 000 000` (any space), `1'000'000`, `10,00,000` |
/// | Exponents | `1e6`, `2.5E+03` |
/// | Other bases | `0xff`, `0o17`, `0b101` |
/// | Arithmetic | `10^100`, `10**100`, `2^64-1`, `3*(2^10+1)` |
/// | Signs and padding | `+7`, `-5`, `−5`, `007`, `7.0`, blanks around it |
///
/// As in mathematics, `-2^2` is −4 and `2^3^2` is 2^9.
///
/// # Errors
///
/// [`Error::Parse`] for anything else, such as a fraction or the ambiguous `1.000`. A number over the
/// limits of `options` is refused before it is built. Reading can be cancelled, but reports no progress.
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
    let text: String = text.chars().filter_map(plain).collect();
    if text.trim().is_empty() {
        return Err(Error::parse("it is empty; expected a whole number"));
    }
    let cx = Context::new(Backend::fastest(), 1, options.start(Cost::default())?);
    let mut parser = Parser { rest: &text, depth: 0, in_exponent: false, work: 0.0, held: 0, options, cx };
    let value = parser.sum()?;
    if parser.rest.trim().is_empty() { Ok(value) } else { Err(parser.unexpected()) }
}

/// The ASCII character that `c` stands for, or nothing for an invisible mark.
fn plain(c: char) -> Option<char> {
    Some(match c {
        '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}' | '\u{2066}'..='\u{2069}' => {
            return None;
        }
        '−' | '–' | '‐' | '‑' => '-',
        '×' => '*',
        '’' => '\'',
        // Full-width forms.
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(c) - 0xfee0) as u8),
        // Tabs and line breaks stand between numbers, not between groups of digits.
        '\t'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\t',
        _ if c.is_whitespace() => ' ',
        _ => c,
    })
}

struct Parser<'a> {
    rest: &'a str,
    depth: u32,
    in_exponent: bool,
    /// Operations so far.
    work: f64,
    /// The bits of the left operands that wait for their right ones.
    held: u64,
    options: &'a Options<'a>,
    cx: Context<'a>,
}

impl Parser<'_> {
    fn sum(&mut self) -> Result<BigInt> {
        let mut total = self.product()?;
        loop {
            let term = match () {
                () if self.eat("+") => self.holding(&total, Self::product)?,
                () if self.eat("-") => -self.holding(&total, Self::product)?,
                () => return Ok(total),
            };
            let price = estimate::pass(total.bits().max(term.bits()) as f64);
            self.admit(0.0, price)?;
            self.cx.meter.advance(price)?;
            total += term;
        }
    }

    fn product(&mut self) -> Result<BigInt> {
        let mut product = self.signed()?;
        while self.eat("*") {
            let factor = self.holding(&product, Self::signed)?;
            product = self.mul(&product, &factor)?;
        }
        Ok(product)
    }

    fn signed(&mut self) -> Result<BigInt> {
        if self.depth == MAX_DEPTH {
            return Err(Error::parse(format!("it nests more than {MAX_DEPTH} levels deep")));
        }
        self.depth += 1;
        let value = match () {
            () if self.eat("+") => self.signed()?,
            () if self.eat("-") => -self.signed()?,
            () => self.power()?,
        };
        self.depth -= 1;
        Ok(value)
    }

    fn power(&mut self) -> Result<BigInt> {
        let base = self.atom()?;
        if !(self.eat("^") || self.eat("**")) {
            return Ok(base);
        }
        let outer = core::mem::replace(&mut self.in_exponent, true);
        let exponent = self.holding(&base, Self::signed)?;
        self.in_exponent = outer;
        if exponent.is_negative() {
            return Err(Error::parse("a negative exponent makes a fraction, not a whole number"));
        }
        self.pow(&base, &exponent)
    }

    fn atom(&mut self) -> Result<BigInt> {
        if self.eat("(") {
            let value = self.sum()?;
            return match () {
                () if self.eat(")") => Ok(value),
                () if self.rest.is_empty() => Err(Error::parse("a `(` is never closed")),
                () => Err(self.unexpected()),
            };
        }
        let Some(Literal { digits, radix, zeros }) = literal::read(&mut self.rest)? else {
            return Err(self.unexpected());
        };
        let bits = digits.trim_start_matches('0').len().saturating_sub(1) as f64 * estimate::log2(radix.into());
        self.admit(bits, 2.0 * Context::product_price(self.cx.backend, bits, bits))?;
        let value = match radix {
            10 => from_decimal(digits.as_bytes(), &mut self.cx)?.into(),
            _ => BigInt::parse_bytes(digits.as_bytes(), radix).unwrap_or_default(),
        };
        if value.is_zero() || zeros.is_zero() {
            return Ok(value);
        }
        let scale = self.pow(&10.into(), &zeros)?;
        self.mul(&value, &scale)
    }

    /// Reads the right operand of `left`.
    fn holding(&mut self, left: &BigInt, right: fn(&mut Self) -> Result<BigInt>) -> Result<BigInt> {
        self.held += left.bits();
        let value = right(self)?;
        self.held -= left.bits();
        Ok(value)
    }

    fn mul(&mut self, a: &BigInt, b: &BigInt) -> Result<BigInt> {
        let (log_a, log_b) = (log2_big(a.magnitude()), log2_big(b.magnitude()));
        self.admit(log_a + log_b, Context::product_price(self.cx.backend, log_a, log_b))?;
        self.cx.mul_signed(a, b)
    }

    fn pow(&mut self, base: &BigInt, exponent: &BigInt) -> Result<BigInt> {
        let sign = if base.is_negative() && exponent.is_odd() { Sign::Minus } else { Sign::Plus };
        let log_base = log2_big(base.magnitude());
        // The powers of 0 and 1 are all alike after the first.
        let exponent = if log_base == 0.0 { float(exponent).min(1.0) } else { float(exponent) };
        let price = estimate::power(log_base, exponent, |a, b| Context::product_price(self.cx.backend, a, b));
        self.admit(log_base * exponent, price)?;
        Ok(BigInt::from_biguint(sign, self.cx.pow(base.magnitude(), exponent as u64)?))
    }

    /// Refuses to build a number that is too long, or one too many.
    fn admit(&mut self, bits: f64, work: f64) -> Result<()> {
        self.options.admit_bits(if self.in_exponent && bits > MAX_EXPONENT_BITS { f64::INFINITY } else { bits })?;
        self.work += work;
        self.options.admit(Cost { work: self.work, memory: self.held as f64 + 12.0 * bits })
    }

    /// Skips blanks, and takes `token` if it comes next.
    fn eat(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn unexpected(&self) -> Error {
        Error::parse(match self.rest.trim_start().chars().next() {
            None => "it ends where a number should follow".into(),
            Some('/') => "division is not supported; expected a whole number".into(),
            Some('0'..='9') => "it holds more than one number".into(),
            Some(c) => format!("unexpected character {c:?}; expected a whole number such as 1000, 1e6 or 2^64-1"),
        })
    }
}
