//! A prefix code over symbols of any type: building it, and coding with it.

use std::collections::BTreeMap;

use super::bits::Reader;
use super::{Bits, Node, invalid};
use crate::error::Result;
use crate::prefix::{self, Frequency, heap, shannon_fano};

/// The heap keeps a weight and a node's number in one integer.
const MAX_WEIGHT_BITS: u32 = 96;

/// A prefix code. A symbol's codeword is the path from the root to its leaf: 0 for left, 1 for right.
///
/// ```
/// use hufz::textbook::Trie;
///
/// let weights = [('a', 45), ('b', 13), ('c', 12), ('d', 16), ('e', 9), ('f', 5)];
/// let trie = Trie::huffman(weights)?;
/// let bits = |(symbol, weight): (char, u128)| weight * trie.codeword(&symbol).unwrap().len() as u128;
/// assert_eq!(weights.into_iter().map(bits).sum::<u128>(), 224);
/// # Ok::<(), hufz::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trie<S> {
    nodes: Vec<Node<S>>,
    /// For each node but the root: its parent, and the bit that leads from there to it.
    parents: Vec<(usize, bool)>,
    leaves: BTreeMap<S, usize>,
}

impl<S: Ord + Clone> Trie<S> {
    /// Huffman's code, which no prefix code beats: a heap joins the two lightest trees until one is left.
    ///
    /// The lighter tree goes on the left. Among equals the older is the lighter: first the leaves, in
    /// the order given, then the joined trees. [`nodes`](Self::nodes) lists them in that order too.
    ///
    /// A symbol of weight 0 is left out. For probabilities, give their numerators over a common denominator.
    ///
    /// # Errors
    ///
    /// [`InvalidOption`](crate::Error::InvalidOption) if no symbol has any weight, if one is given
    /// twice, or if the weights add up to 2<sup>96</sup> or more.
    ///
    /// ```
    /// let trie = hufz::textbook::Trie::huffman([("rain", 1), ("snow", 1), ("sun", 6)])?;
    /// assert_eq!(trie.encode(["sun", "snow"])?.to_string(), "101");
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn huffman(weights: impl IntoIterator<Item = (S, u128)>) -> Result<Self> {
        Self::build(weights, heap::build)
    }

    /// Shannon and Fano's code: sort by falling weight, and split each group as evenly as possible.
    ///
    /// Equal weights keep the order given. Of two equally even splits, the one with fewer symbols on
    /// the left is taken. Weights and errors are as for [`huffman`](Self::huffman).
    ///
    /// ```
    /// let trie = hufz::textbook::Trie::shannon_fano([('a', 15), ('b', 7), ('c', 6), ('d', 6), ('e', 5)])?;
    /// assert_eq!(trie.encode(['a', 'e'])?.to_string(), "00111");
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn shannon_fano(weights: impl IntoIterator<Item = (S, u128)>) -> Result<Self> {
        Self::build(weights, shannon_fano::build)
    }

    /// Runs one of compress's own builders, with each symbol's place in the list standing for it.
    fn build(
        weights: impl IntoIterator<Item = (S, u128)>,
        builder: fn(&[Frequency<u128>]) -> prefix::Trie,
    ) -> Result<Self> {
        let given: Vec<(S, u128)> = weights.into_iter().filter(|&(_, weight)| weight > 0).collect();
        let total = given.iter().fold(0u128, |total, &(_, weight)| total.saturating_add(weight));
        if total == 0 {
            return Err(invalid("a trie needs a symbol whose weight is above 0"));
        } else if total >> MAX_WEIGHT_BITS != 0 || given.len() >= 1 << 30 {
            return Err(invalid("the weights must add up to less than 2^96, over fewer than 2^30 symbols"));
        }
        let frequencies: Vec<_> = (0..).zip(&given).map(|(symbol, &(_, count))| Frequency { symbol, count }).collect();
        let mut nodes = Vec::with_capacity(2 * given.len());
        for node in builder(&frequencies).nodes() {
            nodes.push(match *node {
                prefix::Node::Leaf(place) => Node::leaf(given[place as usize].0.clone(), given[place as usize].1),
                prefix::Node::Inner { left, right } => Node::inner([left as usize, right as usize], &nodes),
            });
        }
        Self::link(nodes).ok_or_else(|| invalid("a symbol is given twice"))
    }

