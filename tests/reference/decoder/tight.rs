//! "Tight arrays": rows of segments whose tries are given by the level of each symbol.

use std::cmp::Reverse;

use super::array::{PASS_SYMBOLS, passes};
use super::conventions::{Bitmap, Input, signed};
use super::features::Features;
use super::trie::{Node, Trie};
use super::{Result, must};

pub const FEATURES: &[&str] = &[
    "tight: several segments",
    "tight: stored",
    "tight: repeated",
    "tight: unpadded",
    "tight: several unpadded passes",
    "tight: padded",
    "tight: several padded passes",
    "tight: several runs of symbols",
    "tight: the root is a leaf",
    "tight: plain levels",
    "tight: plain levels with low bits",
    "tight: predicted levels",
    "tight: predicted levels with low bits",
    "tight: several groups of one level",
];

pub fn array(input: &mut Input, array_bytes: usize, met: &mut Features) -> Result<Vec<u8>> {
    let mut array = Vec::new();
    while array.len() < array_bytes {
        met.name_if(!array.is_empty(), "tight: several segments");
        array.extend(segment(input, array_bytes - array.len(), met)?);
    }
    Ok(array)
}

/// An array after a varint with its number of bytes, which must be `most` at most.
pub fn counted_array(input: &mut Input, most: usize, met: &mut Features) -> Result<Vec<u8>> {
    let array_bytes = input.length(most)?;
    array(input, array_bytes, met)
}

fn segment(input: &mut Input, lacking: usize, met: &mut Features) -> Result<Vec<u8>> {
    let mut bits = input.bitmap();
    let (layout, is_last) = (bits.field(2)?, bits.bit()?);
    let length = if is_last { lacking } else { bits.field(lacking.ilog2() as usize + 1)? as usize };
    must((1..=lacking).contains(&length), "a segment's length is 1 to R")?;
    if layout == 0 {
        met.name("tight: stored");
        return Ok(input.bytes(length)?.to_vec());
    }
    if layout == 1 {
        met.name("tight: repeated");
        return Ok(vec![input.byte()?; length]);
    }
    let symbols = symbols(&mut bits, met)?;
    let levels = levels(&mut bits, symbols.len(), met)?;
    let trie = trie(&symbols, &levels, met)?;
    // Plain arrays have to reach the features of the passes by themselves.
    let unnoted = &mut Features::default();
    if layout == 2 {
        met.name("tight: unpadded");
        met.name_if(length > PASS_SYMBOLS, "tight: several unpadded passes");
        passes(&mut |count, field_bits| bits.fields(count, field_bits), &trie, length, unnoted)
    } else {
        met.name("tight: padded");
        met.name_if(length > PASS_SYMBOLS, "tight: several padded passes");
        passes(&mut |count, field_bits| input.bitmap().fields(count, field_bits), &trie, length, unnoted)
    }
}

/// The number of 0 bits before the next 1 bit.
fn zeros(bits: &mut Bitmap) -> Result<usize> {
    let mut zeros = 0;
    while !bits.bit()? {
        zeros += 1;
    }
    Ok(zeros)
}

fn count(bits: &mut Bitmap) -> Result<usize> {
    let z = zeros(bits)?;
    must(z <= 8, "a count starts with 8 zeros at most")?;
    Ok((1 << z) + bits.field(z)? as usize)
}

fn symbols(bits: &mut Bitmap, met: &mut Features) -> Result<Vec<usize>> {
    let mut symbols = Vec::new();
    let mut end = 0;
    for run in 0..count(bits)? {
        met.name_if(run > 0, "tight: several runs of symbols");
        let start = end + count(bits)? - usize::from(run == 0);
        end = start + count(bits)?;
        must(end <= 256, "no symbol exceeds 255")?;
        symbols.extend(start..end);
    }
    met.name_if(symbols.len() == 1, "tight: the root is a leaf");
    Ok(symbols)
}

fn levels(bits: &mut Bitmap, symbol_count: usize, met: &mut Features) -> Result<Vec<usize>> {
    let (is_predicted, has_low_bits) = (bits.bit()?, bits.bit()?);
    met.name(match (is_predicted, has_low_bits) {
        (false, false) => "tight: plain levels",
        (false, true) => "tight: plain levels with low bits",
        (true, false) => "tight: predicted levels",
        (true, true) => "tight: predicted levels with low bits",
    });
    let low_bits = bits.fields(symbol_count, usize::from(has_low_bits))?;
    let mut levels = Vec::new();
    let (mut a, mut b) = (0, 0);
    for low_bit in low_bits {
        let z = zeros(bits)?;
        let v = (if has_low_bits { 2 * z + low_bit } else { z }) as u64;
        let level = if is_predicted { signed(v).wrapping_add(u64::div_ceil(a + b, 2)) } else { v };
        must(level <= 31, "a level is 0 to 31")?;
        levels.push(level as usize);
        (a, b) = (b, level);
    }
    Ok(levels)
}

fn trie(symbols: &[usize], levels: &[usize], met: &mut Features) -> Result<Trie> {
    let sum: u64 = levels.iter().map(|level| 1 << level).sum();
    must(sum.is_power_of_two(), "the levels fill a trie")?;

    let mut groups = Vec::new();
    for level in 0..=31 {
        let mut rest = Vec::from_iter((0..symbols.len()).filter(|&i| levels[i] == level).map(|i| symbols[i]));
        met.name_if(rest.len().count_ones() > 1, "tight: several groups of one level");
        while !rest.is_empty() {
            let h = rest.len().ilog2() as usize;
            groups.push((level, h, Vec::from_iter(rest.drain(..1 << h))));
        }
    }
    groups.sort_by_key(|&(level, h, _)| (Reverse(level + h), h));
    let mut leaves = Vec::new();
    for (level, _, group) in groups {
        leaves.extend(group.into_iter().map(|symbol| (symbol, level)));
    }
    let mut nodes = Vec::new();
    subtree(&mut nodes, sum.ilog2() as usize, &mut &leaves[..]);
    Ok(Trie { nodes })
}

/// Adds a subtree whose root is at `level`, with the next of `leaves`, which are symbols and their levels.
///
/// The groups' roots only get lower and fill the trie exactly, so there is a next leaf, and it is not above `level`.
fn subtree(nodes: &mut Vec<Node>, level: usize, leaves: &mut &[(usize, usize)]) {
    let (here, (symbol, leaf_level)) = (nodes.len(), leaves[0]);
    nodes.push(Node::Leaf { symbol });
    if leaf_level == level {
        *leaves = &leaves[1..];
        return;
    }
    subtree(nodes, level - 1, leaves);
    nodes[here] = Node::Inner { left: here + 1, right: nodes.len() };
    subtree(nodes, level - 1, leaves);
}
