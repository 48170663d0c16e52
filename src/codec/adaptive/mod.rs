//! One-pass Huffman: coder and decoder update the same trie after each byte, so none is stored.

mod trie;

pub use trie::{Content, Trie};

use super::{ADAPTIVE, Coding, Scratch};
use crate::bits::{BitReader, BitWriter, Buffer, Cursor};
use crate::error::Damage;
use crate::options::Options;

/// The payload's first byte, which names the rule of updating.
const FGK: u8 = 0;

/// The working memory, kept from block to block.
pub type Memory = Trie;

/// Appends the payload of `block`.
pub fn encode(block: &[u8], _: &Options, scratch: &mut Scratch, payload: &mut Buffer) -> &'static Coding {
    payload.push(FGK);
    let (trie, mut writer) = (&mut scratch.adaptive, BitWriter::new(payload));
    trie.restart();
    for &byte in block {
        let (value, bits) = trie.spell(byte, u8::BITS);
        writer.write(value as u64, bits);
        trie.update(byte);
    }
    writer.finish();
    &ADAPTIVE
}

/// Undoes [`encode`]. An update takes a step for each bit that was read, so the time is linear.
pub fn decode(payload: &mut Cursor<'_>, block: &mut [u8], scratch: &mut Scratch) -> Result<(), Damage> {
    if payload.byte()? != FGK {
        return Err(Damage("an adaptive block has an unknown algorithm"));
    }
    let (trie, mut reader) = (&mut scratch.adaptive, BitReader::new(payload.rest()));
    trie.restart();
    for byte in block {
        *byte = trie.read(u8::BITS, || Some(reader.read(1) == 1).filter(|_| !reader.overran()))?;
        trie.update(*byte);
    }
    payload.take(reader.used_bytes()?).map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(payload: &[u8], len: usize) -> Result<Vec<u8>, Damage> {
        let mut block = vec![0; len];
        ADAPTIVE.decode(payload, &mut block, &mut Scratch::default()).map(|()| block)
    }

    #[test]
    fn the_example_of_the_format_page_is_real() {
        let mut payload = Buffer::default();
        encode(b"abba", &Options::new(), &mut Scratch::default(), &mut payload);
        assert_eq!(payload[..], [0x00, 0x61, 0x31, 0x28]);
        assert_eq!(decoded(&payload, 4).unwrap(), b"abba");
    }

    #[test]
    fn faulty_payloads_are_damage() {
        assert_eq!(decoded(&[1, b'a'], 1), Err(Damage("an adaptive block has an unknown algorithm")));
        assert_eq!(decoded(&[0, b'a', 0xFF], 10), Err(Damage::ENDS_EARLY));
        let twice = [0, b'a', b'a' >> 1, b'a' << 7];
        assert_eq!(decoded(&twice, 2), Err(Damage("an escape brings a symbol that is in the trie")));
    }
}
