//! Compressing a slice.

use crate::bits::Buffer;
use crate::codec::{self, Scratch};
use crate::error::{Error, Result};
use crate::frame::block;
use crate::frame::compressor::Compressor;
use crate::frame::cutter::Cutter;
use crate::frame::header::{BlockHeader, MAX_HEADER_BYTES};
use crate::frame::workspace::Memory;
use crate::options::Options;
use crate::threads::pipeline::{self, Steps};

/// Compresses `original` to one frame.
///
/// The calling thread keeps a few MiB of working memory for its next call.
///
/// ```
/// let original = "to be or not to be ".repeat(100);
/// let packed = hufz::compress(original.as_bytes(), &hufz::Options::new())?;
/// assert!(packed.len() < original.len() / 2);
/// # Ok::<(), hufz::Error>(())
/// ```
pub fn compress(original: &[u8], options: &Options) -> Result<Vec<u8>> {
    let mut packed = Vec::new();
    Compressor::new(options)?.compress_to_vec(original, &mut packed)?;
    Ok(packed)
}

/// The most bytes that a `.huf` frame of `original_len` bytes can take, with any options: 24 and 0.01% more. Each
/// `flush` of an [`Encoder`](crate::Encoder) adds to that.
///
/// ```
/// assert_eq!(hufz::compress_bound(1_000_000), 1_000_124);
/// ```
pub const fn compress_bound(original_len: usize) -> usize {
    original_len.saturating_add(24 + original_len / 10_000)
}

/// A block on its way through the threads.
#[derive(Default)]
struct Job<'a> {
    original: &'a [u8],
    header: BlockHeader,
    coded: Buffer,
}

impl Compressor {
    /// Writes the frame to the front of `packed`, and gives its length. [`compress_bound`] bytes are always enough;
    /// too few give [`Error::BufferTooSmall`].
    ///
    /// ```
    /// let mut packed = [0; hufz::compress_bound(11)];
    /// let len = hufz::Compressor::new(&hufz::Options::new())?.compress_to_slice(b"abracadabra", &mut packed)?;
    /// assert_eq!(hufz::expand(&packed[..len])?, b"abracadabra");
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn compress_to_slice(&mut self, original: &[u8], packed: &mut [u8]) -> Result<usize> {
        let (capacity_bytes, mut unused) = (packed.len(), packed);
        self.run(original, |parts, _| {
            for part in parts {
                unused
                    .split_off_mut(..part.len())
                    .ok_or(Error::BufferTooSmall { capacity_bytes })?
                    .copy_from_slice(part);
            }
            Ok(false)
        })
    }

    /// Appends the frame to `packed`, and gives its length. After a failure `packed` holds what it held before.
    ///
    /// ```
    /// let mut message = b"header".to_vec();
    /// hufz::Compressor::new(&hufz::Options::new())?.compress_to_vec(b"abracadabra", &mut message)?;
    /// assert_eq!(hufz::expand(&message[6..])?, b"abracadabra");
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn compress_to_vec(&mut self, original: &[u8], packed: &mut Vec<u8>) -> Result<usize> {
        let start = packed.len();
        let result = self.run(original, |parts, done_bytes| {
            let len = parts[0].len() + parts[1].len();
            let must_grow = packed.capacity() - packed.len() < len;
            if must_grow {
                // Guess the rest from the blocks so far, a little high, so that the vector seldom moves.
                let share = (packed.len() - start + len) as f64 / done_bytes.max(1) as f64;
                let guessed_bytes = (1.05 * share.min(1.0) * (original.len() - done_bytes) as f64) as usize;
                let reserved = packed.try_reserve(len + MAX_HEADER_BYTES + guessed_bytes);
                reserved.or_else(|_| packed.try_reserve_exact(len)).map_err(|_| Error::OutOfMemory)?;
            }
            parts.into_iter().for_each(|part| packed.extend_from_slice(part));
            Ok(must_grow)
        });
        result.inspect_err(|_| packed.truncate(start))
    }

    /// Hands `put` the frame in pairs of parts, each with how much of `original` is done. `put` says whether it
    /// took memory.
    fn run<'a>(
        &mut self,
        original: &'a [u8],
        mut put: impl FnMut([&[u8]; 2], usize) -> Result<bool> + Send,
    ) -> Result<usize> {
        let (setup, Memory { scratch, coded, framer, .. }) = (&self.setup, &mut *self.workspace);
        let options = &setup.options;
        let (cutter, mut rest) = (Cutter::new(codec::block_bytes(options), options.rsyncable), original);
        let mut next_block = || {
            let position = (original.len() - rest.len()) as u64;
            rest.split_off(..cutter.block_len(rest)).filter(|block| !block.is_empty()).map(|block| (block, position))
        };
        framer.restart();
        let mut put_block = |header: BlockHeader, original: &[u8], coded: &[u8]| {
            put([framer.before_payload(header), block::payload(&header, original, coded)], header.end() as usize)
        };
        if options.threads == 1 || original.len() <= cutter.max_block_bytes() {
            while let Some((block, position)) = next_block() {
                let header = block::compress(block, position, setup, scratch, coded)?;
                if put_block(header, block, coded)? && header.end() < original.len() as u64 {
                    scratch.doubt_memory();
                }
            }
        } else {
            let read = |job: &mut Job<'a>| {
                (job.original, job.header.position) = next_block().unwrap_or_default();
                Ok(job.original.len())
            };
            let work = |job: &mut Job<'a>, scratch: &mut Scratch| {
                scratch.doubt_memory();
                job.header = block::compress(job.original, job.header.position, setup, scratch, &mut job.coded)?;
                Ok(())
            };
            let write = |(): &mut (), job: &Job<'a>| put_block(job.header, job.original, &job.coded).map(drop);
            pipeline::run(options.threads, block::pace(options), (), Steps { read, work, write })?;
        }
        put([framer.ending(), &[]], original.len())?;
        Ok(framer.totals.compressed_bytes as usize)
    }
}
