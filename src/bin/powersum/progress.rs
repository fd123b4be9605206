//! The progress bar.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use powersum::Options;

use crate::arguments::Common;

const DELAY: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(100);
const STEPS: u32 = 1000;

/// Runs `work`. On a terminal, a bar appears after a second and is wiped when the work ends.
pub fn watch<T>(common: &Common, label: &str, work: impl FnOnce(&Options) -> T) -> T {
    if common.quiet || !io::stderr().is_terminal() {
        return work(&common.options());
    }
    let position = AtomicU32::new(0);
    let report = |done: f64| position.store((done * f64::from(STEPS)) as u32, Ordering::Relaxed);
    thread::scope(|scope| {
        let (_working, ended) = mpsc::channel();
        // Without a thread there is no bar, and the work goes on.
        let _ = thread::Builder::new().spawn_scoped(scope, || draw(label, &position, ended));
        work(&common.options().on_progress(&report))
    })
}

fn draw(label: &str, position: &AtomicU32, ended: Receiver<()>) {
    let still_working = |wait| ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
    if !still_working(DELAY) {
        return;
    }
    let style = |template| {
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
    };
    let bar = ProgressBar::new(STEPS.into())
        .with_elapsed(DELAY)
        .with_message(label.to_owned());
    loop {
        // Some work reports nothing, and gets a spinner.
        let position = position.load(Ordering::Relaxed);
        bar.set_style(style(if position == 0 {
            "{msg} {spinner} {elapsed}"
        } else {
            "{msg} {wide_bar} {percent:>3}% {elapsed}"
        }));
        bar.set_position(position.into());
        bar.tick();
        if !still_working(REDRAW) {
            return bar.finish_and_clear();
        }
    }
}
