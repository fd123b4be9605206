//! The functions that a text may call.

/// A function. A constant is one that has no arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Function {
    Factorial,
    /// `C(a,b)`.
    Binomial,
    /// `1/1^m + … + 1/x^m`, of x and m. A text may leave out an m of 1.
    Harmonic,
    Floor,
    Ceil,
    /// `a − b·floor(a/b)`.
    Mod,
    Sqrt,
    Exp,
    /// The natural logarithm.
    Log,
    Pi,
    E,
}

/// Each spelling of each function, in lower case. A function is printed by its first.
pub const NAMES: &[(&str, Function)] = &[
    ("binomial", Function::Binomial),
    ("binom", Function::Binomial),
    ("comb", Function::Binomial),
    ("choose", Function::Binomial),
    ("factorial", Function::Factorial),
    ("c", Function::Binomial),
    ("harmonic", Function::Harmonic),
    ("floor", Function::Floor),
    ("ceil", Function::Ceil),
    ("ceiling", Function::Ceil),
    ("mod", Function::Mod),
    ("sqrt", Function::Sqrt),
    ("exp", Function::Exp),
    ("log", Function::Log),
    ("ln", Function::Log),
];

/// The same for the constants.
pub const CONSTANTS: &[(&str, Function)] = &[
    ("pi", Function::Pi),
    ("π", Function::Pi),
    ("e", Function::E),
];

impl Function {
    pub fn name(self) -> &'static str {
        let mut spellings = NAMES.iter().chain(CONSTANTS);
        let first = spellings.find(|(_, function)| *function == self);
        first.map_or("", |(name, _)| name)
    }

    /// How many arguments it takes.
    pub fn arity(self) -> usize {
        match self {
            Self::Pi | Self::E => 0,
            Self::Factorial | Self::Floor | Self::Ceil | Self::Sqrt | Self::Exp | Self::Log => 1,
            Self::Binomial | Self::Harmonic | Self::Mod => 2,
        }
    }

    /// Whether it is made of a floor.
    pub fn is_rounding(self) -> bool {
        matches!(self, Self::Floor | Self::Ceil | Self::Mod)
    }
}
