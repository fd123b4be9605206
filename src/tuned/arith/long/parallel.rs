//! Sharing independent pieces of work among threads.

use alloc::vec::Vec;

use super::context::Context;
use crate::error::Result;
use crate::job::meter::Cost;

/// Pieces 0 to `count − 1`, in order. Each costs about `cost`, and reports its work to the context
/// that it is given.
///
/// The job's own cost covers the memory of one piece. Threads are added only as far as the limit
/// has room for more.
///
/// A piece gets the scratch space that an earlier one left. Allocating it anew each time would have
/// threads spend half their time handing pages to the system and taking them back.
#[cfg_attr(not(feature = "parallel"), allow(unused_variables))]
pub fn map<S: Default + Send, T: Send>(
    cx: &mut Context,
    count: usize,
    cost: Cost,
    piece: impl Fn(usize, &mut S, &mut Context) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    #[cfg(feature = "parallel")]
    if let threads @ 2.. = threads::thread_count(cx, count, cost, size_of::<Option<T>>()) {
        return threads::map(cx, threads, count, cost.work, &piece);
    }
    let mut scratch = S::default();
    let mut results = Vec::with_capacity(count);
    for i in 0..count {
        results.push(piece(i, &mut scratch, cx)?);
    }
    Ok(results)
}

/// About how many threads [`map`] would use.
#[cfg_attr(not(feature = "parallel"), allow(unused_variables))]
pub fn thread_count(cx: &Context, count: usize, cost: Cost) -> usize {
    #[cfg(feature = "parallel")]
    if let threads @ 2.. = threads::thread_count(cx, count, cost, 0) {
        return threads;
    }
    1
}

#[cfg(feature = "parallel")]
mod threads {
    use core::ops::Range;
    use std::sync::{Mutex, MutexGuard, PoisonError};

    use super::{Context, Cost, Result, Vec};
    use crate::job::meter::Meter;
    use crate::tuned::prices::THREAD_BITS;

    /// Less work than this would not repay starting threads.
    const WORTH_SHARING: f64 = 1e6;

    /// What the threads share, under one lock.
    struct PieceQueue<'m, 'a> {
        meter: &'m mut Meter<'a>,
        /// The pieces that no thread has begun.
        waiting: Range<usize>,
        /// The first error, if there has been one.
        outcome: Result<()>,
    }

    impl PieceQueue<'_, '_> {
        /// Counts a piece as done. The first error drops the pieces that are waiting.
        fn record(&mut self, result: Result<()>, work: f64) {
            if self.outcome.is_ok() {
                self.outcome = result.and_then(|()| self.meter.advance(work));
            }
            if self.outcome.is_err() {
                self.waiting = 0..0;
            }
        }
    }

    /// Takes pieces from the queue until none is left, and does each in the way that it is given.
    type PieceLoop<'l> = &'l dyn Fn(&mut dyn FnMut(usize, &mut Context) -> Result<()>);

    /// Only this much is compiled for each type of result.
    pub fn map<S: Default + Send, T: Send>(
        cx: &mut Context,
        threads: usize,
        count: usize,
        work: f64,
        piece: &(dyn Fn(usize, &mut S, &mut Context) -> Result<T> + Sync),
    ) -> Result<Vec<T>> {
        let mut slots = Vec::new();
        slots.resize_with(count, || None);
        let shared_slots = Mutex::new(&mut slots[..]);
        share(cx, threads, count, work, &|each_piece| {
            let mut scratch = S::default();
            each_piece(&mut |i, cx| {
                let result = piece(i, &mut scratch, cx)?;
                lock(&shared_slots)[i] = Some(result);
                Ok(())
            });
        })?;
        Ok(slots.into_iter().flatten().collect())
    }

    /// Runs `thread` on so many threads, which share `count` pieces of this much work each.
    fn share(
        cx: &mut Context,
        threads: usize,
        count: usize,
        work: f64,
        thread: &(dyn Fn(PieceLoop) + Sync),
    ) -> Result<()> {
        let spread = if uses_callers_pool(cx) {
            spread_in_pool
        } else {
            spread
        };
        let backend = cx.backend;
        let queue = Mutex::new(PieceQueue {
            meter: &mut cx.meter,
            waiting: 0..count,
            outcome: Ok(()),
        });
        // The lock is held only between pieces.
        let next_piece = || lock(&queue).waiting.next();
        spread(threads, &|| {
            thread(&|piece| {
                let mut own = Context::new(backend, 1, lock(&queue).meter.fork());
                while let Some(i) = next_piece() {
                    let result = piece(i, &mut own);
                    lock(&queue).record(result, work);
                }
            });
        });
        lock(&queue).outcome.clone()
    }

    /// As many threads as the options, the cores and the memory limit all allow.
    pub fn thread_count(cx: &Context, count: usize, cost: Cost, result_bytes: usize) -> usize {
        if cx.threads == 1 || cost.work * (count as f64) < WORTH_SHARING {
            return 1;
        }
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let wanted = match cx.threads {
            0 if uses_callers_pool(cx) => rayon::current_num_threads(),
            0 => cores(),
            threads => threads.min(cores()),
        };
        let results_bits = 8.0 * (count * result_bytes) as f64;
        let fitting = ((cx.spare_memory - results_bits) / (cost.memory + THREAD_BITS)) as usize;
        wanted.min(fitting).min(count)
    }

    /// By default, a job that is called from a rayon thread shares that thread's pool.
    fn uses_callers_pool(cx: &Context) -> bool {
        cx.threads == 0 && rayon::current_thread_index().is_some()
    }

    /// Runs `work` so many times in the caller's rayon pool. All have ended on return.
    fn spread_in_pool(threads: usize, work: &(dyn Fn() + Sync)) {
        rayon::scope(|scope| {
            for _ in 0..threads {
                scope.spawn(|_| work());
            }
        });
    }

    /// Runs `work` on as many new threads as can be started, or else on this one. All have ended on
    /// return.
    ///
    /// This thread waits: when it works too, Linux is slow to move a new one off its core.
    fn spread(threads: usize, work: &(dyn Fn() + Sync)) {
        std::thread::scope(|scope| {
            let mut others = Vec::new();
            for _ in 0..threads {
                match std::thread::Builder::new().spawn_scoped(scope, work) {
                    Ok(other) => others.push(other),
                    Err(_) => break,
                }
            }
            if others.is_empty() {
                work();
            }
            for other in others {
                other
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            }
        });
    }

    fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
        mutex.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[cfg(test)]
    #[test]
    fn only_enough_work_and_enough_memory_leave_the_calling_thread() {
        let caller = std::thread::current().id();
        let room = 3.0 * THREAD_BITS;
        let several = std::thread::available_parallelism().is_ok_and(|cores| cores.get() > 1);
        for (threads, total, spare, shared) in [
            (2, WORTH_SHARING, room, several),
            (0, WORTH_SHARING, room, several),
            (2, WORTH_SHARING - 8.0, room, false),
            (2, WORTH_SHARING, room / 2.0, false),
            (1, 1e12, room, false),
        ] {
            let mut cx = Context::unwatched(crate::tuned::arith::lanes::Backend::Integer);
            cx.threads = threads;
            cx.spare_memory = spare;
            let piece =
                |i, _: &mut (), _: &mut Context| Ok((i, std::thread::current().id() != caller));
            let pieces = super::map(&mut cx, 8, Cost::work(total / 8.0), piece);
            assert_eq!(pieces, Ok((0..8).map(|i| (i, shared)).collect()));
        }
    }
}
