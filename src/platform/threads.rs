//! Starting a thread where it will run at once.

use std::thread::{self, Scope};

/// Starts `work` in `scope`. If the system has no thread to give, it is not run.
///
/// In a virtual machine, Linux often starts a thread on its parent's core although another is idle,
/// and takes up to ten milliseconds to move it: as long as half of a 100 MB job. So the parent gives
/// way once, and a thread that finds itself on the parent's core steps off it.
pub fn spawn_on_another_core<'scope>(scope: &'scope Scope<'scope, '_>, work: impl FnOnce() + Send + 'scope) {
    let leave_this_core = core_leaver();
    drop(thread::Builder::new().spawn_scoped(scope, move || {
        leave_this_core();
        work();
    }));
    thread::yield_now();
}

/// A function that moves its caller off the core on which it was made, and leaves it free to return.
#[cfg(target_os = "linux")]
fn core_leaver() -> impl FnOnce() + Send {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};

    let core = sched_getcpu();
    move || {
        if let Ok(allowed) = sched_getaffinity(None)
            && sched_getcpu() == core
            && core < CpuSet::MAX_CPU
        {
            let mut others = allowed;
            others.unset(core);
            // This fails where there is no other core, and the thread then simply stays.
            let _ = sched_setaffinity(None, &others).and_then(|()| sched_setaffinity(None, &allowed));
        }
    }
}

#[cfg(not(target_os = "linux"))]
fn core_leaver() -> impl FnOnce() + Send {
    || {}
}
