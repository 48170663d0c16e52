//! Turns codes back into bytes, rebuilding the dictionary as it goes.
//!
//! Every learned string has appeared in the output, so an entry only records where, and expanding a
//! code is one copy. The output passes through a window that keeps what the entries point to.

use super::{CLEAR, Code};
use crate::bits::Buffer;
use crate::error::Damage;
use crate::kernels::prefetch;

/// The window begins with each byte value, so that single bytes are entries like any other.
const ALPHABET_BYTES: usize = 256;
/// Output is handed on in pieces of about this size.
const PIECE_BYTES: usize = 128 * 1024;
/// The most output that is kept for the entries. Only very repetitive data needs more to fill a
/// dictionary; its older entries are then spelled out from their prefixes, which is slower.
const MAX_KEPT_BYTES: usize = 8 << 20;
const MAX_CODES: usize = 1 << Code::BITS;
/// A short string is copied as this many bytes, which needs no loop.
const WIDE_BYTES: usize = 32;
/// How far ahead strings are fetched. Less hides too little of a cache miss.
const PREFETCH_CODES: usize = 12;
/// The `start` of a string that is no longer in the window.
const EVICTED: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
struct Entry {
    start: u32,
    len: u16,
    prefix: Code,
}

/// A dictionary, and the output that it points into.
#[derive(Default)]
pub struct Expander {
    entries: Vec<Entry>,
    /// The last byte of each evicted string.
    last_bytes: Vec<u8>,
    window: Buffer,
    /// The window up to here has been handed on.
    delivered: usize,
    has_clear: bool,
    next_code: usize,
    code_limit: usize,
    /// The string of the last code, with that code as its `prefix`; its `len` is 0 after a clear.
    previous: Entry,
}

