//! One-pass Huffman, with the trie that compress keeps.

use super::bits::Reader;
use super::{Bits, Node, invalid};
use crate::codec::adaptive::{Content, Trie};
use crate::error::{Damage, Result};

/// The trie of [`Method::Adaptive`](crate::Method::Adaptive), by the algorithm of Faller, Gallager and
/// Knuth (FGK). Sender and receiver each keep one, and update it after every symbol.
///
/// It starts as a single leaf, the escape, which books call NYT: "not yet transmitted". A new symbol
/// is sent as the escape's codeword and then as it is, and gets a leaf to the right of the escape.
///
/// ```
/// use hufz::textbook::{AdaptiveTrie, Bits};
///
/// let (mut sender, mut receiver) = (AdaptiveTrie::new(8)?, AdaptiveTrie::new(8)?);
/// for symbol in *b"abracadabra" {
///     let bits: Bits = sender.encode(symbol)?;
///     assert_eq!(receiver.decode(bits.iter())?, symbol);
/// }
/// assert_eq!(sender.nodes(), receiver.nodes());
/// # Ok::<(), hufz::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct AdaptiveTrie {
    trie: Trie,
    symbol_bits: u32,
}

impl AdaptiveTrie {
    /// A trie that has seen no symbol, and will spell each new one in `symbol_bits` bits.
    ///
    /// # Errors
    ///
    /// [`InvalidOption`](crate::Error::InvalidOption) if `symbol_bits` is not 1 to 8.
    ///
    /// ```
    /// assert_eq!(hufz::textbook::AdaptiveTrie::new(5)?.encode(3)?.to_string(), "00011");
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn new(symbol_bits: u32) -> Result<Self> {
        if !(1..=u8::BITS).contains(&symbol_bits) {
            return Err(invalid(format!("symbol_bits must be 1 to 8, not {symbol_bits}")));
        }
        let mut trie = Trie::default();
        trie.restart();
        Ok(Self { trie, symbol_bits })
    }

    /// Gives the bits that send `symbol`, and updates the trie.
    ///
    /// # Errors
    ///
    /// [`InvalidOption`](crate::Error::InvalidOption) if it does not fit in `symbol_bits` bits.
    ///
    /// ```
    /// let mut trie = hufz::textbook::AdaptiveTrie::new(8)?;
    /// assert_eq!(trie.encode(b'a')?.to_string(), "01100001");
    /// assert_eq!(trie.encode(b'a')?.to_string(), "1");
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn encode(&mut self, symbol: u8) -> Result<Bits> {
        if u32::from(symbol) >> self.symbol_bits != 0 {
            return Err(invalid(format!("symbol {symbol} does not fit in {} bits", self.symbol_bits)));
        }
        let (mut sent, (value, bits)) = (Bits::new(), self.trie.spell(symbol, self.symbol_bits));
        sent.push_field(value, bits);
        self.trie.update(symbol);
        Ok(sent)
    }

    /// Reads one symbol, taking no bit more than it needs, and updates the trie.
    ///
    /// # Errors
    ///
    /// [`Truncated`](crate::Error::Truncated) if the bits end too early, and [`Damaged`](crate::Error::Damaged) if
    /// the escape brings a symbol that is not new. The trie is unchanged then.
    ///
    /// ```
    /// let mut trie = hufz::textbook::AdaptiveTrie::new(2)?;
    /// let mut bits = [true, false, true].into_iter();
    /// assert_eq!([trie.decode(&mut bits)?, trie.decode(&mut bits)?], [2, 2]);
    /// assert!(trie.decode(&mut bits).is_err());
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn decode(&mut self, bits: impl IntoIterator<Item = bool>) -> Result<u8> {
        let mut reader = Reader::new(bits);
        match self.trie.read(self.symbol_bits, || reader.bit().ok()) {
            Ok(symbol) => {
                self.trie.update(symbol);
                Ok(symbol)
            }
            Err(Damage::ENDS_EARLY) => Err(reader.truncated()),
            Err(damage) => Err(damage.at(0)),
        }
    }

    /// Every node, from the escape, which has neither symbol nor children, to the root. Their weights
    /// never fall and siblings are neighbours: the sibling property, which makes it a Huffman trie.
    ///
    /// ```
    /// let mut trie = hufz::textbook::AdaptiveTrie::new(8)?;
    /// for symbol in *b"abb" {
    ///     trie.encode(symbol)?;
    /// }
    /// assert_eq!(trie.nodes().iter().map(|node| node.weight()).collect::<Vec<_>>(), [0, 1, 1, 2, 3]);
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn nodes(&self) -> Vec<Node<u8>> {
        let places = self.trie.places();
        let mut nodes = Vec::with_capacity(places.len());
        for place in places.iter().rev() {
            nodes.push(match place.content {
                Content::Escape => Node { symbol: None, children: None, weight: 0 },
                Content::Leaf(symbol) => Node::leaf(symbol, place.weight.into()),
                Content::Inner { right } => {
                    let right = places.len() - 1 - usize::from(right);
                    Node::inner([right - 1, right], &nodes)
                }
            });
        }
        nodes
    }
}
