//! Integers in a payload that are no plain varints.

use crate::bits::{Buffer, Cursor};
use crate::error::Damage;
use crate::kernels::numbers::Word;

/// A varint with the sign in its lowest bit.
pub fn write_signed<W: Word>(word: W, payload: &mut Buffer) {
    payload.push_varint(((word << 1) ^ word.sign_mask()).unsigned());
}

pub fn read_signed<W: Word>(payload: &mut Cursor<'_>) -> Result<W, Damage> {
    let folded = payload.varint()?;
    Ok(W::of((folded >> 1) ^ (folded & 1).wrapping_neg()))
}

/// An integer of up to eight bytes, the lowest first.
pub fn read_fixed(payload: &mut Cursor<'_>, size_bytes: usize) -> Result<u64, Damage> {
    Ok(payload.take(size_bytes)?.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte)))
}
