//! What a job is expected to cost, and how much of it is done.

use core::ops::{Add, Range};

use crate::error::{Error, Result};

/// Is told of all the work that a job's meter counts, even beyond the estimate.
pub(crate) type WorkCounter<'a> = &'a (dyn Fn(f64) + Sync);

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
    #[inline]
    pub(crate) fn work(work: f64) -> Self {
        Self { work, memory: 0.0 }
    }

    /// The same step, `count` times over.
    #[inline]
    pub(crate) fn times(self, count: f64) -> Self {
        Self {
            work: self.work * count,
            ..self
        }
    }

    /// The same step, while so many more bits are kept for later.
    #[inline]
    pub(crate) fn holding(self, bits: f64) -> Self {
        Self {
            memory: self.memory + bits,
            ..self
        }
    }
}

/// One step after another: the work adds up, and the memory is reused.
impl Add for Cost {
    type Output = Self;

    #[inline]
    fn add(self, next: Self) -> Self {
        // `max` would hide a NaN.
        let memory = if next.memory.is_nan() || next.memory > self.memory {
            next.memory
        } else {
            self.memory
        };
        Self {
            work: self.work + next.work,
            memory,
        }
    }
}

/// Long arithmetic is cut into steps of at most this many operations, with the meter asked between
/// them. That is a fortieth of the 200 ms within which a job must stop, which leaves room for slow
/// machines.
pub const LONGEST_STEP: f64 = 5e6;

/// Steps too short to be worth a call each are counted up to this many operations.
const BATCH: f64 = 4096.0;

/// A strip of a tight loop takes about this many operations.
const STRIP: f64 = 16.0 * BATCH;

/// An inner loop asks whether to stop once in so many turns.
const TURNS_PER_QUESTION: usize = 16;

/// A job is planned for this many operations before it can be cancelled, so that a quick refusal
/// comes first.
const GRACE: f64 = 1e7;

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
    /// The operations that the whole job is expected to take.
    total: f64,
    /// The operations before the current stage.
    stage_start: f64,
    /// The operations up to its end. It is `None` while the whole job is one stage.
    stage_end: Option<f64>,
    /// The operations counted so far.
    done: f64,
    /// The share of the job that was last reported.
    reported: f64,
    /// Operations that [`spend`](Self::spend) has yet to pass on.
    pending: f64,
    /// Operations to go before `cancel` is first asked.
    grace: f64,
    /// All the operations that it was told of, whatever the estimate.
    pub counted: f64,
    /// The count past which a search for a route is given up.
    pub deadline: Option<f64>,
    pub counter: Option<WorkCounter<'a>>,
}

impl<'a> Meter<'a> {
    /// For a job of `total` operations. It asks at once whether to stop.
    pub fn start(
        total: f64,
        progress: Option<&'a (dyn Fn(f64) + Sync)>,
        cancel: Option<&'a (dyn Fn() -> bool + Sync)>,
    ) -> Result<Self> {
        let mut meter = Self {
            progress,
            cancel,
            total,
            ..Self::default()
        };
        meter.advance(0.0)?;
        Ok(meter)
    }

    /// For the work that it takes to price a job. It can be cancelled, and reports no progress.
    pub fn planning(cancel: Option<&'a (dyn Fn() -> bool + Sync)>) -> Self {
        Self {
            cancel,
            grace: GRACE,
            ..Self::default()
        }
    }

    /// A meter for a part of the job whose progress is counted elsewhere. It can be cancelled.
    pub fn fork(&self) -> Self {
        Self {
            cancel: self.cancel,
            grace: self.grace,
            ..Self::default()
        }
    }

    /// Ends the current stage, and begins one of this much work.
    pub fn stage(&mut self, work: f64) {
        self.stage_start = self.stage_end.unwrap_or(0.0);
        self.stage_end = Some(self.stage_start + work);
        self.done = self.stage_start;
    }

    /// Counts this many more operations as done, reports the progress, and asks whether to stop.
    pub fn advance(&mut self, work: f64) -> Result<()> {
        if let Some(count) = self.counter {
            count(work);
        }
        self.done = (self.done + work).min(self.stage_end.unwrap_or(self.total));
        if let Some(report) = self.progress {
            let share = self.done / self.total;
            if share >= self.reported + REPORT_STEP && share < 1.0 {
                self.reported = share;
                report(share);
            }
        }
        self.counted += work;
        if let Some(deadline) = self.deadline.filter(|&deadline| self.counted > deadline) {
            return Err(Error::TooMuchWork {
                operations: self.counted,
                limit: deadline as u64,
                unfactored: false,
                untuned: false,
            });
        }
        self.grace -= work;
        match self.cancel {
            Some(stopped) if self.grace <= 0.0 && stopped() => Err(Error::Cancelled),
            _ => Ok(()),
        }
    }

    /// [`advance`](Self::advance), for a step that may take only a few operations.
    #[inline]
    pub fn spend(&mut self, work: f64) -> Result<()> {
        self.pending += work;
        if self.pending < BATCH {
            return Ok(());
        }
        let work = core::mem::take(&mut self.pending);
        self.advance(work)
    }

    /// Asks whether to stop at some turns of an inner loop, whose work an outer one counts.
    #[inline]
    pub fn ask_at(&mut self, turn: usize) -> Result<()> {
        if turn % TURNS_PER_QUESTION == TURNS_PER_QUESTION - 1 {
            self.advance(0.0)
        } else {
            Ok(())
        }
    }

    /// Runs `body` on `0..count` in strips, for a tight loop whose turns take `price` operations
    /// each.
    #[inline(always)]
    pub fn strips(
        &mut self,
        count: usize,
        price: f64,
        mut body: impl FnMut(Range<usize>),
    ) -> Result<()> {
        let length = (STRIP / price) as usize + 1;
        let mut start = 0;
        while start < count {
            let end = start + length.min(count - start);
            self.spend(price * (end - start) as f64)?;
            body(start..end);
            start = end;
        }
        Ok(())
    }

    /// Marks `step` of the stage's `steps` as reached, where the work so far grows as
    /// `step^degree`.
    pub fn reach(&mut self, step: u64, steps: u64, degree: u32) -> Result<()> {
        // With no progress to report, the work is not counted, so the grace would never run out.
        if self.progress.is_none() {
            self.grace = 0.0;
            return self.advance(0.0);
        }
        let share = num_traits::pow(step as f64 / steps.max(1) as f64, degree as usize);
        let length = self.stage_end.unwrap_or(self.total) - self.stage_start;
        let reached = self.stage_start + share * length;
        self.advance((reached - self.done).max(0.0))
    }

    /// Reports the job as complete.
    pub fn finish(self) {
        if let Some(report) = self.progress {
            report(1.0);
        }
    }
}
