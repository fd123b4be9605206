//! Exact sums of powers, `1^m + 2^m + … + n^m`, in pure Rust.

#![no_std]
#![forbid(unsafe_code)]
#![cfg_attr(not(feature = "__internals"), warn(missing_docs))]

extern crate alloc;
#[cfg(any(test, feature = "std"))]
extern crate std;

mod arith;
mod engine;
mod error;
mod formula;
mod integer;
#[cfg(feature = "__internals")]
#[doc(hidden)]
pub mod internals;
mod meter;
mod methods;
mod numbers;
mod options;
mod parse;
pub mod rows;
mod sum;

pub use num_bigint::{self, BigInt};
pub use num_rational::Ratio;

pub use crate::arith::decimal::to_decimal;
pub use crate::engine::machine::checked_power_sum;
pub use crate::error::Error;
pub use crate::formula::{Form, Formula};
pub use crate::integer::Integer;
pub use crate::methods::Method;
pub use crate::options::Options;
pub use crate::parse::parse_integer;
pub use crate::sum::{PowerSum, Sum, Verification, power_sum, power_sum_mod};
