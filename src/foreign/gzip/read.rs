//! Reads gzip files. zlib-rs reads each member and checks it; what lies between members is judged here.

use std::io::{self, Read, Write};

use zlib_rs::{Inflate, InflateFlush, Status};

use super::MAGIC;
use crate::bits::Buffer;
use crate::error::{Damage, Error, Result};
use crate::foreign::{CHUNK_BYTES, drain};
use crate::format::looks_like;
use crate::input::read_some;
use crate::options::ExpandOptions;
use crate::totals::Totals;

/// zlib's way to ask for a gzip header and trailer around a window of 2^15 bytes.
const GZIP_WINDOW_BITS: u8 = 16 + 15;
/// zlib-rs copies its window once for each fill, and is slower on matches that reach back into it.
const OUTPUT_BYTES: usize = 512 * 1024;
/// How much of a file in another format is looked at to name it.
const HEAD_BYTES: usize = 64;

/// What a gzip file holds.
///
/// ```
/// let mut packed = Vec::new();
/// hufz::gzip::compress_stream(&b"abra"[..], &mut packed, &hufz::Options::new())?;
/// hufz::gzip::compress_stream(&b"cadabra"[..], &mut packed, &hufz::Options::new())?;
/// let info = hufz::gzip::info(&packed[..])?;
/// assert_eq!((info.members(), info.totals().original_bytes()), (2, 11));
/// # Ok::<(), hufz::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Info {
    totals: Totals,
    members: u64,
}

impl Info {
    /// The lengths of the file and of its original.
    pub fn totals(&self) -> Totals {
        self.totals
    }

    /// How many members were joined.
    pub fn members(&self) -> u64 {
        self.members
    }
}

/// Expands all the members of `input` to `output`, in constant memory, on the calling thread.
///
/// Whatever has been decoded is written and flushed before more input is awaited. A member's checksum
/// is at its end, so after an error the output may hold wrong bytes.
///
/// ```
/// let (mut packed, mut original) = (Vec::new(), Vec::new());
/// hufz::gzip::compress_stream(&b"abracadabra"[..], &mut packed, &hufz::Options::new())?;
/// hufz::gzip::expand_stream(&packed[..], &mut original, &hufz::ExpandOptions::new().max_output(1 << 20))?;
/// assert_eq!(original, b"abracadabra");
/// # Ok::<(), hufz::Error>(())
/// ```
pub fn expand_stream(input: impl Read, output: impl Write, options: &ExpandOptions) -> Result<Totals> {
    read_members(input, output, options).map(|info| info.totals)
}

/// Counts and checks the members of `input`. It takes as long as [`expand_stream`], since nothing in the format
/// says where a member ends.
///
/// ```
/// let mut packed = Vec::new();
/// hufz::gzip::compress_stream(&[0; 5000][..], &mut packed, &hufz::Options::new())?;
/// assert_eq!(hufz::gzip::info(&packed[..])?.totals().original_bytes(), 5000);
/// # Ok::<(), hufz::Error>(())
/// ```
pub fn info(input: impl Read) -> Result<Info> {
    read_members(input, io::sink(), &ExpandOptions::new())
}

fn read_members(input: impl Read, output: impl Write, options: &ExpandOptions) -> Result<Info> {
    let mut reader = Reader {
        input,
        output,
        options,
        coded: Buffer::default(),
        used_bytes: 0,
        original: Buffer::default(),
        totals: Totals::default(),
        members: 0,
    };
    let outcome = reader.read_all();
    // What came before a fault is the caller's, and a fault in delivering it is the earlier one.
    if !matches!(outcome, Err(Error::Write(_) | Error::OutputLimit { .. })) {
        reader.deliver()?;
    }
    outcome.map(|()| Info { totals: reader.totals, members: reader.members })
}

struct Reader<'a, R, W> {
    input: R,
    output: W,
    options: &'a ExpandOptions,
    /// Input that has been read, of which the first `used_bytes` are done with.
    coded: Buffer,
    used_bytes: usize,
    /// Output that has not been written yet.
    original: Buffer,
    /// The bytes used, and the bytes written.
    totals: Totals,
    members: u64,
}

