//! Descriptors, modes and signals on Unix.

use std::fs::{self, File, Metadata, OpenOptions, Permissions};
use std::io::{self, IsTerminal};
use std::os::fd::AsFd;
use std::os::unix::fs::{FileExt, FileTypeExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};
use std::{process, thread};

use signal_hook::consts::{SIGHUP, SIGINT, SIGPIPE, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;
use signal_hook::{flag, low_level};

/// The signal that asked the program to end, or 0.
static ENDING_SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// A standard stream as a file: unbuffered, and hiding no errors.
pub fn duplicate(stream: impl AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

/// Whether both describe one file, under whatever names.
pub fn is_same_file(a: &Metadata, b: &Metadata) -> bool {
    (a.dev(), a.ino()) == (b.dev(), b.ino())
}

/// Whether the file is a named or an unnamed pipe.
pub fn is_fifo(metadata: &Metadata) -> bool {
    metadata.file_type().is_fifo()
}

/// Whether the file is a disk or a partition, which keeps data and can seek.
pub fn is_disk(metadata: &Metadata) -> bool {
    metadata.file_type().is_block_device()
}

/// Whether [`read_at`] and [`read_exact_at`] work here.
pub const CAN_READ_AT: bool = true;

/// Reads from `offset`, leaving the file's position alone.
pub fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    file.read_at(buffer, offset)
}

/// Fills `buffer` from `offset`, leaving the file's position alone.
pub fn read_exact_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    file.read_exact_at(buffer, offset)
}

/// Starts bringing `len` bytes from `offset` into the cache.
pub fn will_need(file: &File, offset: u64, len: u64) {
    #[cfg(target_os = "linux")]
    {
        // The advice looks up every page, which is time lost on a file that is there already.
        let first_byte = &mut [0];
        let probe = &mut [io::IoSliceMut::new(first_byte)];
        if rustix::io::preadv2(file, probe, offset, rustix::io::ReadWriteFlags::NOWAIT).is_err() {
            let _ = rustix::fs::fadvise(file, offset, std::num::NonZero::new(len), rustix::fs::Advice::WillNeed);
        }
    }
    #[cfg(not(target_os = "linux"))]
    let _ = (file, offset, len);
}

/// Keeps a new file from all but its owner until it is given the attributes of `source`.
/// Without a source, the umask decides.
pub fn restrict_creation(options: &mut OpenOptions, source: Option<&Metadata>) {
    options.mode(source.map_or(0o666, |source| source.mode() & 0o600));
}

/// Gives `file` the owner, group and mode of `source`, as far as the user and the file system allow.
pub fn copy_access(file: &File, source: &Metadata) {
    let mut mode = source.mode() & 0o777;
    let group = Some(source.gid());
    if fchown(file, Some(source.uid()), group).or_else(|_| fchown(file, None, group)).is_err() {
        // In another group, anyone may have changed class: both get only what both had.
        let shared = (mode >> 3) & mode & 0o7;
        mode = (mode & 0o700) | (shared << 3) | shared;
    }
    drop(file.set_permissions(Permissions::from_mode(mode)));
}

/// Renames in one step unless `to` exists. It also fails where the system has no such call.
pub fn rename_exclusively(from: &Path, to: &Path) -> io::Result<()> {
    #[cfg(any(target_os = "linux", target_os = "android", target_os = "macos"))]
    {
        use rustix::fs::{CWD, RenameFlags, renameat_with};
        Ok(renameat_with(CWD, from, CWD, to, RenameFlags::NOREPLACE)?)
    }
    #[cfg(not(any(target_os = "linux", target_os = "android", target_os = "macos")))]
    {
        let _ = (from, to);
        Err(io::ErrorKind::Unsupported.into())
    }
}

/// Puts the names in `folder` on the disk, where its file system has a way to ask for that.
pub fn sync_folder(folder: &Path) -> io::Result<()> {
    match File::open(folder)?.sync_all() {
        Err(error) if matches!(error.kind(), io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported) => Ok(()),
        result => result,
    }
}

/// Turns a write past `ulimit -f` into an ordinary error. By default it kills the process.
pub fn survive_file_size_limit() {
    drop(flag::register(SIGXFSZ, Arc::new(AtomicBool::new(false))));
}

/// Calls `on_signal` from a new thread when INT, TERM or HUP arrives. It must call [`end_if_signalled`].
pub fn watch_signals(on_signal: fn()) -> io::Result<()> {
    let ignored = ignored_signals();
    let watched = [SIGINT, SIGTERM, SIGHUP].into_iter().filter(|signal| ignored & signal_bit(*signal) == 0);
    let mut signals = Signals::new([0; 0])?;
    let handle = signals.handle();
    // The thread comes first: without it, a signal that is caught would never end the program.
    thread::Builder::new().spawn(move || signals.forever().for_each(|_| on_signal()))?;
    for signal in watched {
        flag::register_usize(signal, Arc::clone(&ENDING_SIGNAL), signal as usize)?;
        handle.add_signal(signal)?;
    }
    Ok(())
}

/// If a watched signal has arrived, calls `clean_up` and ends the program by that signal.
pub fn end_if_signalled(clean_up: impl FnOnce()) {
    let signal = ENDING_SIGNAL.load(Ordering::SeqCst);
    if signal != 0 {
        clean_up();
        end_by(signal as i32);
    }
}

/// Ends the program as a filter does when its reader has gone.
pub fn end_by_broken_pipe() -> ! {
    end_by(SIGPIPE)
}

fn end_by(signal: i32) -> ! {
    drop(low_level::emulate_default_handler(signal));
    process::exit(128 + signal)
}

/// The signals that `nohup` or a shell has told this process to ignore, which must stay ignored.
fn ignored_signals() -> u128 {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    // Where the system does not tell, go by the fact that `nohup` never leaves standard error at a terminal.
    mask.unwrap_or_else(|| if io::stderr().is_terminal() { 0 } else { signal_bit(SIGHUP) })
}

fn signal_bit(signal: i32) -> u128 {
    1 << (signal - 1)
}
