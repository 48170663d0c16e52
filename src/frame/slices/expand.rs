//! Expanding a slice.

use crate::codec::Scratch;
use crate::error::{Error, Result};
use crate::frame::block;
use crate::frame::expander::Expander;
use crate::frame::header::BlockHeader;
use crate::frame::reader::FrameReader;
use crate::frame::setup::Setup;
use crate::frame::source::Slice;
use crate::kernels::memory;
use crate::options::ExpandOptions;
use crate::threads::pipeline::{self, Steps};
use crate::threads::{MIN_LONG_INPUT_BYTES, Pace};

/// Headers can claim what their payloads do not hold. So a vector is grown by at most this many times the input, or
/// doubled, before the blocks for that room have passed their checksums.
const MAX_TRUSTED_RATIO: usize = 64;

/// Expands all the frames of `packed`.
///
/// A few bytes can stand for megabytes. For input that you do not trust, use an [`Expander`] with
/// [`ExpandOptions::max_output`]. The calling thread keeps a few MiB of working memory for its next call.
///
/// ```
/// let mut packed = hufz::compress(b"abra", &hufz::Options::new())?;
/// packed.extend(hufz::compress(b"cadabra", &hufz::Options::new())?);
/// assert_eq!(hufz::expand(&packed)?, b"abracadabra");
/// # Ok::<(), hufz::Error>(())
/// ```
pub fn expand(packed: &[u8]) -> Result<Vec<u8>> {
    let mut original = Vec::new();
    Expander::new(&ExpandOptions::new()).expand_to_vec(packed, &mut original)?;
    Ok(original)
}

/// The length that `packed` expands to, from its headers alone. It can be far more than there is memory for.
///
/// ```
/// let packed = hufz::compress(&[0; 100_000], &hufz::Options::new())?;
/// assert_eq!(hufz::original_len(&packed)?, 100_000);
/// # Ok::<(), hufz::Error>(())
/// ```
pub fn original_len(packed: &[u8]) -> Result<u64> {
    let mut reader = FrameReader::new(Slice::new(packed));
    while let Some(header) = reader.next_header()? {
        reader.source.take(header.coded_length)?;
    }
    Ok(reader.progress.original_bytes)
}

impl Expander {
    /// Expands all the frames of `packed` to the front of `original`, and gives their length. [`original_len`] bytes
    /// are enough; too few give [`Error::BufferTooSmall`]. A failure may leave some blocks in `original`.
    ///
    /// ```
    /// let packed = hufz::compress(b"abracadabra", &hufz::Options::new())?;
    /// let mut original = [0; 20];
    /// let len = hufz::Expander::new(&hufz::ExpandOptions::new()).expand_to_slice(&packed, &mut original)?;
    /// assert_eq!(&original[..len], b"abracadabra");
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn expand_to_slice(&mut self, packed: &[u8], original: &mut [u8]) -> Result<usize> {
        self.run(packed, |blocks, setup, scratch| {
            let len = blocks.fill(original, setup, scratch)?;
            if blocks.waiting.is_some() {
                Err(Error::BufferTooSmall { capacity_bytes: original.len() })
            } else {
                Ok(len)
            }
        })
    }

    /// Expands all the frames of `packed` to the end of `original`, and gives their length. After a failure
    /// `original` holds what it held before.
    ///
    /// ```
    /// let packed = hufz::compress(b"cadabra", &hufz::Options::new())?;
    /// let mut original = b"abra".to_vec();
    /// hufz::Expander::new(&hufz::ExpandOptions::new()).expand_to_vec(&packed, &mut original)?;
    /// assert_eq!(original, b"abracadabra");
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn expand_to_vec(&mut self, packed: &[u8], original: &mut Vec<u8>) -> Result<usize> {
        let start = original.len();
        let result = self.run(packed, |blocks, setup, scratch| {
            // A fault in a header is reported in its turn, after any in the blocks before it.
            let claimed_bytes = original_len(packed).unwrap_or(0).min(setup.options.max_output_bytes);
            let mut len = 0;
            while let Some(next_bytes) = blocks.next_len(setup)? {
                let trusted_bytes = packed.len().saturating_mul(MAX_TRUSTED_RATIO).max(len);
                let room_bytes =
                    (claimed_bytes.saturating_sub(len as u64).min(trusted_bytes as u64) as usize).max(next_bytes);
                if original.capacity() - (start + len) < room_bytes && room_bytes >= MIN_LONG_INPUT_BYTES {
                    scratch.doubt_memory();
                }
                len += blocks.fill(grow(original, start + len, room_bytes)?, setup, scratch)?;
            }
            Ok(len)
        });
        original.truncate(start + result.as_ref().unwrap_or(&0));
        result
    }

