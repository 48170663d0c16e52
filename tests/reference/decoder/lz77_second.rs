//! "Method 8: LZ77".

use std::collections::VecDeque;

use super::conventions::Input;
use super::features::{Feature, Features};
use super::tight::array;
use super::{Refusal, Result, bwt, must};

/// Each is noted as `Feature::Named` where it is met, and the golden files must reach them all.
pub const FEATURES: &[&str] = &[
    "lz77: calls",
    "lz77: several sections",
    "lz77: no sequences",
    "lz77: top bits",
    "lz77: low bits",
    "lz77: literal extra",
    "lz77: match extra",
    "lz77: long literals",
    "lz77: long match",
    "lz77: latest distance",
    "lz77: oldest distance",
    "lz77: distance from another section",
    "lz77: overlapping match",
    "lz77: sorted codes",
    "lz77: one list",
    "lz77: several lists",
    "lz77: context at the last distance",
    "lz77: context at a fixed distance",
    "lz77: context before the block",
    "lz77: difference",
];

const MAX_SEQUENCES: usize = 262_144;

fn note(met: &mut Features, is_met: bool, name: &'static str) {
    met.note_if(is_met, Feature::Named(name));
}

pub fn decode(input: &mut Input, length: usize, met: &mut Features) -> Result<Vec<u8>> {
    let filter = input.byte()?;
    must(filter <= 1, "filter is 0 or 1")?;
    note(met, filter == 1, "lz77: calls");
    let kinds = if filter == 1 { bwt::calls_header(input, length)? } else { Vec::new() };
    let (mut block, mut distances) = (Vec::new(), vec![1; 8]);
    while block.len() < length {
        note(met, !block.is_empty(), "lz77: several sections");
        section(input, &mut block, length, &mut distances, met)?;
    }
    bwt::undo_calls(&kinds, &mut block, met);
    Ok(block)
}

fn section(
    input: &mut Input,
    block: &mut Vec<u8>,
    length: usize,
    distances: &mut Vec<usize>,
    met: &mut Features,
) -> Result<()> {
    let mode = usize::from(input.byte()?);
    let (top_bits, low_bits) = (mode & 3, mode >> 2 & 3);
    must(top_bits + low_bits <= 3 && mode < 128, "a mode is known")?;
    let sequence_count = input.length(MAX_SEQUENCES.min((length - block.len()) / 2))?;
    let literal_count = input.length(length - block.len())?;
    must(sequence_count + literal_count > 0, "a section is not empty")?;
    note(met, sequence_count == 0, "lz77: no sequences");
    note(met, mode & 32 != 0, "lz77: sorted codes");

    let tokens = array(input, sequence_count, met)?;
    let lengths = lengths(input, &tokens, mode & 16 != 0, length, met)?;
    let mut codes = Lists::read(input, sequence_count, mode & 32 != 0, met)?;
    let mut literals = Literals::read(input, literal_count, mode & 64 != 0, met)?;
    let mut raw_bits = RawBits { input, unread: VecDeque::new() };
    for (index, (&token, (literal_bytes, match_bytes))) in tokens.iter().zip(lengths).enumerate() {
        let code = usize::from(codes.take(token)?);
        note(met, code == 0, "lz77: latest distance");
        note(met, code == 7, "lz77: oldest distance");
        note(met, (index..8).contains(&code) && distances.len() - code > 8, "lz77: distance from another section");
        note(met, code >= 8 && top_bits > 0, "lz77: top bits");
        note(met, code >= 8 && low_bits > 0, "lz77: low bits");
        let distance = match code.checked_sub(8) {
            None => distances[distances.len() - 1 - code],
            Some(class) => raw_bits.distance(class, top_bits, low_bits)?,
        };
        note(met, distance < match_bytes, "lz77: overlapping match");
        literals.output(literal_bytes, distances[distances.len() - 1], block, met)?;
        distances.push(distance);
        must(distance <= block.len(), "a match starts inside the block")?;
        must(block.len() + match_bytes <= length, "a match ends inside the block")?;
        for _ in 0..match_bytes {
            block.push(block[block.len() - distance]);
        }
    }
    literals.output(literals.left, distances[distances.len() - 1], block, met)?;
    must(block.len() <= length, "literals stay inside the block")?;
    must(codes.len() == 0 && literals.kinds.iter().all(|(_, lists)| lists.len() == 0), "every list is used up")
}

/// L and M for each token.
fn lengths(
    input: &mut Input,
    tokens: &[u8],
    has_long_lengths: bool,
    most: usize,
    met: &mut Features,
) -> Result<Vec<(usize, usize)>> {
    let literal_extras = array(input, tokens.iter().filter(|&token| token >> 5 == 7).count(), met)?;
    let match_extras = array(input, tokens.iter().filter(|&token| token & 31 == 31).count(), met)?;
    note(met, !literal_extras.is_empty(), "lz77: literal extra");
    note(met, !match_extras.is_empty(), "lz77: match extra");
    let long_bytes = if has_long_lengths { input.length(8 * tokens.len())? } else { 0 };
    let long_lengths = &mut Input(&array(input, long_bytes, met)?);
    let (literal_extras, match_extras) = (&mut Input(&literal_extras), &mut Input(&match_extras));
    let mut whole = |field: u8, escape: u8, extras: &mut Input, name: &'static str| {
        let length = usize::from(field) + if field == escape { usize::from(extras.byte()?) } else { 0 };
        note(met, length >= 255, name);
        Ok(if length >= 255 { 255 + long_lengths.length(most)? } else { length })
    };
    let mut lengths = Vec::new();
    for &token in tokens {
        let literal_bytes = whole(token >> 5, 7, literal_extras, "lz77: long literals")?;
        lengths.push((literal_bytes, whole((token & 31) + 2, 33, match_extras, "lz77: long match")?));
    }
    must(long_lengths.0.is_empty(), "long_lengths is used up")?;
    Ok(lengths)
}

