//! Arrays of numbers. A block is cut into stripes of records, and each field of those is coded as a column of its own.
//!
//! From the top down: `survey` finds the records, `stripe` and `fields` take them apart, and `column` sends the values
//! through a `mapping`, a `predictor`, `bins`, `groups` and `symbols` to the Huffman arrays.

mod bins;
mod clusters;
mod column;
mod describe;
mod estimate;
mod fields;
mod groups;
mod layout;
mod mapping;
mod memory;
mod predictor;
mod repeats;
mod residuals;
mod spelling;
mod stripe;
mod survey;
mod symbols;
#[cfg(test)]
mod tests;

pub use describe::describe;
pub use memory::Memory;
pub use repeats::probe as probe_repeats;
pub use survey::{Stripe, Survey};

use super::{BWT, Coding, NUMBERS, Scratch};
use crate::bits::{Buffer, Cursor};
use crate::error::Damage;
use crate::options::Options;

/// Each has a cost in time that does not depend on its length.
const MAX_STRIPES: usize = 64;

/// How many bytes are coded at a time, at any level: one stripe of the longest.
pub fn block_bytes(_level: u32) -> usize {
    2 << 20
}

/// Appends the payload of `block`. What is no array is coded as one of bytes.
pub fn encode(block: &[u8], options: &Options, scratch: &mut Scratch, payload: &mut Buffer) -> &'static Coding {
    encode_stripes(block, Survey::of(block, options, scratch).stripes(), options, scratch, payload)
}

/// Appends some of the `stripes` of `block`.
pub fn encode_stripes(
    block: &[u8],
    stripes: &[Stripe],
    options: &Options,
    scratch: &mut Scratch,
    payload: &mut Buffer,
) -> &'static Coding {
    for stripe in stripes {
        payload.push(NUMBERS.number);
        payload.push_varint((stripe.end - stripe.start) as u64);
        stripe::encode(&block[stripe.start..stripe.end], stripe.layout, options, scratch, payload);
    }
    &NUMBERS
}

/// Appends a stripe of `stripe_bytes` that another method has coded.
pub fn embed(stripe_bytes: usize, coding: &Coding, coded: &[u8], payload: &mut Buffer) {
    debug_assert!(can_embed(coding));
    payload.push(coding.number);
    payload.push_varint(stripe_bytes as u64);
    payload.push_varint(coded.len() as u64);
    payload.extend(coded);
}

fn can_embed(coding: &Coding) -> bool {
    coding.number < NUMBERS.number || coding.number == BWT.number
}

/// Undoes [`encode`], or any row of stripes.
pub fn decode(payload: &mut Cursor<'_>, mut block: &mut [u8], scratch: &mut Scratch) -> Result<(), Damage> {
    for _ in 0..MAX_STRIPES {
        let (method, stripe);
        (method, (stripe, block)) = (payload.byte()?, block.split_at_mut(payload.length(block.len())?));
        if stripe.is_empty() {
            return Err(Damage("a stripe is empty"));
        } else if method == NUMBERS.number {
            stripe::decode(payload, stripe, scratch)?;
        } else {
            let coding = Coding::numbered(method).filter(|coding| can_embed(coding));
            let coded_bytes = payload.length(stripe.len())?;
            coding.ok_or(Damage("a stripe has an impossible method"))?.decode(
                payload.take(coded_bytes)?,
                stripe,
                scratch,
            )?;
        }
        if block.is_empty() {
            return Ok(());
        }
    }
    Err(Damage("a block has too many stripes"))
}
