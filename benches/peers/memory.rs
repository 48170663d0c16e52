//! The library beside zstd's, in one process, on a sample that is cut into pieces with a call for each.

#![allow(unsafe_code)]

use std::hint::black_box;
use std::io;
use std::rc::Rc;
use std::time::Duration;

use hufz::{Method, Options};
use zstd_sys::*;

use crate::rounds::{Job, Rival, Row, race, timed};

/// A page or a message, a chunk of a file or of a column, and about a block of LZ77.
pub const PIECES_KIB: [usize; 3] = [4, 256, 5 * 1024];
const TIME_PER_JOB: Duration = Duration::from_millis(700);

/// Every call returns a vector of its own.
trait Library {
    fn compress(&self, piece: &[u8]) -> io::Result<Vec<u8>>;
    fn expand(&self, packed: &[u8], original_bytes: usize) -> io::Result<Vec<u8>>;
}

impl Library for Options {
    fn compress(&self, piece: &[u8]) -> io::Result<Vec<u8>> {
        hufz::compress(piece, self).map_err(io::Error::other)
    }

    fn expand(&self, packed: &[u8], _: usize) -> io::Result<Vec<u8>> {
        hufz::expand(packed).map_err(io::Error::other)
    }
}

/// zstd with contexts that it keeps between calls, as hufz keeps its working memory. It has no checksum, as by default.
struct Zstd {
    level: i32,
    compressing: *mut ZSTD_CCtx,
    expanding: *mut ZSTD_DCtx,
}

impl Zstd {
    fn new(level: i32) -> Self {
        // SAFETY: these take nothing.
        let (compressing, expanding) = unsafe { (ZSTD_createCCtx(), ZSTD_createDCtx()) };
        assert!(!compressing.is_null() && !expanding.is_null());
        Self { level, compressing, expanding }
    }
}

impl Drop for Zstd {
    fn drop(&mut self) {
        // SAFETY: `new` made both, and nothing else frees them.
        unsafe { (ZSTD_freeCCtx(self.compressing), ZSTD_freeDCtx(self.expanding)) };
    }
}

impl Library for Zstd {
    fn compress(&self, piece: &[u8]) -> io::Result<Vec<u8>> {
        // SAFETY: the context is live, each pointer has its length beside it, and zstd returns what it wrote.
        unsafe {
            filled(ZSTD_compressBound(piece.len()), |target, room| {
                ZSTD_compressCCtx(self.compressing, target.cast(), room, piece.as_ptr().cast(), piece.len(), self.level)
            })
        }
    }

    fn expand(&self, packed: &[u8], original_bytes: usize) -> io::Result<Vec<u8>> {
        // SAFETY: as above.
        unsafe {
            filled(original_bytes, |target, room| {
                ZSTD_decompressDCtx(self.expanding, target.cast(), room, packed.as_ptr().cast(), packed.len())
            })
        }
    }
}

/// # Safety
/// `fill` returns how many of the `room` bytes it has set, or one of zstd's errors, which are larger.
unsafe fn filled(room: usize, fill: impl FnOnce(*mut u8, usize) -> usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(room);
    let len = fill(bytes.as_mut_ptr(), room);
    if len > room {
        return Err(io::Error::other("zstd failed"));
    }
    // SAFETY: the caller vouches for these bytes.
    unsafe { bytes.set_len(len) };
    Ok(bytes)
}

pub fn zstd_version() -> String {
    format!("{ZSTD_VERSION_MAJOR}.{ZSTD_VERSION_MINOR}.{ZSTD_VERSION_RELEASE}")
}

fn rival<'a>(label: &'static str, library: impl Library + 'a, pieces: &'a [&'a [u8]]) -> io::Result<Rival<'a>> {
    let (packed, compress_time) =
        timed(|| pieces.iter().map(|piece| library.compress(piece)).collect::<io::Result<Vec<_>>>())?;
    let ((), expand_time) = timed(|| {
        for (packed, &piece) in packed.iter().zip(pieces) {
            assert!(library.expand(packed, piece.len())? == piece, "{label} does not round-trip");
        }
        Ok(())
    })?;
    let (packed_bytes, compressor) = (packed.iter().map(Vec::len).sum(), Rc::new(library));
    let expander = Rc::clone(&compressor);
    let compress = move || pieces.iter().try_for_each(|piece| black_box(compressor.compress(piece)).map(drop));
    let expand = move || {
        packed
            .iter()
            .zip(pieces)
            .try_for_each(|(packed, piece)| black_box(expander.expand(packed, piece.len())).map(drop))
    };
    Ok(Rival { label, packed_bytes, jobs: [Job::new(compress_time, compress), Job::new(expand_time, expand)] })
}

pub fn measure(original: &[u8], piece_bytes: usize) -> io::Result<Vec<Row>> {
    let (pieces, method) = (Vec::from_iter(original.chunks(piece_bytes)), |method| Options::new().method(method));
    let rivals = vec![
        rival("hufz huffman", method(Method::Huffman), &pieces)?,
        rival("hufz lz77, level 1", method(Method::Lz77).level(1), &pieces)?,
        rival("zstd -1", Zstd::new(1), &pieces)?,
        rival("hufz lz77", method(Method::Lz77), &pieces)?,
        rival("hufz auto", method(Method::Auto), &pieces)?,
        rival("zstd -3", Zstd::new(3), &pieces)?,
    ];
    race(rivals, original.len(), TIME_PER_JOB)
}
