//! The parsers, which find the repeats. Each does bounded work per byte, whatever the data.

mod finder;
mod optimal;
mod prices;
mod quick;
mod tree;

pub use quick::SECTION_SEQUENCES as QUICK_SECTION_SEQUENCES;

use self::optimal::Depth;
use super::{MAX_BLOCK_BYTES, Sequence};
use crate::codec::room::Room;

/// Takes a section: its sequences, and where it ends. The bytes after the last sequence are literals.
pub type Emit<'a> = &'a mut dyn FnMut(&[Sequence], usize);

/// The parsers' memory, but for the hash tables and the tree, which are in a [`Room`].
#[derive(Default)]
pub struct Tables {
    sequences: Vec<Sequence>,
    optimal: optimal::Memory,
}

impl Tables {
    pub fn bytes(&self) -> usize {
        self.sequences.capacity() * size_of::<Sequence>() + self.optimal.bytes()
    }
}

/// Cuts `block` into sections, with the sequences that `level` finds.
pub fn run(block: &[u8], level: u32, tables: &mut Tables, room: &mut Room, emit: Emit<'_>) {
    assert!(block.len() <= MAX_BLOCK_BYTES);
    let Tables { sequences, optimal } = tables;
    sequences.clear();
    let depth = |nodes, enough_bytes, passes| Depth { nodes, enough_bytes, passes };
    match level {
        ..=1 => quick::parse::<0, 1>(block, [quick::FITTED], 14, room, sequences, emit),
        2 => quick::parse::<1, 1>(block, [quick::FITTED], 16, room, sequences, emit),
        3 => quick::parse::<2, 1>(block, [quick::FITTED], 17, room, sequences, emit),
        4 => quick::parse::<2, 2>(block, [5, 9], 17, room, sequences, emit),
        5 => quick::parse::<2, 3>(block, [5, 8, 16], 19, room, sequences, emit),
        6 => quick::parse::<2, 5>(block, [5, 7, 10, 16, 32], 20, room, sequences, emit),
        7 => optimal::parse(block, depth(8, 48, 1), room, optimal, sequences, emit),
        8 => optimal::parse(block, depth(24, 96, 1), room, optimal, sequences, emit),
        _ => optimal::parse(block, depth(64, 224, 2), room, optimal, sequences, emit),
    }
}

/// The bits of a table that suits `block`, so that a short one need not wipe a large table.
fn table_bits(block: &[u8], max_bits: u32) -> u32 {
    (block.len().max(256).ilog2() + 1).min(max_bits)
}
