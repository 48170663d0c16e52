//! Lets Ctrl-C into a long call.

use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

use crate::errors::exception;

/// Taking the lock from a busy Python thread costs 5 ms, so a shorter time would slow the work.
pub const CHECK_INTERVAL: Duration = Duration::from_millis(100);

/// Runs Python's signal handlers from time to time, and keeps what one raises.
pub struct Watch {
    /// Python runs handlers on its main thread only, and none of the library's own threads is that.
    caller: ThreadId,
    state: Mutex<(Instant, Option<PyErr>)>,
}

impl Watch {
    pub fn start() -> Arc<Self> {
        Arc::new(Self { caller: thread::current().id(), state: Mutex::new((Instant::now(), None)) })
    }

    /// What the library asks before each block: whether to stop.
    pub fn question(self: &Arc<Self>) -> impl Fn() -> bool + Send + Sync + 'static {
        let watch = Arc::clone(self);
        move || thread::current().id() == watch.caller && watch.has_raised()
    }

    /// What to raise for a call that failed with `error`.
    pub fn exception(&self, error: hufz::Error) -> PyErr {
        let raised = self.state.lock().unwrap_or_else(PoisonError::into_inner).1.take();
        raised.unwrap_or_else(|| exception(error))
    }

    fn has_raised(&self) -> bool {
        let (checked_at, raised) = &mut *self.state.lock().unwrap_or_else(PoisonError::into_inner);
        if raised.is_none() && checked_at.elapsed() >= CHECK_INTERVAL {
            *raised = Python::try_attach(|py| py.check_signals().err()).flatten();
            *checked_at = Instant::now();
        }
        raised.is_some()
    }
}
