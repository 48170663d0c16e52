//! A trie as bits, and back.

use super::bits::Reader;
use super::{Bits, Node, Trie, invalid};
use crate::error::{Damage, Result};

impl<S: Ord + Clone> Trie<S> {
    /// The trie as a `.huf` file spells it. An inner node is a 0, its left subtree and its right
    /// subtree. A leaf is a 1 and its symbol in `symbol_bits` bits.
    ///
    /// # Errors
    ///
    /// [`InvalidOption`](crate::Error::InvalidOption) if `symbol_bits` is not 1 to 32, or too few for a symbol.
    ///
    /// ```
    /// let trie = hufz::textbook::Trie::huffman([(b'a', 5), (b'b', 2)])?;
    /// assert_eq!(trie.to_preorder(8)?.to_string(), concat!("0", "101100010", "101100001"));
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn to_preorder(&self, symbol_bits: u32) -> Result<Bits>
    where
        S: Into<u32>,
    {
        let largest = largest_symbol(symbol_bits)?;
        let (mut bits, mut to_visit) = (Bits::new(), vec![self.nodes().len() - 1]);
        while let Some(node) = to_visit.pop().map(|index| &self.nodes()[index]) {
            bits.extend([node.symbol.is_some()]);
            to_visit.extend(node.children.into_iter().flatten().rev());
            match node.symbol.clone().map(S::into) {
                Some(symbol) if symbol > largest => {
                    return Err(invalid(format!("symbol {symbol} does not fit in {symbol_bits} bits")));
                }
                Some(symbol) => bits.push_field(symbol.into(), symbol_bits),
                None => {}
            }
        }
        Ok(bits)
    }

    /// Undoes [`to_preorder`](Self::to_preorder), taking no bit more than the trie has. The bits hold
    /// no weights, so those are all 0.
    ///
    /// # Errors
    ///
    /// [`Truncated`](crate::Error::Truncated) if the bits end too early, and [`Damaged`](crate::Error::Damaged)
    /// if a symbol occurs twice or is no value of `S`. [`InvalidOption`](crate::Error::InvalidOption)
    /// if `symbol_bits` is not 1 to 32.
    ///
    /// ```
    /// use hufz::textbook::{Trie, count};
    ///
    /// let trie = Trie::huffman(count(*b"banana"))?;
    /// let mut sent = trie.to_preorder(8)?;
    /// sent.extend(trie.encode(*b"banana")?.iter());
    ///
    /// let mut bits = sent.iter();
    /// let received = Trie::<u8>::from_preorder(&mut bits, 8)?;
    /// assert_eq!(received.decode(bits, 6).collect::<hufz::Result<Vec<u8>>>()?, b"banana");
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn from_preorder(bits: impl IntoIterator<Item = bool>, symbol_bits: u32) -> Result<Self>
    where
        S: TryFrom<u32>,
    {
        let (largest, mut reader) = (largest_symbol(symbol_bits)?, Reader::new(bits));
        let (mut nodes, mut inner_nodes) = (Vec::new(), 0u64);
        // The inner nodes on the way to the current one, each with its left subtree once that is whole.
        let mut ancestors: Vec<Option<usize>> = Vec::new();
        loop {
            while !reader.bit()? {
                inner_nodes += 1;
                if inner_nodes > u64::from(largest) {
                    return Err(Damage("a trie has more leaves than there are symbols").at(reader.offset()));
                }
                ancestors.push(None);
            }
            let symbol = S::try_from(reader.field(symbol_bits)?);
            nodes.push(Node::leaf(symbol.map_err(|_| Damage("a leaf holds no symbol").at(reader.offset()))?, 0));
            while let Some(left) = ancestors.pop_if(|left| left.is_some()).flatten() {
                nodes.push(Node::inner([left, nodes.len() - 1], &nodes));
            }
            let Some(left) = ancestors.last_mut() else {
                return Self::link(nodes).ok_or_else(|| Damage("a trie has the same symbol twice").at(0));
            };
            *left = Some(nodes.len() - 1);
        }
    }
}

fn largest_symbol(symbol_bits: u32) -> Result<u32> {
    match symbol_bits {
        1..=u32::BITS => Ok(u32::MAX >> (u32::BITS - symbol_bits)),
        _ => Err(invalid(format!("symbol_bits must be 1 to 32, not {symbol_bits}"))),
    }
}
