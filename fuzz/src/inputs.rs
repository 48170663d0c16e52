//! Short recipes for long inputs, so that the fuzzer reaches whole passes and full dictionaries.

use arbitrary::Arbitrary;
use hufz::{Method, Options};

const MAX_CONTENT_BYTES: usize = 100_000;

#[derive(Arbitrary, Debug)]
enum Stretch {
    Bytes(Vec<u8>),
    Repeat { distance: u16, len: u16 },
    Noise { mask: u8, skew: u8, len: u16 },
    Ramp { width: u8, step: u32, len: u16 },
}

/// Data to compress.
#[derive(Arbitrary, Debug)]
pub struct Content(Vec<Stretch>);

impl Content {
    pub fn bytes(&self) -> Vec<u8> {
        let (mut bytes, mut state) = (vec![0], 1u64);
        let mut random = || {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (state >> 56) as u8
        };
        for stretch in &self.0 {
            match *stretch {
                _ if bytes.len() >= MAX_CONTENT_BYTES => break,
                Stretch::Bytes(ref literal) => bytes.extend(literal),
                Stretch::Repeat { distance, len } => {
                    let distance = 1 + usize::from(distance) % bytes.len();
                    (0..len).for_each(|_| bytes.push(bytes[bytes.len() - distance]));
                }
                Stretch::Noise { mask, skew, len } => {
                    bytes.extend((0..len).map(|_| (0..=skew % 4).fold(mask, |byte, _| byte & random())))
                }
                Stretch::Ramp { width, step, len } => {
                    let values = (0..u64::from(len / 8)).map(|index| (index * u64::from(step)).to_le_bytes());
                    bytes.extend(values.flat_map(|value| value.into_iter().take(1 << (width % 4))));
                }
            }
        }
        bytes
    }
}

/// Any valid options.
#[derive(Arbitrary, Debug)]
pub struct Settings {
    method: u8,
    level: u8,
    symbol_bits: Option<u8>,
    max_bits: u8,
    width: Option<u8>,
}

impl Settings {
    pub fn options(&self) -> Options {
        let options = Options::new()
            .method(Method::ALL[usize::from(self.method) % Method::ALL.len()])
            .level(1 + u32::from(self.level % 9))
            .symbol_bits(self.symbol_bits.map_or(8, |bits| 1 + u32::from(bits % 16)))
            .max_bits(10 + u32::from(self.max_bits % 7));
        self.width.into_iter().fold(options, |options, width| options.width(1 << (width % 4)))
    }
}

/// Damage to bytes that were valid.
#[derive(Arbitrary, Debug)]
pub enum Edit {
    Flip { place: u16, bits: u8 },
    Insert { place: u16, bytes: Vec<u8> },
    Remove { place: u16, len: u16 },
}

pub fn edited(mut bytes: Vec<u8>, edits: &[Edit]) -> Vec<u8> {
    for edit in edits {
        let len_now = bytes.len();
        let index = |place: u16| usize::from(place) % len_now.max(1);
        match *edit {
            Edit::Flip { place, bits } => bytes.iter_mut().skip(index(place)).take(1).for_each(|byte| *byte ^= bits),
            Edit::Insert { place, bytes: ref new } => {
                drop(bytes.splice(index(place)..index(place), new.iter().copied()))
            }
            Edit::Remove { place, len } => {
                drop(bytes.drain(index(place)..len_now.min(index(place) + usize::from(len))))
            }
        }
    }
    bytes
}
