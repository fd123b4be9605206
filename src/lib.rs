//! Exact sums of powers, `1^m + 2^m + … + n^m`, fast and in pure Rust.
//!
//! ```
//! use powersum::{BigInt, Method, PowerSum};
//!
//! // By the fastest route.
//! let sum: BigInt = powersum::power_sum(9, 107u32)?;
//!
//! // By a named formula, over any integer type. The coefficients are computed once.
//! let ninth = PowerSum::<BigInt>::new(Method::CentralFactorial, 9)?;
//! assert_eq!(ninth.sum(&107.into())?, sum);
//!
//! // In machine integers: `Some` exactly when the answer fits.
//! assert_eq!(powersum::checked_power_sum(9, 107u128), Some(20603628525008761668));
//!
//! // Modulo anything.
//! assert_eq!(powersum::power_sum_mod(9, 107, 1000)?, 668.into());
//! # Ok::<(), powersum::Error>(())
//! ```
//!
//! | For | See |
//! |---|---|
//! | Any range, a method or a modulus; verification | [`Sum`] |
//! | Other terms, such as `k^2*2^k` or `1/k`; steps and repeated sums | [`Term`], [`TermSum`], [`ClosedForm`] |
//! | Sums to infinity, and decimal digits | [`InfiniteSum`], [`TermSum::digits`], [`Decimal`] |
//! | Many n for one power; other integer types | [`PowerSum`], [`Integer`] |
//! | Threads, limits, progress and cancellation | [`Options`], [`Estimate`] |
//! | Printable formulas and their coefficients | [`Formula`], [`rows`], [`RatioExt`] |
//! | One Bernoulli, Stirling or Eulerian number | [`SpecialNumber`] |
//! | Reading and printing long numbers | [`parse_integer`], [`to_decimal`], [`to_decimal_with`] |
//!
//! A range includes both ends, and is empty if its start is past its end. 0^0 = 1, and B₁ = −1/2.
//! No argument causes a panic, and there is no global cache or setting.
//!
//! # Features
//!
//! With none, the whole library is `no_std` and needs only `alloc`.
//!
//! | Feature | Adds |
//! |---|---|
//! | `std` | The standard library, which the two below need |
//! | `simd` | Vector kernels for AVX-512, AVX2 and NEON, chosen at run time |
//! | `parallel` | Threads |
//! | `cli` (default) | All of these, and the `powersum` program |

#![no_std]
#![forbid(unsafe_code)]
#![cfg_attr(not(feature = "__internals"), warn(missing_docs))]

extern crate alloc;
#[cfg(any(test, feature = "std"))]
extern crate std;

mod arith;
mod decimal;
mod engine;
mod error;
mod formula;
mod fraction;
mod integer;
#[cfg(feature = "__internals")]
#[doc(hidden)]
pub mod internals;
mod job;
mod methods;
mod numbers;
mod parse;
pub mod rows;
mod special;
mod sum;
mod target;
mod term;

pub use num_bigint::{self, BigInt};
pub use num_rational::Ratio;

pub use crate::arith::long::decimal::{to_decimal, to_decimal_with};
pub use crate::decimal::Decimal;
pub use crate::engine::power::machine::checked_power_sum;
pub use crate::error::Error;
pub use crate::formula::{ClosedForm, Formula};
pub use crate::fraction::RatioExt;
pub use crate::integer::Integer;
pub use crate::job::estimate::Estimate;
pub use crate::job::options::Options;
pub use crate::methods::{Form, Method};
pub use crate::parse::parse_integer;
pub use crate::special::SpecialNumber;
pub use crate::sum::{PowerSum, Sum, Verification, power_sum, power_sum_mod};
pub use crate::term::{InfiniteSum, Term, TermSum};

/// Runs the code in the manual as doc tests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/embedding.md")]
struct Manual;

/// The public types can be shared between threads.
const _: () = {
    const fn shared<T: Send + Sync>() {}
    shared::<(
        Error,
        Estimate,
        Form,
        Formula,
        Method,
        Options,
        PowerSum,
        SpecialNumber,
        Sum,
        Verification,
    )>();
    shared::<(ClosedForm, Decimal, InfiniteSum, Term, TermSum)>();
};
