//! Rows of the special numbers as residues, from products of series.
//!
//! [`residues`] has the tools that every row needs, and [`polynomials`] and [`triangles`] have the
//! rows. [`exact`] computes them for many primes, to find the integers themselves.

pub mod bounds;
pub mod exact;
pub mod modular;
mod polynomials;
pub mod residues;
pub mod route;
mod triangles;
