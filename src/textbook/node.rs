//! One node of a trie.

/// A leaf, which holds a symbol, or an inner node, which has two children. The escape of an
/// [`AdaptiveTrie`](super::AdaptiveTrie) has neither.
///
/// ```
/// let trie = hufz::textbook::Trie::huffman([('a', 5), ('b', 2)])?;
/// let symbols: Vec<_> = trie.nodes().iter().map(|node| node.symbol()).collect();
/// assert_eq!(symbols, [Some(&'a'), Some(&'b'), None]);
/// # Ok::<(), hufz::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node<S> {
    pub(super) symbol: Option<S>,
    pub(super) children: Option<[usize; 2]>,
    pub(super) weight: u128,
}

impl<S> Node<S> {
    pub(super) fn leaf(symbol: S, weight: u128) -> Self {
        Self { symbol: Some(symbol), children: None, weight }
    }

    /// The parent of two of `nodes`.
    pub(super) fn inner(children: [usize; 2], nodes: &[Self]) -> Self {
        Self { symbol: None, children: Some(children), weight: children.iter().map(|&child| nodes[child].weight).sum() }
    }

    /// A leaf's symbol.
    ///
    /// ```
    /// let trie = hufz::textbook::Trie::huffman([('a', 5)])?;
    /// assert_eq!(trie.nodes()[0].symbol(), Some(&'a'));
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn symbol(&self) -> Option<&S> {
        self.symbol.as_ref()
    }

    /// Where a 0 and a 1 lead from an inner node, as indexes among the trie's nodes.
    ///
    /// ```
    /// let trie = hufz::textbook::Trie::huffman([('a', 5), ('b', 2)])?;
    /// assert_eq!(trie.nodes()[2].children(), Some([1, 0]));
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn children(&self) -> Option<[usize; 2]> {
        self.children
    }

    /// The sum of the weights of the leaves under it.
    ///
    /// ```
    /// let trie = hufz::textbook::Trie::huffman([('a', 5), ('b', 2)])?;
    /// assert_eq!(trie.nodes()[2].weight(), 7);
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn weight(&self) -> u128 {
        self.weight
    }
}