impl<R: Read, W: Write> Reader<'_, R, W> {
    fn read_all(&mut self) -> Result<()> {
        while self.at_member()? {
            self.read_member()?;
            self.members += 1;
        }
        Ok(())
    }

    /// Looks at what comes next; `false` if the input ends in good order instead of with a member.
    fn at_member(&mut self) -> Result<bool> {
        let offset = self.totals.compressed_bytes;
        while self.unused().len() < MAGIC.len() && self.read_more()? {}
        let next = self.unused();
        if next.starts_with(&MAGIC) {
            Ok(true)
        } else if self.members == 0 && MAGIC.starts_with(next) {
            Err(Error::Truncated { offset: next.len() as u64 })
        } else if self.members == 0 {
            Err(Error::Foreign { looks_like: looks_like(&next[..next.len().min(HEAD_BYTES)]) })
        } else if next == &MAGIC[..1] {
            Err(Damage("truncated: part of a magic number follows the last member").at(offset))
        } else if next.len() < MAGIC.len() && next.iter().all(|&byte| byte == 0) {
            self.take(next.len());
            Ok(false)
        } else if self.rest_is_zeros()? {
            Ok(false)
        } else {
            Err(Error::TrailingData { offset })
        }
    }

    fn rest_is_zeros(&mut self) -> Result<bool> {
        while self.unused().iter().all(|&byte| byte == 0) {
            self.take(self.unused().len());
            if !self.read_more()? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn read_member(&mut self) -> Result<()> {
        let (mut inflate, member_offset) = (Inflate::new(true, GZIP_WINDOW_BITS), self.totals.compressed_bytes);
        loop {
            let before = (inflate.total_in(), inflate.total_out());
            let room = self.original.try_room(OUTPUT_BYTES - self.original.len())?;
            let status = inflate.decompress(&self.coded[self.used_bytes..], room, InflateFlush::NoFlush);
            self.take((inflate.total_in() - before.0) as usize);
            self.original.advance((inflate.total_out() - before.1) as usize);
            match status {
                Ok(Status::StreamEnd) => return Ok(()),
                Err(_) => return Err(damage(&inflate, member_offset)),
                Ok(_) if self.original.len() == OUTPUT_BYTES => self.deliver()?,
                Ok(_) if self.read_more()? => {}
                Ok(_) => return Err(Error::Truncated { offset: self.totals.compressed_bytes }),
            }
        }
    }

    fn unused(&self) -> &[u8] {
        &self.coded[self.used_bytes..]
    }

    fn take(&mut self, len: usize) {
        self.used_bytes += len;
        self.totals.compressed_bytes += len as u64;
    }

    /// Adds to the unused input, which may be long in coming; `false` at the end.
    fn read_more(&mut self) -> Result<bool> {
        self.deliver()?;
        self.coded.remove_front(std::mem::take(&mut self.used_bytes));
        let len = read_some(&mut self.input, self.coded.try_room(CHUNK_BYTES)?)?;
        self.coded.advance(len);
        Ok(len > 0)
    }

    fn deliver(&mut self) -> Result<()> {
        if self.original.is_empty() {
            return Ok(());
        }
        self.options.check_output(self.totals.original_bytes + self.original.len() as u64)?;
        drain(&mut self.original, &mut self.output, &mut self.totals.original_bytes)?;
        self.output.flush().map_err(Error::Write)
    }
}

/// The fault that stopped `inflate`: in its member as a whole, or at the last byte that it took.
fn damage(inflate: &Inflate, member_offset: u64) -> Error {
    match inflate.error_message().unwrap_or("the coded data is not valid") {
        "unknown compression method" => Damage("the member's method is not deflate").at(member_offset),
        "unknown header flags set" => Damage("the member's header has a reserved flag").at(member_offset),
        "header crc mismatch" => Damage("the member's header fails its checksum").at(member_offset),
        "incorrect data check" => Damage("the member fails its checksum").at(member_offset),
        "incorrect length check" => Damage("the member's length is not the one that it states").at(member_offset),
        reason => Damage(reason).at(member_offset + inflate.total_in().saturating_sub(1)),
    }
}
