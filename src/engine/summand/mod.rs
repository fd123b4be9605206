//! Exact sums of one summand of a term.

pub mod antidifference;
pub mod euler_maclaurin;
pub mod geometric;
pub mod harmonic;
pub mod reciprocal_powers;
