//! "Conventions": integers, varints, bit streams, bitmaps and the CRC.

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
        Ok(self.bytes(size_bytes)?.iter().rev().fold(0, |value, &byte| value << 8 | u32::from(byte)))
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

    /// A whole bitmap of `count` fields.
    pub fn bitmap(&mut self, count: usize, field_bits: usize) -> Result<Vec<usize>> {
        let bytes = self.bytes((count * field_bits).div_ceil(8))?;
        let bit = |at: usize| usize::from(bytes[at / 8] >> (at % 8) & 1);
        let field = |index: usize| (0..field_bits).map(|place| bit(index * field_bits + place) << place).sum();
        Ok((0..count).map(field).collect())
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
        self.bytes.resize(self.length_bits / 8 + 1, 0);
        self.bytes[self.length_bits / 8] |= u8::from(bit) << (7 - self.length_bits % 8);
        self.length_bits += 1;
    }

    pub fn field(&mut self, value: usize, width_bits: usize) {
        for place in (0..width_bits).rev() {
            self.bit(value >> place & 1 == 1);
        }
    }
}

pub fn crc32(bytes: &[u8]) -> u32 {
    let mut crc = 0xFFFF_FFFF_u32;
    for &byte in bytes {
        crc ^= u32::from(byte);
        for _ in 0..8 {
            crc = if crc & 1 == 1 { crc >> 1 ^ 0xEDB8_8320 } else { crc >> 1 };
        }
    }
    crc ^ 0xFFFF_FFFF
}
