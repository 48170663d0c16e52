//! The progress bar, which stays hidden until the run has lasted long enough to want one.

use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const DELAY: Duration = Duration::from_secs(1);
const REDRAWS_PER_SECOND: u8 = 10;
/// A shorter file is done before a bar of its own could move, so it is only named and counted.
const MIN_BYTES_FOR_BAR: u64 = 4 << 20;

const LONG_FILE: &str = "{wide_msg} {prefix} [{bar:20}] {percent:>3}% {binary_bytes_per_sec:>12} {eta:>3} left";
const SHORT_FILE: &str = "{wide_msg} {prefix} {elapsed:>3}";
const PIPE: &str = "{wide_msg} {prefix} {binary_bytes:>11} {binary_bytes_per_sec:>12}";

/// One bar for the whole run, showing the input being read. Dropping it wipes the bar.
pub struct Progress {
    bar: ProgressBar,
    inputs: u64,
}

impl Progress {
    /// A bar that has no input yet, and costs nothing until it has.
    pub fn new() -> Self {
        Self { bar: ProgressBar::hidden(), inputs: 0 }
    }

    /// Turns to the next input, and gives the bar whose position its reader is to move.
    pub fn start(&mut self, name: &str, length_bytes: Option<u64>) -> ProgressBar {
        let template =
            length_bytes.map_or(PIPE, |bytes| if bytes < MIN_BYTES_FOR_BAR { SHORT_FILE } else { LONG_FILE });
        if let Ok(style) = ProgressStyle::with_template(template) {
            self.bar.set_style(style.progress_chars("=> "));
        }
        self.bar.reset_eta();
        self.bar.update(|state| {
            state.set_pos(0);
            state.set_len(length_bytes.unwrap_or(u64::MAX));
        });
        self.bar.set_message(name.to_owned());
        self.inputs += 1;
        if self.inputs == 1 {
            self.reveal_later();
        } else {
            self.bar.set_prefix(format!("(file {})", self.inputs));
        }
        self.bar.clone()
    }

    /// Takes the bar off the screen while `print` writes there.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        self.bar.suspend(print)
    }

    /// From a thread, since a slow method or a slow producer can leave seconds between reads.
    fn reveal_later(&self) {
        let bar = self.bar.clone();
        drop(thread::Builder::new().spawn(move || {
            thread::sleep(DELAY);
            bar.set_draw_target(ProgressDrawTarget::stderr_with_hz(REDRAWS_PER_SECOND));
            while !bar.is_finished() {
                bar.tick();
                thread::sleep(Duration::from_secs(1) / REDRAWS_PER_SECOND.into());
            }
        }));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
