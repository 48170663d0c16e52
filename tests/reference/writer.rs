//! Builds frames and payloads field by field, whether or not hufz would write them.

use crate::decoder::conventions::{BitOutput, crc32};
use crate::decoder::frame::{END_MARKER, Header, MAGIC, checksum};

pub fn varint(value: usize) -> Vec<u8> {
    long_varint(value as u64, 1)
}

/// A varint of at least `least_bytes`.
pub fn long_varint(mut value: u64, least_bytes: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    while value >= 0x80 || bytes.len() + 1 < least_bytes {
        bytes.push(value as u8 | 0x80);
        value >>= 7;
    }
    bytes.push(value as u8);
    bytes
}

/// A header and its payload.
pub type Block = (Header, Vec<u8>);

/// The blocks of a sound frame, its end marker included, from each one's method, payload and original.
pub fn blocks(parts: &[(u8, &[u8], &[u8])]) -> Vec<Block> {
    let mut blocks = Vec::new();
    let mut position = 0;
    for &(method, payload, original) in parts {
        let header = Header {
            tag: 0xC0 | method,
            position,
            original_length: original.len() as u64,
            coded_length: payload.len() as u64,
            frame_id: if position == 0 { 0 } else { checksum(0, parts[0].2) },
            checksum: checksum(position, original),
        };
        position += header.original_length;
        blocks.push((header, payload.to_vec()));
    }
    blocks.push((Header { tag: 0xC0 | END_MARKER, position, ..Header::default() }, Vec::new()));
    blocks
}

/// A frame in which every `header_check` is right, whatever the headers say.
pub fn frame(blocks: &[Block], varint_bytes: usize) -> Vec<u8> {
    let mut file = [&MAGIC[..], &[1]].concat();
    for (header, payload) in blocks {
        let start = file.len();
        file.push(header.tag);
        file.extend(long_varint(header.position, varint_bytes));
        if header.method() != END_MARKER {
            file.extend(long_varint(header.original_length, varint_bytes));
            if header.method() != 0 {
                file.extend(long_varint(header.coded_length, varint_bytes));
            }
            if header.position != 0 {
                file.extend(header.frame_id.to_le_bytes());
            }
            file.extend(header.checksum.to_le_bytes());
        }
        file.extend(&crc32(&file[start..]).to_le_bytes()[..3]);
        file.extend(payload);
    }
    file
}

pub fn one_block(method: u8, payload: &[u8], original: &[u8]) -> Vec<u8> {
    frame(&blocks(&[(method, payload, original)]), 1)
}

/// The bytes that both decoders find in `array`.
///
/// An odd array is often longer than its bytes, which no payload may be, so a long run follows it in the block.
#[track_caller]
pub fn assert_array(array: &[u8], array_bytes: usize, what: &str) -> Vec<u8> {
    let run_bytes = array.len() + 16;
    let payload = [&[8], array, &run_segment(0, run_bytes)].concat();
    crate::payload_verdict(1, &payload, array_bytes + run_bytes, what).expect(what)[..array_bytes].to_vec()
}

/// A serial segment whose root is a leaf.
pub fn run_segment(byte: u8, length: usize) -> Vec<u8> {
    [varint(length << 2 | 1), vec![0x80 | byte >> 1, byte << 7]].concat()
}

/// An array of one segment, or of none if there are no bytes.
pub fn array(bytes: &[u8]) -> Vec<u8> {
    match bytes {
        [] => Vec::new(),
        [first, ..] if bytes.iter().all(|byte| byte == first) => run_segment(*first, bytes.len()),
        _ => [&varint(bytes.len() << 2), bytes].concat(),
    }
}

/// A trie of any shape, as the codeword of each symbol, from the leftmost leaf to the rightmost.
pub struct Code(Vec<(usize, Vec<bool>)>);

impl Code {
    /// `left_leaves` says how many of a node's leaves go to its left child.
    pub fn new(symbols: &[usize], mut left_leaves: impl FnMut(usize) -> usize) -> Code {
        let mut leaves = Vec::new();
        let mut pending = vec![(symbols, Vec::new())];
        while let Some((symbols, path)) = pending.pop() {
            if let [symbol] = symbols {
                leaves.push((*symbol, path));
            } else {
                let (left, right) = symbols.split_at(left_leaves(symbols.len()));
                pending.push((right, [&path[..], &[true]].concat()));
                pending.push((left, [&path[..], &[false]].concat()));
            }
        }
        Code(leaves)
    }

    /// The trie, then the codewords of `leaves`, which are counted from the left.
    pub fn serial(&self, symbol_bits: usize, leaves: &[usize]) -> Vec<u8> {
        let mut bits = BitOutput::default();
        for (symbol, path) in &self.0 {
            // The inner nodes that preorder has not met yet are those of the path's last left turns.
            path.iter().rev().take_while(|&&right| !right).for_each(|_| bits.bit(false));
            bits.bit(true);
            bits.field(*symbol, symbol_bits);
        }
        leaves.iter().flat_map(|&leaf| &self.0[leaf].1).for_each(|&bit| bits.bit(bit));
        bits.bytes
    }

    /// The trie, then the passes over `leaves`, with every padding bit of the bitmaps set.
    pub fn by_node(&self, leaves: &[usize]) -> Vec<u8> {
        let mut bytes = self.serial(8, &[]);
        for pass in leaves.chunks(32_768) {
            self.write_node(0..self.0.len(), 0, pass, &mut bytes);
        }
        bytes
    }

    fn write_node(&self, under: std::ops::Range<usize>, depth: usize, leaves: &[usize], bytes: &mut Vec<u8>) {
        let path = |leaf: usize| &self.0[leaf].1;
        let mut bitmap = |bits: Vec<bool>| {
            bytes.extend(
                bits.chunks(8).map(|bits| bits.iter().rev().fold(0xFF, |byte, &bit| byte << 1 | u8::from(bit))),
            );
        };
        if under.clone().all(|leaf| path(leaf).len() == path(under.start).len()) {
            return bitmap(leaves.iter().flat_map(|&leaf| path(leaf)[depth..].iter().rev().copied()).collect());
        }
        bitmap(leaves.iter().map(|&leaf| path(leaf)[depth]).collect());
        let middle = under.start + under.clone().filter(|&leaf| !path(leaf)[depth]).count();
        let (lefts, rights): (Vec<_>, Vec<_>) = leaves.iter().partition(|&&leaf| leaf < middle);
        self.write_node(under.start..middle, depth + 1, &lefts, bytes);
        self.write_node(middle..under.end, depth + 1, &rights, bytes);
    }
}
