//! Descriptors by their numbers, and closing with a result.

use std::io;
use std::os::fd::{BorrowedFd, IntoRawFd, OwnedFd, RawFd};
use std::sync::atomic::{AtomicBool, Ordering};

/// Which standard streams were closed when the process began. Rust opens `/dev/null` in their place
/// before `main`, and from then on nothing tells them from a `/dev/null` that the user chose.
static WAS_CLOSED: [AtomicBool; 3] = [const { AtomicBool::new(false) }; 3];

// SAFETY: the loader calls each entry of this section before `main`, as a C function. This one needs
// nothing of Rust's runtime, and ignores the arguments that some loaders pass.
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
#[used]
static BEFORE_MAIN: extern "C" fn() = note_closed_streams;

extern "C" fn note_closed_streams() {
    for (number, was_closed) in (0..).zip(&WAS_CLOSED) {
        was_closed.store(!survives_exec(number), Ordering::Relaxed);
    }
}

/// True of what the process was started with, and of nothing that it opens itself.
fn survives_exec(number: RawFd) -> bool {
    // SAFETY: `F_GETFD` only reads a flag, and fails for a number that is not open.
    let flags = unsafe { libc::fcntl(number, libc::F_GETFD) };
    flags >= 0 && flags & libc::FD_CLOEXEC == 0
}

/// The descriptor of this number, if the process was started with it.
pub fn inherited(number: RawFd) -> Option<BorrowedFd<'static>> {
    let was_closed = WAS_CLOSED.get(number as usize).is_some_and(|was_closed| was_closed.load(Ordering::Relaxed));
    // SAFETY: it is open, and nothing in the program owns an inherited descriptor, so it stays open.
    (!was_closed && survives_exec(number)).then(|| unsafe { BorrowedFd::borrow_raw(number) })
}

/// Closes as dropping does, and gives the result. A network file system may report a failed write only here.
pub fn close(descriptor: OwnedFd) -> io::Result<()> {
    // SAFETY: the descriptor was owned, and is not used again whatever the result.
    if unsafe { libc::close(descriptor.into_raw_fd()) } == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}
