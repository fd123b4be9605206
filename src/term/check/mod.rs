//! Evidence for a sum: the [oracle](naive), and the [verifiers](verify) that are built on it.

pub mod naive;
pub mod verify;
