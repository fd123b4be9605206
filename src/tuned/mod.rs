//! The feature `tuned`: the fast routes under the core's calls, and the calls that need them.

pub mod arith;
pub mod engine;
pub mod formula;
pub mod numbers;
pub mod rows;
pub mod special;
pub mod sum;
pub mod verify;
