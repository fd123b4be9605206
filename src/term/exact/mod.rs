//! The exact sum of a product: its [plan], and one file for each route.

pub mod antidifference;
pub mod geometric;
pub mod harmonic;
mod length;
mod plain_sums;
pub mod plan;
pub mod steps;
mod termwise;
