//! Exact sums of one summand of a term.

pub mod antidifference;
pub mod geometric;
pub mod harmonic;
