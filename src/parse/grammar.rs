//! From text to a tree.
//!
//! ```text
//! whole   = sum | signed "<<" signed
//! sum     = product { ("+" | "-") product }
//! product = signed { ("*" | "/") signed }
//! signed  = ("+" | "-") signed | atom [ "!" ] [ "^" signed | superscript ]
//! atom    = literal | "(" whole ")" | "{" whole "}"
//! ```

use alloc::{boxed::Box, format, string::String, vec, vec::Vec};

use num_bigint::BigUint;
use num_traits::Zero;

use super::characters::{lowered, plain};
use super::literal::{self, Literal};
use super::tree::{Join, Tree};
use crate::arith::context::Context;
use crate::arith::decimal::from_digits;
use crate::arith::estimate::{CALL, log2};
use crate::arith::guard::Guard;
use crate::error::{Error, Result};

/// Deeper nesting than this could exhaust a small stack.
const MAX_DEPTH: u32 = 64;

/// The bits of a node, in a list that may have just doubled.
const NODE_BITS: f64 = 3.0 * 8.0 * size_of::<(Join, Tree)>() as f64;

pub(crate) fn read(text: &str, guard: &mut Guard) -> Result<Tree> {
    // The text in plain characters, and the digits of a literal as they grow.
    guard.holding(3 * 8 * text.len() as u64, |guard| {
        guard.admit(0.0, 0.0, text.len() as f64)?;
        let mut copy = String::with_capacity(text.len());
        for c in text.chars().filter_map(plain) {
            guard.cx.meter.spend(1.0)?;
            copy.push(c);
        }
        if copy.trim().is_empty() {
            return Err(Error::parse("it is empty; expected a whole number"));
        }
        Grammar { rest: &copy, depth: 0, guard }.all()
    })
}

struct Grammar<'t, 'g, 'c, 'a> {
    rest: &'t str,
    depth: u32,
    guard: &'g mut Guard<'c, 'a>,
}

impl Grammar<'_, '_, '_, '_> {
    fn all(&mut self) -> Result<Tree> {
        let tree = self.whole()?;
        if self.rest.trim().is_empty() { Ok(tree) } else { Err(self.unexpected()) }
    }

    /// Languages differ on whether `1<<3+1` is 9 or 16, so a shift takes no other operator beside it.
    fn whole(&mut self) -> Result<Tree> {
        let first = self.signed()?;
        let is_shift = self.eat("<<");
        let tree = if is_shift { first.scaled(2, self.signed()?) } else { self.sum(first)? };
        if self.eat("<<") || is_shift && self.rest.starts_with(['+', '-', '*', '/']) {
            return Err(Error::parse(
                "`<<` beside another operator is ambiguous; use brackets, as in (1<<3)+1 or 1<<(3+1)",
            ));
        }
        Ok(tree)
    }

    fn sum(&mut self, first: Tree) -> Result<Tree> {
        let mut terms = vec![(Join::Direct, self.product(first)?)];
        while let Some(join) = self.join(&["+"], &["-"]) {
            let first = self.signed()?;
            terms.push((join, self.product(first)?));
        }
        Ok(chain(terms, Tree::Sum))
    }

    fn product(&mut self, first: Tree) -> Result<Tree> {
        let mut factors = vec![(Join::Direct, first)];
        while let Some(join) = self.join(&["*", r"\cdot", r"\times"], &["/"]) {
            factors.push((join, self.signed()?));
        }
        Ok(chain(factors, Tree::Product))
    }

    fn signed(&mut self) -> Result<Tree> {
        if self.depth == MAX_DEPTH {
            return Err(Error::parse(format!("it nests more than {MAX_DEPTH} levels deep")));
        }
        self.guard.held += 2.0 * NODE_BITS;
        self.guard.admit(0.0, 0.0, 4.0 * CALL).and(self.guard.cx.meter.spend(4.0 * CALL))?;
        self.depth += 1;
        let tree = match self.join(&["+"], &["-"]) {
            Some(Join::Direct) => self.signed()?,
            Some(Join::Inverse) => self.signed()?.negated(),
            None => self.power()?,
        };
        self.depth -= 1;
        Ok(tree)
    }

    fn power(&mut self) -> Result<Tree> {
        let mut base = self.atom()?;
        if self.eat("!") {
            base = Tree::Factorial(Box::new(base));
            if self.eat("!") {
                return Err(Error::parse(
                    "`!!` is ambiguous: it may be a double factorial; write (5!)! for a repeated one",
                ));
            }
        }
        if self.eat("^") || self.eat("**") {
            return Ok(base.power(self.signed()?));
        }
        let raised: String = self.rest.chars().map_while(lowered).collect();
        if raised.is_empty() {
            return Ok(base);
        }
        self.rest = self.rest.trim_start_matches(|c| lowered(c).is_some());
        if self.eat("^") || self.eat("**") || self.eat("!") {
            return Err(Error::parse("`^` or `!` after a superscript is ambiguous; use brackets"));
        }
        Ok(base.power(Grammar { rest: &raised, guard: self.guard, ..*self }.all()?))
    }

    fn atom(&mut self) -> Result<Tree> {
        if let Some((open, close)) = [("(", ")"), ("{", "}")].into_iter().find(|(open, _)| self.eat(open)) {
            let tree = self.whole()?;
            return match () {
                () if self.eat(close) => Ok(tree),
                () if self.rest.is_empty() => Err(Error::parse(format!("a `{open}` is never closed"))),
                () => Err(self.unexpected()),
            };
        }
        let Some(Literal { digits, radix, zeros }) = literal::read(&mut self.rest)? else {
            return Err(self.unexpected());
        };
        let bits = digits.trim_start_matches('0').len().saturating_sub(1) as f64 * log2(radix.into());
        self.guard.admit(bits, bits, 2.0 * Context::product_price(self.guard.cx.backend, bits, bits))?;
        let value: BigUint = from_digits(digits.as_bytes(), radix, self.guard.cx)?;
        self.guard.held += bits;
        Ok(match value.is_zero() || zeros.is_zero() {
            true => Tree::Number(value),
            false => Tree::Number(value).scaled(10, Tree::Number(zeros.into_parts().1)),
        })
    }

    /// Takes one of these operators, if one comes next.
    fn join(&mut self, direct: &[&str], inverse: &[&str]) -> Option<Join> {
        let mut eat_any = |tokens: &[&str]| tokens.iter().any(|token| self.eat(token));
        eat_any(direct).then_some(Join::Direct).or_else(|| eat_any(inverse).then_some(Join::Inverse))
    }

    /// Skips blanks, and takes `token` if it comes next.
    fn eat(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn unexpected(&self) -> Error {
        Error::parse(match self.rest.trim_start().chars().next() {
            None => "it ends where a number should follow".into(),
            Some('0'..='9') => "it holds more than one number".into(),
            Some(c) => format!("unexpected character {c:?}; expected a whole number such as 1000, 1e6 or 2^64-1"),
        })
    }
}

/// A chain of one is that one.
fn chain(mut operands: Vec<(Join, Tree)>, node: fn(Vec<(Join, Tree)>) -> Tree) -> Tree {
    if operands.len() == 1 { operands.remove(0).1 } else { node(operands) }
}
