//! Exact sums of powers, `1^m + 2^m + … + n^m`, fast and in pure Rust.
//!
//! | I want | The call | Feature |
//! |---|---|---|
//! | The exact sum | [`power_sum(m, n)?`](power_sum) | |
//! | Many sums modulo one number, in nanoseconds each | [`PowerSum::modulo(m, &q)?`](PowerSum::modulo), then [`.sum(&n)?`](PowerSum::sum) | |
//! | One sum modulo a number | [`power_sum_mod(m, n, q)?`](power_sum_mod) | |
//! | A sum in a fixed width of up to 1024 bits, if it fits, with no heap | [`checked_power_sum(m, n)`](checked_power_sum) | |
//! | A sum in wrapping arithmetic, or in a `const` | [`wrapping_power_sum_u64(m, n)`](wrapping_power_sum_u64), `_u32` or `_u128` | |
//! | The sum of any polynomial, as coefficients | [`antidifference(&p)?`](antidifference) | |
//! | Many exact sums, a named formula, or another integer type such as `num::BigInt` | [`PowerSum::new(method, m)?`](PowerSum::new) | |
//! | A range that does not start at 1 | [`Sum::new(m, a..=b).compute(&options)?`](Sum) | |
//! | The formula in n, and its value | [`Formula::new(form, m)?`](Formula), then [`.at(n)?`](Formula::at) | |
//! | A row of Bernoulli, Stirling or Eulerian numbers, or a Bernoulli polynomial | [`rows`] | |
//! | Threads, limits, progress or cancellation | [`Options`], and [`Estimate`] for a job's price | |
//! | To print a long number | [`to_decimal`] | |
//! | The sums for every power up to m | [`power_sums(m, n)?`](power_sums) or [`power_sums_mod(m, n, q)?`](power_sums_mod) | `tuned` |
//! | A check of a sum | [`Sum::verify`] | `tuned` |
//! | One Bernoulli, Stirling or Eulerian number | [`SpecialNumber`] | `tuned` |
//! | Another term, such as `k^2*2^k` or `1/k` | [`"1/k".parse::<Term>()?.sum(a..=b).compute(&options)?`](TermSum) | `terms` |
//! | A term from a polynomial's coefficients | [`Term::polynomial(&p)`](Term::polynomial) | `terms` |
//! | A sum to infinity | [`term.infinite_sum(a).compute(&options)?`](InfiniteSum) | `terms` |
//! | Decimal digits, or an `f64` | [`sum.digits(20, &options)?`](TermSum::digits), then [`.to_f64()`](Decimal::to_f64) | `terms` |
//! | A real power, as an `f64` | [`real_power_sum(-0.99, n)?`](real_power_sum) | `terms` |
//! | The formula for a term | [`term.closed_form(a, &options)?`](Term::closed_form), then [`.at(n)?`](ClosedForm::at) | `terms` |
//! | To read a number such as `10^100` | [`parse_integer`] | `terms` |
//!
//! ```
//! use powersum::PowerSum;
//!
//! fn main() -> powersum::Result<()> {
//!     assert_eq!(powersum::power_sum(9, 107)?.to_string(), "20603628525008761668");
//!
//!     let fifth = PowerSum::<u64>::modulo(5, &1_000_000_007)?;
//!     assert_eq!(fifth.sum(&10)?, 220_825);
//!     Ok(())
//! }
//! ```
//!
//! A range is empty if its start is past its end. 0^0 = 1, and B₁ = −1/2. No argument causes a
//! panic, and there is no global cache or setting.
//!
//! # Features
//!
//! The library has three layers, which give the same digits. Each is `no_std` and needs only `alloc`.
//! With `default-features = false` you get the *core*, which suits powers up to a few thousand.
//!
//! | Feature | Adds | Implies |
//! |---|---|---|
//! | `tuned` | Fast routes under the same calls, for high powers and long n | |
//! | `terms` | Sums of any term | `tuned` |
//! | `std` | The standard library in the num crates | |
//! | `simd` | Vector kernels for AVX-512, AVX2 and NEON, chosen at run time | `tuned`, `std` |
//! | `parallel` | Threads | `tuned`, `std` |
//! | `cli` (default) | The `powersum` program | All of these |
//!
//! # With `num` 0.4
//!
//! [`BigInt`] is that of num-bigint 0.5, and `num::BigInt` is that of 0.4, so they are two types.
//! [`PowerSum`], [`rows`] and [`antidifference`] take either, and so do `Term::from` and
//! `Term::polynomial` within a [`Ratio`]. For the other calls, convert:
//!
//! ```
//! use powersum::{Method, PowerSum, Ratio};
//!
//! let n = num::BigInt::from(10).pow(30);
//! let sum: num::BigInt = PowerSum::new(Method::Auto, 2)?.sum(&n)?;
//!
//! // Integers, each way.
//! let from_num = |x: &num::BigInt| powersum::BigInt::from_signed_bytes_le(&x.to_signed_bytes_le());
//! let to_num = |x: &powersum::BigInt| num::BigInt::from_signed_bytes_le(&x.to_signed_bytes_le());
//! assert_eq!(to_num(&powersum::power_sum(2, from_num(&n))?), sum);
//!
//! // Fractions, each way.
//! let theirs = num::BigRational::new(2.into(), 3.into());
//! let ours = Ratio::new_raw(from_num(theirs.numer()), from_num(theirs.denom()));
//! assert_eq!(Ratio::new_raw(to_num(ours.numer()), to_num(ours.denom())), theirs);
//! # Ok::<(), powersum::Error>(())
//! ```

