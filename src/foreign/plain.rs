//! The textbook's bare file: the trie in preorder, the number of symbols in 32 bits, the codewords.

use std::io::{self, Read, Seek, SeekFrom, Write};

use super::{CHUNK_BYTES, drain};
use crate::bits::{BitReader, BitWriter, Buffer};
use crate::codec::huffman::serial;
use crate::error::{Damage, Error, Result};
use crate::input::read_full;
use crate::options::{ExpandOptions, Options};
use crate::prefix::count::{self, ByteCounts};
use crate::prefix::decode_table::DecodeTable;
use crate::prefix::preorder;
use crate::totals::Totals;

/// The longest original, since the textbook's programs read the count as a signed number.
///
/// ```
/// assert_eq!(hufz::plain::MAX_ORIGINAL_BYTES, (1 << 31) - 1);
/// ```
pub const MAX_ORIGINAL_BYTES: u64 = i32::MAX as u64;
const COUNT_BITS: u32 = 32;
/// A trie of bytes is 255 levels deep at most.
const MAX_CODEWORD_BITS: usize = 255;

/// Compresses the rest of `input`, which it reads twice: to count, and to code. The trie is Huffman's, unless the
/// method is Shannon-Fano.
///
/// ```
/// let mut packed = Vec::new();
/// hufz::plain::compress_stream(std::io::Cursor::new("ABRACADABRA!"), &mut packed, &hufz::Options::new())?;
/// assert_eq!(8 * packed.len(), 120);
/// # Ok::<(), hufz::Error>(())
/// ```
pub fn compress_stream(mut input: impl Read + Seek, mut output: impl Write, options: &Options) -> Result<Totals> {
    let start = input.stream_position().map_err(Error::Read)?;
    // Devices and the files of /proc have no length to ask for, so the reading checks it too.
    if let Ok(end) = input.seek(SeekFrom::End(0)) {
        check_length(end.saturating_sub(start))?;
        input.seek(SeekFrom::Start(start)).map_err(Error::Read)?;
    }
    let (counts, original_bytes) = read_through(&mut input, |_| Ok(()))?;
    let mut totals = Totals { original_bytes, compressed_bytes: 0 };
    if original_bytes > 0 {
        let (mut coder, mut packed) = (serial::Coder::default(), Buffer::default());
        let mut writer = BitWriter::new(&mut packed);
        coder.build(options.method, &counts);
        let table = coder.write_trie(u8::BITS, &mut writer);
        writer.write(original_bytes, COUNT_BITS);

        input.seek(SeekFrom::Start(start)).map_err(Error::Read)?;
        let (coded_counts, _) = read_through(&mut input.take(original_bytes), |chunk| {
            drain(writer.whole_bytes(), &mut output, &mut totals.compressed_bytes)?;
            chunk.iter().for_each(|&byte| table.write(byte.into(), &mut writer));
            Ok(())
        })?;
        if coded_counts != counts {
            return Err(Error::Read(io::Error::other("the input changed between counting and coding")));
        }
        writer.finish();
        drain(&mut packed, &mut output, &mut totals.compressed_bytes)?;
    }
    output.flush().map_err(Error::Write)?;
    Ok(totals)
}

fn check_length(original_bytes: u64) -> Result<()> {
    if original_bytes > MAX_ORIGINAL_BYTES {
        let reason = format!("the plain format holds {MAX_ORIGINAL_BYTES} bytes at most; use the .huf format");
        return Err(Error::InvalidOption { reason });
    }
    Ok(())
}

/// Hands each chunk of `input` to `visit`, and returns the counts and the length.
fn read_through(input: &mut impl Read, mut visit: impl FnMut(&[u8]) -> Result<()>) -> Result<(ByteCounts, u64)> {
    let (mut chunk, mut counts, mut total_bytes) = (vec![0; CHUNK_BYTES], [0; 256], 0);
    loop {
        let len = read_full(input, &mut chunk)?;
        total_bytes += len as u64;
        check_length(total_bytes)?;
        counts = count::combined(&counts, &count::count_bytes(&chunk[..len]));
        visit(&chunk[..len])?;
        if len < CHUNK_BYTES {
            return Ok((counts, total_bytes));
        }
    }
}

