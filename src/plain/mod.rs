//! The core's own routes, which the [seam](crate::seam) takes when the feature `tuned` is off. Each
//! is the plainest way to do its job.

// Nothing above uses this module, so all of it must be used here.
#![warn(dead_code)]

mod long;
mod rows;
mod sums;

pub(crate) use self::long::*;
pub(crate) use self::rows::*;
pub(crate) use self::sums::*;
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::job::options::Options;

/// Admits a job for which `tuned` has other routes. A refusal says so.
fn admit(cost: Cost, options: &Options) -> Result<()> {
    options.admit(cost).map_err(|mut refusal| {
        // What no limit would let this route hold may be little for another.
        if let Error::OutOfReach { .. } = refusal {
            refusal = options.memory_refusal(cost);
        }
        if let Error::TooMuchWork { untuned, .. } | Error::TooMuchMemory { untuned, .. } =
            &mut refusal
        {
            *untuned = true;
        }
        refusal
    })
}
