//! The sum of a product modulo Q: its [plan], and one file for each route.

mod geometric;
pub mod limit;
pub mod plan;
mod residues;
mod steps;
mod strided;
pub mod termwise;
mod valuation;
