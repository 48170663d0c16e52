//! The progress bar, which stays hidden until the run has lasted long enough to want one.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

const DELAY: Duration = Duration::from_secs(1);
const FILE_TEMPLATE: &str = "{wide_msg} [{bar:20}] {percent:>3}% {binary_bytes_per_sec:>12} {eta:>3} left";
const PIPE_TEMPLATE: &str = "{wide_msg} {binary_bytes:>11} {binary_bytes_per_sec:>12}";

/// One bar for the whole run, showing the input being read. It is drawn by whoever reads, so it needs
/// no thread, and it is wiped when its last clone is dropped.
#[derive(Clone)]
pub struct Progress {
    bar: ProgressBar,
    run_started: Instant,
}

impl Progress {
    /// A bar for a run that starts now.
    pub fn new() -> Self {
        Self { bar: ProgressBar::hidden().with_finish(ProgressFinish::AndClear), run_started: Instant::now() }
    }

    /// Turns to the next input.
    pub fn start(&self, name: &str, length_bytes: Option<u64>) {
        if let Ok(style) = ProgressStyle::with_template(length_bytes.map_or(PIPE_TEMPLATE, |_| FILE_TEMPLATE)) {
            self.bar.set_style(style.progress_chars("=> "));
        }
        self.bar.reset();
        self.bar.set_length(length_bytes.unwrap_or(u64::MAX));
        self.bar.set_message(name.to_owned());
    }

    /// Counts bytes as read.
    pub fn advance(&self, bytes: u64) {
        if self.bar.is_hidden() && self.run_started.elapsed() >= DELAY {
            self.bar.set_draw_target(ProgressDrawTarget::stderr_with_hz(10));
        }
        self.bar.inc(bytes);
    }

    /// Follows a seek.
    pub fn move_to(&self, position: u64) {
        self.bar.set_position(position);
    }

    /// Takes the bar off the screen while `print` writes there.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        self.bar.suspend(print)
    }
}
