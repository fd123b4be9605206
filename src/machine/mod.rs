//! Sums in integers of a fixed width, with no heap and no floating point.

pub mod checked;
pub mod wrapping;
