//! "Conventions": integers, varints, bit streams, bitmaps and the CRC.

use std::sync::LazyLock;

use super::{Result, must};

/// The bytes that have not been read yet.
pub struct Input<'a>(pub &'a [u8]);

impl<'a> Input<'a> {
    pub fn bytes(&mut self, count: usize) -> Result<&'a [u8]> {
        must(count <= self.0.len(), "the input holds every field")?;
        let (taken, rest) = self.0.split_at(count);
        self.0 = rest;
        Ok(taken)
    }

    pub fn byte(&mut self) -> Result<u8> {
        Ok(self.bytes(1)?[0])
    }

    /// A u24 or a u32, by its size.
    pub fn integer(&mut self, size_bytes: usize) -> Result<u32> {
        Ok(little_endian(self.bytes(size_bytes)?) as u32)
    }

    pub fn varint(&mut self) -> Result<u64> {
        let mut value = 0;
        for index in 0.. {
            let byte = self.byte()?;
            must(index < 9 || byte <= 1, "a varint's tenth byte is 0 or 1")?;
            value |= u64::from(byte & 0x7F) << (7 * index);
            if byte < 0x80 {
                break;
            }
        }
        Ok(value)
    }

    /// In two's complement.
    pub fn signed_varint(&mut self) -> Result<u64> {
        self.varint().map(signed)
    }

    /// A varint that counts something of which there is room for `most`.
    pub fn length(&mut self, most: usize) -> Result<usize> {
        let length = self.varint()?;
        must(length <= most as u64, "a length fits in the room that is left")?;
        Ok(length as usize)
    }

    /// Starts a bit stream. Its padding is whatever is left of its last byte when it is dropped.
    pub fn bit_stream(&mut self) -> BitStream<'_, 'a> {
        BitStream { input: self, byte: 0, unread_bits: 0 }
    }

    /// Starts a bitmap, which is padded in the same way.
    pub fn bitmap(&mut self) -> Bitmap<'_, 'a> {
        Bitmap { input: self, unread: 0, unread_bits: 0 }
    }
}

pub struct Bitmap<'i, 'a> {
    input: &'i mut Input<'a>,
    unread: u128,
    unread_bits: usize,
}

impl Bitmap<'_, '_> {
    pub fn bit(&mut self) -> Result<bool> {
        Ok(self.field(1)? == 1)
    }

    /// Bytes are taken only when a field needs them, so what is left unread at the end is the padding.
    pub fn field(&mut self, width_bits: usize) -> Result<u64> {
        while self.unread_bits < width_bits {
            self.unread |= u128::from(self.input.byte()?) << self.unread_bits;
            self.unread_bits += 8;
        }
        let value = self.unread & ((1 << width_bits) - 1);
        self.unread >>= width_bits;
        self.unread_bits -= width_bits;
        Ok(value as u64)
    }

    pub fn fields(&mut self, count: usize, width_bits: usize) -> Result<Vec<usize>> {
        (0..count).map(|_| Ok(self.field(width_bits)? as usize)).collect()
    }
}

pub struct BitStream<'i, 'a> {
    input: &'i mut Input<'a>,
    byte: u8,
    unread_bits: usize,
}

impl BitStream<'_, '_> {
    pub fn bit(&mut self) -> Result<bool> {
        if self.unread_bits == 0 {
            self.byte = self.input.byte()?;
            self.unread_bits = 8;
        }
        self.unread_bits -= 1;
        Ok(self.byte >> self.unread_bits & 1 == 1)
    }

    pub fn field(&mut self, width_bits: usize) -> Result<usize> {
        (0..width_bits).try_fold(0, |value, _| Ok(2 * value + usize::from(self.bit()?)))
    }
}

/// A bit stream that is being written.
#[derive(Default)]
pub struct BitOutput {
    pub bytes: Vec<u8>,
    pub length_bits: usize,
}

impl BitOutput {
    pub fn bit(&mut self, bit: bool) {
        if self.length_bits.is_multiple_of(8) {
            self.bytes.push(0);
        }
        self.bytes[self.length_bits / 8] |= u8::from(bit) << (7 - self.length_bits % 8);
        self.length_bits += 1;
    }

    pub fn field(&mut self, value: usize, width_bits: usize) {
        for place in (0..width_bits).rev() {
            self.bit(value >> place & 1 == 1);
        }
    }
}

/// v / 2 for an even v and -(v + 1) / 2 for an odd one, in two's complement.
pub fn signed(v: u64) -> u64 {
    if v.is_multiple_of(2) { v / 2 } else { (v / 2 + 1).wrapping_neg() }
}

/// The integer that has these bytes, lowest first.
pub fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte))
}

/// What eight steps of the CRC, one for each bit, make of each byte.
static CRC_STEPS: LazyLock<[u32; 256]> = LazyLock::new(|| {
    let step = |crc: u32, _| if crc & 1 == 1 { crc >> 1 ^ 0xEDB8_8320 } else { crc >> 1 };
    std::array::from_fn(|byte| (0..8).fold(byte as u32, step))
});

pub fn crc32(bytes: &[u8]) -> u32 {
    let steps = &*CRC_STEPS;
    let mut crc = 0xFFFF_FFFF_u32;
    for &byte in bytes {
        crc = crc >> 8 ^ steps[usize::from(crc as u8 ^ byte)];
    }
    crc ^ 0xFFFF_FFFF
}
