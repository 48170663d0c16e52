//! The temporary name of an unfinished output, which is removed on an error or a signal.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use crate::platform;

/// The name in use. Whoever holds the lock decides its fate, so a signal never cuts a rename short.
static PENDING: Mutex<Option<PathBuf>> = Mutex::new(None);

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
        // The path stays relative, since after `sudo -u` the folders above may be closed to the user.
        let create = |absolute: &Path| {
            let path = folder.join(absolute.file_name().unwrap_or_default());
            Ok((options.open(&path)?, path))
        };
        let mut pending = pending();
        debug_assert!(pending.is_none(), "outputs are written one at a time");
        // The name is not made from the output's, which may be as long as a name can be.
        let made =
            tempfile::Builder::new().prefix(".hufz-").suffix(".tmp").disable_cleanup(true).make_in(folder, create);
        let ((file, path), _) = made?.into_parts();
        *pending = Some(path);
        Ok((file, Self(())))
    }

    /// Gives the file its real name, in one step. Without `replace`, a file of that name is an error.
    pub fn rename(self, path: &Path, replace: bool) -> io::Result<()> {
        let mut pending = pending();
        let temporary = pending.as_deref().ok_or(io::ErrorKind::NotFound)?;
        if replace { fs::rename(temporary, path) } else { rename_unless_taken(temporary, path) }?;
        *pending = None;
        Ok(())
    }
}

impl Drop for TemporaryName {
    fn drop(&mut self) {
        remove(&mut pending());
    }
}

/// Takes the lock, unless a signal has come. Ctrl-C also ends the program that feeds this one, and
/// the early end of the input must not win the race and be published as a whole file.
fn pending() -> MutexGuard<'static, Option<PathBuf>> {
    let mut pending = PENDING.lock().unwrap_or_else(PoisonError::into_inner);
    platform::end_if_signalled(|| remove(&mut pending));
    pending
}

fn remove(pending: &mut Option<PathBuf>) {
    drop(pending.take().map(fs::remove_file));
}

/// Tries the ways that leave no gap for another file to appear in. NFS has only the second, and some
/// FUSE file systems have neither.
fn rename_unless_taken(from: &Path, to: &Path) -> io::Result<()> {
    if platform::rename_exclusively(from, to).is_ok() {
        Ok(())
    } else if fs::hard_link(from, to).is_ok() {
        fs::remove_file(from)
    } else if to.symlink_metadata().is_ok() {
        Err(io::ErrorKind::AlreadyExists.into())
    } else {
        fs::rename(from, to)
    }
}
