//! What a file holds, from its indexes or headers alone.

use std::io::{Read, Seek};

use super::navigator::Navigator;
use crate::codec::Coding;
use crate::error::Result;
use crate::frame::header::{Header, MAX_HEADER_BYTES};
use crate::frame::index::Usage;
use crate::frame::source::Source;
use crate::totals::Totals;

/// What [`info`] tells of a file: the sums over all its frames.
///
/// ```
/// let packed = hufz::compress(&[7; 1000], &hufz::Options::new())?.repeat(2);
/// let info = hufz::info(std::io::Cursor::new(packed))?;
/// assert_eq!((info.frames(), info.blocks(), info.totals().original_bytes()), (2, 2, 2000));
/// assert_eq!(Vec::from_iter(info.methods()), [("huffman", 2)]);
/// assert_eq!((info.description(), info.needs_base()), (None, false));
/// # Ok::<(), hufz::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Info {
    totals: Totals,
    frames: u64,
    methods: Vec<(&'static str, u64)>,
    description: Option<String>,
    needs_base: bool,
}

impl Info {
    /// The lengths of the file and of its original.
    pub fn totals(&self) -> Totals {
        self.totals
    }

    /// How many frames were joined.
    pub fn frames(&self) -> u64 {
        self.frames
    }

    /// How many blocks they hold.
    pub fn blocks(&self) -> u64 {
        self.methods.iter().fold(0, |sum, &(_, blocks)| sum.saturating_add(blocks))
    }

    /// The name of each way in which blocks are coded, and their number, in order of first use. The names are those of
    /// [`Method`](crate::Method), and `stored`, `planes`, `planes+lz77` and `difference`.
    pub fn methods(&self) -> impl Iterator<Item = (&'static str, u64)> + '_ {
        self.methods.iter().copied()
    }

    /// What [`Method::Numbers`](crate::Method::Numbers) found in its first block, such as "f64, 2 decimals,
    /// differences". It is worded for people, and the wording may change.
    pub fn description(&self) -> Option<&str> {
        self.description.as_deref()
    }

    /// Whether expanding needs the [`Base`](crate::Base) that the file was compressed against.
    pub fn needs_base(&self) -> bool {
        self.needs_base
    }

    fn add(&mut self, coding: &Coding, blocks: u64) {
        self.needs_base |= coding.needs_base();
        match self.methods.iter_mut().find(|(name, _)| *name == coding.name) {
            Some((_, sum)) => *sum = sum.saturating_add(blocks),
            None => self.methods.push((coding.name, blocks)),
        }
    }

    fn wants_description_of(&self, coding: &Coding) -> bool {
        coding.is_described() && self.description.is_none()
    }
}

/// Describes the `.huf` data from `input`'s position on, without expanding it.
///
/// A frame with an index takes a few reads. In any other, each header is read and checked. No payload is checked, and
/// an input whose `seek` fails is read through.
///
/// ```
/// let packed = hufz::compress(b"abracadabra", &hufz::Options::new())?;
/// assert_eq!(hufz::info(std::io::Cursor::new(packed))?.totals().original_bytes(), 11);
/// # Ok::<(), hufz::Error>(())
/// ```
pub fn info(input: impl Read + Seek) -> Result<Info> {
    let mut navigator = Navigator::new(input);
    let mut info =
        Info { totals: Totals::default(), frames: 0, methods: Vec::new(), description: None, needs_base: false };
    while let Some(header) = navigator.reader.next_header()? {
        let index = if header.position == 0 { navigator.index()? } else { None };
        if let Some((frame, usages)) = index.map(|(frame, index)| (frame, index.usages.clone())) {
            for Usage { coding, blocks, first_offset } in usages {
                info.add(coding, blocks);
                if info.wants_description_of(coding) {
                    info.description = navigator.aside(|source| {
                        source.jump(frame.offsets.start + first_offset)?;
                        Ok(describe_block(source.peek(MAX_HEADER_BYTES + Coding::DESCRIBED_BYTES)?))
                    })?;
                }
            }
            navigator.leave(&frame)?;
        } else {
            let source = &mut navigator.reader.source;
            info.add(header.coding, 1);
            if info.wants_description_of(header.coding) {
                let head = source.peek_exact(header.coded_length.min(Coding::DESCRIBED_BYTES))?;
                info.description = header.coding.describe(head);
            }
            source.skip(header.coded_length)?;
        }
    }
    Ok(Info { totals: navigator.reader.totals(), frames: navigator.reader.progress.frames, ..info })
}

fn describe_block(bytes: &[u8]) -> Option<String> {
    let (Header::Block(header), header_bytes) = Header::at_start_of(bytes)? else { return None };
    header.coding.describe(&bytes[header_bytes..bytes.len().min(header_bytes + header.coded_length)])
}
