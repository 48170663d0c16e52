//! "The index". The blocks allow only one payload, so it is written again and compared.

use super::features::{Feature, Features};
use super::frame::{Header, checksum};
use super::{Result, must};

pub const FEATURES: &[&str] =
    &["index: several methods", "index: a block without an entry", "index: a block with several entries"];

/// What an index may tell of a block. `end` is the `position` of the next.
pub struct Block {
    pub method: u8,
    pub offset: u64,
    pub end: u64,
}

pub fn check(header: &Header, index_offset: u64, payload: &[u8], blocks: &[Block], met: &mut Features) -> Result<()> {
    met.note(Feature::Index);
    must(header.position != 0, "an index follows a block")?;
    must(header.coded_length == header.original_length, "an index is its own original")?;
    must(header.checksum == checksum(header.position, payload), "the index's checksum matches")?;

    let mut methods: Vec<[u64; 3]> = Vec::new();
    for block in blocks {
        match methods.iter_mut().find(|[method, ..]| *method == u64::from(block.method)) {
            Some([_, block_count, _]) => *block_count += 1,
            None => methods.push([block.method.into(), 1, block.offset]),
        }
    }
    met.name_if(methods.len() > 1, "index: several methods");
    let mut varints = [&[index_offset, methods.len() as u64], methods.as_flattened()].concat();

    let mut stride = 1 << 20;
    while header.position.div_ceil(stride) > 65_536 {
        stride *= 2;
    }
    let (mut byte, mut offset_before) = (0, 0);
    for block in blocks {
        met.name_if(byte >= block.end, "index: a block without an entry");
        while byte < block.end {
            met.name_if(block.offset == offset_before, "index: a block with several entries");
            varints.push(block.offset - offset_before);
            (byte, offset_before) = (byte + stride, block.offset);
        }
    }

    let mut expected = Vec::from_iter(varints.into_iter().flat_map(shortest_varint));
    expected.extend((expected.len() as u32 + 4).to_le_bytes());
    must(payload == expected, "an index tells exactly where the blocks lie")
}

fn shortest_varint(value: u64) -> Vec<u8> {
    if value < 0x80 { vec![value as u8] } else { [vec![value as u8 | 0x80], shortest_varint(value >> 7)].concat() }
}
