//! Sums in machine integers, with no heap and no floating point.

pub mod checked;
