//! Seeded inputs, and a frame taken apart into its blocks.

use std::ops::Range;

use crate::sandbox::Sandbox;

pub const MIB: usize = 1 << 20;

/// Evenly distributed bytes.
pub fn noise(len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    fastrand::Rng::with_seed(len as u64).fill(&mut bytes);
    bytes
}

/// Words in random order: skewed for Huffman, and repetitive for the dictionary methods.
pub fn text(len: usize) -> Vec<u8> {
    const WORDS: &str = "the quick trie of weighted leaves gives every frequent symbol a short codeword,\n";
    let words: Vec<_> = WORDS.split_inclusive([' ', '\n']).collect();
    let mut rng = fastrand::Rng::with_seed(len as u64);
    std::iter::repeat_with(|| words[rng.usize(..words.len())].bytes()).flatten().take(len).collect()
}

/// A frame of noise. Its blocks are stored, so their places can be found without parsing a header.
pub struct StoredFrame {
    pub original: Vec<u8>,
    pub packed: Vec<u8>,
    pub block_bytes: usize,
    /// Each block's header and payload in `packed`.
    pub blocks: Vec<Range<usize>>,
}

impl StoredFrame {
    pub fn new(sandbox: &Sandbox) -> Self {
        const MAGIC_AND_VERSION_BYTES: usize = 5;
        let original = noise(4 * MIB);
        let packed = sandbox.pack("", &original);
        let count = sandbox.feed("info --json", &packed).json()[0]["blocks"].as_u64().unwrap() as usize;
        assert!(count >= 4 && original.len().is_multiple_of(count));
        let block_bytes = original.len() / count;
        let mut start = MAGIC_AND_VERSION_BYTES;
        let place = |payload: &[u8]| {
            let header_bytes = (0..64).find(|skipped| packed[start + skipped..].starts_with(payload)).unwrap();
            let end = start + header_bytes + payload.len();
            std::mem::replace(&mut start, end)..end
        };
        let blocks = original.chunks(block_bytes).map(place).collect();
        Self { original, packed, block_bytes, blocks }
    }

    /// The frame with the byte at `offset` changed.
    pub fn damaged_at(&self, offset: usize) -> Vec<u8> {
        let mut packed = self.packed.clone();
        packed[offset] ^= 0x55;
        packed
    }
}
