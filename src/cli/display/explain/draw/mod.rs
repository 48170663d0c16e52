//! Pictures of a code's trie: for the [`terminal`], as [`svg`], and as Graphviz [`dot`].

pub mod dot;
pub mod svg;
pub mod terminal;

use crate::cli::explanation::Coded;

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
    /// An input that is empty gives no counts to show.
    is_weighted: bool,
}

#[derive(Default)]
struct Node {
    /// The symbol, if this is a leaf.
    label: Option<String>,
    weight: u64,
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

impl Picture {
    /// There is none of a code without symbols.
    pub fn of(coded: &Coded) -> Option<Self> {
        let mut rows: Vec<_> = coded.rows().into_iter().enumerate().collect();
        rows.sort_by_key(|(_, row)| row.codeword);
        let mut nodes = vec![Node::default()];
        for (index, row) in &rows {
            let mut path = vec![0];
            for (depth, bit) in row.codeword.iter().enumerate() {
                let unused_id = nodes.len();
                let child = *nodes[path[depth]].children[usize::from(bit)].get_or_insert(unused_id);
                if child == unused_id {
                    nodes.push(Node { depth: depth + 1, first_row: *index, ..Node::default() });
                }
                path.push(child);
            }
            for &id in &path {
                nodes[id].weight += row.count;
                nodes[id].leaves += 1;
                nodes[id].first_row = nodes[id].first_row.min(*index);
            }
            nodes[path[row.codeword.len()]].label = Some(coded.census.extent.unit.label(row.symbol));
        }
        (!rows.is_empty()).then_some(Self { is_weighted: nodes[0].weight > 0, nodes })
    }

    fn depth(&self) -> usize {
        self.nodes.iter().map(|node| node.depth).max().unwrap_or(0)
    }

    fn weight(&self, node: &Node) -> Option<String> {
        self.is_weighted.then(|| super::text::grouped(node.weight))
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
