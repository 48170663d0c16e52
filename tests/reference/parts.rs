//! Builds the parts of tight arrays, indexes and methods 8 to 13, whether or not hufz would write them.

use crate::BASE;
use crate::decoder::conventions::crc32;
use crate::decoder::frame::{Header, INDEX, checksum};
use crate::writer::{Block, long_varint, varint};

pub fn signed_varint(value: i64) -> Vec<u8> {
    long_varint((value << 1 ^ value >> 63) as u64, 1)
}

/// The bits of a field of a bitmap.
pub fn field(value: u64, width_bits: usize) -> Vec<bool> {
    (0..width_bits).map(|place| value >> place & 1 == 1).collect()
}

pub fn bitmap(bits: &[bool]) -> Vec<u8> {
    bits.chunks(8).map(|bits| bits.iter().rev().fold(0, |byte, &bit| byte << 1 | u8::from(bit))).collect()
}

/// A tight array of one stored or repeated segment, or of none if there are no bytes.
pub fn tight(bytes: &[u8]) -> Vec<u8> {
    match bytes {
        [] => Vec::new(),
        [first, ..] if bytes.iter().all(|byte| byte == first) => vec![0b101, *first],
        _ => [&[0b100], bytes].concat(),
    }
}

pub fn counted(bytes: &[u8]) -> Vec<u8> {
    [varint(bytes.len()), tight(bytes)].concat()
}

/// The bits before the passes of a last segment, whose symbols are one run from `first`.
pub fn tight_head(layout: u64, first: u8, levels: &[usize]) -> Vec<bool> {
    let unary = |z: usize| field(1 << z, z + 1);
    let count = |count: usize| [unary(count.ilog2() as usize), field(count as u64, count.ilog2() as usize)].concat();
    let symbols = [count(1), count(usize::from(first) + 1), count(levels.len())].concat();
    [field(layout | 4, 3), symbols, vec![false; 2], levels.iter().flat_map(|&level| unary(level)).collect()].concat()
}

/// A section of method 8 with no sequences.
pub fn literal_section(literal_count: usize, array: &[u8]) -> Vec<u8> {
    [&[0, 0], &varint(literal_count)[..], array].concat()
}

/// A section of method 8 with no literals, and one match of 255 bytes or more at a distance of 1 to 8.
pub fn match_section(match_bytes: usize, distance: u8) -> Vec<u8> {
    // With B = 3, the codes 8 to 15 are those distances.
    let long_lengths = counted(&varint(match_bytes - 255));
    [vec![0b1_1100, 1, 0], tight(&[31]), tight(&[222]), long_lengths, tight(&[7 + distance])].concat()
}

/// The original bytes of a filler. An odd part is often longer than its bytes, which no payload may be.
pub const FILLER_BYTES: usize = 20_000;

/// A payload of method 8 with these sections, and then a filler.
pub fn sections(sections: &[u8]) -> Vec<u8> {
    [&[0], sections, &literal_section(FILLER_BYTES, &tight(b"."))].concat()
}

/// A payload of method 10 with these stripes, and then a filler.
pub fn stripes(stripes: &[u8]) -> Vec<u8> {
    let run = [vec![0, 0x0F], varint(FILLER_BYTES - 19), vec![b'.']].concat();
    [stripes, &[4], &varint(FILLER_BYTES), &varint(run.len()), &run].concat()
}

/// A stripe of fresh records with no lead or tail. Each field is its `type`, `mapping` and `predictor`.
pub fn records(stripe_bytes: usize, row: u8, fields: &[[u8; 3]], columns: &[u8]) -> Vec<u8> {
    [&[10], &varint(stripe_bytes)[..], &[0, 0, fields.len() as u8, row, 0, 0], fields.as_flattened(), columns].concat()
}

/// Residuals in the two bins of a tree that does not split, with a hole for each `None`.
pub fn residuals(range_bits: usize, residuals: &[Option<i64>]) -> Vec<u8> {
    let raw = bitmap(&Vec::from_iter(residuals.iter().flatten().flat_map(|&value| field(value as u64, range_bits))));
    let symbols = Vec::from_iter(residuals.iter().map(|residual| residual.map_or(2, |value| u8::from(value >= 0))));
    let tree: &[u8] = if range_bits == 0 { &[] } else { &[0] };
    [&[range_bits as u8], tree, &[0], &raw.len().to_le_bytes()[..3], &raw, &[1, 0], &tight(&symbols)].concat()
}

/// Residuals with no holes, in as few bits as they need.
pub fn whole_residuals(values: &[i64]) -> Vec<u8> {
    let range_bits = values.iter().map(|value| 64 - (value ^ value >> 63).leading_zeros()).max().unwrap();
    residuals(range_bits as usize, &Vec::from_iter(values.iter().copied().map(Some)))
}

/// A column from its `exception_count` on, where that, `origin` and `centre` are 0.
pub fn plain_column(values: &[i64]) -> Vec<u8> {
    [vec![0, 0, 0], whole_residuals(values)].concat()
}

pub fn inner_column(words: &[i64]) -> Vec<u8> {
    if words.is_empty() { Vec::new() } else { [vec![0, 0], plain_column(words)].concat() }
}

/// A payload of method 13, where `rest` begins with `shape`.
pub fn difference(covered_bytes: usize, rest: &[u8]) -> Vec<u8> {
    let stamp = [&covered_bytes.to_le_bytes()[..3], &crc32(&BASE[..covered_bytes]).to_le_bytes()].concat();
    [&stamp, &crc32(&stamp).to_le_bytes()[..3], rest].concat()
}

/// The payload of an index with these varints.
pub fn index(varints: &[usize]) -> Vec<u8> {
    let mut payload = Vec::from_iter(varints.iter().copied().flat_map(varint));
    payload.extend((payload.len() as u32 + 4).to_le_bytes());
    payload
}

/// Puts an index with this payload before the end marker.
pub fn with_index(mut blocks: Vec<Block>, payload: &[u8]) -> Vec<Block> {
    let (position, length) = (blocks[blocks.len() - 1].0.position, payload.len() as u64);
    let header = Header {
        tag: 0xC0 | INDEX,
        position,
        original_length: length,
        coded_length: length,
        frame_id: blocks[0].0.checksum,
        checksum: checksum(position, payload),
    };
    blocks.insert(blocks.len() - 1, (header, payload.to_vec()));
    blocks
}
