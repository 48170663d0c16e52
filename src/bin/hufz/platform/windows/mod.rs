//! Windows. Each item does what its namesake for Unix does, as far as the system has a way.

mod folder;

use std::ffi::c_int;
use std::fs::File;
use std::io::{self, IoSlice, PipeReader, Read, Write};
use std::os::windows::io::{AsHandle, AsRawHandle};
use std::path::Path;
use std::time::Instant;

pub use folder::{Access, Folder, Removal, status};

use super::types::{Status, Wait};

pub fn standard_input() -> io::Result<File> {
    duplicate(io::stdin())
}

pub fn standard_output() -> io::Result<File> {
    duplicate(io::stdout())
}

pub fn standard_output_status() -> io::Result<Status> {
    status(&standard_output()?)
}

pub fn standard_error() -> io::Result<File> {
    duplicate(io::stderr())
}

fn duplicate(stream: impl AsHandle + AsRawHandle) -> io::Result<File> {
    if stream.as_raw_handle().is_null() {
        return Err(io::Error::other("is closed"));
    }
    stream.as_handle().try_clone_to_owned().map(File::from)
}

pub fn named_descriptor(_: &Path) -> Option<io::Result<File>> {
    None
}

pub fn read(mut file: &File, buffer: &mut [u8]) -> io::Result<usize> {
    file.read(buffer)
}

pub fn write(mut file: &File, parts: &[IoSlice<'_>]) -> io::Result<usize> {
    file.write_vectored(parts)
}

pub fn write_to_standard_error(bytes: &[u8]) -> io::Result<()> {
    io::stderr().write_all(bytes)
}

/// A pipe cannot be waited for without reading it, so the only way to keep a deadline is to meet it at once.
pub fn wait_for_input(_: &File, _: Option<&PipeReader>, deadline: Option<Instant>) -> io::Result<Wait> {
    Ok(if deadline.is_some() { Wait::TimedOut } else { Wait::Ready })
}

pub fn is_writable(_: &File) -> bool {
    true
}

/// NTFS fills a gap with zeros unless the file was marked as sparse.
pub fn allows_holes(_: &File) -> bool {
    false
}

/// Closing a handle reports nothing about the data.
pub fn close(file: File) -> io::Result<()> {
    drop(file);
    Ok(())
}

pub fn prepare_process() {}

pub fn catch_ending_signals(_: extern "C" fn(c_int)) {}

pub fn end_by_signal(signal: c_int) -> ! {
    exit_at_once(128 + signal)
}

pub fn end_by_broken_pipe() -> ! {
    exit_at_once(1)
}

pub fn exit_at_once(status: c_int) -> ! {
    std::process::exit(status)
}
