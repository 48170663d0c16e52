//! "Files and frames": headers, their checks, and the choice of method.

use super::conventions::{Input, crc32};
use super::features::{Feature, Features};
use super::{Refusal, Result, index, must};
use super::{adaptive, block_sorting, difference, lz77, lz77_second, lzw, numbers, planes, prefix, run_lengths};

pub const MAGIC: [u8; 4] = [0x8E, 0x68, 0x75, 0x66];
pub const MAX_BLOCK_BYTES: usize = 1 << 23;
pub const INDEX: u8 = 30;
pub const END_MARKER: u8 = 31;

/// A block header, or an end marker, which has only the first two fields.
#[derive(Clone, Debug, Default)]
pub struct Header {
    pub tag: u8,
    pub position: u64,
    pub original_length: u64,
    pub coded_length: u64,
    pub frame_id: u32,
    pub checksum: u32,
}

impl Header {
    pub fn method(&self) -> u8 {
        self.tag & 0b1_1111
    }
}

/// The original of a whole file. Only method 13 looks at `base`.
pub fn file(bytes: &[u8], base: &[u8], met: &mut Features) -> Result<Vec<u8>> {
    let mut input = Input(bytes);
    let mut original = frame(&mut input, base, met)?;
    while input.0.iter().any(|&byte| byte != 0) {
        met.note(Feature::SeveralFrames);
        original.extend(frame(&mut input, base, met)?);
    }
    met.note_if(!input.0.is_empty(), Feature::TrailingZeros);
    Ok(original)
}

fn frame(input: &mut Input, base: &[u8], met: &mut Features) -> Result<Vec<u8>> {
    let bytes_from_magic = input.0.len();
    must(input.bytes(4)? == MAGIC, "a frame starts with the magic")?;
    match input.byte()? {
        0 => return Err(Refusal::Broken("the version is not 0")),
        1 => {}
        _ => return Err(Refusal::Newer),
    }
    let mut original = Vec::new();
    let mut first_checksum = None;
    let mut blocks = Vec::new();
    let mut has_index = false;
    loop {
        let offset = (bytes_from_magic - input.0.len()) as u64;
        let header = header(input)?;
        must(header.position == original.len() as u64, "position is the sum of the lengths before it")?;
        if header.method() == END_MARKER {
            met.note_if(original.is_empty(), Feature::EmptyFrame);
            return Ok(original);
        }
        must(!has_index, "only the end marker follows an index")?;
        if let Some(first_checksum) = first_checksum {
            must(header.frame_id == first_checksum, "frame_id is the first block's checksum")?;
        } else {
            first_checksum = Some(header.checksum);
        }
        let coded = input.bytes(header.coded_length as usize)?;
        if header.method() == INDEX {
            index::check(&header, offset, coded, &blocks, met)?;
            has_index = true;
            continue;
        }
        met.note_if(!blocks.is_empty(), Feature::SeveralBlocks);
        let base = base.get(original.len()..).unwrap_or_default();
        let block = payload(header.method(), coded, header.original_length as usize, base, met)?;
        must(header.checksum == checksum(header.position, &block), "the checksum matches")?;
        original.extend(block);
        blocks.push(index::Block { method: header.method(), offset, end: original.len() as u64 });
    }
}

pub fn header(input: &mut Input) -> Result<Header> {
    let start = input.0;
    let mut header = Header { tag: input.byte()?, ..Header::default() };
    must(header.tag >> 6 == 0b11, "a tag has bits 7 and 6 set")?;
    header.position = input.varint()?;
    let is_block = header.method() != END_MARKER;
    if is_block {
        header.original_length = input.varint()?;
        header.coded_length = if header.method() == 0 { header.original_length } else { input.varint()? };
        if header.position != 0 {
            header.frame_id = input.integer(4)?;
        }
        header.checksum = input.integer(4)?;
    }
    let fields = &start[..start.len() - input.0.len()];
    must(input.integer(3)? == crc32(fields) & 0xFF_FFFF, "header_check matches")?;

    if header.tag & 0b10_0000 != 0 || (14..=29).contains(&header.method()) {
        return Err(Refusal::Newer);
    }
    if is_block {
        must((1..=MAX_BLOCK_BYTES as u64).contains(&header.original_length), "original_length is 1 to 2^23")?;
        must(header.coded_length <= header.original_length, "coded_length is original_length at most")?;
    }
    Ok(header)
}

pub fn checksum(position: u64, block: &[u8]) -> u32 {
    crc32(&[&position.to_le_bytes(), block].concat())
}

/// The `length` original bytes of one block. `base` begins at the block's `position`.
pub fn payload(method: u8, coded: &[u8], length: usize, base: &[u8], met: &mut Features) -> Result<Vec<u8>> {
    met.note(Feature::Method(method));
    let input = &mut Input(coded);
    let block = match method {
        0 => input.bytes(length)?.to_vec(),
        1 | 2 => prefix::decode(input, length, met)?,
        3 | 7 | 9 => planes::decode(method, input, length, met)?,
        4 => run_lengths::decode(input, length, met)?,
        5 => lzw::decode(input, length, met)?,
        6 => lz77::decode(input, length, met)?,
        8 => lz77_second::decode(input, length, met)?,
        10 => numbers::decode(input, length, met)?,
        11 => block_sorting::decode(input, length, met)?,
        12 => adaptive::decode(input, length, met)?,
        13 => difference::decode(input, length, base, met)?,
        _ => return Err(Refusal::Newer),
    };
    must(block.len() == length, "a payload gives exactly original_length bytes")?;
    must(input.0.is_empty(), "a payload is used up exactly")?;
    Ok(block)
}
