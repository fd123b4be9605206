//! From text to a tree, by recursive descent.
//!
//! ```text
//! expression = sum | signed "<<" signed
//! sum        = product { ("+" | "-") product }
//! product    = signed { ("*" | "/" | "%") signed | signed }
//! signed     = ("+" | "-") signed | power
//! power      = atom [ "!" ] [ "^" signed | superscript ]
//! atom       = literal | letter | call | "(" expression ")" | "{" expression "}"
//! call       = name "(" arguments ")" | name "[" arguments "]"
//! arguments  = expression { "," expression }
//! ```
//!
//! Only a term has letters, products with no `*`, and decimal fractions. Text that people read in
//! two ways is an error, whose message says how to write each meaning.

use alloc::{format, string::String, vec, vec::Vec};

use super::characters::{lowered, plain};
use super::function::Function;
use super::scanner::{LastToken, Scanner};
use super::syntax::Syntax;
use super::tree::{Join, OPERAND_BITS, Tree};
use super::words;
use crate::error::{Error, Result};
use crate::job::prices::CALL;
use crate::term::arith::guard::Guard;

/// Deeper nesting than this could exhaust a small stack.
const MAX_DEPTH: u32 = 64;

/// A term may nest further, since printing its deepest tree can put a sign and a bracket at each
/// level.
const MAX_TERM_DEPTH: u32 = 2 * MAX_DEPTH + 2;

/// The bits held for each byte of text: its copy in plain characters, and a literal's digits as
/// they grow.
const BITS_PER_BYTE: u64 = 3 * 8;

/// The bits of a node in a list that has just doubled, while the old list is still held.
const NODE_BITS: f64 = 3.0 * OPERAND_BITS;

/// The bits that one operand adds to the tree: its own node, and one for an operator around it.
const BITS_PER_OPERAND: f64 = 2.0 * NODE_BITS;

/// The work of reading one operand, apart from its digits.
const WORK_PER_OPERAND: f64 = 4.0 * CALL;

/// An error spells out the two readings of a text only if they take so many bytes at most.
const LONGEST_READINGS: usize = 120;

/// The spellings of `^`.
const CARETS: [&str; 2] = ["^", "**"];

pub(crate) fn read(text: &str, syntax: Syntax, guard: &mut Guard) -> Result<Tree> {
    guard.holding(BITS_PER_BYTE * text.len() as u64, |guard| {
        let text = in_plain_characters(text, guard)?;
        if text.trim().is_empty() {
            return Err(Error::parse(match syntax {
                Syntax::WholeNumber => "it is empty; expected a whole number",
                _ => "it is empty; expected a term",
            }));
        }
        let mut parser = Parser {
            text: Scanner::new(&text, syntax),
            depth: 0,
            guard,
        };
        let tree = parser.whole_text()?;
        parser.text.letters.refuse_calls()?;

        // Only now is it known whether n stands beside another letter.
        let Some(index) = parser.text.letters.mistaken_index() else {
            return Ok(tree);
        };
        drop(tree);
        parser.text = Scanner::new(&text, syntax);
        parser.text.letters.index = Some(index);
        parser.whole_text()
    })
}

fn in_plain_characters(text: &str, guard: &mut Guard) -> Result<String> {
    guard.admit(0.0, 0.0, text.len() as f64)?;
    let mut copy = String::with_capacity(text.len());
    for c in text.chars().filter_map(plain) {
        guard.cx.meter.spend(1.0)?;
        copy.push(c);
    }
    Ok(copy)
}

/// Has a method for each rule of the grammar, which takes its part off the front of the text.
struct Parser<'t, 'g, 'c, 'a> {
    text: Scanner<'t>,
    /// How many calls of [`signed`](Self::signed) are in progress, with the `%` signs before them.
    depth: u32,
    guard: &'g mut Guard<'c, 'a>,
}

impl Parser<'_, '_, '_, '_> {
    /// An expression with nothing after it.
    fn whole_text(&mut self) -> Result<Tree> {
        let tree = self.expression()?;
        if self.text.rest.trim().is_empty() {
            Ok(tree)
        } else {
            Err(self.text.unexpected())
        }
    }

