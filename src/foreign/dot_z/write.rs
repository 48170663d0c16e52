//! Writes `.Z` files.

use std::io::{Read, Write};

use super::{GROUP_CODES, HAS_CLEAR_FLAG, MAGIC, Schedule};
use crate::bits::Buffer;
use crate::codec::lzw::{CLEAR, Code, Compressor};
use crate::error::{Error, Result};
use crate::foreign::{CHUNK_BYTES, drain};
use crate::input::read_full;
use crate::options::Options;
use crate::totals::Totals;

/// Compresses `input` on the calling thread, with codes of up to [`Options::max_bits`]. The method is always LZW.
///
/// ```
/// let mut packed = Vec::new();
/// hufz::dot_z::compress_stream(&b"abracadabra"[..], &mut packed, &hufz::Options::new().max_bits(12))?;
/// assert_eq!(hufz::Format::detect(&packed), Some(hufz::Format::DotZ));
/// # Ok::<(), hufz::Error>(())
/// ```
pub fn compress_stream(mut input: impl Read, mut output: impl Write, options: &Options) -> Result<Totals> {
    options.check()?;
    let mut packer =
        Packer { bytes: Buffer::default(), schedule: Schedule::new(options.max_bits, true), group: 0, group_codes: 0 };
    packer.bytes.extend(&[MAGIC[0], MAGIC[1], HAS_CLEAR_FLAG | options.max_bits as u8]);
    let (mut compressor, mut chunk, mut totals) = (Compressor::default(), vec![0; CHUNK_BYTES], Totals::default());
    compressor.start(options.max_bits, options);
    loop {
        let len = read_full(&mut input, &mut chunk)?;
        totals.original_bytes += len as u64;
        compressor.feed(&chunk[..len], |codes| packer.write(codes));
        if len < CHUNK_BYTES {
            break;
        }
        drain(&mut packer.bytes, &mut output, &mut totals.compressed_bytes)?;
    }
    compressor.finish(|codes| packer.write(codes));
    packer.end_group((packer.group_codes * packer.schedule.bits as usize).div_ceil(8));
    drain(&mut packer.bytes, &mut output, &mut totals.compressed_bytes)?;
    output.flush().map_err(Error::Write)?;
    Ok(totals)
}

struct Packer {
    bytes: Buffer,
    schedule: Schedule,
    group: u128,
    group_codes: usize,
}

impl Packer {
    fn write(&mut self, codes: &[Code]) {
        for &code in codes {
            self.group |= u128::from(code) << (self.group_codes as u32 * self.schedule.bits);
            self.group_codes += 1;
            if code == CLEAR {
                self.end_group(self.schedule.bits as usize);
                self.schedule = Schedule::new(self.schedule.widest_bits, true);
            } else if self.group_codes == GROUP_CODES {
                // With a clear code, every width lasts for a whole number of groups.
                self.end_group(self.schedule.bits as usize);
                self.schedule.advance(GROUP_CODES);
            }
        }
    }

    #[inline]
    fn end_group(&mut self, len: usize) {
        self.bytes.room(size_of::<u128>()).copy_from_slice(&self.group.to_le_bytes());
        self.bytes.advance(len);
        (self.group, self.group_codes) = (0, 0);
    }
}
