//! Takes the tokens off the front of a text: operators, the index and numbers.
//!
//! There is no separate pass that splits the text into tokens, because a blank may be part of a
//! number, as in `1 000`, or stand between two factors, as in `k^2 3^k`.

use alloc::format;

use num_traits::Zero;

use super::literal::{self, Literal};
use super::syntax::Syntax;
use super::tree::{Join, Tree};
use super::words::{self, Letters};
use crate::error::{Error, Result};
use crate::term::arith::guard::Guard;

/// What was just read, where that bears on what may follow.
#[derive(Clone, Copy, PartialEq)]
pub enum LastToken {
    /// A `^`, and perhaps a sign. The next atom is an exponent.
    Caret,
    /// The index, with no blank after it. A digit next would be ambiguous, as in `k2`.
    UnspacedIndex,
    /// An exponent with no brackets and no blank after it. The index next would be ambiguous, as in
    /// `2^2k`.
    UnspacedExponent,
    Other,
}

/// A place in a text.
pub struct Scanner<'t> {
    /// The text that has yet to be read.
    pub rest: &'t str,
    pub syntax: Syntax,
    pub letters: Letters,
    /// How many of the next characters are letters that have been noted already.
    noted_letters: usize,
    /// Whether it is between a function's brackets, where a comma never separates thousands.
    pub is_in_call: bool,
    pub last: LastToken,
}

impl<'t> Scanner<'t> {
    pub fn new(text: &'t str, syntax: Syntax) -> Self {
        Self {
            rest: text,
            syntax,
            letters: Letters::default(),
            noted_letters: 0,
            is_in_call: false,
            last: LastToken::Other,
        }
    }

    /// Skips blanks, and takes `token` if it comes next.
    pub fn eat(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start();
        let Some(rest) = self.rest.strip_prefix(token) else {
            return false;
        };
        self.rest = rest;
        true
    }

    /// Skips blanks, and takes the first of `tokens` that comes next.
    pub fn eat_any(&mut self, tokens: &[&str]) -> bool {
        tokens.iter().any(|token| self.eat(token))
    }

    /// Takes a `+` or a `-`, if one comes next.
    pub fn plus_or_minus(&mut self) -> Option<Join> {
        self.operator(&["+"], "-")
    }

    /// Takes a sign of multiplication or of division, if one comes next.
    pub fn times_or_over(&mut self) -> Option<Join> {
        self.operator(&["*", r"\cdot", r"\times"], "/")
    }

    fn operator(&mut self, direct: &[&str], inverse: &str) -> Option<Join> {
        if self.eat_any(direct) {
            Some(Join::Direct)
        } else if self.eat(inverse) {
            Some(Join::Inverse)
        } else {
            None
        }
    }

    /// Whether a factor follows with no `*` before it, as in `2k` or `k(k+1)`.
    pub fn is_factor_next(&self) -> Result<bool> {
        if !self.syntax.is_term() {
            return Ok(false);
        }
        let Some(next) = self.rest.chars().next() else {
            return Ok(false);
        };
        let is_letter = next.is_ascii_alphabetic() || next == 'π';
        match self.last {
            LastToken::UnspacedIndex if next.is_ascii_digit() => Err(Error::parse(
                "a digit right after the index is ambiguous; write k*2 or k^2",
            )),
            LastToken::UnspacedExponent if is_letter => Err(Error::parse(
                "a letter right after an exponent is ambiguous; write 2^(2k) or 2^2*k",
            )),
            _ => Ok(is_letter || next.is_ascii_digit() || matches!(next, '(' | '{')),
        }
    }

    /// Takes a letter or a number, and notes in `last` what may not follow it.
    pub(super) fn letter_or_number(
        &mut self,
        is_exponent: bool,
        guard: &mut Guard,
    ) -> Result<Tree> {
        let start = self.rest;
        let is_letter =
            self.syntax.is_term() && start.starts_with(|c: char| c.is_ascii_alphabetic());
        let tree = if let Some(constant) = self.constant()? {
            constant
        } else if is_letter {
            self.letter()?
        } else {
            self.number(is_exponent, guard)?
        };

        // A number takes the blanks after it, in case they separate thousands.
        let taken = &start[..start.len() - self.rest.len()];
        let is_spaced = taken.ends_with(' ') || self.rest.starts_with([' ', '\t']);
        let is_digit_next = self.rest.starts_with(|c: char| c.is_ascii_digit());
        self.last = if is_spaced {
            LastToken::Other
        } else if is_exponent && !is_digit_next {
            LastToken::UnspacedExponent
        } else if is_letter {
            LastToken::UnspacedIndex
        } else {
            LastToken::Other
        };
        Ok(tree)
    }

