//! What a file holds, from its headers alone.

use std::io::{Read, Seek};

use super::block::Block;
use super::reader::FrameReader;
use super::stream::Totals;
use crate::error::Result;

/// The sums over all the frames of a file.
#[derive(Debug, Default)]
pub struct Summary {
    /// The lengths of the file and of its original.
    pub totals: Totals,
    /// How many frames were joined.
    pub frames: u64,
    /// How many blocks they hold.
    pub blocks: u64,
    /// Each coding's name and number of blocks, in order of first use.
    pub methods: Vec<(&'static str, u64)>,
}

/// Checks every header and no payload. An input whose `seek` fails is read through.
pub fn summarize(input: impl Read + Seek) -> Result<Summary> {
    let (mut reader, mut spare) = (FrameReader::new(input), Block::default());
    let mut methods: Vec<(&'static str, u64)> = Vec::new();
    while let Some(header) = reader.next_header()? {
        match methods.iter_mut().find(|(name, _)| *name == header.coding.name) {
            Some((_, blocks)) => *blocks += 1,
            None => methods.push((header.coding.name, 1)),
        }
        reader.skip_payload(header, &mut spare)?;
    }
    let blocks = methods.iter().map(|(_, blocks)| blocks).sum();
    Ok(Summary { totals: reader.totals, frames: reader.frames, blocks, methods })
}
