//! Reads `.Z` files, with or without a clear code, at 9 to 16 bits.

use std::io::{Read, Write};

use super::{FIRST_BITS, GROUP_CODES, HAS_CLEAR_FLAG, MAGIC, MAX_BITS_MASK, Schedule, UNASSIGNED_FLAGS};
use crate::codec::lzw::{BATCH_CODES, CLEAR, Code, Expander};
use crate::error::{Damage, Error, Result};
use crate::foreign::CHUNK_BYTES;
use crate::input::{read_full, read_some};
use crate::options::ExpandOptions;
use crate::totals::Totals;

const HEADER_BYTES: usize = 3;
/// Codes are cut from words of this size, which may reach past the input.
const WORD_BYTES: usize = 4;

/// Expands `input`, and tells `warn` of signs of damage that are not certain. Most damage, and half
/// of all cuts, cannot be noticed at all.
///
/// ```
/// let mut original = Vec::new();
/// let packed = [0x1F, 0x9D, 0x90, b'a', 0x02, 0x02];
/// hufz::dot_z::expand_stream(&packed[..], &mut original, &hufz::ExpandOptions::new(), |sign| eprintln!("{sign}"))?;
/// assert_eq!(original, b"aaa");
/// # Ok::<(), hufz::Error>(())
/// ```
pub fn expand_stream(
    mut input: impl Read,
    mut output: impl Write,
    options: &ExpandOptions,
    mut warn: impl FnMut(&'static str),
) -> Result<Totals> {
    let (max_bits, has_clear) = read_header(&mut input, &mut warn)?;
    let mut unpacker = Unpacker::new(input, max_bits, has_clear);
    let (mut expander, mut batch, mut original_bytes) = (Expander::default(), [0; BATCH_CODES], 0);
    expander.start(max_bits, has_clear);
    let mut deliver = |bytes: &[u8]| {
        original_bytes += bytes.len() as u64;
        options.check_output(original_bytes)?;
        output.write_all(bytes).map_err(Error::Write)
    };
    let outcome = loop {
        let (offset, bits) = (unpacker.offset, unpacker.schedule.bits as usize);
        let codes = match unpacker.next_batch(&mut batch)? {
            [] => break unpacker.judge_end(&mut warn),
            [CLEAR] if has_clear && offset == HEADER_BYTES as u64 => {
                break Err(Damage("the first code is a clear").at(offset));
            }
            codes => codes,
        };
        let blame = |index: usize, damage: Damage| {
            const DIALECTS: Damage = Damage("9-bit .Z files come in several dialects, and this is not the classic one");
            if max_bits == FIRST_BITS { DIALECTS } else { damage }.at(offset + (index * bits / 8) as u64)
        };
        match expander.expand(codes, &mut deliver, blame) {
            Err(error @ Error::Damaged { .. }) => break Err(error),
            result => result?,
        }
    };
    // What came before a cut or a bad code is as good as anything in this format.
    expander.flush(&mut deliver)?;
    output.flush().map_err(Error::Write)?;
    outcome.map(|()| Totals { original_bytes, compressed_bytes: unpacker.offset })
}

fn read_header(input: &mut impl Read, warn: &mut impl FnMut(&'static str)) -> Result<(u32, bool)> {
    let mut header = [0; HEADER_BYTES];
    let len = read_full(input, &mut header)?;
    if header.iter().take(len).zip(MAGIC).any(|(&byte, expected)| byte != expected) {
        return Err(Damage("the .Z magic number is missing").at(0));
    } else if len < HEADER_BYTES {
        return Err(Error::Truncated { offset: len as u64 });
    }
    let max_bits = u32::from(header[2] & MAX_BITS_MASK);
    if !(FIRST_BITS..=Code::BITS).contains(&max_bits) {
        return Err(Error::Damaged {
            offset: 2,
            reason: format!("a .Z file has codes of 9 to 16 bits, not {max_bits}"),
        });
    } else if header[2] & UNASSIGNED_FLAGS != 0 {
        warn("the header has flags that no known program sets");
    }
    Ok((max_bits, header[2] & HAS_CLEAR_FLAG != 0))
}

/// How the last group ended, which is all the evidence there is of a cut.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    Clean,
    Doubtful(&'static str),
    Cut,
}

struct Unpacker<R> {
    input: R,
    ended: bool,
    chunk: Vec<u8>,
    /// The unread part of `chunk`. It begins with a group, which lies at `offset` in the file.
    unread: std::ops::Range<usize>,
    offset: u64,
    schedule: Schedule,
    has_clear: bool,
    ending: Ending,
}

impl<R: Read> Unpacker<R> {
    fn new(input: R, max_bits: u32, has_clear: bool) -> Self {
        let (chunk, schedule) = (vec![0; CHUNK_BYTES + WORD_BYTES], Schedule::new(max_bits, has_clear));
        Self {
            input,
            ended: false,
            chunk,
            unread: 0..0,
            offset: HEADER_BYTES as u64,
            schedule,
            has_clear,
            ending: Ending::Clean,
        }
    }

    /// Codes of one width, up to and including the first clear; none at the end of the input.
    fn next_batch<'a>(&mut self, batch: &'a mut [Code; BATCH_CODES]) -> Result<&'a [Code]> {
        let bits = self.schedule.bits as usize;
        let group_bytes = bits;
        while self.unread.len() < group_bytes && !self.ended {
            self.chunk.copy_within(self.unread.clone(), 0);
            let len = read_some(&mut self.input, &mut self.chunk[self.unread.len()..CHUNK_BYTES])?;
            (self.unread, self.ended) = (0..self.unread.len() + len, len == 0);
        }
        if self.unread.is_empty() {
            return Ok(&[]);
        }
        let bytes = &self.chunk[self.unread.start..];
        let present_codes =
            if self.ended { 8 * self.unread.len() / bits } else { self.unread.len() / group_bytes * GROUP_CODES };
        let mut count: usize = 0;
        let mut is_cleared = false;
        for (code, first_bit) in
            batch.iter_mut().zip((0..).step_by(bits)).take(present_codes.min(self.schedule.codes_left))
        {
            let word = bytes[first_bit / 8..].first_chunk().map_or(0, |&word| u32::from_le_bytes(word));
            *code = (word >> (first_bit % 8) & ((1 << bits) - 1)) as Code;
            count += 1;
            if *code == CLEAR && self.has_clear {
                is_cleared = true;
                break;
            }
        }

        let used_bytes = self.unread.len().min(count.div_ceil(GROUP_CODES).max(1) * group_bytes);
        let spare_bits = 8 * used_bytes - count * bits;
        self.ending = if is_cleared {
            Ending::Doubtful("it ends with a clear code, so it is probably cut short")
        } else if count == self.schedule.codes_left && spare_bits >= 8 {
            Ending::Doubtful("it ends in padding, so it may be cut short")
        } else if spare_bits >= 8 {
            Ending::Cut
        } else if u32::from(bytes[used_bytes - 1]) >> (8 - spare_bits) != 0 {
            Ending::Doubtful("its last bits are not zero, so it is probably cut short")
        } else {
            Ending::Clean
        };
        self.unread.start += used_bytes;
        self.offset += used_bytes as u64;
        if is_cleared {
            self.schedule = Schedule::new(self.schedule.widest_bits, true);
        } else {
            self.schedule.advance(count);
        }
        Ok(&batch[..count])
    }

    fn judge_end(&self, warn: &mut impl FnMut(&'static str)) -> Result<()> {
        match self.ending {
            Ending::Cut => return Err(Error::Truncated { offset: self.offset }),
            Ending::Doubtful(sign) => warn(sign),
            Ending::Clean => {}
        }
        Ok(())
    }
}
