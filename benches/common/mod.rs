//! A stopwatch for the benchmarks that compare times themselves.

use std::hint::black_box;
use std::time::Instant;

/// The nanoseconds of one call of `job`: the second best of several batches. Noise adds time, but a
/// virtual machine's clock may also stall.
pub fn nanoseconds<T>(mut job: impl FnMut() -> T) -> f64 {
    let mut batch = |calls: u32| {
        let start = Instant::now();
        (0..calls).for_each(|_| drop(black_box(job())));
        start.elapsed().as_nanos() as f64 / f64::from(calls)
    };
    let first = batch(1).max(10.0);
    let (calls, batches) = (
        (3e5 / first).ceil() as u32,
        (3e7 / first).clamp(1.0, 12.0) as u32,
    );
    if first > 5e8 {
        return first;
    }
    let mut times: Vec<f64> = (0..batches).map(|_| batch(calls)).chain([first]).collect();
    times.sort_by(f64::total_cmp);
    times[1]
}
