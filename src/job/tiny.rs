//! Jobs that are over before they could be planned.
//!
//! Pricing, factoring and a meter take microseconds, and a sum in machine words takes nanoseconds.
//! So each public call first tries such a sum, which gives up as soon as a number gets long. This
//! file is the one place that says when it may.

use super::meter::{Cost, Meter};
use super::options::Options;
use crate::error::Result;

/// No tiny job takes more operations than this, or holds more bits.
pub const TINY: Cost = Cost {
    work: 50_000.0,
    memory: 65_536.0,
};

/// Nor is its result longer than this, unless its caller has admitted its size.
const TINY_BITS: u64 = 256;

/// Whether the first try is worth its code, beside routes that give the same result. On a
/// microcontroller its tables and its 128-bit products would take over 25 KB of flash.
const IS_TRIED_FIRST: bool = !cfg!(all(target_os = "none", not(target_pointer_width = "64")));

impl Options<'_> {
    /// What `job` gives, unless it gives up, or these options could tell it from a planned job: if
    /// a limit is below [`TINY`], if it is only to be priced, or if a route is to be forced. It
    /// still can be cancelled, and is reported complete.
    #[inline(always)]
    pub(crate) fn try_tiny<T>(&self, job: impl FnOnce() -> Option<T>) -> Option<Result<T>> {
        let must_be_planned = self.probe.is_some() || self.is_forcing();
        if !IS_TRIED_FIRST || must_be_planned || !self.has_room_for(TINY, TINY_BITS) {
            return None;
        }
        let result = job()?;
        if self.is_watched()
            && let Err(error) = self.start(Cost::default()).map(Meter::finish)
        {
            return Some(Err(error));
        }
        Some(Ok(result))
    }
}
