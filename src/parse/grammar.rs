//! From text to a tree.
//!
//! ```text
//! whole   = sum | signed "<<" signed
//! sum     = product { ("+" | "-") product }
//! product = signed { ("*" | "/") signed | signed }
//! signed  = ("+" | "-") signed | atom [ "!" ] [ "^" signed | superscript ]
//! atom    = literal | letter | "(" whole ")" | "{" whole "}"
//! ```
//!
//! Only a term has a letter, products with no sign, and decimal fractions.

use alloc::{boxed::Box, format, string::String, vec, vec::Vec};

use core::cell::Cell;

use num_bigint::BigUint;
use num_traits::Zero;

use super::characters::{lowered, plain};
use super::literal::{self, Literal};
use super::tree::{Join, Tree};
use crate::arith::long::context::Context;
use crate::arith::long::decimal::from_digits;
use crate::arith::long::guard::Guard;
use crate::arith::word::logarithm::log2;
use crate::error::{Error, Result};
use crate::job::prices::CALL;

/// Deeper nesting than this could exhaust a small stack.
const MAX_DEPTH: u32 = 64;

/// A term may nest further, since printing its deepest tree can put a sign and a bracket at each
/// level.
const MAX_TERM_DEPTH: u32 = 2 * MAX_DEPTH + 2;

/// What the index may be called.
const LETTERS: [char; 5] = ['k', 'i', 'j', 'x', 'n'];

/// The bits of a node, in a list that may have just doubled.
const NODE_BITS: f64 = 3.0 * 8.0 * size_of::<(Join, Tree)>() as f64;

pub(crate) fn read(text: &str, is_term: bool, guard: &mut Guard) -> Result<Tree> {
    // The text in plain characters, and the digits of a literal as they grow.
    guard.holding(3 * 8 * text.len() as u64, |guard| {
        guard.admit(0.0, 0.0, text.len() as f64)?;
        let mut copy = String::with_capacity(text.len());
        for c in text.chars().filter_map(plain) {
            guard.cx.meter.spend(1.0)?;
            copy.push(c);
        }
        if copy.trim().is_empty() {
            return Err(Error::parse(if is_term {
                "it is empty; expected a term"
            } else {
                "it is empty; expected a whole number"
            }));
        }
        Grammar {
            rest: &copy,
            depth: 0,
            is_term,
            letter: &Cell::new(None),
            last: Last::Other,
            guard,
        }
        .all()
    })
}

struct Grammar<'t, 'g, 'c, 'a> {
    rest: &'t str,
    depth: u32,
    is_term: bool,
    letter: &'t Cell<Option<char>>,
    last: Last,
    guard: &'g mut Guard<'c, 'a>,
}

/// What was just read, where that bears on what may follow.
#[derive(Clone, Copy, PartialEq)]
enum Last {
    /// `^`, and perhaps a sign.
    Caret,
    /// With whether a blank follows.
    Letter(bool),
    /// An exponent with no brackets, and no blank after it.
    Exponent,
    Other,
}

impl Grammar<'_, '_, '_, '_> {
    fn all(&mut self) -> Result<Tree> {
        let tree = self.whole()?;
        if self.rest.trim().is_empty() {
            Ok(tree)
        } else {
            Err(self.unexpected())
        }
    }

    /// Languages differ on whether `1<<3+1` is 9 or 16, so a shift takes no other operator beside
    /// it.
    fn whole(&mut self) -> Result<Tree> {
        let first = self.signed()?;
        let is_shift = self.eat("<<");
        let tree = if is_shift {
            first.scaled(2, self.signed()?)
        } else {
            self.sum(first)?
        };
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
        loop {
            match self.join(&["*", r"\cdot", r"\times"], &["/"]) {
                Some(join) => factors.push((join, self.signed()?)),
                None if self.is_factor_next()? => self.implicit(&mut factors)?,
                None => return Ok(chain(factors, Tree::Product)),
            }
        }
    }

    /// Whether a factor follows with no sign before it.
    fn is_factor_next(&self) -> Result<bool> {
        let next = self
            .rest
            .chars()
            .next()
            .filter(|_| self.is_term)
            .unwrap_or_default();
        match self.last {
            Last::Letter(false) if next.is_ascii_digit() => Err(Error::parse(
                "a digit right after the index is ambiguous; write k*2 or k^2",
            )),
            Last::Exponent if LETTERS.contains(&next) => Err(Error::parse(
                "a letter right after an exponent is ambiguous; write 2^(2k) or 2^2*k",
            )),
            _ => Ok(LETTERS.contains(&next) || "({".contains(next) || next.is_ascii_digit()),
        }
    }

    fn implicit(&mut self, factors: &mut Vec<(Join, Tree)>) -> Result<()> {
        let factor = self.signed()?;
        let Some((_, divisor)) = factors.pop_if(|(join, _)| *join == Join::Inverse) else {
            factors.push((Join::Direct, factor));
            return Ok(());
        };
        let (direct, with) = (
            |tree: &Tree| (Join::Direct, tree.clone()),
            |last| Tree::Product([&factors[..], &[last]].concat()),
        );
        let outside = Tree::Product(vec![
            direct(&with((Join::Inverse, divisor.clone()))),
            direct(&factor),
        ]);
        let inside = with((
            Join::Inverse,
            Tree::Product(vec![direct(&divisor), direct(&factor)]),
        ));
        Err(Error::parse(format!(
            "a product with no sign after `/` is ambiguous; write {outside} or {inside}"
        )))
    }

