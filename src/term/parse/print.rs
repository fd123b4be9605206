//! From a tree to text that reads back as the same tree.

use core::fmt;

use super::function::Function;
use super::tree::{Join, Tree};
use crate::digits::to_decimal;

/// How tightly a tree holds together, from the loosest to the tightest, by the rules of the
/// [grammar](super::grammar).
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Sum,
    Product,
    Signed,
    Power,
    Atom,
}

impl Precedence {
    fn of(tree: &Tree) -> Self {
        match tree {
            Tree::Sum(summands) if summands.len() == 1 => Self::Signed,
            Tree::Sum(_) => Self::Sum,
            Tree::Product(_) => Self::Product,
            Tree::Power(_) | Tree::Call(Function::Factorial, _) => Self::Power,
            Tree::Number(_) | Tree::Index | Tree::Bound | Tree::Call(..) => Self::Atom,
        }
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(x) => f.write_str(&to_decimal(&x.clone().into())),
            Self::Index => f.write_str("k"),
            Self::Bound => f.write_str("n"),
            // A sum of one summand is a negation.
            Self::Sum(summands) if summands.len() == 1 => {
                let (_, negated) = &summands[0];
                f.write_str("-")?;
                write_operand(f, negated, Precedence::Power)
            }
            Self::Sum(summands) => write_chain(f, summands, " + ", " - ", Precedence::Product),
            Self::Product(factors) => write_chain(f, factors, "*", "/", Precedence::Signed),
            Self::Power(operands) => {
                let [base, exponent] = &**operands;
                write_operand(f, base, Precedence::Atom)?;
                f.write_str("^")?;
                write_operand(f, exponent, Precedence::Atom)
            }
            Self::Call(Function::Factorial, arguments) => {
                write_operand(f, &arguments[0], Precedence::Atom)?;
                f.write_str("!")
            }
            Self::Call(Function::Harmonic, arguments)
                if arguments[1] == Self::Number(1u8.into()) =>
            {
                write!(f, "harmonic({})", arguments[0])
            }
            Self::Call(function, arguments) => {
                f.write_str(function.name())?;
                for (position, argument) in arguments.iter().enumerate() {
                    write!(f, "{}{argument}", if position == 0 { "(" } else { ", " })?;
                }
                f.write_str(if arguments.is_empty() { "" } else { ")" })
            }
        }
    }
}

/// Writes the operands of a sum or a product, with the `direct` or `inverse` operator between them.
fn write_chain(
    f: &mut fmt::Formatter<'_>,
    operands: &[(Join, Tree)],
    direct: &str,
    inverse: &str,
    needed: Precedence,
) -> fmt::Result {
    for (position, (join, operand)) in operands.iter().enumerate() {
        if position > 0 {
            f.write_str(match join {
                Join::Direct => direct,
                Join::Inverse => inverse,
            })?;
        }
        write_operand(f, operand, needed)?;
    }
    Ok(())
}

/// Writes an operand, in brackets if it is looser than its place needs.
fn write_operand(f: &mut fmt::Formatter<'_>, operand: &Tree, needed: Precedence) -> fmt::Result {
    if Precedence::of(operand) < needed {
        write!(f, "({operand})")
    } else {
        write!(f, "{operand}")
    }
}
