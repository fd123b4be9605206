//! The prices of the named methods, the rows and the formulas.
