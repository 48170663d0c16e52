//! The start of a frame, the headers of its blocks and index, and its end marker.

use crate::bits::varint;
use crate::codec::{Coding, STORED};
use crate::error::{Damage, Error, Result};

pub use crate::format::HUF_MAGIC as MAGIC;

/// The byte after the magic number.
pub const VERSION: u8 = 1;
/// The first bytes of a frame that this version writes.
pub const FRAME_START: [u8; 5] = [MAGIC[0], MAGIC[1], MAGIC[2], MAGIC[3], VERSION];
/// The format's cap on `original_length`. Nothing is allocated from a larger number.
pub const MAX_BLOCK_BYTES: usize = 8 << 20;
/// A tag, three varints, a frame id and two checks.
pub const MAX_HEADER_BYTES: usize = 1 + 3 * 10 + 4 + 4 + HEADER_CHECK_BYTES;

/// A tag is `11`, a flag bit that is still unassigned, and five bits of method. No tag is zero or
/// the first byte of the magic number, so padding and frames are never taken for headers.
const TAG_MARK: u8 = 0b1100_0000;
const TAG_FLAG: u8 = 0b0010_0000;
const TAG_METHOD: u8 = 0b0001_1111;
const END_METHOD: u8 = 31;
const INDEX_METHOD: u8 = 30;
const HEADER_CHECK_BYTES: usize = 3;

/// What follows the version, or a payload.
#[derive(Clone, Copy, Debug)]
pub enum Header {
    /// A block, whose payload comes next.
    Block(BlockHeader),
    /// The index, which comes next. It is framed like a stored block, and is no part of the original.
    Index(BlockHeader),
    /// The end of a frame.
    End {
        /// The length of the frame's original.
        position: u64,
    },
}

/// All that is known of a block without its payload.
#[derive(Clone, Copy, Debug)]
pub struct BlockHeader {
    /// The `method` field.
    pub coding: &'static Coding,
    /// How many original bytes of the frame come before this block.
    pub position: u64,
    /// In bytes, from 1 to [`MAX_BLOCK_BYTES`].
    pub original_length: usize,
    /// The bytes of the payload.
    pub coded_length: usize,
    /// The checksum of the frame's first block. It tells this frame's blocks from those of a `.huf`
    /// file stored inside it, or spliced into it.
    pub frame_id: u32,
    /// See [`checksum`].
    pub checksum: u32,
}

impl BlockHeader {
    /// The header of `bytes` as a stored block. Its `frame_id` is right only for a frame's first.
    pub fn stored(position: u64, bytes: &[u8]) -> Self {
        let (len, checksum) = (bytes.len(), checksum(position, bytes));
        Self { coding: &STORED, position, original_length: len, coded_length: len, frame_id: checksum, checksum }
    }

    /// The position of the next block.
    pub fn end(&self) -> u64 {
        self.position + self.original_length as u64
    }

    /// Whether `bytes` are those that the header was made for.
    pub fn is_checksum_of(&self, bytes: &[u8]) -> bool {
        checksum(self.position, bytes) == self.checksum
    }
}

impl Default for BlockHeader {
    fn default() -> Self {
        Self { coding: &STORED, position: 0, original_length: 0, coded_length: 0, frame_id: 0, checksum: 0 }
    }
}

/// The CRC-32 of a block's position and original bytes.
pub fn checksum(position: u64, original: &[u8]) -> u32 {
    let mut crc = crc32fast::Hasher::new();
    crc.update(&position.to_le_bytes());
    crc.update(original);
    crc.finalize()
}

fn header_check(fields: &[u8]) -> [u8; HEADER_CHECK_BYTES] {
    let [low, middle, high, _] = crc32fast::hash(fields).to_le_bytes();
    [low, middle, high]
}

impl Header {
    /// Whether a header that this version understands can begin with `byte`.
    pub fn is_known_tag(byte: u8) -> bool {
        byte.checked_sub(TAG_MARK)
            .is_some_and(|method| matches!(method, END_METHOD | INDEX_METHOD) || Coding::numbered(method).is_some())
    }

