//! The kinds of text that can be read.

/// What a text is expected to hold.
#[derive(Clone, Copy, PartialEq)]
pub enum Syntax {
    /// Arithmetic on whole numbers, such as `2^64-1`.
    WholeNumber,
    /// An expression that may also have an index, decimal fractions, and products with no `*`.
    Term,
    /// An exponent in a term. Nobody groups thousands there, so `1.125` has three decimals.
    Exponent,
}

impl Syntax {
    pub fn is_term(self) -> bool {
        self != Self::WholeNumber
    }
}
