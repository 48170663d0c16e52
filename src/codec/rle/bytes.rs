//! Runs of equal bytes, with stretches of literals between them.

use std::ops::Range;

use super::PAST_THE_END;
use crate::bits::{Buffer, Cursor};
use crate::error::Damage;
use crate::kernels::{GROUP_LEN, Kernels};

/// A run takes a token and its byte, and may cost the literals after it a longer count. From this
/// length on it never makes the data grow.
const MIN_RUN_BYTES: usize = 4;
/// A token's half that says that a varint adds to it.
const ESCAPE: usize = 15;
/// Short literals and runs are moved as this many bytes, which needs no loop.
const WIDE_BYTES: usize = 32;
const GROUPS_AT_ONCE: usize = 64;

/// Hands out the place of each run of [`MIN_RUN_BYTES`] bytes or more.
#[inline]
fn for_each_run(bytes: &[u8], mut found: impl FnMut(Range<usize>)) {
    let (mut previous_word, mut run_start, mut in_run) = (0u64, 0, false);
    for_each_repeat_word(bytes, |base, word| {
        // A bit is set where a byte and the `MIN_RUN_BYTES - 1` before it are all equal.
        let long =
            (1..MIN_RUN_BYTES as u32 - 1).fold(word, |long, back| long & (word << back | previous_word >> (64 - back)));
        let mut edges = long ^ (long << 1 | u64::from(in_run));
        while edges != 0 {
            let place = base + edges.trailing_zeros() as usize;
            if in_run {
                found(run_start..place);
            } else {
                run_start = place + 1 - MIN_RUN_BYTES;
            }
            (in_run, edges) = (!in_run, edges & (edges - 1));
        }
        previous_word = word;
    });
}

/// Hands out words with a bit for each byte that repeats the one before it, and the place of each
/// word's first byte. The last word has a clear bit just past the end.
#[inline]
fn for_each_repeat_word(bytes: &[u8], mut visit: impl FnMut(usize, u64)) {
    let Some(later) = bytes.get(1..) else { return };
    let (kernels, mut base) = (Kernels::best(), 1);
    let mut words = [[0; 8]; GROUPS_AT_ONCE];
    let (later_groups, tail) = later.as_chunks::<GROUP_LEN>();
    for later in later_groups.chunks(GROUPS_AT_ONCE) {
        let words = &mut words[..later.len()];
        kernels.mark_equal(later, &bytes[base - 1..].as_chunks().0[..later.len()], words);
        for &word in &*words {
            visit(base, u64::from_le_bytes(word));
            base += GROUP_LEN;
        }
    }
    let tail_pairs = tail.iter().zip(&bytes[base - 1..]);
    visit(base, tail_pairs.enumerate().map(|(bit, (byte, before))| u64::from(byte == before) << bit).sum());
}

/// Writes pairs of a literal stretch and a run. The block may end after either.
pub fn encode(block: &[u8], payload: &mut Buffer) {
    let mut done = 0;
    for_each_run(block, |run| {
        write_pair(&block[done..], run.start - done, run.len() - MIN_RUN_BYTES, payload);
        payload.push(block[run.start]);
        done = run.end;
    });
    if done < block.len() {
        write_pair(&block[done..], block.len() - done, 0, payload);
    }
}

#[inline(always)]
fn write_pair(source: &[u8], literal_bytes: usize, extra_run_bytes: usize, payload: &mut Buffer) {
    payload.push((literal_bytes.min(ESCAPE) << 4 | extra_run_bytes.min(ESCAPE)) as u8);
    for count in [literal_bytes, extra_run_bytes] {
        if count >= ESCAPE {
            payload.push_varint((count - ESCAPE) as u64);
        }
    }
    match source.first_chunk::<WIDE_BYTES>() {
        Some(wide) if literal_bytes <= WIDE_BYTES => {
            payload.room(WIDE_BYTES).copy_from_slice(wide);
            payload.advance(literal_bytes);
        }
        _ => payload.extend(&source[..literal_bytes]),
    }
}

/// Undoes [`encode`].
pub fn decode(payload: &mut Cursor<'_>, mut block: &mut [u8]) -> Result<(), Damage> {
    let mut input = Cursor::new(payload.rest());
    while !block.is_empty() {
        let token = usize::from(input.byte()?);
        let mut count =
            |half: usize| if half == ESCAPE { input.length(block.len()).map(|more| half + more) } else { Ok(half) };
        let (literal_bytes, run_bytes) = (count(token >> 4)?, count(token & 15)? + MIN_RUN_BYTES);

        let wide_source = input.rest().first_chunk::<WIDE_BYTES>();
        let literals = input.take(literal_bytes)?;
        match (wide_source, block.first_chunk_mut()) {
            (Some(source), Some(target)) if literal_bytes <= WIDE_BYTES => *target = *source,
            _ => block.get_mut(..literal_bytes).ok_or(PAST_THE_END)?.copy_from_slice(literals),
        }
        block = &mut block[literal_bytes..];
        if block.is_empty() && token & 15 != ESCAPE {
            break;
        }

        let byte = input.byte()?;
        match block.first_chunk_mut() {
            Some(target) if run_bytes <= WIDE_BYTES => *target = [byte; WIDE_BYTES],
            _ => block.get_mut(..run_bytes).ok_or(PAST_THE_END)?.fill(byte),
        }
        block = &mut block[run_bytes..];
    }
    *payload = input;
    Ok(())
}
