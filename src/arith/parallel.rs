//! Sharing independent pieces of work among threads.

use alloc::vec::Vec;

use super::context::Context;
use crate::error::Result;

/// Pieces 0 to `count − 1`, in order. Each takes about `price` operations.
///
/// A piece gets the scratch space that an earlier one left. Allocating it anew each time would have
/// threads spend half their time handing pages to the system and taking them back.
pub fn map<S: Default + Send, T: Send>(
    cx: &mut Context,
    count: usize,
    price: f64,
    piece: impl Fn(usize, &mut S) -> T + Sync,
) -> Result<Vec<T>> {
    #[cfg(feature = "parallel")]
    if let Some(results) = threads::map(cx, count, price, &piece) {
        return results;
    }
    let mut scratch = S::default();
    (0..count).map(|i| cx.meter.advance(price).map(|()| piece(i, &mut scratch))).collect()
}

#[cfg(feature = "parallel")]
mod threads {
    use std::sync::{Mutex, MutexGuard, PoisonError};

    use rayon::prelude::*;

    use super::{Context, Result, Vec};

    /// Less work than this would not repay starting threads.
    const WORTH_SHARING: f64 = 1e6;

    /// `None` where the work should stay on this thread, or no other can be started.
    pub fn map<S: Default + Send, T: Send>(
        cx: &mut Context,
        count: usize,
        price: f64,
        piece: &(impl Fn(usize, &mut S) -> T + Sync),
    ) -> Option<Result<Vec<T>>> {
        if cx.threads == 1 || price * (count as f64) < WORTH_SHARING {
            return None;
        }
        let (meter, idle) = (Mutex::new(&mut cx.meter), Mutex::new(Vec::new()));
        let one = |i| {
            lock(&meter).advance(price)?;
            let mut scratch = lock(&idle).pop().unwrap_or_default();
            let result = piece(i, &mut scratch);
            lock(&idle).push(scratch);
            Ok(result)
        };
        let run = || (0..count).into_par_iter().with_max_len(1).map(one).collect();
        if cx.threads == 0 && rayon::current_thread_index().is_some() {
            return Some(run());
        }
        // A pool of our own, since rayon's global one panics where threads cannot be started.
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(cx.threads.min(cores)).build().ok()?;
        Some(pool.install(run))
    }

    fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
        mutex.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[cfg(test)]
    #[test]
    fn only_enough_work_leaves_the_calling_thread() {
        let caller = std::thread::current().id();
        for (threads, total, shared) in
            [(2, WORTH_SHARING, true), (0, WORTH_SHARING, true), (2, WORTH_SHARING - 8.0, false), (1, 1e12, false)]
        {
            let mut cx = Context::unwatched(crate::arith::lanes::Backend::Integer);
            cx.threads = threads;
            let pieces =
                super::map(&mut cx, 8, total / 8.0, |i, _: &mut ()| (i, std::thread::current().id() != caller));
            assert_eq!(pieces, Ok((0..8).map(|i| (i, shared)).collect()));
        }
    }
}