#![no_std]
#![forbid(unsafe_code)]
#![cfg_attr(not(feature = "__internals"), warn(missing_docs))]
#![cfg_attr(docsrs, feature(doc_cfg))]
// A layer has some helpers for those above it, and its documentation links to them.
#![cfg_attr(
    not(feature = "terms"),
    allow(dead_code, rustdoc::broken_intra_doc_links)
)]

extern crate alloc;
#[cfg(any(test, feature = "std"))]
extern crate std;

// The core.
mod antidifference;
mod arith;
mod digits;
mod error;
mod formula;
mod fraction;
mod integer;
mod job;
mod machine;
mod methods;
mod numbers;
#[cfg(not(feature = "tuned"))]
mod plain;
pub mod rows;
mod seam;
mod sum;
mod target;

// The layers above it.
#[cfg(all(feature = "__internals", feature = "tuned"))]
#[doc(hidden)]
pub mod internals;
#[cfg(feature = "terms")]
mod term;
#[cfg(feature = "tuned")]
mod tuned;

pub use num_bigint::{self, BigInt};
pub use num_rational::Ratio;

pub use crate::antidifference::antidifference;
pub use crate::digits::{to_decimal, to_decimal_with};
pub use crate::error::{Error, Result};
pub use crate::formula::Formula;
pub use crate::fraction::RatioExt;
pub use crate::integer::{IndexRange, Integer};
pub use crate::job::estimate::Estimate;
pub use crate::job::options::Options;
pub use crate::machine::checked::checked_power_sum;
pub use crate::machine::wrapping::{
    wrapping_power_sum_u32, wrapping_power_sum_u64, wrapping_power_sum_u128,
};
pub use crate::methods::{Form, Method};
pub use crate::sum::{PowerSum, Sum, power_sum, power_sum_mod};
#[cfg(feature = "terms")]
pub use crate::term::{Decimal, InfiniteSum, Term, TermSum, parse_integer, real_power_sum};
#[cfg(feature = "tuned")]
pub use crate::tuned::{ClosedForm, SpecialNumber, Verification, power_sums, power_sums_mod};

/// Runs the code in the manual as doc tests.
#[cfg(all(doctest, feature = "terms"))]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/embedding.md")]
struct Manual;

/// Compiles only if the public types in `T` can be shared between threads.
const fn assert_shared<T: Send + Sync>() {}

const _: () = assert_shared::<(
    Error,
    Estimate,
    Form,
    Formula,
    Method,
    Options,
    PowerSum,
    Sum,
)>();
