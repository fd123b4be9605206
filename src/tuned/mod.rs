//! The feature `tuned`: the fast routes under the core's calls, and the calls that need them.

mod all_powers;
pub mod arith;
pub mod engine;
pub mod formula;
pub mod numbers;
pub mod prices;
pub mod routes;
pub mod rows;
pub mod special;
pub mod sum;
pub mod verify;

pub use self::all_powers::{power_sums, power_sums_mod};
pub use self::formula::closed_form::ClosedForm;
pub use self::special::SpecialNumber;
pub use self::verify::Verification;

const _: () = crate::assert_shared::<(ClosedForm, SpecialNumber, Verification)>();
