//! From a tree to text that reads back as the same tree.

use core::fmt;

use super::tree::{Join, Tree};
use crate::arith::long::decimal::to_decimal;

/// How tightly a tree holds together, by the rules of the [grammar](super::grammar).
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Sum,
    Product,
    Signed,
    Power,
    Atom,
}

impl Tree {
    fn level(&self) -> Level {
        match self {
            Self::Sum(terms) if terms.len() == 1 => Level::Signed,
            Self::Sum(_) => Level::Sum,
            Self::Product(_) => Level::Product,
            Self::Power(_) | Self::Factorial(_) => Level::Power,
            Self::Number(_) | Self::Index => Level::Atom,
        }
    }

    /// Writes it after `before`, in brackets if it is looser than `least`.
    fn write(&self, before: &str, least: Level, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.level() < least {
            write!(f, "{before}({self})")
        } else {
            write!(f, "{before}{self}")
        }
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut chain = |operands: &[(Join, Self)], [direct, inverse]: [&str; 2], least| {
            let sign = |i, join| {
                if i == 0 {
                    ""
                } else if join == Join::Direct {
                    direct
                } else {
                    inverse
                }
            };
            operands
                .iter()
                .enumerate()
                .try_for_each(|(i, (join, tree))| tree.write(sign(i, *join), least, f))
        };
        match self {
            Self::Number(x) => f.write_str(&to_decimal(&x.clone().into())),
            Self::Index => f.write_str("k"),
            Self::Sum(terms) if terms.len() == 1 => terms[0].1.write("-", Level::Power, f),
            Self::Sum(terms) => chain(terms, [" + ", " - "], Level::Product),
            Self::Product(factors) => chain(factors, ["*", "/"], Level::Signed),
            Self::Power(pair) => pair[0]
                .write("", Level::Atom, f)
                .and_then(|()| pair[1].write("^", Level::Atom, f)),
            Self::Factorial(n) => n.write("", Level::Atom, f).and_then(|()| f.write_str("!")),
        }
    }
}
