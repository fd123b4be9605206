//! Every measured constant of the cost model. `cargo bench --bench calibrate` measures them again.
//!
//! Time is in *operations* of about a nanosecond on one core, and memory is in bits. A cost function
//! beside an algorithm counts its steps, and takes their prices from here.

mod methods;
mod tuned;

#[allow(unused_imports, reason = "the named methods may have none")]
pub use self::methods::*;
pub use self::tuned::*;
