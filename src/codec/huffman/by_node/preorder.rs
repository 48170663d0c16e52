//! A plan in the bits of [`prefix::preorder`](crate::prefix::preorder), with no trie in between.

use super::plan::{Plan, Step};
use crate::bits::{BitReader, BitWriter, Buffer, Cursor};
use crate::error::Damage;
use crate::prefix::preorder::{REPEATED_SYMBOL, TOO_MANY_LEAVES};

/// A 1 bit and the symbol.
const LEAF_BITS: u32 = 9;

/// Writes the trie of `plan`, padded to a byte.
pub fn write(plan: &Plan, payload: &mut Buffer) {
    let mut writer = BitWriter::new(payload);
    write_subtree(plan, plan.root(), &mut writer);
    writer.finish();
}

fn write_subtree(plan: &Plan, step: u16, writer: &mut BitWriter<'_>) {
    match plan.step(step) {
        Step::Flat { index_bits, first_symbol, .. } => {
            for (index, &symbol) in plan.symbols_from(first_symbol)[..1 << index_bits].iter().enumerate() {
                // Before a leaf come the inner nodes of which it is the leftmost.
                let inner_nodes = (index | 1 << index_bits).trailing_zeros();
                writer.write(1 << u8::BITS | u64::from(symbol), inner_nodes + LEAF_BITS);
            }
        }
        Step::Fork { left, right, .. } => {
            writer.write(0, 1);
            write_subtree(plan, left, writer);
            write_subtree(plan, right, writer);
        }
    }
}

/// Undoes [`write()`], for a trie of any shape.
pub fn read(payload: &mut Cursor<'_>, plan: &mut Plan) -> Result<(), Damage> {
    const NO_LEFT_YET: u16 = u16::MAX;
    let mut reader = BitReader::new(payload.rest());
    // The inner nodes on the way to the current one, each with its left subtree once that is whole.
    let (mut ancestors, mut depth) = ([NO_LEFT_YET; 256], 0);
    let (mut seen, mut inner_nodes) = ([false; 256], 0);
    plan.clear();
    for rank in 0..=u8::MAX {
        let zeros = read_zeros(&mut reader, 255 - inner_nodes)?;
        (inner_nodes, depth) = (inner_nodes + zeros, depth + zeros);
        let symbol = reader.read(LEAF_BITS) as u8;
        if reader.overran() {
            return Err(Damage::ENDS_EARLY);
        } else if std::mem::replace(&mut seen[usize::from(symbol)], true) {
            return Err(REPEATED_SYMBOL);
        }
        plan.push_leaf(rank, symbol);
        while ancestors[depth] != NO_LEFT_YET {
            plan.push_parent(std::mem::replace(&mut ancestors[depth], NO_LEFT_YET));
            depth -= 1;
        }
        if depth == 0 {
            break;
        }
        ancestors[depth] = plan.root();
    }
    payload.take(reader.used_bytes()?).map(drop)
}

/// Reads up to the next 1 bit, which may be `most` bits away.
#[inline]
fn read_zeros(reader: &mut BitReader<'_>, most: usize) -> Result<usize, Damage> {
    let mut zeros = 0;
    loop {
        let more = (reader.peek(u32::BITS) as u32).leading_zeros();
        reader.skip(more);
        zeros += more as usize;
        if zeros > most {
            return Err(if reader.overran() { Damage::ENDS_EARLY } else { TOO_MANY_LEAVES });
        } else if more < u32::BITS {
            return Ok(zeros);
        }
    }
}
