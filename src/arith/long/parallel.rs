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
    let (mut scratch, mut results) = (S::default(), Vec::with_capacity(count));
    for i in 0..count {
        results.push(piece(i, &mut scratch, cx)?);
    }
    Ok(results)
}

#[cfg(feature = "parallel")]
mod threads {
    use std::sync::{Mutex, MutexGuard, PoisonError};

    use super::{Context, Cost, Result, Vec};
    use crate::job::prices::THREAD_BITS;

    /// Less work than this would not repay starting threads.
    const WORTH_SHARING: f64 = 1e6;

    /// `None` where the work should stay on this thread.
    pub fn map<S: Default + Send, T: Send>(
        cx: &mut Context,
        count: usize,
        cost: Cost,
        piece: &(dyn Fn(usize, &mut S, &mut Context) -> Result<T> + Sync),
    ) -> Option<Result<Vec<T>>> {
        if cx.threads == 1 || cost.work * (count as f64) < WORTH_SHARING {
            return None;
        }
        let in_pool = cx.threads == 0 && rayon::current_thread_index().is_some();
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let wanted = match cx.threads {
            0 if in_pool => rayon::current_num_threads(),
            0 => cores(),
            threads => threads.min(cores()),
        };
        let results_bits = 8.0 * (count * size_of::<Option<T>>()) as f64;
        let fitting = ((cx.spare_memory - results_bits) / (cost.memory + THREAD_BITS)) as usize;
        let threads = wanted.min(fitting).min(count);
        if threads < 2 {
            return None;
        }

        let backend = cx.backend;
        let shared = Mutex::new((
            &mut cx.meter,
            0..count,
            Ok((0..count).map(|_| None).collect::<Vec<_>>()),
        ));
        let work = || {
            let (mut scratch, mut own) = (
                S::default(),
                Context::new(backend, 1, lock(&shared).0.fork()),
            );
            while let Some(i) = { lock(&shared).1.next() } {
                let result = piece(i, &mut scratch, &mut own);
                let (meter, left, results) = &mut *lock(&shared);
                let Ok(slots) = results else { return };
                match result.and_then(|result| meter.advance(cost.work).map(|()| result)) {
                    Ok(result) => slots[i] = Some(result),
                    Err(error) => (*left, *results) = (0..0, Err(error)),
                }
            }
        };
        match in_pool {
            true => rayon::scope(|scope| (0..threads).for_each(|_| scope.spawn(|_| work()))),
            false => spread(threads, &work),
        }
        let (_, _, results) = shared.into_inner().unwrap_or_else(PoisonError::into_inner);
        Some(results.map(|slots| slots.into_iter().flatten().collect()))
    }

    /// Runs `work` on as many new threads as can be started, or else on this one. All have ended on
    /// return.
    ///
    /// This thread waits: when it works too, Linux is slow to move a new one off its core.
    fn spread(threads: usize, work: &(dyn Fn() + Sync)) {
        std::thread::scope(|scope| {
            let start = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
            let others: Vec<_> = (0..threads).map_while(start).collect();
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
        let (caller, room) = (std::thread::current().id(), 3.0 * THREAD_BITS);
        let several = std::thread::available_parallelism().is_ok_and(|cores| cores.get() > 1);
        for (threads, total, spare, shared) in [
            (2, WORTH_SHARING, room, several),
            (0, WORTH_SHARING, room, several),
            (2, WORTH_SHARING - 8.0, room, false),
            (2, WORTH_SHARING, room / 2.0, false),
            (1, 1e12, room, false),
        ] {
            let mut cx = Context::unwatched(crate::arith::lanes::Backend::Integer);
            (cx.threads, cx.spare_memory) = (threads, spare);
            let piece =
                |i, _: &mut (), _: &mut Context| Ok((i, std::thread::current().id() != caller));
            let pieces = super::map(&mut cx, 8, Cost::work(total / 8.0), piece);
            assert_eq!(pieces, Ok((0..8).map(|i| (i, shared)).collect()));
        }
    }
}
