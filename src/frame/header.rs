//! The headers of blocks, and the end marker.

use crate::bits::varint;
use crate::codec::Coding;
use crate::error::{Damage, Error, Result};

/// The format's cap on `original_length`. Nothing is allocated from a larger number.
pub const MAX_BLOCK_BYTES: usize = 8 << 20;
/// A tag, three varints, a frame id and two checks.
pub const MAX_HEADER_BYTES: usize = 1 + 3 * 10 + 4 + 4 + HEADER_CHECK_BYTES;

/// A tag is `11`, a flag bit that is still unassigned, and five bits of method. No tag is zero or
/// the first byte of the magic number, so padding and frames are never taken for headers.
const TAG_MARK: u8 = 0b1100_0000;
const TAG_FLAG: u8 = 0b0010_0000;
const TAG_METHOD: u8 = 0b0001_1111;
const END_METHOD: u8 = TAG_METHOD;
const HEADER_CHECK_BYTES: usize = 3;

/// What follows the version, or a payload.
#[derive(Clone, Copy, Debug)]
pub enum Header {
    /// A block, whose payload comes next.
    Block(BlockHeader),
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
        byte.checked_sub(TAG_MARK).is_some_and(|method| method == END_METHOD || Coding::numbered(method).is_some())
    }

    /// Appends the header to `bytes`.
    pub fn write(&self, bytes: &mut Vec<u8>) {
        let start = bytes.len();
        match *self {
            Self::End { position } => {
                bytes.push(TAG_MARK | END_METHOD);
                varint::write(position, |byte| bytes.push(byte));
            }
            Self::Block(block) => {
                bytes.push(TAG_MARK | block.coding.number);
                varint::write(block.position, |byte| bytes.push(byte));
                varint::write(block.original_length as u64, |byte| bytes.push(byte));
                if !block.coding.is_stored() {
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
        let coding = Coding::numbered(method);
        let original_length = fields.varint()?;
        let coded_length = if coding.is_some_and(Coding::is_stored) { original_length } else { fields.varint()? };
        let frame_id = if position > 0 { Some(u32::from_le_bytes(fields.bytes()?)) } else { None };
        let checksum = u32::from_le_bytes(fields.bytes()?);
        fields.check(tag)?;

        let coding = coding.ok_or(Error::TooNew { offset, field: "method", value: method })?;
        let fits = (1..=MAX_BLOCK_BYTES as u64).contains(&original_length) && coded_length <= original_length;
        if !fits || position.checked_add(original_length).is_none() {
            return Err(Damage("a block header has impossible lengths").at(offset));
        }
        let (original_length, coded_length) = (original_length as usize, coded_length as usize);
        let frame_id = frame_id.unwrap_or(checksum);
        Ok(Self::Block(BlockHeader { coding, position, original_length, coded_length, frame_id, checksum }))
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
