//! The binary trie of a prefix code.

use super::held_bytes;

/// A byte, a value of up to 16 bits, or a character.
pub type Symbol = u32;

/// A node's place in [`Trie::nodes`].
pub type NodeId = u32;

/// One node of a [`Trie`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    /// The path from the root to here is the symbol's codeword.
    Leaf(Symbol),
    /// A choice between two subtrees.
    Inner {
        /// Where a 0 bit leads.
        left: NodeId,
        /// Where a 1 bit leads.
        right: NodeId,
    },
}

/// A trie in which every inner node has two children.
///
/// Children are stored before their parent, so the root is last, a forward loop works bottom-up and
/// a backward loop top-down. So a trie that was read from a file needs no recursion, however deep it is.
#[derive(Clone, Debug, Default)]
pub struct Trie {
    nodes: Vec<Node>,
}

impl Trie {
    /// Forgets the nodes. A builder must add one before anything else is asked of it.
    pub(super) fn clear(&mut self) {
        self.nodes.clear();
    }

    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        held_bytes(&self.nodes)
    }

    #[inline]
    pub(super) fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.root()
    }

    /// Every node, children before parents.
    #[inline]
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The node with this id.
    #[inline]
    pub fn node(&self, id: NodeId) -> Node {
        self.nodes[id as usize]
    }

    /// The root's id.
    #[inline]
    pub fn root(&self) -> NodeId {
        self.nodes.len() as NodeId - 1
    }

    /// Hands `visit` each leaf's symbol, its codeword and the bits of that, from left to right.
    ///
    /// It is for a trie that was built from counts, whose codewords fit in a word: a depth over 56 takes more than
    /// 2^32 symbols with either builder.
    pub fn for_each_leaf(&self, mut visit: impl FnMut(Symbol, u64, u32)) {
        self.visit_leaves(self.root(), 0, 0, &mut visit);
    }

    fn visit_leaves(&self, id: NodeId, path: u64, depth: u32, visit: &mut impl FnMut(Symbol, u64, u32)) {
        match self.node(id) {
            Node::Leaf(symbol) => visit(symbol, path, depth),
            Node::Inner { left, right } => {
                self.visit_leaves(left, path << 1, depth + 1, visit);
                self.visit_leaves(right, path << 1 | 1, depth + 1, visit);
            }
        }
    }
}