/// A bitmap whose length is known only when it has been read.
struct RawBits<'i, 'a> {
    input: &'i mut Input<'a>,
    unread: VecDeque<usize>,
}

impl RawBits<'_, '_> {
    fn distance(&mut self, class: usize, top_bits: usize, low_bits: usize) -> Result<usize> {
        let field_bits = class >> (top_bits + low_bits);
        must(field_bits <= 23, "a distance has 23 raw bits at most")?;
        while self.unread.len() < field_bits {
            self.unread.extend(self.input.bitmap(8, 1)?);
        }
        let field: usize = self.unread.drain(..field_bits).enumerate().map(|(place, bit)| bit << place).sum();
        let (top, low) = ((class >> low_bits) % (1 << top_bits), class % (1 << low_bits));
        Ok(((((1 << top_bits) + top) << field_bits) + field - (1 << top_bits)) * (1 << low_bits) + low + 1)
    }
}

/// "Sorted arrays". A plain array is one with one list.
struct Lists {
    map: Vec<u8>,
    lists: Vec<VecDeque<u8>>,
}

impl Lists {
    /// A plain array has `count` bytes, and a sorted one no more.
    fn read(input: &mut Input, count: usize, is_sorted: bool, met: &mut Features) -> Result<Self> {
        if !is_sorted {
            return Ok(Self { map: vec![0; 256], lists: vec![array(input, count, met)?.into()] });
        }
        let list_count = input.byte()?;
        must((1..=16).contains(&list_count), "list_count is 1 to 16")?;
        note(met, true, if list_count == 1 { "lz77: one list" } else { "lz77: several lists" });
        let map = if list_count == 1 { vec![0; 256] } else { array(input, 256, met)? };
        must(map.iter().all(|&list| list < list_count), "every context has a list")?;
        let mut sorted = Self { map, lists: Vec::new() };
        for _ in 0..list_count {
            let list_bytes = input.length(count - sorted.len())?;
            sorted.lists.push(array(input, list_bytes, met)?.into());
        }
        Ok(sorted)
    }

    fn len(&self) -> usize {
        self.lists.iter().map(VecDeque::len).sum()
    }

    fn take(&mut self, context: u8) -> Result<u8> {
        let list = &mut self.lists[usize::from(self.map[usize::from(context)])];
        list.pop_front().ok_or(Refusal::Broken("a list holds every byte that is taken from it"))
    }
}

/// "Sorted literals", or plain ones, which are of one kind.
struct Literals {
    /// Each with its rule.
    kinds: Vec<(u8, Lists)>,
    left: usize,
}

impl Literals {
    fn read(input: &mut Input, count: usize, is_sorted: bool, met: &mut Features) -> Result<Self> {
        if !is_sorted {
            return Ok(Self { kinds: vec![(0, Lists::read(input, count, false, met)?)], left: count });
        }
        let mut kinds: Vec<(u8, Lists)> = Vec::new();
        for _ in ["first", "later"] {
            let rule = input.byte()?;
            must(rule < 32, "a rule is known")?;
            let most = count - kinds.first().map_or(0, |(_, lists)| lists.len());
            kinds.push((rule, Lists::read(input, most, true, met)?));
        }
        Ok(Self { kinds, left: count })
    }

    fn output(&mut self, count: usize, last_distance: usize, block: &mut Vec<u8>, met: &mut Features) -> Result<()> {
        must(count <= self.left, "there are literals enough")?;
        self.left -= count;
        for index in 0..count {
            let kind = index.min(self.kinds.len() - 1);
            let (rule, lists) = &mut self.kinds[kind];
            let (context_bytes, is_difference) = (usize::from(*rule & 15), *rule & 16 != 0);
            let before = |distance: usize| if distance <= block.len() { block[block.len() - distance] } else { 0 };
            let context_distance = if context_bytes == 0 { last_distance } else { context_bytes };
            let is_chosen = lists.lists.len() > 1;
            note(met, is_chosen && context_bytes == 0, "lz77: context at the last distance");
            note(met, is_chosen && context_bytes > 0, "lz77: context at a fixed distance");
            note(met, is_chosen && context_distance > block.len(), "lz77: context before the block");
            note(met, is_difference, "lz77: difference");
            let taken = lists.take(before(context_distance))?;
            block.push(if is_difference { taken.wrapping_add(before(last_distance)) } else { taken });
        }
        Ok(())
    }
}
