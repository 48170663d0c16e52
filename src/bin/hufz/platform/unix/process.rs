//! The process as a whole: its limits and its signals.

use std::ffi::c_int;

use libc::{SIGBUS, SIGCHLD, SIGCONT, SIGPIPE, SIGSEGV, SIGTSTP, SIGTTIN, SIGTTOU, SIGURG, SIGWINCH, SIGXFSZ};

use crate::kernels::signals;
pub use crate::kernels::signals::{end_by as end_by_signal, exit_at_once};

/// The signals that leave a process alive, or only stop it.
const HARMLESS_SIGNALS: &[c_int] = &[
    SIGCHLD,
    SIGCONT,
    SIGTSTP,
    SIGTTIN,
    SIGTTOU,
    SIGURG,
    SIGWINCH,
    #[cfg(any(target_vendor = "apple", target_os = "freebsd", target_os = "netbsd", target_os = "openbsd"))]
    libc::SIGINFO,
    #[cfg(any(target_vendor = "apple", target_os = "freebsd", target_os = "netbsd", target_os = "openbsd"))]
    libc::SIGIO,
];

/// Fits the process to the limits that it is under.
pub fn prepare_process() {
    // A write past `ulimit -f` is then an ordinary error.
    signals::ignore(SIGXFSZ);
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if rustix::process::getrlimit(rustix::process::Resource::As).current.is_some() {
        crate::kernels::allocator::share_one_heap();
    }
}

/// Has every signal that would end the process call `handler`, which must neither allocate nor wait for
/// a lock. Those that `nohup` or a shell has told the process to ignore stay ignored.
pub fn catch_ending_signals(handler: extern "C" fn(c_int)) {
    #[cfg(target_os = "linux")]
    let last_signal = libc::SIGRTMAX();
    #[cfg(not(target_os = "linux"))]
    let last_signal = 31;
    for signal in (1..=last_signal).filter(|signal| !HARMLESS_SIGNALS.contains(signal)) {
        // Rust handles these two itself, only to word a stack overflow.
        if matches!(signal, SIGSEGV | SIGBUS) || signals::has_default_action(signal) {
            signals::catch(signal, handler);
        }
    }
}

/// Ends the program as a filter does when its reader has gone.
pub fn end_by_broken_pipe() -> ! {
    end_by_signal(SIGPIPE)
}
