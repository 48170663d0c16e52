//! Ending abruptly, by a signal or for lack of memory, and taking the temporary file along.
//!
//! The thread that meets the end does all the work, with no allocation, thread or descriptor of its own,
//! so no limit on the process can get in the way. The locks are `RwLock`s because trying for one is
//! a bare atomic operation on every system.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU32, Ordering};
use std::sync::{Once, PoisonError, RwLock};
use std::time::Duration;
use std::{mem, process, thread};

use crate::platform::{self, Removal};

/// The temporary file. Whoever holds the lock decides its fate, so a signal never cuts a rename short.
static PENDING: RwLock<Option<Removal>> = RwLock::new(None);
/// The first signal that asked the program to end, or 0.
static SIGNAL: AtomicI32 = AtomicI32::new(0);
/// What to say if memory runs out, since there will be none to word it with.
static LAST_WORDS: RwLock<String> = RwLock::new(String::new());

/// How many milliseconds to wait for another thread's rename when memory has run out.
const MAX_WAITS: usize = 2000;

/// Gets the process ready for whatever may end it.
pub fn prepare() {
    platform::prepare_process();
    // Process 1 of a container gets only the signals that it catches.
    if process::id() == 1 {
        catch_signals();
    }
}

fn catch_signals() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| platform::catch_ending_signals(on_signal));
}

/// Lets `change` create, rename or remove the temporary file, and note which one exists afterwards.
///
/// It is not called once a signal has come: Ctrl-C also ends the program that feeds this one, and the
/// early end of the input must not win the race and be published as a whole file.
pub(super) fn with_temporary_file<T>(change: impl FnOnce(&mut Option<Removal>) -> T) -> T {
    catch_signals();
    let mut pending = PENDING.write().unwrap_or_else(PoisonError::into_inner);
    end_if_signalled(&pending);
    let result = change(&mut pending);
    drop(pending);
    // A handler that found the lock taken has left its work to this thread.
    if SIGNAL.load(Ordering::SeqCst) != 0 {
        end_if_signalled(&PENDING.write().unwrap_or_else(PoisonError::into_inner));
    }
    result
}

extern "C" fn on_signal(signal: c_int) {
    /// A fault of the thread that holds the lock comes again as soon as this returns. So many take about a second.
    const MAX_MISSES: u32 = 500_000;
    static MISSES: AtomicU32 = AtomicU32::new(0);
    let _ = SIGNAL.compare_exchange(0, signal, Ordering::SeqCst, Ordering::SeqCst);
    if let Ok(pending) = PENDING.try_write() {
        end_if_signalled(&pending);
    } else if MISSES.fetch_add(1, Ordering::SeqCst) > MAX_MISSES {
        platform::end_by_signal(signal);
    }
}

fn end_if_signalled(pending: &Option<Removal>) {
    let signal = SIGNAL.load(Ordering::SeqCst);
    if signal != 0 {
        remove(pending);
        platform::end_by_signal(signal);
    }
}

/// If this fails, there is no time left to do anything about it.
fn remove(pending: &Option<Removal>) {
    drop(pending.as_ref().map(Removal::run));
}

/// Names the file that [`out_of_memory`] is to blame.
pub(super) fn blame(name: &str) {
    let words = format!("hufz: {name}: out of memory\n");
    *LAST_WORDS.write().unwrap_or_else(PoisonError::into_inner) = words;
}

/// Fails as any other failure does: one line, no temporary file, and status 1.
pub fn out_of_memory() -> ! {
    static IS_ENDING: AtomicBool = AtomicBool::new(false);
    let pause = || thread::sleep(Duration::from_millis(1));
    while IS_ENDING.swap(true, Ordering::SeqCst) {
        pause();
    }
    // The wait has an end, since this very thread may be the one that holds the lock.
    let pending = (0..MAX_WAITS).find_map(|_| PENDING.try_write().map_err(|_| pause()).ok());
    pending.as_deref().into_iter().for_each(remove);
    // No other thread may make a new file before the process has gone.
    mem::forget(pending);
    let words = LAST_WORDS.try_read();
    let words = words.as_deref().map_or("", String::as_str);
    let words = if words.is_empty() { "hufz: out of memory\n" } else { words };
    drop(platform::write_to_standard_error(words.as_bytes()));
    platform::exit_at_once(1)
}
