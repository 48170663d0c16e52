//! "Arrays": rows of segments, each stored, serial or by node.

use super::conventions::Input;
use super::features::{Feature, Features};
use super::trie::{Node, ROOT, Trie};
use super::{Refusal, Result, must};

pub const PASS_SYMBOLS: usize = 32_768;

/// Reads a number of fields of a number of bits. It is the caller's, since tight arrays may leave out the padding.
type NextBitmap<'f> = &'f mut dyn FnMut(usize, usize) -> Result<Vec<usize>>;

pub fn array(input: &mut Input, array_bytes: usize, met: &mut Features) -> Result<Vec<u8>> {
    let mut array = Vec::new();
    while array.len() < array_bytes {
        met.note_if(!array.is_empty(), Feature::SeveralSegments);
        let head = input.varint()?;
        let (length, layout) = (head >> 2, head & 3);
        must(length != 0, "a segment is not empty")?;
        must(length <= (array_bytes - array.len()) as u64, "the segments add up to the array")?;
        array.extend(match layout {
            0 => stored(input, length as usize, met)?,
            1 => serial(input, length as usize, met)?,
            2 => by_node(input, length as usize, met)?,
            _ => return Err(Refusal::Broken("a layout is 0, 1 or 2")),
        });
    }
    Ok(array)
}

fn stored(input: &mut Input, length: usize, met: &mut Features) -> Result<Vec<u8>> {
    met.note(Feature::StoredSegment);
    Ok(input.bytes(length)?.to_vec())
}

fn serial(input: &mut Input, length: usize, met: &mut Features) -> Result<Vec<u8>> {
    met.note(Feature::SerialSegment);
    let bits = &mut input.bit_stream();
    let trie = Trie::read(bits, 8)?;
    Ok(trie.symbols(bits, length, met)?.into_iter().map(|symbol| symbol as u8).collect())
}

fn by_node(input: &mut Input, length: usize, met: &mut Features) -> Result<Vec<u8>> {
    met.note(Feature::ByNodeSegment);
    met.note_if(length > PASS_SYMBOLS, Feature::SeveralPasses);
    let trie = Trie::read(&mut input.bit_stream(), 8)?;
    passes(&mut |count, field_bits| input.bitmap().fields(count, field_bits), &trie, length, met)
}

pub fn passes(bitmap: NextBitmap, trie: &Trie, length: usize, met: &mut Features) -> Result<Vec<u8>> {
    let mut segment = Vec::new();
    while segment.len() < length {
        segment.extend(read(bitmap, trie, ROOT, PASS_SYMBOLS.min(length - segment.len()), met)?);
    }
    Ok(segment)
}

/// The document's `read(node, n)`, with its four rules in order.
fn read(bitmap: NextBitmap, trie: &Trie, node: usize, count: usize, met: &mut Features) -> Result<Vec<u8>> {
    if count == 0 {
        return Ok(Vec::new());
    }
    let (left, right) = match trie.nodes[node] {
        Node::Leaf { symbol } => return Ok(vec![symbol as u8; count]),
        Node::Inner { left, right } => (left, right),
    };
    if let Some(symbols) = trie.flat_symbols(node) {
        let depth = symbols.len().ilog2() as usize;
        met.note(Feature::FlatDepth(depth));
        return Ok(bitmap(count, depth)?.into_iter().map(|index| symbols[index] as u8).collect());
    }
    met.note(Feature::SplitNode);
    let bits = bitmap(count, 1)?;
    let ones: usize = bits.iter().sum();
    let mut lefts = read(bitmap, trie, left, count - ones, met)?.into_iter();
    let mut rights = read(bitmap, trie, right, ones, met)?.into_iter();
    Ok(bits.into_iter().flat_map(|bit| if bit == 0 { lefts.next() } else { rights.next() }).collect())
}
