//! "Method 12: adaptive Huffman".

use super::conventions::Input;
use super::features::Features;
use super::{Result, must};

pub const FEATURES: &[&str] = &["adaptive: one byte", "adaptive: every byte", "adaptive: an exchange"];

const ROOT: usize = 0;

#[derive(Clone, Copy, PartialEq)]
enum Node {
    Escape,
    Leaf {
        byte: u8,
    },
    /// The odd place of its first child.
    Inner {
        children: usize,
    },
}

/// Each list has an item for each place. An exchange is between equal weights, so it moves only `nodes`.
struct Trie {
    nodes: Vec<Node>,
    weights: Vec<u32>,
    parents: Vec<usize>,
}

pub fn decode(input: &mut Input, length: usize, met: &mut Features) -> Result<Vec<u8>> {
    must(input.byte()? == 0, "algorithm is 0")?;
    let bits = &mut input.bit_stream();
    let mut trie = Trie { nodes: vec![Node::Escape], weights: vec![0], parents: vec![ROOT] };
    let mut block = Vec::new();
    while block.len() < length {
        let mut place = ROOT;
        while let Node::Inner { children } = trie.nodes[place] {
            place = if bits.bit()? { children } else { children + 1 };
        }
        if let Node::Leaf { byte } = trie.nodes[place] {
            block.push(byte);
        } else {
            let byte = bits.field(8)? as u8;
            must(!trie.nodes.contains(&Node::Leaf { byte }), "an escaped byte has no leaf yet")?;
            block.push(byte);
            place = trie.add_leaf(place, byte);
        }
        trie.update(place, met);
    }
    met.name_if(trie.nodes.len() == 3, "adaptive: one byte");
    met.name_if(trie.nodes.len() == 513, "adaptive: every byte");
    Ok(block)
}

impl Trie {
    /// Gives the place of the new leaf.
    fn add_leaf(&mut self, escape: usize, byte: u8) -> usize {
        let children = self.nodes.len();
        self.nodes[escape] = Node::Inner { children };
        self.nodes.extend([Node::Leaf { byte }, Node::Escape]);
        self.weights.extend([0, 0]);
        self.parents.extend([escape, escape]);
        children
    }

    fn update(&mut self, mut q: usize, met: &mut Features) {
        loop {
            let first = self.weights.iter().position(|&weight| weight == self.weights[q]).unwrap_or(q);
            if first != q && first != self.parents[q] {
                met.name("adaptive: an exchange");
                self.exchange(first, q);
                q = first;
            }
            self.weights[q] += 1;
            if q == ROOT {
                return;
            }
            q = self.parents[q];
        }
    }

    fn exchange(&mut self, one: usize, other: usize) {
        self.nodes.swap(one, other);
        for place in [one, other] {
            if let Node::Inner { children } = self.nodes[place] {
                self.parents[children..children + 2].fill(place);
            }
        }
    }
}
