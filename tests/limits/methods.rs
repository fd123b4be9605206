//! The named methods, the rows and the formulas.
