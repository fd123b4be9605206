//! What a job is expected to cost, and how much of it is done.

use core::ops::Add;

use crate::error::{Error, Result};

/// An estimate, made before the job starts.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    /// Operations of about a nanosecond each.
    pub work: f64,
    /// Bits held at once.
    pub memory: f64,
}

impl Cost {
    /// Work that needs no memory to speak of.
    pub(crate) fn work(work: f64) -> Self {
        Self { work, memory: 0.0 }
    }

    /// The same step, `count` times over.
    pub(crate) fn times(self, count: f64) -> Self {
        Self { work: self.work * count, ..self }
    }
}

/// One step after another: the work adds up, and the memory is reused.
impl Add for Cost {
    type Output = Self;

    fn add(self, next: Self) -> Self {
        Self { work: self.work + next.work, memory: self.memory.max(next.memory) }
    }
}

/// Progress is reported in steps of at least this share of the job.
const REPORT_STEP: f64 = 0.001;

/// Follows a job through its stages, reports its progress, and stops it on request.
///
/// The whole job is one stage until [`stage`](Self::stage) divides it. Progress never runs past the
/// end of a stage, so a poor estimate makes the bar uneven but never wrong.
#[derive(Default)]
pub(crate) struct Meter<'a> {
    progress: Option<&'a (dyn Fn(f64) + Sync)>,
    cancel: Option<&'a (dyn Fn() -> bool + Sync)>,
    total: f64,
    stage_start: f64,
    stage_end: Option<f64>,
    done: f64,
    reported: f64,
}

impl<'a> Meter<'a> {
    pub fn start(
        total: f64,
        progress: Option<&'a (dyn Fn(f64) + Sync)>,
        cancel: Option<&'a (dyn Fn() -> bool + Sync)>,
    ) -> Result<Self> {
        let mut meter = Self { progress, cancel, total, ..Self::default() };
        meter.advance(0.0)?;
        Ok(meter)
    }

    /// Ends the current stage, and begins one of this much work.
    pub fn stage(&mut self, work: f64) {
        self.stage_start = self.stage_end.unwrap_or(0.0);
        self.stage_end = Some(self.stage_start + work);
        self.done = self.stage_start;
    }

    /// Counts this many more operations as done.
    pub fn advance(&mut self, work: f64) -> Result<()> {
        self.done = (self.done + work).min(self.stage_end.unwrap_or(self.total));
        if let Some(report) = self.progress {
            let share = self.done / self.total;
            if share >= self.reported + REPORT_STEP && share < 1.0 {
                self.reported = share;
                report(share);
            }
        }
        match self.cancel {
            Some(stopped) if stopped() => Err(Error::Cancelled),
            _ => Ok(()),
        }
    }

    /// Marks `step` of the stage's `steps` as reached, where the work so far grows as `step^degree`.
    pub fn reach(&mut self, step: u64, steps: u64, degree: u32) -> Result<()> {
        if self.progress.is_none() {
            return self.advance(0.0);
        }
        let share = num_traits::pow(step as f64 / steps.max(1) as f64, degree as usize);
        let length = self.stage_end.unwrap_or(self.total) - self.stage_start;
        self.advance((self.stage_start + share * length - self.done).max(0.0))
    }

    /// Reports the job as complete.
    pub fn finish(self) {
        if let Some(report) = self.progress {
            report(1.0);
        }
    }
}
