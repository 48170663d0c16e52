//! Which of a number of places are chosen, as the gaps between them. Huffman spends a bit on every symbol, so this is
//! how mostly unchanged data comes to less than a bit a value.

use crate::bits::{BitReader, BitWriter, Buffer, Cursor};
use crate::codec::huffman::Lists;
use crate::codec::huffman::array::{Style, tight};
use crate::error::Damage;

/// The token that adds to a gap, and does not end it.
const MORE: u8 = u8::MAX;
const MAX_LOW_BITS: u8 = 23;
/// A gap's low bits are raw, so that a mean gap leaves a token of about 2 to this power. More would lengthen the
/// trie, and less would leave raw bits that are not quite even.
const MEAN_TOKEN_BITS: u32 = 2;

/// Some of `0..total`, in rising order.
#[derive(Default)]
pub struct Places {
    /// Stands for all of them if it is `None`.
    chosen_count: Option<usize>,
    chosen: Vec<u32>,
    tokens: Buffer,
}

impl Places {
    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        self.chosen.capacity() * size_of::<u32>() + self.tokens.capacity()
    }

    /// Chooses every place.
    pub fn choose_all(&mut self) {
        self.chosen_count = None;
    }

    /// Chooses those that `list` pushes.
    pub fn choose(&mut self, list: impl FnOnce(&mut Vec<u32>)) {
        self.chosen.clear();
        list(&mut self.chosen);
        self.chosen_count = Some(self.chosen.len());
    }

    /// The chosen places, unless that is all.
    pub fn chosen(&self) -> Option<&[u32]> {
        self.chosen_count.map(|_| &self.chosen[..])
    }

    /// How many of `total` places are chosen.
    pub fn count(&self, total: usize) -> usize {
        self.chosen_count.unwrap_or(total)
    }

    pub fn write(&mut self, total: usize, style: Style, lists: &mut Lists, payload: &mut Buffer) {
        let count = self.count(total);
        payload.push_varint(count as u64);
        if count == 0 || count == total {
            return;
        }
        let gaps = || self.chosen.iter().scan(0, |next, &place| Some(place - std::mem::replace(next, place + 1)));
        // Where changes cluster, the mean gap is far above the usual one.
        let log_sum: usize = gaps().map(|gap| (gap + 1).ilog2() as usize).sum();
        let low_bits = ((log_sum / count) as u32 + 1).saturating_sub(MEAN_TOKEN_BITS + 1);
        self.tokens.clear();
        for gap in gaps() {
            let high = gap >> low_bits;
            (0..high / u32::from(MORE)).for_each(|_| self.tokens.push(MORE));
            self.tokens.push((high % u32::from(MORE)) as u8);
        }
        payload.push(low_bits as u8);
        payload.push_varint((self.tokens.len() - count) as u64);
        tight::encode(&self.tokens, style, lists, payload);
        let mut writer = BitWriter::new(payload);
        gaps().for_each(|gap| writer.write((gap & ((1 << low_bits) - 1)).into(), low_bits));
        writer.finish();
    }

    /// Undoes [`write`](Self::write).
    pub fn read(&mut self, payload: &mut Cursor<'_>, total: usize, lists: &mut Lists) -> Result<(), Damage> {
        const UNSOUND: Damage = Damage("the places of the changes are unsound");
        let count = payload.length(total)?;
        self.chosen.clear();
        self.chosen_count = Some(count).filter(|&count| count < total);
        if count == 0 || count == total {
            return Ok(());
        }
        let low_bits = u32::from(Some(payload.byte()?).filter(|&bits| bits <= MAX_LOW_BITS).ok_or(UNSOUND)?);
        let tokens = self.tokens.reset(count + payload.length(total / usize::from(MORE))?);
        tight::decode(payload, tokens, lists)?;
        let (mut reader, mut next) = (BitReader::new(payload.rest()), 0u64);
        self.chosen.reserve_exact(count);
        for &token in &*tokens {
            next += u64::from(token) << low_bits;
            if token != MORE {
                next += reader.read(low_bits) + 1;
                if self.chosen.len() == count {
                    return Err(UNSOUND);
                }
                self.chosen.push((next - 1) as u32);
            }
        }
        payload.take(reader.used_bytes()?)?;
        if self.chosen.len() == count && next <= total as u64 { Ok(()) } else { Err(UNSOUND) }
    }
}