/// Expands `input`. Damage may well give wrong bytes and no error.
///
/// ```
/// let mut original = Vec::new();
/// hufz::plain::expand_stream(&[0xB0, 0x80, 0, 0, 2, 0][..], &mut original, &hufz::ExpandOptions::new())?;
/// assert_eq!(original, b"aaaa");
/// # Ok::<(), hufz::Error>(())
/// ```
pub fn expand_stream(input: impl Read, mut output: impl Write, options: &ExpandOptions) -> Result<Totals> {
    let mut window = Window { input, bytes: Buffer::default(), offset: 0, ended: false };
    window.slide(0)?;
    if window.bytes.is_empty() {
        return Ok(Totals::default());
    }
    let mut reader = BitReader::new(&window.bytes);
    let mut memory = preorder::Reading::default();
    let trie = preorder::read(u8::BITS, &mut reader, &mut memory);
    let symbol_count = reader.read(COUNT_BITS);
    let trie = match trie {
        Err(damage) if damage != Damage::ENDS_EARLY => return Err(damage.at(0)),
        Ok(trie) if !reader.overran() => trie,
        _ => return Err(window.truncated()),
    };
    if symbol_count > MAX_ORIGINAL_BYTES {
        return Err(Damage("the number of symbols is negative").at(0));
    }
    options.check_output(symbol_count)?;

    let mut table = DecodeTable::default();
    table.fill(trie, symbol_count as usize);
    let (mut position_bits, mut written_bytes, mut original) = (reader.position_bits(), 0, Buffer::default());
    while written_bytes < symbol_count {
        position_bits = window.slide(position_bits)?;
        let mut reader = BitReader::new(&window.bytes);
        reader.skip(position_bits as u32);
        let last_safe_bit = if window.ended { usize::MAX } else { 8 * window.bytes.len() - MAX_CODEWORD_BITS };
        let room = original.room((symbol_count - written_bytes).min(CHUNK_BYTES as u64) as usize);
        let mut len = 0;
        while len < room.len() && reader.position_bits() <= last_safe_bit {
            room[len] = table.read(&mut reader) as u8;
            len += 1;
        }
        if reader.overran() {
            return Err(window.truncated());
        }
        position_bits = reader.position_bits();
        original.advance(len);
        drain(&mut original, &mut output, &mut written_bytes)?;
    }
    output.flush().map_err(Error::Write)?;
    window.slide(position_bits.next_multiple_of(8))?;
    if !window.bytes.is_empty() {
        return Err(Error::TrailingData { offset: window.offset });
    }
    Ok(Totals { original_bytes: written_bytes, compressed_bytes: window.offset })
}

/// A chunk of the input, which is full unless the input has ended.
struct Window<R> {
    input: R,
    bytes: Buffer,
    offset: u64,
    ended: bool,
}

impl<R: Read> Window<R> {
    /// Drops the whole bytes before `position_bits`, refills, and gives the same position anew.
    fn slide(&mut self, position_bits: usize) -> Result<usize> {
        let (used_bytes, kept_bytes) = (position_bits / 8, self.bytes.len() - position_bits / 8);
        self.bytes.copy_within(used_bytes.., 0);
        self.bytes.truncate(kept_bytes);
        self.offset += used_bytes as u64;
        if !self.ended {
            let len = read_full(&mut self.input, self.bytes.room(CHUNK_BYTES - kept_bytes))?;
            self.bytes.advance(len);
            self.ended = self.bytes.len() < CHUNK_BYTES;
        }
        Ok(position_bits % 8)
    }

    fn truncated(&self) -> Error {
        Error::Truncated { offset: self.offset + self.bytes.len() as u64 }
    }
}
