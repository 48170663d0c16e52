//! What stands in for unix.rs on systems without modes and signals.

use std::fs::{File, Metadata, OpenOptions};
use std::io;
use std::path::Path;

#[cfg(windows)]
pub fn duplicate(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

#[cfg(not(windows))]
pub fn duplicate(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

/// Files have no stable identity here, so two that agree in length and times are taken for one.
pub fn is_same_file(a: &Metadata, b: &Metadata) -> bool {
    let traits = |file: &Metadata| (file.len(), file.created().ok(), file.modified().ok());
    traits(a) == traits(b)
}

pub const CAN_READ_AT: bool = false;

pub fn read_at(_: &File, _: &mut [u8], _: u64) -> io::Result<usize> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn read_exact_at(_: &File, _: &mut [u8], _: u64) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn will_need(_: &File, _: u64, _: u64) {}

pub fn is_fifo(_: &Metadata) -> bool {
    false
}

pub fn is_disk(_: &Metadata) -> bool {
    false
}

pub fn restrict_creation(_: &mut OpenOptions, _: Option<&Metadata>) {}

pub fn copy_access(file: &File, source: &Metadata) {
    drop(file.set_permissions(source.permissions()));
}

pub fn rename_exclusively(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn sync_folder(_: &Path) -> io::Result<()> {
    Ok(())
}

pub fn survive_file_size_limit() {}

pub fn watch_signals(_: fn()) -> io::Result<()> {
    Ok(())
}

pub fn end_if_signalled(_: impl FnOnce()) {}

pub fn end_by_broken_pipe() -> ! {
    std::process::exit(1)
}
