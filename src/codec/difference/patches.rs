//! Stretches that were rewritten, and whatever lies past the end of the base. Their bytes are joined, and coded as a
//! block of their own.

use std::ops::Range;

use crate::bits::{Buffer, Cursor};
use crate::codec::huffman::array::{Style, tight};
use crate::codec::{self, Coding, Scratch};
use crate::error::Damage;
use crate::options::Options;

#[derive(Default)]
pub struct Memory {
    /// For each patch, two varints: how many bytes are kept before it, and its length less one.
    list: Buffer,
    joined: Buffer,
    coded: Buffer,
}

impl Memory {
    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        self.list.capacity() + self.joined.capacity() + self.coded.capacity()
    }
}

/// Writes the list of `patches`, which are in order, not empty and within `covered_bytes`, and then their bytes with
/// the rest of `block`.
pub fn encode(
    block: &[u8],
    covered_bytes: usize,
    patches: impl Iterator<Item = Range<usize>>,
    options: &Options,
    (memory, scratch): (&mut Memory, &mut Scratch),
    payload: &mut Buffer,
) {
    let Memory { list, joined, coded } = memory;
    list.clear();
    joined.clear();
    let mut end = 0;
    for patch in patches {
        list.push_varint((patch.start - std::mem::replace(&mut end, patch.end)) as u64);
        list.push_varint(patch.len() as u64 - 1);
        joined.extend(&block[patch]);
    }
    joined.extend(&block[covered_bytes..]);
    payload.push_varint(list.len() as u64);
    tight::encode(list, Style::of(options), &mut scratch.lists, payload);
    if !joined.is_empty() {
        let coding = codec::encode(joined, options, scratch, coded);
        payload.push(coding.number);
        payload.extend(if coding.is_stored() { joined } else { coded });
    }
}

/// Undoes [`encode`], in a `block` whose first `covered_bytes` are set.
pub fn decode(
    payload: &mut Cursor<'_>,
    block: &mut [u8],
    covered_bytes: usize,
    (memory, scratch): (&mut Memory, &mut Scratch),
) -> Result<(), Damage> {
    let list = memory.list.reset(payload.length(2 * covered_bytes)?);
    tight::decode(payload, list, &mut scratch.lists)?;
    let mut joined_bytes = block.len() - covered_bytes;
    for_each_patch(list, covered_bytes, |patch| joined_bytes += patch.len())?;
    if joined_bytes == 0 {
        return Ok(());
    }
    let coding = Coding::numbered(payload.byte()?).filter(|coding| !coding.needs_base());
    let coding = coding.ok_or(Damage("the patches have an impossible method"))?;
    (coding.decode)(payload, memory.joined.reset(joined_bytes), scratch)?;
    let mut joined = &memory.joined[..];
    let mut apply = |patch: Range<usize>| {
        let bytes;
        (bytes, joined) = joined.split_at(patch.len());
        block[patch].copy_from_slice(bytes);
    };
    for_each_patch(list, covered_bytes, &mut apply)?;
    block[covered_bytes..].copy_from_slice(joined);
    Ok(())
}

fn for_each_patch(list: &[u8], covered_bytes: usize, mut visit: impl FnMut(Range<usize>)) -> Result<(), Damage> {
    let (mut list, mut end) = (Cursor::new(list), 0);
    while !list.rest().is_empty() {
        let start = end + list.length(covered_bytes)?;
        end = start + list.length(covered_bytes)? + 1;
        if end > covered_bytes {
            return Err(Damage("a patch runs past the end of the base"));
        }
        visit(start..end);
    }
    Ok(())
}
