//! A filter for logs and tables. A time, a date or an identifier mostly begins like one just before it, but
//! sorting forgets what was near. So that beginning is replaced by a reference to one of the latest words.
//!
//! A *word* starts with a digit, and goes on over letters, digits and `-.:_`.

use crate::bits::Buffer;
use crate::error::Damage;

/// The words that are kept, and the shortest that is.
const KEPT_WORDS: usize = 16;
const MIN_WORD_BYTES: usize = 7;
/// A shorter beginning is as likely to agree by chance.
const MIN_SHARED_BYTES: usize = 6;
const MAX_SHARED_BYTES: usize = 127;
/// A block is filtered only if that takes away one byte in this many.
const MIN_SAVED_ONE_IN: usize = 128;
/// Data that grows by this much is no text, and the rest of it is not looked at.
const MAX_GROWTH_BYTES: usize = 1024;

/// Begins a reference, or stands for itself if doubled. UTF-8 has no such byte.
const MARK: u8 = 0xFF;
/// The bytes after the mark have this bit set, which keeps them out of the contexts of ASCII.
const HIGH: u8 = 0x80;
/// Added to a word's age if only its beginning is meant. The length of that follows.
const PARTLY: u8 = 0x10;

static IS_IN_WORD: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0u8);
    while byte < HIGH {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'.' | b':' | b'_');
        byte += 1;
    }
    table
};

/// Where the latest words are in the block.
#[derive(Default)]
struct Words {
    spans: [(usize, usize); KEPT_WORDS],
    count: usize,
}

impl Words {
    /// Returns the slot that it took.
    #[inline(always)]
    fn push(&mut self, start: usize, end: usize) -> usize {
        self.count += 1;
        self.spans[self.count % KEPT_WORDS] = (start, end);
        self.count % KEPT_WORDS
    }

    /// Where the word is that has had `age` others after it; nowhere, if there is none.
    #[inline(always)]
    fn span(&self, age: usize) -> std::ops::Range<usize> {
        let (start, end) = self.spans[self.count.wrapping_sub(age) % KEPT_WORDS];
        start..end
    }
}

/// Sets `text` to the filtered `block`, and says whether that is worth a trial.
pub fn encode(block: &[u8], text: &mut Buffer) -> bool {
    text.clear();
    let (mut words, mut heads, mut copied, mut end) = (Words::default(), [0; KEPT_WORDS], 0, 0);
    while let start = end + plain_len(&block[end..])
        && start < block.len()
    {
        if block[start] == MARK {
            end = start + 1;
            text.extend(&block[std::mem::replace(&mut copied, start)..end]);
            if text.len() > copied + MAX_GROWTH_BYTES {
                return false;
            }
            continue;
        }
        end = start + word_len(&block[start..]);
        let Some(word) = block.get(start..end).filter(|word| word.len() >= MIN_WORD_BYTES) else { continue };
        let head = word[..MIN_SHARED_BYTES].iter().fold(0u64, |head, &byte| head << 8 | u64::from(byte));
        let (mut best_age, mut best_bytes, mut is_whole) = (0, 0, false);
        for age in (0..KEPT_WORDS).filter(|&age| heads[words.count.wrapping_sub(age) % KEPT_WORDS] == head) {
            let earlier = &block[words.span(age)];
            let shared =
                word.iter().zip(earlier).take(MAX_SHARED_BYTES).take_while(|(one, other)| one == other).count();
            is_whole = shared == word.len() && shared == earlier.len();
            if shared > best_bytes || is_whole {
                (best_age, best_bytes) = (age as u8, shared);
            }
            if is_whole {
                break;
            }
        }
        if best_bytes > 0 {
            text.extend(&block[std::mem::replace(&mut copied, start + best_bytes)..start]);
            if is_whole {
                text.extend(&[MARK, HIGH | best_age]);
            } else {
                text.extend(&[MARK, HIGH | PARTLY | best_age, HIGH | best_bytes as u8]);
            }
        }
        heads[words.push(start, end)] = head;
    }
    let is_worthwhile = text.len() + block.len() / MIN_SAVED_ONE_IN < copied;
    if is_worthwhile {
        text.extend(&block[copied..]);
    }
    is_worthwhile
}

/// Undoes [`encode`], and sets every byte of `block`.
pub fn decode(mut text: &[u8], block: &mut [u8]) -> Result<(), Damage> {
    const WRONG_LENGTH: Damage = Damage("the recalled words do not add up to the block's length");
    const NO_SUCH_WORD: Damage = Damage("a recalled word does not exist");
    let (mut words, mut end) = (Words::default(), 0);
    let copy = |len: usize, text: &mut &[u8], block: &mut [u8], end: &mut usize| {
        block.get_mut(*end..*end + len).ok_or(WRONG_LENGTH)?.copy_from_slice(&text[..len]);
        (*text, *end) = (&text[len..], *end + len);
        Ok(())
    };
    loop {
        copy(plain_len(text), &mut text, block, &mut end)?;
        let start = end;
        match *text {
            [] => return if end == block.len() { Ok(()) } else { Err(WRONG_LENGTH) },
            [MARK, MARK, ..] => {
                text = &text[1..];
                copy(1, &mut text, block, &mut end)?;
                continue;
            }
            [MARK, kind, ref rest @ ..] if kind & !(2 * PARTLY - 1) == HIGH => {
                let span = words.span(usize::from(kind % PARTLY));
                text = rest;
                let len = match kind & PARTLY {
                    0 => span.len(),
                    _ => text.split_off_first().and_then(|len| len.checked_sub(HIGH)).ok_or(NO_SUCH_WORD)?.into(),
                };
                if !(1..=span.len()).contains(&len) {
                    return Err(NO_SUCH_WORD);
                }
                end = Some(end + len).filter(|&end| end <= block.len()).ok_or(WRONG_LENGTH)?;
                block.copy_within(span.start..span.start + len, start);
            }
            [MARK, ..] => return Err(NO_SUCH_WORD),
            _ => {}
        }
        copy(word_len(text), &mut text, block, &mut end)?;
        if end - start >= MIN_WORD_BYTES {
            words.push(start, end);
        }
    }
}

/// How many bytes come before the first digit or mark.
#[inline(always)]
fn plain_len(bytes: &[u8]) -> usize {
    const STEP_BYTES: usize = 16;
    let is_stop = |byte: u8| byte.is_ascii_digit() | (byte == MARK);
    let (steps, rest) = bytes.as_chunks::<STEP_BYTES>();
    for (index, step) in steps.iter().enumerate() {
        let stops = u128::from_le_bytes(step.map(|byte| u8::from(is_stop(byte))));
        if stops != 0 {
            return index * STEP_BYTES + stops.trailing_zeros() as usize / 8;
        }
    }
    bytes.len() - rest.len() + rest.iter().take_while(|&&byte| !is_stop(byte)).count()
}

#[inline(always)]
fn word_len(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|&&byte| IS_IN_WORD[usize::from(byte)]).count()
}