    fn signed(&mut self) -> Result<Tree> {
        if self.depth
            == if self.is_term {
                MAX_TERM_DEPTH
            } else {
                MAX_DEPTH
            }
        {
            return Err(Error::parse(format!(
                "it nests more than {MAX_DEPTH} levels deep"
            )));
        }
        self.guard.held += 2.0 * NODE_BITS;
        self.guard
            .admit(0.0, 0.0, 4.0 * CALL)
            .and(self.guard.cx.meter.spend(4.0 * CALL))?;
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
            (base, self.last) = (Tree::Factorial(Box::new(base)), Last::Other);
            if self.eat("!") {
                return Err(Error::parse(
                    "`!!` is ambiguous: it may be a double factorial; write (5!)! for a repeated one",
                ));
            }
        }
        if self.eat("^") || self.eat("**") {
            self.last = Last::Caret;
            return Ok(base.power(self.signed()?));
        }
        let raised: String = self.rest.chars().map_while(lowered).collect();
        if raised.is_empty() {
            return Ok(base);
        }
        (self.rest, self.last) = (
            self.rest.trim_start_matches(|c| lowered(c).is_some()),
            Last::Other,
        );
        if self.eat("^") || self.eat("**") || self.eat("!") {
            return Err(Error::parse(
                "`^` or `!` after a superscript is ambiguous; use brackets",
            ));
        }
        Ok(base.power(
            Grammar {
                rest: &raised,
                guard: self.guard,
                ..*self
            }
            .all()?,
        ))
    }

    fn atom(&mut self) -> Result<Tree> {
        let is_exponent = core::mem::replace(&mut self.last, Last::Other) == Last::Caret;
        if let Some((open, close)) = [("(", ")"), ("{", "}")]
            .into_iter()
            .find(|(open, _)| self.eat(open))
        {
            let tree = self.whole()?;
            self.last = Last::Other;
            return match () {
                () if self.eat(close) => Ok(tree),
                () if self.rest.is_empty() => {
                    Err(Error::parse(format!("a `{open}` is never closed")))
                }
                () => Err(self.unexpected()),
            };
        }
        let letter = self
            .rest
            .chars()
            .next()
            .filter(|c| self.is_term && LETTERS.contains(c));
        let before = self.rest;
        let tree = if let Some(letter) = letter {
            self.index(letter)?
        } else {
            self.number(is_exponent)?
        };
        let is_spaced = self.rest.starts_with([' ', '\t'])
            || before[..before.len() - self.rest.len()].ends_with(' ');
        self.last = match letter {
            _ if is_exponent
                && !is_spaced
                && !self.rest.starts_with(|c: char| c.is_ascii_digit()) =>
            {
                Last::Exponent
            }
            Some(_) => Last::Letter(is_spaced),
            None => Last::Other,
        };
        Ok(tree)
    }

    fn index(&mut self, letter: char) -> Result<Tree> {
        self.rest = &self.rest[1..];
        match self.letter.replace(Some(letter)) {
            Some(other) if other != letter => Err(Error::parse(format!(
                "it has two letters, {other} and {letter}; a term has one index"
            ))),
            _ => Ok(Tree::Index),
        }
    }

    fn number(&mut self, is_exponent: bool) -> Result<Tree> {
        // In a term, a blank ends an exponent, as in `k^2 3^k`.
        let end = self.rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(0);
        let after = self.rest[end..]
            .strip_prefix(' ')
            .filter(|_| end > 0 && is_exponent && self.is_term);
        if after.is_some_and(|after| {
            after
                .find(|c: char| !c.is_ascii_digit())
                .unwrap_or(after.len())
                == 3
        }) {
            return Err(Error::parse(
                "a blank in an exponent is ambiguous: it may mark thousands or a product; use `*`",
            ));
        }
        let (mut text, beyond) = self.rest.split_at(if after.is_some() {
            end
        } else {
            self.rest.len()
        });
        let Some(Literal {
            digits,
            radix,
            zeros,
        }) = literal::read(&mut text, self.is_term)?
        else {
            return Err(self.unexpected());
        };
        self.rest = &self.rest[self.rest.len() - text.len() - beyond.len()..];
        let bits =
            digits.trim_start_matches('0').len().saturating_sub(1) as f64 * log2(radix.into());
        self.guard.admit(
            bits,
            bits,
            2.0 * Context::product_price(self.guard.cx.backend, bits, bits),
        )?;
        let value: BigUint = from_digits(digits.as_bytes(), radix, self.guard.cx)?;
        self.guard.held += bits;
        Ok(match value.is_zero() || zeros.is_zero() {
            true => Tree::Number(value),
            false => Tree::Number(value).scaled(10, Tree::integer(zeros)),
        })
    }

    /// Takes one of these operators, if one comes next.
    fn join(&mut self, direct: &[&str], inverse: &[&str]) -> Option<Join> {
        let mut eat_any = |tokens: &[&str]| tokens.iter().any(|token| self.eat(token));
        eat_any(direct)
            .then_some(Join::Direct)
            .or_else(|| eat_any(inverse).then_some(Join::Inverse))
    }

    /// Skips blanks, and takes `token` if it comes next.
    fn eat(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest
            .strip_prefix(token)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn unexpected(&self) -> Error {
        Error::parse(match self.rest.trim_start().chars().next() {
            Some(c) if self.is_term => {
                format!(
                    "unexpected character {c:?}; a term has numbers, + - * / ^ ! and one index: k, i, j, x or n"
                )
            }
            None => "it ends where a number should follow".into(),
            Some('0'..='9') => "it holds more than one number".into(),
            Some(c) => format!(
                "unexpected character {c:?}; expected a whole number such as 1000, 1e6 or 2^64-1"
            ),
        })
    }
}

/// A chain of one is that one.
fn chain(mut operands: Vec<(Join, Tree)>, node: fn(Vec<(Join, Tree)>) -> Tree) -> Tree {
    if operands.len() == 1 {
        operands.remove(0).1
    } else {
        node(operands)
    }
}
