//! "Method 12: adaptive Huffman".

use super::conventions::Input;
use super::features::{Feature, Features};
use super::{Result, must};

/// Each is noted as `Feature::Named` where it is met, and the golden files must reach them all.
pub const FEATURES: &[&str] = &[LEAF_MOVES, INNER_NODE_MOVES, PARENT_IS_FIRST, EVERY_BYTE];
const LEAF_MOVES: &str = "adaptive: a leaf is exchanged";
const INNER_NODE_MOVES: &str = "adaptive: an inner node is exchanged";
const PARENT_IS_FIRST: &str = "adaptive: a parent is the first of its child's weight";
const EVERY_BYTE: &str = "adaptive: all 256 bytes have leaves";

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Escape,
    Leaf(u8),
    /// The odd place of its two children.
    Inner(usize),
}

struct Node {
    kind: Kind,
    weight: usize,
}

pub fn decode(input: &mut Input, length: usize, met: &mut Features) -> Result<Vec<u8>> {
    must(input.byte()? == 0, "algorithm is 0")?;
    let bits = &mut input.bit_stream();
    let mut list = vec![Node { kind: Kind::Escape, weight: 0 }];
    let mut block = Vec::new();
    while block.len() < length {
        let mut place = 0;
        while let Kind::Inner(odd_place) = list[place].kind {
            place = if bits.bit()? { odd_place } else { odd_place + 1 };
        }
        if let Kind::Leaf(byte) = list[place].kind {
            block.push(byte);
        } else {
            let byte = bits.field(8)? as u8;
            must(list.iter().all(|node| node.kind != Kind::Leaf(byte)), "an escaped byte has no leaf yet")?;
            list[place].kind = Kind::Inner(list.len());
            place = list.len();
            list.extend([Kind::Leaf(byte), Kind::Escape].map(|kind| Node { kind, weight: 0 }));
            met.note_if(list.len() == 2 * 256 + 1, Feature::Named(EVERY_BYTE));
            block.push(byte);
        }
        update(&mut list, place, met);
    }
    Ok(block)
}

/// Steps 4 and 5, from the leaf at `place`.
fn update(list: &mut [Node], mut place: usize, met: &mut Features) {
    loop {
        let first = list.iter().position(|node| node.weight == list[place].weight).unwrap();
        if Some(first) == parent(list, place) {
            met.note(Feature::Named(PARENT_IS_FIRST));
        } else if first != place {
            let is_inner = matches!(list[place].kind, Kind::Inner(_));
            met.note(Feature::Named(if is_inner { INNER_NODE_MOVES } else { LEAF_MOVES }));
            list.swap(first, place);
            place = first;
        }
        list[place].weight += 1;
        match parent(list, place) {
            Some(parent) => place = parent,
            None => return,
        }
    }
}

fn parent(list: &[Node], place: usize) -> Option<usize> {
    list.iter()
        .position(|node| matches!(node.kind, Kind::Inner(odd_place) if [odd_place, odd_place + 1].contains(&place)))
}
