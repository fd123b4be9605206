//! The progress bar.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use powersum::Options;

use crate::arguments::CommonOptions;
use crate::output;

/// Work that ends sooner than this shows no bar.
const DELAY: Duration = Duration::from_secs(1);

/// The time between two drawings of the bar.
const REDRAW: Duration = Duration::from_millis(100);

/// The position of a full bar.
const STEPS: u32 = 1000;

/// A job of up to so many operations is over before anyone could watch it.
const UNWATCHED_WORK: u64 = 200_000;

/// What `work` gives if it succeeds at once. That saves the calls to the system that watching takes.
pub fn at_once<T, E>(
    common: &CommonOptions,
    work: impl FnOnce(&Options) -> Result<T, E>,
) -> Option<T> {
    work(&common.options().max_work(UNWATCHED_WORK)).ok()
}

/// Runs `work`. On a terminal, a bar appears after a second and is wiped when the work ends.
pub fn watch<T>(common: &CommonOptions, label: &str, work: impl FnOnce(&Options) -> T) -> T {
    let _ = output::flush();
    if common.quiet || !io::stderr().is_terminal() {
        return work(&common.options());
    }
    let position = AtomicU32::new(0);
    let report = |done: f64| position.store((done * f64::from(STEPS)) as u32, Ordering::Relaxed);
    thread::scope(|scope| {
        // Nothing is ever sent. The sender is dropped when the work ends, which wakes the bar.
        let (_working, ended) = mpsc::channel();
        // Without a thread there is no bar, and the work goes on.
        let _ = thread::Builder::new().spawn_scoped(scope, || draw(label, &position, ended));
        work(&common.options().on_progress(&report))
    })
}

/// Keeps the bar up to date until the channel is closed.
fn draw(label: &str, position: &AtomicU32, ended: Receiver<()>) {
    let still_working = |wait| ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
    if !still_working(DELAY) {
        return;
    }
    let bar = ProgressBar::new(STEPS.into())
        .with_elapsed(DELAY)
        .with_message(label.to_owned());
    loop {
        let position = position.load(Ordering::Relaxed);
        bar.set_style(style(position));
        bar.set_position(position.into());
        bar.tick();
        if !still_working(REDRAW) {
            break;
        }
    }
    bar.finish_and_clear();
}

/// Some work reports no progress, so there is only a spinner until the first report.
fn style(position: u32) -> ProgressStyle {
    let template = if position == 0 {
        "{msg} {spinner} {elapsed}"
    } else {
        "{msg} {wide_bar} {percent:>3}% {elapsed}"
    };
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
}
