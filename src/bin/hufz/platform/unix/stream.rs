//! Descriptors as they come: inherited, closed, non-blocking or stalled.
//!
//! Their flags are shared with other processes, and so are never changed.

use std::fs::{self, File};
use std::io::{self, IoSlice, PipeReader, Read, Write};
use std::os::fd::{AsFd, BorrowedFd, RawFd};
use std::path::Path;
use std::time::Instant;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{OFlags, fcntl_getfl};
use rustix::io::Errno;

use super::folder::status;
use crate::kernels::descriptors;
use crate::platform::types::{Status, Wait};

/// The folders in which a process finds its own descriptors by number.
const DESCRIPTOR_FOLDERS: [&str; 3] = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"];
/// As many as Linux follows in one path.
const MAX_LINKS: usize = 40;

/// Standard input as a file: unbuffered, and hiding no errors.
pub fn standard_input() -> io::Result<File> {
    duplicate(0)
}

/// The same for standard output.
pub fn standard_output() -> io::Result<File> {
    duplicate(1)
}

/// What standard output is. Closing a duplicate made only to ask could swallow the report of a failed write.
pub fn standard_output_status() -> io::Result<Status> {
    status(descriptors::inherited(1).ok_or(Errno::BADF)?)
}

/// Standard error as a file.
pub fn standard_error() -> io::Result<File> {
    duplicate(2)
}

fn duplicate(number: RawFd) -> io::Result<File> {
    let descriptor = descriptors::inherited(number).ok_or_else(|| io::Error::other("is closed"))?;
    descriptor.try_clone_to_owned().map(File::from)
}

/// The inherited descriptor that `path` stands for, if it is a name like `/dev/fd/3` or a link to one.
/// Opening such a name would lose the position and the append mode, and fails for a socket.
pub fn named_descriptor(path: &Path) -> Option<io::Result<File>> {
    let number_in = |path: &Path| {
        let (folder, number) = (path.parent()?, path.file_name()?.to_str()?.parse::<u16>().ok()?);
        let real = fs::canonicalize(folder).ok();
        let is_it =
            |known: &str| folder == Path::new(known) || (real.is_some() && real == fs::canonicalize(known).ok());
        DESCRIPTOR_FOLDERS.into_iter().any(is_it).then_some(number)
    };
    let chain = std::iter::successors(Some(path.to_owned()), |path| Some(path.parent()?.join(path.read_link().ok()?)));
    chain.take(MAX_LINKS).find_map(|path| number_in(&path)).map(|number| duplicate(number.into()))
}

/// Reads as from a blocking descriptor.
pub fn read(mut file: &File, buffer: &mut [u8]) -> io::Result<usize> {
    patiently(file.as_fd(), PollFlags::IN, || file.read(buffer))
}

/// Writes as to a blocking descriptor.
pub fn write(mut file: &File, parts: &[IoSlice<'_>]) -> io::Result<usize> {
    patiently(file.as_fd(), PollFlags::OUT, || match parts {
        [bytes] => file.write(bytes),
        _ => file.write_vectored(parts),
    })
}

/// Writes all of `bytes`, with no allocation, lock or spare descriptor.
pub fn write_to_standard_error(mut bytes: &[u8]) -> io::Result<()> {
    let descriptor = descriptors::inherited(2).ok_or(Errno::BADF)?;
    while !bytes.is_empty() {
        match patiently(descriptor, PollFlags::OUT, || Ok(rustix::io::write(descriptor, bytes)?))? {
            0 => return Err(io::ErrorKind::WriteZero.into()),
            len => bytes = &bytes[len..],
        }
    }
    Ok(())
}

fn patiently(
    descriptor: BorrowedFd<'_>,
    readiness: PollFlags,
    mut call: impl FnMut() -> io::Result<usize>,
) -> io::Result<usize> {
    loop {
        match call() {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                rustix::io::retry_on_intr(|| poll(&mut [PollFd::new(&descriptor, readiness)], None))?;
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

/// Waits until `file` can be read, the writing end of `alarm` is closed, or `deadline` has come.
pub fn wait_for_input(file: &File, alarm: Option<&PipeReader>, deadline: Option<Instant>) -> io::Result<Wait> {
    let second = alarm.map_or(file.as_fd(), AsFd::as_fd);
    let mut watched = [PollFd::new(file, PollFlags::IN), PollFd::new(&second, PollFlags::IN)];
    let ready = rustix::io::retry_on_intr(|| {
        let time_left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        poll(&mut watched, time_left.and_then(|time| Timespec::try_from(time).ok()).as_ref())
    })?;
    Ok(match ready {
        0 => Wait::TimedOut,
        _ if alarm.is_some() && !watched[1].revents().is_empty() => Wait::Woken,
        _ => Wait::Ready,
    })
}

/// Whether `file` was opened for writing.
pub fn is_writable(file: &File) -> bool {
    fcntl_getfl(file).is_ok_and(|flags| flags.intersects(OFlags::WRONLY | OFlags::RDWR))
}

/// Whether zeros may be left out of a regular file. One that is appended to may have other writers.
pub fn allows_holes(file: &File) -> bool {
    fcntl_getfl(file).is_ok_and(|flags| !flags.contains(OFlags::APPEND))
}

/// Closes `file`, and gives the result that dropping it would hide.
pub fn close(file: File) -> io::Result<()> {
    descriptors::close(file.into())
}
