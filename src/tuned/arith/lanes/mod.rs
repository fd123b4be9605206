//! Arithmetic modulo several moduli at once, one in each lane, and the back ends that provide it.
//!
//! An algorithm is written once, as a [`LanesTask`] over the trait [`Lanes`]. A [`Backend`] runs it
//! on one of these:
//!
//! | File | A lane holds | It is the fastest on |
//! |---|---|---|
//! | `float.rs` | a double | AVX-512, AVX2 and NEON, which have a fused multiply-add |
//! | `integer.rs` | an integer | any other processor |

mod backend;
mod constants;
mod contract;
pub mod coprime;
#[cfg_attr(
    not(all(
        feature = "simd",
        any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")
    )),
    path = "no_vectors.rs"
)]
mod float;
mod integer;
mod scaled;

pub use self::backend::Backend;
pub use self::constants::{MODULUS_BITS, MODULUS_FLOOR, padded};
pub use self::contract::Lanes;
pub(crate) use self::contract::{Cpu, LanesTask};
pub use self::scaled::Scaled;

#[cfg(test)]
mod tests;
