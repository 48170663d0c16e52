//! Pictures of a code's trie: for the [`terminal`], as [`svg`], and as Graphviz [`dot`].

pub mod dot;
pub mod svg;
pub mod terminal;

use super::figures::{ESCAPE, amount};
use crate::explanation::adaptive::Sender;
use crate::explanation::{Coded, Legend, Unit};
use hufz::textbook::Bits;

/// The colours of SVG and DOT pictures. They bring their own paper, so a dark page cannot hide the ink.
mod colour {
    pub const PAPER: &str = "#ffffff";
    pub const INK: &str = "#1f2933";
    pub const LINE: &str = "#66727f";
    pub const INNER: &str = "#eef1f5";
    pub const LEAF: &str = "#ffeeb8";
    /// For a 0 and for a 1.
    pub const BITS: [&str; 2] = ["#0b5cad", "#b3400c"];
}

/// A trie ready to be drawn. It is made from the codewords, so it can also be one with unused branches.
pub struct Picture {
    /// In preorder.
    nodes: Vec<Node>,
}

#[derive(Default)]
struct Node {
    /// The symbol, if this is a leaf.
    label: Option<String>,
    weight: u128,
    /// The weight as it is shown.
    caption: Option<String>,
    leaves: usize,
    /// The first row of the code table that is about a symbol under this node.
    first_row: usize,
    depth: usize,
    /// Where a 0 and a 1 lead.
    children: [Option<usize>; 2],
}

impl Node {
    /// Each bit that leads somewhere, and the node it leads to.
    fn edges(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> {
        self.children.into_iter().enumerate().filter_map(|(bit, child)| Some((bit, child?)))
    }
}

/// A leaf to be drawn.
struct Leaf {
    label: String,
    weight: u128,
    codeword: Bits,
}

impl Picture {
    /// There is none of a code without symbols.
    pub fn of(coded: &Coded) -> Option<Self> {
        let legend = &coded.census.legend;
        let leaves = coded.rows().into_iter().map(|row| Leaf {
            label: legend.label(row.symbol),
            weight: row.count,
            codeword: row.codeword.clone(),
        });
        (!coded.codewords.is_empty()).then(|| Self::new(leaves, legend))
    }

    /// The adaptive trie as it stands.
    pub fn of_adaptive(sender: &Sender, unit: Unit) -> Self {
        let label = |symbol: Option<_>| symbol.map_or_else(|| ESCAPE.to_owned(), |symbol| unit.label(symbol));
        let leaf = |(symbol, weight, codeword)| Leaf { label: label(symbol), weight, codeword };
        Self::new(sender.leaves().into_iter().map(leaf), &unit.into())
    }

    /// Takes one leaf or more, in the order of a code table's rows.
    fn new(leaves: impl Iterator<Item = Leaf>, legend: &Legend) -> Self {
        let mut leaves: Vec<_> = leaves.enumerate().collect();
        leaves.sort_by(|(_, first), (_, second)| first.codeword.cmp(&second.codeword));
        let mut nodes = vec![Node::default()];
        for (row, leaf) in leaves {
            let mut path = vec![0];
            for (depth, bit) in leaf.codeword.iter().enumerate() {
                let unused_id = nodes.len();
                let child = *nodes[path[depth]].children[usize::from(bit)].get_or_insert(unused_id);
                if child == unused_id {
                    nodes.push(Node { depth: depth + 1, first_row: row, ..Node::default() });
                }
                path.push(child);
            }
            for &id in &path {
                nodes[id].weight += leaf.weight;
                nodes[id].leaves += 1;
                nodes[id].first_row = nodes[id].first_row.min(row);
            }
            nodes[path[leaf.codeword.len()]].label = Some(leaf.label);
        }
        // An input that is empty gives no counts to show.
        if nodes[0].weight > 0 {
            nodes.iter_mut().for_each(|node| node.caption = Some(amount(legend, node.weight)));
        }
        Self { nodes }
    }

    fn depth(&self) -> usize {
        self.nodes.iter().map(|node| node.depth).max().unwrap_or(0)
    }

    /// The middle of each node along the row of leaves, and the length of that row.
    ///
    /// Every leaf and every unused branch has a stretch of the row to itself, as long as `room` asks,
    /// and a parent lies midway between its branches. So subtrees never reach into each other.
    fn spread(&self, room: impl Fn(&Node) -> usize) -> (Vec<usize>, usize) {
        let mut lengths = vec![0; self.nodes.len()];
        let branch_lengths = |node: &Node, lengths: &[usize]| {
            node.children.map(|child| child.map_or_else(|| room(node), |child| lengths[child]))
        };
        for (id, node) in self.nodes.iter().enumerate().rev() {
            lengths[id] = if node.label.is_some() { room(node) } else { branch_lengths(node, &lengths).iter().sum() };
        }
        let mut starts = vec![0; self.nodes.len()];
        for (id, node) in self.nodes.iter().enumerate() {
            for (bit, child) in node.edges() {
                starts[child] = starts[id] + bit * branch_lengths(node, &lengths)[0];
            }
        }
        let mut middles = vec![0; self.nodes.len()];
        for (id, node) in self.nodes.iter().enumerate().rev() {
            let (start, end) = (starts[id], starts[id] + lengths[id]);
            let left = node.children[0].map_or(start + room(node) / 2, |child| middles[child]);
            let right = node.children[1].map_or_else(|| end - room(node).div_ceil(2), |child| middles[child]);
            middles[id] = (left + right) / 2;
        }
        (middles, lengths[0])
    }
}