    /// Takes `pi` or `e`, if one comes next.
    fn constant(&mut self) -> Result<Option<Tree>> {
        let Some((constant, rest)) = words::constant(self.rest).filter(|_| self.syntax.is_term())
        else {
            return Ok(None);
        };
        if rest.starts_with(['(', '[']) {
            let name = constant.name();
            return Err(Error::parse(format!(
                "{name} is a constant, and no function; write {name}*(…) for a product"
            )));
        }
        self.rest = rest;
        Ok(Some(Tree::constant(constant)))
    }

    /// Takes the next character, which is a letter.
    fn letter(&mut self) -> Result<Tree> {
        if self.noted_letters == 0 {
            self.noted_letters = self.letters.note_run(self.rest)?;
        }
        self.noted_letters -= 1;
        let letter = char::from(self.rest.as_bytes()[0]);
        self.rest = &self.rest[1..];
        Ok(if self.letters.is_bound(letter) {
            Tree::Bound
        } else {
            Tree::Index
        })
    }

    fn number(&mut self, is_exponent: bool, guard: &mut Guard) -> Result<Tree> {
        let mut reach = if is_exponent && self.syntax.is_term() {
            exponent_reach(self.rest)?
        } else {
            self.rest.len()
        };
        let after_digits = self
            .rest
            .trim_start_matches(|c: char| c.is_ascii_digit() || "_' .".contains(c));
        if self.is_in_call && after_digits.starts_with(',') {
            reach = reach.min(self.rest.len() - after_digits.len());
        }
        let mut unread = &self.rest[..reach];
        let Some(literal) = literal::read(&mut unread, self.syntax, guard)? else {
            return Err(self.unexpected());
        };
        self.rest = &self.rest[reach - unread.len()..];
        literal_tree(literal, guard)
    }

    /// The error for a text that cannot go on as it does here.
    pub fn unexpected(&self) -> Error {
        let rest = self.rest.trim_start();
        let word = words::leading_word(rest);
        let is_unknown = words::call(rest, self.syntax).is_none();
        if !word.is_empty() && is_unknown && rest[word.len()..].starts_with(['(', '[']) {
            return words::unknown_word(rest);
        }
        Error::parse(match rest.chars().next() {
            None => "it ends where a number should follow".into(),
            Some(c) if self.syntax.is_term() => format!(
                "unexpected character {c:?}; a term has numbers, an index such as k, + - * / % ^ ! and functions such as sqrt(k)"
            ),
            Some('0'..='9') => "it holds more than one number".into(),
            Some(c) if word.len() > 1 => format!(
                "unexpected character {c:?} in `{}`; expected a whole number such as 1000, 1e6 or 2^64-1",
                words::quoted(word)
            ),
            Some(c) => format!(
                "unexpected character {c:?}; expected a whole number such as 1000, 1e6 or 2^64-1"
            ),
        })
    }
}

/// How many bytes of `text` an exponent in a term may take up. A blank after its first digits ends
/// it, as in `k^2 3^k`. If exactly three digits follow the blank, they could also be thousands.
fn exponent_reach(text: &str) -> Result<usize> {
    let length = leading_digits(text);
    match text[length..].strip_prefix(' ') {
        Some(after_blank) if length > 0 => {
            if leading_digits(after_blank) == 3 {
                return Err(Error::parse(
                    "a blank in an exponent is ambiguous: it may mark thousands or a product; use `*`",
                ));
            }
            Ok(length)
        }
        _ => Ok(text.len()),
    }
}

fn leading_digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

/// Converts a literal's digits, within the limits. Its power of ten stays in the tree as a power,
/// since `1e1000000000` is short to write and may never need to be built.
fn literal_tree(literal: Literal, guard: &mut Guard) -> Result<Tree> {
    let value = literal::value_of(&literal.digits, literal.radix, guard)?;
    if value.is_zero() || literal.power_of_ten.is_zero() {
        Ok(Tree::Number(value))
    } else {
        Ok(Tree::Number(value).scaled(10, Tree::integer(literal.power_of_ten)))
    }
}
