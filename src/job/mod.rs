//! What every job has: its options, its estimate, the meter that follows it, and the prices.

pub mod choice;
pub mod estimate;
pub mod forcing;
pub mod meter;
pub mod options;
pub mod prices;
pub mod tiny;
