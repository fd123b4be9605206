//! Formulas that are kept as their terms, and those of a power modulo Q.

pub mod closed_form;
pub mod modular;