    fn expression(&mut self) -> Result<Tree> {
        let first = self.signed()?;
        let is_shift = self.text.eat("<<");
        let tree = if is_shift {
            first.scaled(2, self.signed()?)
        } else {
            self.sum(first)?
        };

        // Languages differ on whether `1<<3+1` is 9 or 16, so a shift must stand alone.
        if self.text.eat("<<")
            || (is_shift && self.text.rest.starts_with(['+', '-', '*', '/', '%']))
        {
            return Err(Error::parse(
                "`<<` beside another operator is ambiguous; use brackets, as in (1<<3)+1 or 1<<(3+1)",
            ));
        }
        Ok(tree)
    }

    /// A sum whose very first factor has already been read.
    fn sum(&mut self, first: Tree) -> Result<Tree> {
        let mut summands = vec![(Join::Direct, self.product(first)?)];
        while let Some(join) = self.text.plus_or_minus() {
            let first = self.signed()?;
            summands.push((join, self.product(first)?));
        }
        Ok(chain(summands, Tree::Sum))
    }

    /// A product whose first factor has already been read.
    fn product(&mut self, first: Tree) -> Result<Tree> {
        let outer_depth = self.depth;
        let mut factors = vec![(Join::Direct, first)];
        loop {
            if let Some(join) = self.text.times_or_over() {
                factors.push((join, self.signed()?));
            } else if self.text.eat("%") {
                let remainder = chain(factors, Tree::Product).mod_floor(self.signed()?);
                if self.text.is_factor_next()? {
                    return Err(Error::parse(
                        "a product with no sign after `%` is ambiguous; use brackets, as in n%(2k)",
                    ));
                }
                factors = vec![(Join::Direct, remainder)];
                // All that came before is now one level deeper.
                self.depth += 1;
            } else if self.text.is_factor_next()? {
                let factor = self.signed()?;
                if let Some((_, divisor)) = factors.pop_if(|(join, _)| *join == Join::Inverse) {
                    return Err(ambiguous_division(&factors, divisor, factor));
                }
                factors.push((Join::Direct, factor));
            } else {
                self.depth = outer_depth;
                return Ok(chain(factors, Tree::Product));
            }
        }
    }

    /// Every operand, and every level of nesting, passes through this rule. So it is the one that
    /// enforces the limits.
    fn signed(&mut self) -> Result<Tree> {
        let max_depth = match self.text.syntax {
            Syntax::WholeNumber => MAX_DEPTH,
            _ => MAX_TERM_DEPTH,
        };
        if self.depth >= max_depth {
            return Err(Error::parse(format!(
                "it nests more than {MAX_DEPTH} levels deep"
            )));
        }
        self.guard.held += BITS_PER_OPERAND;
        self.guard.admit(0.0, 0.0, WORK_PER_OPERAND)?;
        self.guard.cx.meter.spend(WORK_PER_OPERAND)?;

        self.depth += 1;
        let tree = match self.text.plus_or_minus() {
            Some(Join::Direct) => self.signed()?,
            Some(Join::Inverse) => self.signed()?.negated(),
            None => self.power()?,
        };
        self.depth -= 1;
        Ok(tree)
    }

    fn power(&mut self) -> Result<Tree> {
        let mut base = self.atom()?;
        if self.text.eat("!") {
            if self.text.eat("!") {
                return Err(Error::parse(
                    "`!!` is ambiguous: it may be a double factorial; write (5!)! for a repeated one",
                ));
            }
            base = base.factorial();
            self.text.last = LastToken::Other;
        }
        if self.text.eat_any(&CARETS) {
            self.text.last = LastToken::Caret;
            let outer = self.text.syntax;
            if outer.is_term() {
                self.text.syntax = Syntax::Exponent;
            }
            let exponent = self.signed()?;
            self.text.syntax = outer;
            return Ok(base.power(exponent));
        }
        Ok(match self.superscript()? {
            Some(exponent) => base.power(exponent),
            None => base,
        })
    }

