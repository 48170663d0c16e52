//! Sources that several threads can read at once.

use std::io::{self, Read, Seek, SeekFrom};

/// Bytes that can be read from any offset, by several threads at once: a file, or memory.
///
/// ```
/// use hufz::ReadAt;
///
/// let mut word = [0; 4];
/// assert_eq!(b"abracadabra".as_slice().read_at(&mut word, 7)?, 4);
/// assert_eq!(&word, b"abra");
/// # Ok::<(), std::io::Error>(())
/// ```
pub trait ReadAt: Sync {
    /// Reads some bytes from `offset` into `buffer`, and says how many: none only at the end, or for an empty `buffer`.
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize>;

    /// Hints that `len` bytes from `offset` are about to be read. By default it does nothing.
    fn will_need(&self, offset: u64, len: u64) {
        let _ = (offset, len);
    }
}

impl ReadAt for [u8] {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        usize::try_from(offset).ok().and_then(|offset| self.get(offset..)).unwrap_or_default().read(buffer)
    }
}

impl<T: ReadAt + ?Sized> ReadAt for &T {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        T::read_at(self, buffer, offset)
    }

    fn will_need(&self, offset: u64, len: u64) {
        T::will_need(self, offset, len);
    }
}

impl<T: ReadAt + Send + ?Sized> ReadAt for std::sync::Arc<T> {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        T::read_at(self, buffer, offset)
    }

    fn will_need(&self, offset: u64, len: u64) {
        T::will_need(self, offset, len);
    }
}

/// On Windows this moves the file's position; on Unix it does not.
#[cfg(any(unix, windows))]
impl ReadAt for std::fs::File {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        #[cfg(unix)]
        return std::os::unix::fs::FileExt::read_at(self, buffer, offset);
        #[cfg(windows)]
        return std::os::windows::fs::FileExt::seek_read(self, buffer, offset);
    }

    #[cfg(target_os = "linux")]
    fn will_need(&self, offset: u64, len: u64) {
        // The advice looks up every page, which is time lost on a file that is in the cache already.
        let first_byte = &mut [0];
        let probe = &mut [io::IoSliceMut::new(first_byte)];
        if rustix::io::preadv2(self, probe, offset, rustix::io::ReadWriteFlags::NOWAIT).is_err() {
            let _ = rustix::fs::fadvise(self, offset, std::num::NonZero::new(len), rustix::fs::Advice::WillNeed);
        }
    }
}

/// One reader's place in a shared source. It cannot seek from the end, which a source does not tell.
pub struct ReadFrom<'a, S: ?Sized> {
    pub source: &'a S,
    pub offset: u64,
}

impl<S: ReadAt + ?Sized> Read for ReadFrom<'_, S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.source.read_at(buffer, self.offset).inspect(|&len| self.offset += len as u64)
    }
}

impl<S: ?Sized> Seek for ReadFrom<'_, S> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.offset = match to {
            SeekFrom::Start(offset) => offset,
            SeekFrom::Current(distance) => {
                self.offset.checked_add_signed(distance).ok_or(io::ErrorKind::InvalidInput)?
            }
            SeekFrom::End(_) => return Err(io::ErrorKind::Unsupported.into()),
        };
        Ok(self.offset)
    }
}
