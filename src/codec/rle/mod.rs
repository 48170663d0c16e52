//! Run-length coding, of bytes or of bits, whichever is smaller.

mod bits;
mod bytes;

use super::{Coding, RLE, Scratch};
use crate::bits::{Buffer, Cursor};
use crate::error::Damage;
use crate::options::Options;

/// The payload's first byte.
const BYTE_FORM: u8 = 0;
const BIT_FORM: u8 = 1;

/// Writes the byte form, and replaces it with the bit form if that is smaller.
pub fn encode(block: &[u8], options: &Options, scratch: &mut Scratch, payload: &mut Buffer) -> &'static Coding {
    payload.push(BYTE_FORM);
    bytes::encode(block, payload);
    if let Some(orders) = bits::orders_if_promising(block, payload.len(), options.is_thorough()) {
        let rival = &mut scratch.staging;
        rival.clear();
        rival.push(BIT_FORM);
        bits::encode(block, orders, rival);
        if rival.len() < payload.len() {
            std::mem::swap(payload, rival);
        }
    }
    &RLE
}

/// Whether a sample suggests that `block` is a bitmap whose runs take fewer than `rival_bytes`.
pub fn may_beat(block: &[u8], rival_bytes: usize) -> bool {
    bits::orders_if_promising(block, rival_bytes, false).is_some()
}

/// Undoes [`encode`].
pub fn decode(payload: &mut Cursor<'_>, block: &mut [u8], _: &mut Scratch) -> Result<(), Damage> {
    match payload.byte()? {
        BYTE_FORM => bytes::decode(payload, block),
        BIT_FORM => bits::decode(payload, block),
        _ => Err(Damage("a run-length block has an unknown form")),
    }
}

const PAST_THE_END: Damage = Damage("a run goes past the end of its block");
