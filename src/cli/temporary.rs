//! The temporary name of an unfinished output, which is removed on an error or a signal.

use std::fs::{File, Metadata, OpenOptions};
use std::io;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use tempfile::TempPath;

use super::platform;

/// The name in use. Whoever holds the lock decides its fate, so a signal never cuts a rename short.
static PENDING: Mutex<Option<TempPath>> = Mutex::new(None);

/// Stands for the one temporary name that exists at a time. Dropping it removes the file.
pub struct TemporaryName(());

impl TemporaryName {
    /// Creates an empty file in `folder`, no more open than `source`.
    pub fn create(folder: &Path, source: Option<&Metadata>) -> io::Result<(File, Self)> {
        static WATCH: Once = Once::new();
        // A process that may not start a thread can still do its work, as it can in the library.
        WATCH.call_once(|| drop(platform::watch_signals(|| drop(pending()))));

        let mut options = OpenOptions::new();
        platform::restrict_creation(options.read(true).write(true).create_new(true), source);
        let mut pending = pending();
        debug_assert!(pending.is_none(), "outputs are written one at a time");
        // The name is not made from the output's, which may be as long as a name can be.
        let file = tempfile::Builder::new().prefix(".hufz-").suffix(".tmp").make_in(folder, |path| options.open(path));
        let (file, path) = file?.into_parts();
        *pending = Some(path);
        Ok((file, Self(())))
    }

    /// Gives the file its real name, in one step. Without `replace`, a file of that name is an error.
    pub fn rename(self, path: &Path, replace: bool) -> io::Result<()> {
        let mut pending = pending();
        let name = pending.take().ok_or(io::ErrorKind::NotFound)?;
        if replace { name.persist(path) } else { name.persist_noclobber(path) }.map_err(|failure| failure.error)
    }
}

impl Drop for TemporaryName {
    fn drop(&mut self) {
        *pending() = None;
    }
}

/// Takes the lock, unless a signal has come. Ctrl-C also ends the program that feeds this one, and
/// the early end of the input must not win the race and be published as a whole file.
fn pending() -> MutexGuard<'static, Option<TempPath>> {
    let mut pending = PENDING.lock().unwrap_or_else(PoisonError::into_inner);
    platform::end_if_signalled(|| *pending = None);
    pending
}
