//! The binary trie of a prefix code.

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
/// a backward loop top-down. Nothing needs to recurse, however deep the trie.
#[derive(Clone, Debug)]
pub struct Trie {
    nodes: Vec<Node>,
}

impl Trie {
    /// A trie with no nodes yet. Its builder must add one before anything else is asked of it.
    pub(super) fn with_room_for(leaves: usize) -> Self {
        Self { nodes: Vec::with_capacity(2 * leaves) }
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

    /// Hands a value down from the root: `child(parent's value, goes right)`. Indexed by node id.
    #[inline]
    pub fn top_down<T: Clone>(&self, at_root: T, child: impl Fn(&T, bool) -> T) -> Vec<T> {
        let mut values = vec![at_root; self.nodes.len()];
        for (id, node) in self.nodes.iter().enumerate().rev() {
            if let Node::Inner { left, right } = *node {
                values[left as usize] = child(&values[id], false);
                values[right as usize] = child(&values[id], true);
            }
        }
        values
    }

    /// Gathers a value up from the leaves: `parent(left's value, right's value)`. Indexed by node id.
    #[inline]
    pub fn bottom_up<T>(&self, leaf: impl Fn(Symbol) -> T, parent: impl Fn(&T, &T) -> T) -> Vec<T> {
        let mut values: Vec<T> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            values.push(match *node {
                Node::Leaf(symbol) => leaf(symbol),
                Node::Inner { left, right } => parent(&values[left as usize], &values[right as usize]),
            });
        }
        values
    }

    /// Each node's distance from the root, which for a leaf is the length of its codeword.
    pub fn depths(&self) -> Vec<u32> {
        self.top_down(0, |depth, _| depth + 1)
    }

    /// The id and symbol of every leaf.
    pub fn leaves(&self) -> impl Iterator<Item = (NodeId, Symbol)> {
        (0..).zip(&self.nodes).filter_map(|(id, node)| match *node {
            Node::Leaf(symbol) => Some((id, symbol)),
            Node::Inner { .. } => None,
        })
    }
}
