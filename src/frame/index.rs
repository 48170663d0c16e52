//! The index of a long frame: where to find the block for each mebibyte of the original, and what `info` tells.

use super::header::BlockHeader;
use crate::bits::{Cursor, varint};
use crate::codec::Coding;
use crate::error::Damage;

/// A frame of this length or less has too few headers for an index to spare many reads.
pub const MAX_UNINDEXED_BYTES: u64 = 8 << 20;
const MIN_STRIDE_BYTES: u64 = 1 << 20;
/// The stride doubles to keep within this, so that the index of an endless stream takes bounded memory.
const MAX_ENTRIES: usize = 1 << 16;
/// The payload ends with its own length, for a reader that comes from behind.
pub type LengthField = [u8; 4];

/// The blocks of one coding.
#[derive(Clone, Copy, Debug)]
pub struct Usage {
    /// Their `method`.
    pub coding: &'static Coding,
    /// How many there are.
    pub blocks: u64,
    /// Where the first one's header begins.
    pub first_offset: u64,
}

impl Usage {
    /// Adds these blocks to a list that has each coding once, in order of first use.
    pub fn add_to(self, usages: &mut Vec<Self>) {
        match usages.iter_mut().find(|usage| usage.coding.number == self.coding.number) {
            Some(usage) => usage.blocks = usage.blocks.saturating_add(self.blocks),
            None => usages.push(self),
        }
    }
}

/// Its offsets count from the start of the frame.
#[derive(Default)]
pub struct Index {
    /// In order of first use.
    pub usages: Vec<Usage>,
    /// The length of the original so far.
    length: u64,
    /// For each multiple of the stride, the header of the block that holds that byte.
    offsets: Vec<u64>,
}

fn stride_bytes(length: u64) -> u64 {
    length.div_ceil(MAX_ENTRIES as u64).next_power_of_two().max(MIN_STRIDE_BYTES)
}

impl Index {
    /// Forgets the content and keeps the memory.
    pub fn clear(&mut self) {
        self.usages.clear();
        self.offsets.clear();
        self.length = 0;
    }

    /// Takes in the frame's next block, whose header begins at `offset`.
    pub fn add(&mut self, header: &BlockHeader, offset: u64) {
        Usage { coding: header.coding, blocks: 1, first_offset: offset }.add_to(&mut self.usages);
        let stride = stride_bytes(header.end());
        if stride > stride_bytes(self.length) {
            let mut is_kept = [true, false].into_iter().cycle();
            self.offsets.retain(|_| is_kept.next() == Some(true));
        }
        self.length = header.end();
        self.offsets.resize(self.length.div_ceil(stride) as usize, offset);
    }

    /// A position at or shortly before `position`, and the header of the block that holds it.
    pub fn entry(&self, position: u64) -> Option<(u64, u64)> {
        let stride = stride_bytes(self.length);
        Some((position - position % stride, *self.offsets.get(usize::try_from(position / stride).ok()?)?))
    }

    /// Hands out the bytes of the payload, for an index whose header begins at `index_offset`.
    pub fn write(&self, index_offset: u64, mut push: impl FnMut(u8)) {
        let mut len = size_of::<LengthField>() as u32;
        let mut push_varint = |value: u64| {
            varint::write(value, |byte| {
                len += 1;
                push(byte);
            });
        };
        push_varint(index_offset);
        push_varint(self.usages.len() as u64);
        for usage in &self.usages {
            [usage.coding.number.into(), usage.blocks, usage.first_offset].into_iter().for_each(&mut push_varint);
        }
        let mut previous = 0;
        self.offsets.iter().for_each(|&offset| push_varint(offset - std::mem::replace(&mut previous, offset)));
        len.to_le_bytes().into_iter().for_each(push);
    }

    /// Whether `payload` is what [`write`](Self::write) gives.
    pub fn is_spelled_by(&self, index_offset: u64, payload: &[u8]) -> bool {
        let (mut rest, mut is_same) = (payload.iter(), true);
        self.write(index_offset, |byte| is_same &= rest.next() == Some(&byte));
        is_same && rest.next().is_none()
    }

    /// Undoes [`write`](Self::write) for an original of `length` bytes, and gives the `index_offset` too.
    pub fn read(payload: &[u8], length: u64) -> Result<(Self, u64), Damage> {
        const UNSOUND: Damage = Damage("the index is unsound");
        let (mut payload, mut index) = (Cursor::new(payload), Self { length, ..Self::default() });
        let index_offset = payload.varint()?;
        let inside = |offset: Option<u64>| offset.filter(|&offset| offset < index_offset).ok_or(UNSOUND);
        for _ in 0..payload.length(u8::MAX.into())? {
            let coding = Coding::numbered(payload.byte()?).ok_or(UNSOUND)?;
            Usage { coding, blocks: payload.varint()?, first_offset: inside(Some(payload.varint()?))? }
                .add_to(&mut index.usages);
        }
        let mut offset = 0u64;
        for _ in 0..length.div_ceil(stride_bytes(length)) {
            offset = inside(offset.checked_add(payload.varint()?))?;
            index.offsets.push(offset);
        }
        Ok((index, index_offset))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_index_of_a_terabyte_stays_small_and_true() {
        const BLOCK_BYTES: u64 = 7_000_001;
        let (mut index, blocks) = (Index::default(), 150_000);
        for block in 0..blocks {
            let (position, original_length) = (block * BLOCK_BYTES, BLOCK_BYTES as usize);
            index.add(&BlockHeader { position, original_length, ..BlockHeader::default() }, 5 + 100 * block);
            assert!(index.offsets.len() <= MAX_ENTRIES);
        }
        let mut payload = Vec::new();
        index.write(5 + 100 * blocks, |byte| payload.push(byte));
        let (index, _) = Index::read(&payload, blocks * BLOCK_BYTES).unwrap();
        for position in (0..blocks * BLOCK_BYTES).step_by(999_999_937) {
            let (entry_position, offset) = index.entry(position).unwrap();
            assert!(position - entry_position < 16 << 20);
            assert_eq!(offset, 5 + 100 * (entry_position / BLOCK_BYTES));
        }
    }
}
