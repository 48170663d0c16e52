//! The Huffman arrays of a sorted block: the tokens by context, the bytes that escaped the list, and the
//! classes of long runs.

use super::context::{CELLS, Grid, MAX_ARRAYS};
use super::tokens::{CLASS_ARRAYS, LONG_RUN, LongRuns, Placed};
use crate::bits::{Buffer, Cursor};
use crate::codec::huffman::Lists;
use crate::codec::huffman::array::{Style, tight};
use crate::error::Damage;
use crate::kernels::prefetch;

const PREFETCH_BYTES: usize = 64;
const NOT_USED_UP: Damage = Damage("the arrays do not match their tokens");

/// Writes the [`Placed`] `tokens` and all that goes with them. `spare` must have two bytes for each.
pub fn write(
    tokens: &[u32],
    long_runs: &LongRuns,
    spare: &mut [u8],
    style: Style,
    lists: &mut Lists,
    payload: &mut Buffer,
) {
    let mut counts = [0; CELLS];
    tokens.iter().for_each(|&token| counts[Placed(token).cell()] += 1);
    let grid = Grid::write(&counts, payload);
    let mut cursors = [0; MAX_ARRAYS + 1];
    counts.iter().enumerate().for_each(|(cell, count)| cursors[grid.array(cell) + 1] += count);
    (1..grid.array_count()).for_each(|array| cursors[array] += cursors[array - 1]);

    let (sorted, escaped) = spare.split_at_mut(tokens.len());
    let mut escape_count = 0;
    for token in tokens.iter().copied().map(Placed) {
        let cursor = &mut cursors[grid.array(token.cell())];
        sorted[*cursor as usize] = token.token();
        *cursor += 1;
        escaped[escape_count] = token.next_byte();
        escape_count += usize::from(token.is_escape());
    }

    let mut start = 0;
    let by_context = cursors[..grid.array_count()].iter().map(|&end| {
        let start = std::mem::replace(&mut start, end as usize);
        &sorted[start..end as usize]
    });
    for array in
        by_context.chain([&escaped[..escape_count]]).chain(long_runs.classes.iter().map(|classes| &classes[..]))
    {
        payload.push_varint(array.len() as u64);
        tight::encode(array, style, lists, payload);
    }
    payload.push_varint(long_runs.raw_bits.len() as u64);
    payload.extend(&long_runs.raw_bits);
}

/// The decoded arrays.
pub struct Arrays<'a> {
    pub grid: Grid,
    pub tokens: Queues<'a, MAX_ARRAYS>,
    pub escaped: &'a [u8],
    pub classes: Queues<'a, CLASS_ARRAYS>,
    pub raw_bits: &'a [u8],
}

impl Arrays<'_> {
    /// Checks that the tokens took everything, and no more.
    pub fn check_used_up(&self, escape_count: usize, raw_bytes: usize) -> Result<(), Damage> {
        let are_queues_empty = self.tokens.fronts == self.tokens.ends && self.classes.fronts == self.classes.ends;
        let is_rest_used = escape_count == self.escaped.len() && raw_bytes == self.raw_bits.len();
        if are_queues_empty && is_rest_used { Ok(()) } else { Err(NOT_USED_UP) }
    }
}

/// What [`read`] needs beside the room for the tokens.
pub fn spare_bytes(text_bytes: usize) -> usize {
    text_bytes + text_bytes / LONG_RUN
}

/// Undoes [`write`]. `tokens` must be as long as the text.
pub fn read<'a, 'p: 'a>(
    payload: &mut Cursor<'p>,
    tokens: &'a mut [u8],
    spare: &'a mut [u8],
    lists: &mut Lists,
) -> Result<Arrays<'a>, Damage> {
    let (grid, most_classes) = (Grid::read(payload)?, tokens.len() / LONG_RUN);
    let tokens = Queues::read(payload, grid.array_count(), tokens, lists)?;
    let (escaped, spare) = spare.split_at_mut(payload.length(tokens.len())?);
    tight::decode(payload, escaped, lists)?;
    let classes = Queues::read(payload, CLASS_ARRAYS, &mut spare[..most_classes], lists)?;
    let raw_bytes = payload.length(payload.rest().len())?;
    Ok(Arrays { grid, tokens, escaped, classes, raw_bits: payload.take(raw_bytes)? })
}

/// Arrays that lie end to end, and are taken from their fronts. One that runs into the next is only
/// noticed afterwards, which saves a comparison for each byte.
pub struct Queues<'a, const COUNT: usize> {
    bytes: &'a [u8],
    fronts: [u32; COUNT],
    ends: [u32; COUNT],
}

impl<'a, const COUNT: usize> Queues<'a, COUNT> {
    fn read(payload: &mut Cursor<'_>, count: usize, room: &'a mut [u8], lists: &mut Lists) -> Result<Self, Damage> {
        let (mut fronts, mut ends, mut end) = ([0; COUNT], [0; COUNT], 0);
        for array in 0..count {
            let len = payload.length(room.len() - end)?;
            tight::decode(payload, &mut room[end..][..len], lists)?;
            (fronts[array], ends[array], end) = (end as u32, (end + len) as u32, end + len);
        }
        Ok(Self { bytes: &room[..end], fronts, ends })
    }

    /// The bytes in all the arrays.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.bytes.len()
    }

    #[inline(always)]
    pub fn take(&mut self, array: usize) -> Result<u8, Damage> {
        let front = self.fronts[array];
        self.fronts[array] = front + 1;
        // There are too many arrays for the processor to follow by itself.
        prefetch(self.bytes, front as usize + PREFETCH_BYTES);
        self.bytes.get(front as usize).copied().ok_or(NOT_USED_UP)
    }
}