    /// Makes the ways up from each symbol. There is no trie if a symbol has two leaves.
    pub(super) fn link(nodes: Vec<Node<S>>) -> Option<Self> {
        let (mut parents, mut leaves) = (vec![(0, false); nodes.len() - 1], BTreeMap::new());
        for (index, node) in nodes.iter().enumerate() {
            if let Some([left, right]) = node.children {
                (parents[left], parents[right]) = ((index, false), (index, true));
            } else if leaves.insert(node.symbol.clone()?, index).is_some() {
                return None;
            }
        }
        Some(Self { nodes, parents, leaves })
    }

    /// Every node, children before their parents, so that the root is the last.
    ///
    /// ```
    /// let trie = hufz::textbook::Trie::huffman([('a', 5), ('b', 2), ('c', 1)])?;
    /// let merges: Vec<_> = trie.nodes().iter().filter_map(|node| node.children()).collect();
    /// assert_eq!(merges, [[2, 1], [3, 0]]);
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn nodes(&self) -> &[Node<S>] {
        &self.nodes
    }

    /// The codeword of `symbol`, if it is in the trie. A lone symbol has the empty codeword.
    ///
    /// ```
    /// let trie = hufz::textbook::Trie::huffman([('a', 5), ('b', 2), ('c', 1)])?;
    /// assert_eq!(trie.codeword(&'b').unwrap().to_string(), "01");
    /// assert_eq!(trie.codeword(&'z'), None);
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn codeword(&self, symbol: &S) -> Option<Bits> {
        self.leaves.get(symbol).map(|&leaf| self.path_to(leaf))
    }

    /// Every symbol, in order, with its codeword.
    ///
    /// ```
    /// let trie = hufz::textbook::Trie::huffman([('a', 5), ('b', 2), ('c', 1)])?;
    /// let table: Vec<_> = trie.codewords().map(|(symbol, codeword)| format!("{symbol}={codeword}")).collect();
    /// assert_eq!(table, ["a=1", "b=01", "c=00"]);
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn codewords(&self) -> impl ExactSizeIterator<Item = (&S, Bits)> {
        self.leaves.iter().map(|(symbol, &leaf)| (symbol, self.path_to(leaf)))
    }

    fn path_to(&self, leaf: usize) -> Bits {
        let edges = std::iter::successors(self.parents.get(leaf), |&&(parent, _)| self.parents.get(parent));
        edges.map(|&(_, bit)| bit).collect::<Bits>().iter().rev().collect()
    }

    /// The codewords of `message`, one after another.
    ///
    /// # Errors
    ///
    /// [`InvalidOption`](crate::Error::InvalidOption) if a symbol is not in the trie.
    ///
    /// ```
    /// let trie = hufz::textbook::Trie::huffman([('a', 5), ('b', 2), ('c', 1)])?;
    /// assert_eq!(trie.encode("cab".chars())?.to_string(), "00101");
    /// assert!(trie.encode("cad".chars()).is_err());
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn encode(&self, message: impl IntoIterator<Item = S>) -> Result<Bits> {
        let (mut bits, mut codewords) = (Bits::new(), vec![None; self.nodes.len()]);
        for (index, symbol) in message.into_iter().enumerate() {
            let missing = || invalid(format!("the message's symbol at index {index} is not in the trie"));
            let leaf = *self.leaves.get(&symbol).ok_or_else(missing)?;
            bits.extend(codewords[leaf].get_or_insert_with(|| self.path_to(leaf)).iter());
        }
        Ok(bits)
    }

    /// Reads `count` symbols, taking no bit more than they need. It takes a count because padding
    /// would read as codewords, and a lone symbol takes no bits at all.
    ///
    /// # Errors
    ///
    /// If the bits end too early, the last item is [`Truncated`](crate::Error::Truncated).
    ///
    /// ```
    /// use hufz::textbook::{Bits, Trie};
    ///
    /// let trie = Trie::huffman([('a', 5), ('b', 2), ('c', 1)])?;
    /// let bits = Bits::from_bytes(&[0b0010_1000]);
    /// assert_eq!(trie.decode(bits.iter(), 3).collect::<hufz::Result<String>>()?, "cab");
    /// assert!(trie.decode(bits.iter(), 9).any(|symbol| symbol.is_err()));
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn decode(&self, bits: impl IntoIterator<Item = bool>, count: usize) -> impl Iterator<Item = Result<S>> {
        let (mut reader, mut remaining) = (Reader::new(bits), count);
        std::iter::from_fn(move || {
            remaining = remaining.checked_sub(1)?;
            let mut node = self.nodes.last()?;
            while let Some(children) = node.children {
                match reader.bit() {
                    Ok(bit) => node = &self.nodes[children[usize::from(bit)]],
                    Err(error) => {
                        remaining = 0;
                        return Some(Err(error));
                    }
                }
            }
            node.symbol.clone().map(Ok)
        })
    }
}