impl Expander {
    /// Starts a new stream whose codes stay below 2^`max_bits`, with or without a [`CLEAR`] code.
    pub fn start(&mut self, max_bits: u32, has_clear: bool) {
        if self.entries.is_empty() {
            self.entries.extend((0..ALPHABET_BYTES as u32).map(|start| Entry { start, len: 1, prefix: 0 }));
            self.entries.resize(1 << Code::BITS, Entry::default());
            self.window.extend(&std::array::from_fn::<u8, ALPHABET_BYTES, _>(|byte| byte as u8));
        }
        (self.has_clear, self.code_limit) = (has_clear, 1 << max_bits);
        self.rewind(ALPHABET_BYTES);
        self.clear();
    }

    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        self.entries.capacity() * size_of::<Entry>() + self.last_bytes.capacity() + self.window.capacity()
    }

    /// Expands `codes`, handing the bytes to `deliver` now or later. For an impossible code, the error
    /// comes from `blame`, which gets the code's index.
    pub fn expand<E>(
        &mut self,
        codes: &[Code],
        deliver: &mut impl FnMut(&[u8]) -> Result<(), E>,
        blame: impl Fn(usize, Damage) -> E,
    ) -> Result<(), E> {
        let mut done = 0;
        loop {
            done += self.expand_while_simple(&codes[done..]);
            let Some(&code) = codes.get(done) else { return Ok(()) };
            if self.window.len() >= self.delivered + PIECE_BYTES {
                self.flush(deliver)?;
            }
            if self.has_clear && code == CLEAR {
                self.clear();
            } else {
                self.expand_one(code).map_err(|damage| blame(done, damage))?;
            }
            done += 1;
        }
    }

    /// Hands on all the output so far, and frees what no entry points to.
    pub fn flush<E>(&mut self, deliver: &mut impl FnMut(&[u8]) -> Result<(), E>) -> Result<(), E> {
        deliver(&self.window[self.delivered..])?;
        self.delivered = self.window.len();
        if self.previous.len == 0 {
            self.rewind(ALPHABET_BYTES);
            return Ok(());
        } else if self.is_full() {
            // Nothing more is learned, so nothing after the newest string is needed again.
            self.previous = self.entries[self.next_code - 1];
            self.rewind(self.previous.start as usize + usize::from(self.previous.len));
        }
        self.compact();
        Ok(())
    }

    fn first_learned(&self) -> usize {
        ALPHABET_BYTES + usize::from(self.has_clear)
    }

    fn is_full(&self) -> bool {
        self.next_code == self.code_limit
    }

    fn clear(&mut self) {
        (self.next_code, self.previous) = (self.first_learned(), Entry::default());
    }

    fn rewind(&mut self, len: usize) {
        self.window.truncate(len);
        self.delivered = self.window.len();
    }

    /// Drops what lies before the oldest string that is kept, if that is most of the window. A
    /// dictionary that is still growing first has all its strings evicted, if they take up too much.
    fn compact(&mut self) {
        let (learned, is_full) = (self.first_learned()..self.next_code, self.is_full());
        let learned_entries = &mut self.entries[learned.clone()];
        let first_kept = learned_entries.partition_point(|entry| entry.start == EVICTED);
        let kept = &mut learned_entries[first_kept..];
        let mut keep_from = kept.first().unwrap_or(&self.previous).start as usize;
        if self.window.len() - keep_from > MAX_KEPT_BYTES && !is_full {
            self.last_bytes.resize(1 << Code::BITS, 0);
            for (entry, last_byte) in kept.iter_mut().zip(&mut self.last_bytes[learned.start + first_kept..]) {
                *last_byte = self.window[entry.start as usize + usize::from(entry.len) - 1];
                entry.start = EVICTED;
            }
            keep_from = self.previous.start as usize;
        }
        let dropped_bytes = keep_from - ALPHABET_BYTES;
        if 2 * dropped_bytes > self.window.len() {
            self.window.copy_within(keep_from.., ALPHABET_BYTES);
            for entry in kept.iter_mut().chain([&mut self.previous]).filter(|entry| entry.start != EVICTED) {
                entry.start -= dropped_bytes as u32;
            }
            self.rewind(self.window.len() - dropped_bytes);
        }
    }

    /// One step of the algorithm, for any code.
    #[inline(never)]
    fn expand_one(&mut self, code: Code) -> Result<(), Damage> {
        // The new entry is the previous string and the byte after it, which this step is about to write.
        if self.previous.len > 0 && !self.is_full() {
            self.entries[self.next_code] = Entry { len: self.previous.len + 1, ..self.previous };
            self.next_code += 1;
        }
        if usize::from(code) >= self.next_code {
            return Err(Damage("a code is not in the dictionary"));
        }
        let (entry, end) = (self.entries[usize::from(code)], self.window.len());
        let (start, len) = (entry.start as usize, usize::from(entry.len));
        let window = self.window.with_room(len);
        if entry.start == EVICTED {
            let mut link = usize::from(code);
            for byte in window[end + 1..].iter_mut().rev() {
                (*byte, link) = (self.last_bytes[link], usize::from(self.entries[link].prefix));
            }
            window[end] = link as u8;
        } else {
            // The newest string ends with its own first byte, so its last byte is copied last.
            window.copy_within(start..start + len - 1, end);
            window[end + len - 1] = window[start + len - 1];
        }
        self.window.advance(len);
        self.previous = Entry { start: end as u32, len: entry.len, prefix: code };
        Ok(())
    }

    /// The same step, for as long as the codes are old short strings and the piece has room.
    /// Returns how many codes it took.
    #[inline(never)]
    fn expand_while_simple(&mut self, codes: &[Code]) -> usize {
        let (mut previous, mut next_code, mut end) = (self.previous, self.next_code, self.window.len());
        let (start_len, piece_end) = (end, self.delivered + PIECE_BYTES);
        let window = self.window.with_room(piece_end.saturating_sub(end) + WIDE_BYTES);
        let Some(entries) = self.entries.first_chunk_mut::<MAX_CODES>().filter(|_| previous.len > 0) else { return 0 };
        let mut done = 0;
        for (index, &code) in codes.iter().enumerate() {
            // A code misses the cache twice: for its entry, and then for its string.
            if let Some(&later) = codes.get(index + 2 * PREFETCH_CODES) {
                prefetch(entries, later.into());
                prefetch(window, entries[usize::from(codes[index + PREFETCH_CODES])].start as usize);
            }
            let entry = entries[usize::from(code)];
            let is_simple = usize::from(code) < next_code && code != CLEAR && usize::from(entry.len) <= WIDE_BYTES;
            if !is_simple || end >= piece_end || entry.start as usize >= end {
                break;
            }
            if next_code < self.code_limit {
                entries[next_code % MAX_CODES] = Entry { len: previous.len + 1, ..previous };
                next_code += 1;
            }
            window.copy_within(entry.start as usize..entry.start as usize + WIDE_BYTES, end);
            previous = Entry { start: end as u32, len: entry.len, prefix: code };
            (end, done) = (end + usize::from(entry.len), done + 1);
        }
        self.window.advance(end - start_len);
        (self.previous, self.next_code) = (previous, next_code);
        done
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_window_stays_small_when_every_flush_finds_the_dictionary_full() {
        let cycle: Vec<Code> =
            [97].into_iter().chain(257..=755).chain([98; 268]).chain([755; 12]).chain([CLEAR]).collect();
        let (mut expander, mut total_bytes) = (Expander::default(), 0);
        expander.start(10, true);
        let mut deliver = |bytes: &[u8]| {
            total_bytes += bytes.len();
            Ok(())
        };
        for _ in 0..200 {
            expander.expand(&cycle, &mut deliver, |_, damage| damage).unwrap();
            assert!(expander.window.len() < 8 * PIECE_BYTES);
        }
        expander.flush(&mut deliver).unwrap();
        assert_eq!(total_bytes, 200 * (500 * 501 / 2 + 268 + 12 * 500));
    }
}