    /// The exponent that a run of superscripts spells, if one comes next.
    fn superscript(&mut self) -> Result<Option<Tree>> {
        let exponent: String = self.text.rest.chars().map_while(lowered).collect();
        if exponent.is_empty() {
            return Ok(None);
        }
        self.text.rest = self.text.rest.trim_start_matches(|c| lowered(c).is_some());
        self.text.last = LastToken::Other;
        if self.text.eat_any(&CARETS) || self.text.eat("!") {
            return Err(Error::parse(
                "`^` or `!` after a superscript is ambiguous; use brackets",
            ));
        }

        // The exponent is read as a text of its own, which must agree on the letters.
        let mut inner = Parser {
            text: Scanner::new(&exponent, self.text.syntax),
            depth: self.depth,
            guard: self.guard,
        };
        inner.text.letters = core::mem::take(&mut self.text.letters);
        let tree = inner.whole_text()?;
        self.text.letters = inner.text.letters;
        Ok(Some(tree))
    }

    fn atom(&mut self) -> Result<Tree> {
        let is_exponent = self.text.last == LastToken::Caret;
        self.text.last = LastToken::Other;
        if self.text.eat("(") {
            self.bracketed("(", ")")
        } else if self.text.eat("{") {
            self.bracketed("{", "}")
        } else if let Some(opening) = words::call(self.text.rest, self.text.syntax) {
            self.text.rest = opening.arguments;
            let was_in_call = core::mem::replace(&mut self.text.is_in_call, true);
            let tree = self.call(opening.function, opening.brackets)?;
            self.text.is_in_call = was_in_call;
            Ok(tree)
        } else {
            self.text.letter_or_number(is_exponent, self.guard)
        }
    }

    /// What follows a function's opening bracket, up to its closing one.
    fn call(&mut self, function: Function, [open, close]: [&str; 2]) -> Result<Tree> {
        let mut arguments = vec![self.expression()?];
        while self.text.eat(",") {
            self.text.last = LastToken::Other;
            arguments.push(self.expression()?);
        }
        self.close(open, close)?;
        if function == Function::Harmonic && arguments.len() == 1 {
            arguments.push(Tree::Number(1u8.into()));
        }
        if arguments.len() != function.arity() {
            let needed = ["no arguments", "one argument", "two arguments"][function.arity()];
            return Err(Error::parse(format!(
                "{} takes {needed}; between a function's brackets, a comma never separates thousands",
                function.name()
            )));
        }
        Ok(Tree::Call(function, arguments.into()))
    }

    /// What follows an opening bracket, up to its closing one.
    fn bracketed(&mut self, open: &str, close: &str) -> Result<Tree> {
        let tree = self.expression()?;
        self.close(open, close)?;
        Ok(tree)
    }

    fn close(&mut self, open: &str, close: &str) -> Result<()> {
        self.text.last = LastToken::Other;
        if self.text.eat(close) {
            Ok(())
        } else if self.text.rest.is_empty() {
            Err(Error::parse(format!("a `{open}` is never closed")))
        } else {
            Err(self.text.unexpected())
        }
    }
}

/// The sum or product that `node` makes of the operands. A single operand needs no node.
fn chain(mut operands: Vec<(Join, Tree)>, node: fn(Vec<(Join, Tree)>) -> Tree) -> Tree {
    if operands.len() == 1 {
        operands.remove(0).1
    } else {
        node(operands)
    }
}

/// The error for a text like `1/2k`, which spells out both `(1/2)*k` and `1/(2*k)`.
fn ambiguous_division(dividend: &[(Join, Tree)], divisor: Tree, factor: Tree) -> Error {
    let times = |left, right| Tree::Product(vec![(Join::Direct, left), (Join::Direct, right)]);
    let dividend_over = |divisor| {
        let mut factors = dividend.to_vec();
        factors.push((Join::Inverse, divisor));
        Tree::Product(factors)
    };
    let multiplied = times(dividend_over(divisor.clone()), factor.clone());
    let divided = dividend_over(times(divisor, factor));
    let mut readings = format!("{multiplied} or {divided}");
    if readings.len() > LONGEST_READINGS {
        readings = "(a/b)*c or a/(b*c)".into();
    }
    Error::parse(format!(
        "a product with no sign after `/` is ambiguous; write {readings}"
    ))
}