    /// Appends the header to `bytes`.
    pub fn write(&self, bytes: &mut Vec<u8>) {
        let start = bytes.len();
        match *self {
            Self::End { position } => {
                bytes.push(TAG_MARK | END_METHOD);
                varint::write(position, |byte| bytes.push(byte));
            }
            Self::Block(block) | Self::Index(block) => {
                let method = if matches!(self, Self::Index(_)) { INDEX_METHOD } else { block.coding.number };
                bytes.push(TAG_MARK | method);
                varint::write(block.position, |byte| bytes.push(byte));
                varint::write(block.original_length as u64, |byte| bytes.push(byte));
                if method != STORED.number {
                    varint::write(block.coded_length as u64, |byte| bytes.push(byte));
                }
                if block.position > 0 {
                    bytes.extend(block.frame_id.to_le_bytes());
                }
                bytes.extend(block.checksum.to_le_bytes());
            }
        }
        bytes.extend(header_check(&bytes[start..]));
    }

    /// Reads the header at `offset` of the input, and not a byte more.
    pub fn read(offset: u64, next_byte: impl FnMut() -> Result<u8>) -> Result<Self> {
        let mut fields = Fields { next_byte, offset, bytes: [0; MAX_HEADER_BYTES], len: 0 };
        let [tag] = fields.bytes()?;
        if tag & TAG_MARK != TAG_MARK {
            return Err(Damage("a block header is missing").at(offset));
        }
        let (method, position) = (tag & TAG_METHOD, fields.varint()?);
        if method == END_METHOD {
            fields.check(tag)?;
            return Ok(Self::End { position });
        }
        let original_length = fields.varint()?;
        let coded_length = if method == STORED.number { original_length } else { fields.varint()? };
        let frame_id = if position > 0 { Some(u32::from_le_bytes(fields.bytes()?)) } else { None };
        let checksum = u32::from_le_bytes(fields.bytes()?);
        fields.check(tag)?;

        let is_index = method == INDEX_METHOD;
        let coding = if is_index { Some(&STORED) } else { Coding::numbered(method) };
        let coding = coding.ok_or(Error::TooNew { offset, field: "method", value: method })?;
        let fits = (1..=MAX_BLOCK_BYTES as u64).contains(&original_length) && coded_length <= original_length;
        let fits_index = coded_length == original_length && position > 0;
        if !fits || (is_index && !fits_index) || position.checked_add(original_length).is_none() {
            return Err(Damage("a block header has impossible lengths").at(offset));
        }
        let (original_length, coded_length) = (original_length as usize, coded_length as usize);
        let frame_id = frame_id.unwrap_or(checksum);
        let header = BlockHeader { coding, position, original_length, coded_length, frame_id, checksum };
        Ok(if is_index { Self::Index(header) } else { Self::Block(header) })
    }

    /// The header at the start of `bytes` and its length, if a sound one is there.
    pub fn at_start_of(bytes: &[u8]) -> Option<(Self, usize)> {
        bytes.first().filter(|&&tag| Self::is_known_tag(tag))?;
        let mut rest = bytes;
        let header = Self::read(0, || rest.split_off_first().copied().ok_or(Error::Truncated { offset: 0 }));
        Some((header.ok()?, bytes.len() - rest.len()))
    }
}

/// Reads a header's fields, and keeps their bytes for the check.
struct Fields<F> {
    next_byte: F,
    offset: u64,
    bytes: [u8; MAX_HEADER_BYTES],
    len: usize,
}

impl<F: FnMut() -> Result<u8>> Fields<F> {
    fn bytes<const LEN: usize>(&mut self) -> Result<[u8; LEN]> {
        let mut field = [0; LEN];
        for byte in &mut field {
            *byte = (self.next_byte)()?;
        }
        self.bytes[self.len..][..LEN].copy_from_slice(&field);
        self.len += LEN;
        Ok(field)
    }

    fn varint(&mut self) -> Result<u64> {
        let value = varint::read(|| self.bytes().map(|[byte]| byte))?;
        value.ok_or_else(|| Damage("a block header has a number of more than 64 bits").at(self.offset))
    }

    /// Only a header that passes its check can be blamed on a newer version.
    fn check(&mut self, tag: u8) -> Result<()> {
        if header_check(&self.bytes[..self.len]) != self.bytes()? {
            Err(Damage("a block header fails its check").at(self.offset))
        } else if tag & TAG_FLAG != 0 {
            Err(Error::TooNew { offset: self.offset, field: "flag", value: TAG_FLAG })
        } else {
            Ok(())
        }
    }
}
