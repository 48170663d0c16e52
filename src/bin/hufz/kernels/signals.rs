//! Catching signals, and ending the process by one.

use std::ffi::c_int;
use std::{mem, ptr};

/// Whether `signal` exists and is left to the system, and so neither ignored nor handled.
pub fn has_default_action(signal: c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and without a new action the call only fills in the old one.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_DFL
    }
}

/// Has `signal` call `handler`, which interrupts any code and so must neither allocate nor wait for a lock.
pub fn catch(signal: c_int, handler: extern "C" fn(c_int)) {
    set_action(signal, handler as libc::sighandler_t);
}

/// Has `signal` do nothing.
pub fn ignore(signal: c_int) {
    set_action(signal, libc::SIG_IGN);
}

/// This fails only for a signal that cannot be caught, and there is then nothing else to do.
fn set_action(signal: c_int, handler: libc::sighandler_t) {
    // SAFETY: zeros are a valid `sigaction`, and `handler` is a constant of the system's or a function
    // that takes the signal's number, as it must without `SA_SIGINFO`.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        action.sa_sigaction = handler;
        // The spare stack lets the handler run when the ordinary one cannot grow.
        action.sa_flags = libc::SA_RESTART | libc::SA_ONSTACK;
        libc::sigfillset(&mut action.sa_mask);
        libc::sigaction(signal, &action, ptr::null_mut());
    }
}

/// Ends the process by `signal`. Process 1 is immune to its own signals, and exits with the status
/// that a shell would report. A handler may call this.
pub fn end_by(signal: c_int) -> ! {
    set_action(signal, libc::SIG_DFL);
    // SAFETY: `sigemptyset` makes the set valid before it is used, and `raise` takes no pointers.
    unsafe {
        let mut signals: libc::sigset_t = mem::zeroed();
        libc::sigemptyset(&mut signals);
        libc::sigaddset(&mut signals, signal);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &signals, ptr::null_mut());
        libc::raise(signal);
    }
    exit_at_once(128 + signal)
}

/// Ends the process without running any more of its code.
pub fn exit_at_once(status: c_int) -> ! {
    // SAFETY: `_exit` may be called at any moment.
    unsafe { libc::_exit(status) }
}