    fn run(
        &mut self,
        packed: &[u8],
        expand: impl FnOnce(&mut Blocks<'_>, &Setup<ExpandOptions>, &mut Scratch) -> Result<usize>,
    ) -> Result<usize> {
        let reader = FrameReader::checking(Slice::new(packed), std::mem::take(&mut self.workspace.index));
        let mut blocks = Blocks { reader, waiting: None };
        let result = expand(&mut blocks, &self.setup, &mut self.workspace.scratch);
        self.workspace.index = blocks.reader.expected_index.unwrap_or_default();
        result
    }
}

/// Makes `room_bytes` follow the first `kept_bytes` of `vector`.
fn grow(vector: &mut Vec<u8>, kept_bytes: usize, room_bytes: usize) -> Result<&mut [u8]> {
    vector.truncate(kept_bytes);
    if vector.capacity() == 0 {
        // Fresh pages need no clearing.
        *vector = memory::zeros(room_bytes).ok_or(Error::OutOfMemory)?;
    } else {
        vector.try_reserve(room_bytes).map_err(|_| Error::OutOfMemory)?;
        vector.resize(kept_bytes + room_bytes, 0);
    }
    Ok(&mut vector[kept_bytes..])
}

struct Blocks<'a> {
    reader: FrameReader<Slice<'a>>,
    /// A header that has been read, and whose block has not been given a place.
    waiting: Option<BlockHeader>,
}

/// A block and its place.
#[derive(Default)]
struct Job<'a> {
    header: BlockHeader,
    offset: u64,
    payload: &'a [u8],
    original: &'a mut [u8],
}

impl Job<'_> {
    fn expand(&mut self, setup: &Setup<ExpandOptions>, scratch: &mut Scratch) -> Result<()> {
        // A decoder that stops midway may leave bytes from its scratch memory, which an earlier input filled.
        block::expand((&self.header, self.offset), self.payload, self.original, setup, scratch)
            .inspect_err(|_| self.original.fill(0))
    }
}

impl<'a> Blocks<'a> {
    /// The original length of the next block, if there is one.
    fn next_len(&mut self, setup: &Setup<ExpandOptions>) -> Result<Option<usize>> {
        if self.waiting.is_none() {
            self.waiting = self.reader.next_header()?;
            setup.options.check_output(self.reader.progress.original_bytes)?;
        }
        Ok(self.waiting.map(|header| header.original_length))
    }

    /// The next block with the front of `room`, unless there is none or it does not fit.
    fn next_job<'b>(&mut self, room: &mut &'b mut [u8], setup: &Setup<ExpandOptions>) -> Result<Option<Job<'b>>>
    where
        'a: 'b,
    {
        let place = self.next_len(setup)?.and_then(|len| room.split_off_mut(..len));
        let Some((original, header)) = place.and_then(|place| Some((place, self.waiting.take()?))) else {
            return Ok(None);
        };
        let payload = self.reader.source.take(header.coded_length)?;
        Ok(Some(Job { header, offset: self.reader.header_offset, payload, original }))
    }

    /// Expands as many blocks as fit in `room`, and gives their length.
    fn fill<'b>(&mut self, mut room: &'b mut [u8], setup: &Setup<ExpandOptions>, scratch: &mut Scratch) -> Result<usize>
    where
        'a: 'b,
    {
        let room_bytes = room.len();
        let first_bytes = self.next_len(setup)?.unwrap_or(room_bytes);
        if setup.options.threads == 1 || room_bytes <= first_bytes.max(MIN_LONG_INPUT_BYTES) {
            while let Some(mut job) = self.next_job(&mut room, setup)? {
                job.expand(setup, scratch)?;
            }
        } else {
            let read = |job: &mut Job<'b>| {
                *job = self.next_job(&mut room, setup)?.unwrap_or_default();
                Ok(job.original.len())
            };
            let work = |job: &mut Job<'b>, scratch: &mut Scratch| job.expand(setup, scratch);
            pipeline::run(
                setup.options.threads,
                Pace::Moderate,
                (),
                Steps { read, work, write: |(): &mut (), _: &_| Ok(()) },
            )?;
        }
        Ok(room_bytes - room.len())
    }
}
