//! Literals that are sorted by an earlier byte of the block, and may be differences from one.
//!
//! The first literal of a stretch is where a match failed, and so unlike the later ones. Each kind has its own rule.

use super::Sequence;
use super::format::ARRAYS_DISAGREE;
use super::sorted::{Map, Places, Sorter};
use crate::bits::{Buffer, Cursor};
use crate::codec::huffman::Lists;
use crate::codec::huffman::array::Style;
use crate::error::Damage;
use crate::kernels::lz77::Literals;

/// Where a literal's context lies, and what is stored for it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Rule {
    /// How far before the literal its context is; 0 stands for the distance of the last match.
    pub context_bytes: u8,
    /// Whether the byte at the distance of the last match is subtracted.
    pub is_difference: bool,
}

impl Rule {
    /// Those that the encoder tries: the ones for tables, for text and programs, and for 16-bit values.
    pub const USEFUL: [Self; 5] = [
        Self { context_bytes: 0, is_difference: false },
        Self { context_bytes: 0, is_difference: true },
        Self { context_bytes: 1, is_difference: false },
        Self { context_bytes: 2, is_difference: false },
        Self { context_bytes: 2, is_difference: true },
    ];
    const DIFFERENCE_BIT: u8 = 1 << 4;

    /// The context of the literal at `position`, and what is subtracted from it.
    #[inline(always)]
    fn context_and_base(self, block: &[u8], position: usize, last_distance: usize) -> (u8, u8) {
        let before = |distance: usize| block.get(position.wrapping_sub(distance)).copied().unwrap_or(0);
        let context = before(if self.context_bytes == 0 { last_distance } else { self.context_bytes.into() });
        (context, if self.is_difference { before(last_distance) } else { 0 })
    }

    /// The context of the literal at `position`, and what is stored for it.
    #[inline(always)]
    pub fn item(self, block: &[u8], position: usize, last_distance: usize) -> (u8, u8) {
        let (context, base) = self.context_and_base(block, position, last_distance);
        (context, block[position].wrapping_sub(base))
    }
}

/// Part of a block, with its sequences.
#[derive(Clone, Copy)]
pub struct Section<'a> {
    /// The block up to the end of the section.
    pub block: &'a [u8],
    pub start: usize,
    pub sequences: &'a [Sequence],
    /// The distance of the sequence before the first.
    pub last_distance: u32,
}

impl Section<'_> {
    /// The [`Rule::item`] of each first literal, or of each later one.
    pub fn items(self, rule: Rule, is_later: bool) -> impl Iterator<Item = (u8, u8)> + Clone {
        let rest = Sequence { literal_bytes: self.block.len() as u32, ..Sequence::default() };
        let (mut position, mut last_distance) = (self.start, self.last_distance as usize);
        self.sequences.iter().copied().chain([rest]).flat_map(move |sequence| {
            let (start, distance) = (position, std::mem::replace(&mut last_distance, sequence.distance as usize));
            let end = self.block.len().min(start + sequence.literal_bytes as usize);
            position = end + sequence.match_bytes as usize;
            let positions = if is_later { start + 1..end } else { start..end.min(start + 1) };
            positions.map(move |position| rule.item(self.block, position, distance))
        })
    }
}

/// The best way to sort a section's first literals, and its later ones.
pub struct Plan([(Rule, Map); 2]);

impl Plan {
    pub fn new(section: Section<'_>, sorter: &mut Sorter) -> Self {
        Self([false, true].map(|is_later| {
            let [first, others @ ..] = Rule::USEFUL.map(|rule| (rule, sorter.fit(section.items(rule, is_later))));
            others.into_iter().fold(
                first,
                |best, other| {
                    if other.1.estimated_bits < best.1.estimated_bits { other } else { best }
                },
            )
        }))
    }

    pub fn estimated_bits(&self) -> f32 {
        self.0[0].1.estimated_bits + self.0[1].1.estimated_bits
    }

    /// `sorted` is working memory.
    pub fn write(&self, section: Section<'_>, sorted: &mut Buffer, coder: (Style, &mut Lists), payload: &mut Buffer) {
        for ((rule, map), is_later) in self.0.iter().zip([false, true]) {
            payload.push(rule.context_bytes | if rule.is_difference { Rule::DIFFERENCE_BIT } else { 0 });
            map.write(section.items(*rule, is_later), sorted, (coder.0, coder.1), payload);
        }
    }
}

/// A section's first literals and its later ones, as the reader takes them.
pub struct SortedLiterals<'a> {
    sorted: &'a [u8],
    kinds: [(Rule, Places); 2],
    /// How many have not been taken.
    left: usize,
}

impl<'a> SortedLiterals<'a> {
    /// Undoes [`Plan::write`].
    pub fn read(
        payload: &mut Cursor<'_>,
        literal_count: usize,
        sorted: &'a mut Buffer,
        lists: &mut Lists,
    ) -> Result<Self, Damage> {
        sorted.clear();
        let mut read_kind = || {
            let byte = payload.byte()?;
            if byte >= 2 * Rule::DIFFERENCE_BIT {
                return Err(Damage("literals have an unknown rule"));
            }
            let rule = Rule { context_bytes: byte % Rule::DIFFERENCE_BIT, is_difference: byte >= Rule::DIFFERENCE_BIT };
            Ok((rule, Places::read(payload, literal_count - sorted.len(), sorted, lists)?))
        };
        let kinds = [read_kind()?, read_kind()?];
        Ok(Self { sorted, kinds, left: literal_count })
    }

    /// Checks that every list is used up exactly.
    pub fn finish(&self) -> Result<(), Damage> {
        self.kinds.iter().try_for_each(|(_, places)| places.finish())?;
        if self.left == 0 { Ok(()) } else { Err(ARRAYS_DISAGREE) }
    }
}

impl Literals for SortedLiterals<'_> {
    fn left(&self) -> usize {
        self.left
    }

    #[inline(always)]
    fn put(&mut self, block: &mut [u8], start: usize, len: usize, last_distance: usize) {
        if len == 0 {
            return;
        }
        self.left -= len;
        let [first, later] = &mut self.kinds;
        put_one(first, self.sorted, block, start, last_distance);
        for position in start + 1..start + len {
            put_one(later, self.sorted, block, position, last_distance);
        }
    }
}

#[inline(always)]
fn put_one(
    (rule, places): &mut (Rule, Places),
    sorted: &[u8],
    block: &mut [u8],
    position: usize,
    last_distance: usize,
) {
    let (context, base) = rule.context_and_base(block, position, last_distance);
    block[position] = places.take(sorted, context).wrapping_add(base);
}
