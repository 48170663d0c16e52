//! Writes gzip files: one member, coded in pieces that threads can take.
//!
//! A piece sees the window of input before it and ends on a byte boundary, so pieces join into one deflate
//! stream, and each depends on nothing but its own bytes and that window.

use std::io::{Read, Write};

use crc32fast::Hasher;

use super::MAGIC;
use super::deflate::{Deflater, Effort, PADDING_BYTES, Text, WINDOW_BYTES};
use crate::bits::Buffer;
use crate::error::{Error, Result};
use crate::frame::cutter::Cutter;
use crate::method::Method;
use crate::options::Options;
use crate::threads::Pace;
use crate::threads::pipeline::{self, Steps};
use crate::totals::Totals;

const DEFAULT_LEVEL: u32 = 6;
/// Each piece hashes its window again and starts a block. Longer ones take more memory, and share out less evenly.
const PIECE_BYTES: usize = 512 * 1024;
/// When cut by content. An edit changes about two pieces, so they are short.
const RSYNCABLE_PIECE_BYTES: usize = 128 * 1024;

const DEFLATE_METHOD: u8 = 8;
const UNKNOWN_SYSTEM: u8 = 255;
/// A last block in the fixed code that holds nothing.
const EMPTY_LAST_BLOCK: [u8; 2] = [3, 0];

/// Compresses all of `input` to one member with no name or time, in constant memory, and flushes.
///
/// Without a level in `options` it is 6. [`Method::Huffman`], if chosen, writes codes and no matches; with
/// no method, [`Method::Lz77`] or [`Method::Auto`] there are both. The bytes do not depend on the threads,
/// and [`Options::rsyncable`] keeps the effect of an edit near it.
/// After a failure the member has no end, so what was written cannot pass for whole.
///
/// ```
/// let original = "to be or not to be ".repeat(100);
/// let mut packed = Vec::new();
/// let totals = hufz::gzip::compress_stream(original.as_bytes(), &mut packed, &hufz::Options::new().level(9))?;
/// assert!(totals.compressed_bytes() < 60);
/// # Ok::<(), hufz::Error>(())
/// ```
pub fn compress_stream(input: impl Read + Send, mut output: impl Write + Send, options: &Options) -> Result<Totals> {
    let effort = effort(options)?;
    let (mut totals, mut checksum, mut has_ended) = (Totals::default(), Hasher::new(), false);
    // First of all, since some readers take an empty file for an empty original.
    put(&header(effort), &mut output, &mut totals)?;

    let piece_bytes = if options.rsyncable { RSYNCABLE_PIECE_BYTES } else { PIECE_BYTES };
    let cutter = Cutter::new(piece_bytes, options.rsyncable);
    let mut source = Source { input, cutter, is_by_content: options.rsyncable, window: Vec::new() };
    let read = |piece: &mut Piece| source.fill(piece);
    let work = |piece: &mut Piece, deflater: &mut Deflater| piece.code(effort, deflater);
    let write = |output: &mut _, piece: &Piece| {
        checksum.combine(&piece.checksum);
        totals.original_bytes += piece.original().len() as u64;
        has_ended = piece.is_last;
        put(&piece.coded, output, &mut totals)
    };
    let pace = match effort {
        Effort::CodesOnly => Pace::Fast,
        Effort::Level(..8) => Pace::Moderate,
        Effort::Level(_) => Pace::Slow,
    };
    let mut output = pipeline::run(options.threads, pace, output, Steps { read, work, write })?;

    let last_block: &[u8] = if has_ended { &[] } else { &EMPTY_LAST_BLOCK };
    let end = [last_block, &checksum.finalize().to_le_bytes(), &(totals.original_bytes as u32).to_le_bytes()];
    put(&end.concat(), &mut output, &mut totals)?;
    output.flush().map_err(Error::Write)?;
    Ok(totals)
}

fn effort(options: &Options) -> Result<Effort> {
    options.check()?;
    match options.chosen_method {
        Some(Method::Huffman) => Ok(Effort::CodesOnly),
        None | Some(Method::Lz77 | Method::Auto) => Ok(Effort::Level(options.chosen_level.unwrap_or(DEFAULT_LEVEL))),
        Some(method) => Err(Error::InvalidOption {
            reason: format!("the gzip format has no method {method}; it takes lz77, auto or huffman"),
        }),
    }
}

fn header(effort: Effort) -> [u8; 10] {
    let effort_flags = match effort {
        Effort::Level(9) => 2,
        Effort::Level(1) | Effort::CodesOnly => 4,
        Effort::Level(_) => 0,
    };
    [MAGIC[0], MAGIC[1], DEFLATE_METHOD, 0, 0, 0, 0, 0, effort_flags, UNKNOWN_SYSTEM]
}

fn put(bytes: &[u8], output: &mut impl Write, totals: &mut Totals) -> Result<()> {
    totals.compressed_bytes += bytes.len() as u64;
    output.write_all(bytes).map_err(Error::Write)
}

#[derive(Default)]
struct Piece {
    /// A whole window, of which the last `history_bytes` are earlier input, and then the piece's own bytes.
    bytes: Buffer,
    history_bytes: usize,
    /// Whether it is known that no piece follows.
    is_last: bool,
    checksum: Hasher,
    coded: Buffer,
}

impl Piece {
    fn original(&self) -> &[u8] {
        &self.bytes[WINDOW_BYTES..]
    }

    fn code(&mut self, effort: Effort, deflater: &mut Deflater) -> Result<()> {
        self.checksum.reset();
        self.checksum.update(&self.bytes[WINDOW_BYTES..]);
        self.bytes.room(PADDING_BYTES).fill(0);
        let text = Text { bytes: self.bytes.with_room(PADDING_BYTES), first: WINDOW_BYTES - self.history_bytes };
        self.coded.clear();
        deflater.code(text, effort, self.is_last, &mut self.coded)
    }
}

/// Cuts the input into pieces.
struct Source<R> {
    input: R,
    cutter: Cutter,
    is_by_content: bool,
    /// The last bytes given out, a window at most.
    window: Vec<u8>,
}

impl<R: Read> Source<R> {
    fn fill(&mut self, piece: &mut Piece) -> Result<usize> {
        piece.history_bytes = self.window.len();
        piece.bytes.clear();
        piece.bytes.try_room(WINDOW_BYTES + self.cutter.max_block_bytes() + PADDING_BYTES)?;
        let (before_input, history) = piece.bytes.reset(WINDOW_BYTES).split_at_mut(WINDOW_BYTES - self.window.len());
        before_input.fill(0);
        history.copy_from_slice(&self.window);
        let len = self.cutter.next(&mut self.input, &mut piece.bytes)?;
        piece.is_last = !self.is_by_content && len < self.cutter.max_block_bytes();
        self.window.clear();
        self.window.extend(&piece.bytes[piece.bytes.len() - (piece.history_bytes + len).min(WINDOW_BYTES)..]);
        Ok(len)
    }
}
