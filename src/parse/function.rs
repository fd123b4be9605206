//! The functions that a text may call.

/// A function of one or more arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Function {
    Factorial,
    /// `C(a,b)`.
    Binomial,
}

/// Each spelling of each function, in lower case. A function is printed by its first.
pub const NAMES: &[(&str, Function)] = &[
    ("binomial", Function::Binomial),
    ("binom", Function::Binomial),
    ("comb", Function::Binomial),
    ("choose", Function::Binomial),
    ("factorial", Function::Factorial),
    ("c", Function::Binomial),
];

impl Function {
    pub fn name(self) -> &'static str {
        let mut spellings = NAMES.iter().filter(|(_, function)| *function == self);
        spellings.next().map_or("", |(name, _)| name)
    }

    /// How many arguments it takes.
    pub fn arity(self) -> usize {
        match self {
            Self::Factorial => 1,
            Self::Binomial => 2,
        }
    }
}
