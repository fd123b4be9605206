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
    if let Some(results) = threads::map(cx, count, cost, &piece) {
        return results;
    }
    let mut scratch = S::default();
    let mut results = Vec::with_capacity(count);
    for i in 0..count {
        results.push(piece(i, &mut scratch, cx)?);
    }
    Ok(results)
}

#[cfg(feature = "parallel")]
mod threads {
    use core::ops::Range;
    use std::sync::{Mutex, MutexGuard, PoisonError};

    use super::{Context, Cost, Result, Vec};
    use crate::job::meter::Meter;
    use crate::job::prices::THREAD_BITS;

    /// Less work than this would not repay starting threads.
    const WORTH_SHARING: f64 = 1e6;

    /// What the threads share, under one lock.
    struct PieceQueue<'m, 'a, T> {
        meter: &'m mut Meter<'a>,
        /// The pieces that no thread has begun.
        waiting: Range<usize>,
        /// A slot for each piece's result, or the first error.
        results: Result<Vec<Option<T>>>,
    }

    impl<T> PieceQueue<'_, '_, T> {
        /// Counts piece i as done. The first error drops the pieces that are waiting.
        fn record(&mut self, i: usize, result: Result<T>, work: f64) {
            let Ok(slots) = &mut self.results else {
                return;
            };
            let counted = match result {
                Ok(value) => {
                    slots[i] = Some(value);
                    self.meter.advance(work)
                }
                Err(error) => Err(error),
            };
            if let Err(error) = counted {
                self.waiting = 0..0;
                self.results = Err(error);
            }
        }
    }

    /// `None` where the work should stay on this thread.
    pub fn map<S: Default + Send, T: Send>(
        cx: &mut Context,
        count: usize,
        cost: Cost,
        piece: &(dyn Fn(usize, &mut S, &mut Context) -> Result<T> + Sync),
    ) -> Option<Result<Vec<T>>> {
        let results_bits = 8.0 * (count * size_of::<Option<T>>()) as f64;
        let threads = thread_count(cx, count, cost, results_bits);
        if threads < 2 {
            return None;
        }
        let in_pool = uses_callers_pool(cx);
        let backend = cx.backend;
        let queue = Mutex::new(PieceQueue {
            meter: &mut cx.meter,
            waiting: 0..count,
            results: Ok((0..count).map(|_| None).collect()),
        });
        // The lock is held only between pieces.
        let next_piece = || lock(&queue).waiting.next();
        let work = || {
            let mut scratch = S::default();
            let mut own = Context::new(backend, 1, lock(&queue).meter.fork());
            while let Some(i) = next_piece() {
                let result = piece(i, &mut scratch, &mut own);
                lock(&queue).record(i, result, cost.work);
            }
        };
        if in_pool {
            spread_in_pool(threads, &work);
        } else {
            spread(threads, &work);
        }
        let queue = queue.into_inner().unwrap_or_else(PoisonError::into_inner);
        Some(
            queue
                .results
                .map(|slots| slots.into_iter().flatten().collect()),
        )
    }

    /// As many threads as the options, the cores and the memory limit all allow.
    fn thread_count(cx: &Context, count: usize, cost: Cost, results_bits: f64) -> usize {
        if cx.threads == 1 || cost.work * (count as f64) < WORTH_SHARING {
            return 1;
        }
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let wanted = match cx.threads {
            0 if uses_callers_pool(cx) => rayon::current_num_threads(),
            0 => cores(),
            threads => threads.min(cores()),
        };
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
            let mut cx = Context::unwatched(crate::arith::lanes::Backend::Integer);
            cx.threads = threads;
            cx.spare_memory = spare;
            let piece =
                |i, _: &mut (), _: &mut Context| Ok((i, std::thread::current().id() != caller));
            let pieces = super::map(&mut cx, 8, Cost::work(total / 8.0), piece);
            assert_eq!(pieces, Ok((0..8).map(|i| (i, shared)).collect()));
        }
    }
}
