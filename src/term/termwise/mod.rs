//! Sums that take the terms one by one. Any product has this route.
//!
//! The powers of numbers and the factorials of a product may be very long, but change by only a few
//! short factors from one term to the next. So they are built for the first term alone. The other
//! factors are computed afresh for each.

pub mod exact;
pub mod modular;
pub mod sample;
pub mod tiny;
