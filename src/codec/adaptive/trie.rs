//! The trie that coder and decoder both keep, by the algorithm of Faller, Gallager and Knuth (FGK).
//!
//! Its invariant is the sibling property: listed from the root, the weights never rise, and siblings
//! are neighbours. Exactly such tries are Huffman tries for their weights.

use crate::error::Damage;

/// What hangs at one place of the list. A swap moves this, and leaves each place its parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// The leaf of weight 0 that stands for every symbol not yet seen. It is always the last.
    Escape,
    Leaf(u8),
    /// A 1 bit leads to the odd place `right`, and a 0 bit to the one after it.
    Inner {
        right: u16,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub weight: u64,
    pub content: Content,
    parent: u16,
}

const ROOT: usize = 0;

/// It must be [restarted](Self::restart) before its first use.
#[derive(Clone, Debug, Default)]
pub struct Trie {
    places: Vec<Place>,
    /// The place of each symbol that has been seen.
    leaves: Vec<Option<u16>>,
}

impl Trie {
    /// Forgets every symbol, so that the escape is the root.
    pub fn restart(&mut self) {
        self.places.clear();
        self.places.reserve(2 * 256 + 1);
        self.places.push(Place { weight: 0, content: Content::Escape, parent: 0 });
        self.leaves.clear();
        self.leaves.resize(256, None);
    }

    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        self.places.capacity() * size_of::<Place>() + self.leaves.capacity() * size_of::<Option<u16>>()
    }

    /// Every node, from the root.
    pub fn places(&self) -> &[Place] {
        &self.places
    }

    /// What is sent for `symbol`, as a number and its bits: its codeword, or else the escape's and
    /// then the symbol itself in `symbol_bits` bits.
    ///
    /// A depth of d takes a weight of the d-th Fibonacci number, so this is under 56 bits within a
    /// block, and under 128 at any weight.
    #[inline]
    pub fn spell(&self, symbol: u8, symbol_bits: u32) -> (u128, u32) {
        let (mut place, mut value, mut bits) = match self.leaves[usize::from(symbol)] {
            Some(leaf) => (usize::from(leaf), 0, 0),
            None => (self.places.len() - 1, u128::from(symbol), symbol_bits),
        };
        while place != ROOT {
            value |= (place as u128 % 2) << bits;
            (place, bits) = (self.places[place].parent.into(), bits + 1);
        }
        (value, bits)
    }

    /// Undoes [`spell`](Self::spell) with the bits that `next_bit` gives.
    #[inline]
    pub fn read(&self, symbol_bits: u32, mut next_bit: impl FnMut() -> Option<bool>) -> Result<u8, Damage> {
        let (mut place, mut next_bit) = (ROOT, || next_bit().ok_or(Damage::ENDS_EARLY));
        loop {
            match self.places[place].content {
                Content::Inner { right } => place = usize::from(right) + usize::from(!next_bit()?),
                Content::Leaf(symbol) => return Ok(symbol),
                Content::Escape => break,
            }
        }
        let symbol = (0..symbol_bits).try_fold(0, |symbol, _| Ok(symbol << 1 | u8::from(next_bit()?)))?;
        match self.leaves[usize::from(symbol)] {
            None => Ok(symbol),
            Some(_) => Err(Damage("an escape brings a symbol that is in the trie")),
        }
    }

    /// Counts one more `symbol`. Each node on its path first becomes the earliest of its weight, so
    /// that it can gain 1 without passing another.
    #[inline]
    pub fn update(&mut self, symbol: u8) {
        let mut place = self.leaves[usize::from(symbol)].map_or_else(|| self.add_leaf(symbol), usize::from);
        while place != ROOT {
            let leader = self.leader(place);
            // Only the escape's sibling weighs as much as its parent, which is next to gain anyway.
            if leader != place && leader != usize::from(self.places[place].parent) {
                let (ours, theirs) = (self.places[place].content, self.places[leader].content);
                self.hang(theirs, place);
                self.hang(ours, leader);
                place = leader;
            }
            self.places[place].weight += 1;
            place = self.places[place].parent.into();
        }
        self.places[ROOT].weight += 1;
    }

    /// The earliest place with the weight of `place`, which is not the root.
    #[inline]
    fn leader(&self, place: usize) -> usize {
        let weight = self.places[place].weight;
        if self.places[place - 1].weight != weight {
            return place;
        }
        self.places[..place].partition_point(|earlier| earlier.weight > weight)
    }

    /// Splits the escape into a leaf for `symbol` and a new escape, and gives the leaf's place.
    fn add_leaf(&mut self, symbol: u8) -> usize {
        let leaf = self.places.len();
        self.places.extend([Place { weight: 0, content: Content::Escape, parent: 0 }; 2]);
        self.hang(Content::Inner { right: leaf as u16 }, leaf - 1);
        self.hang(Content::Leaf(symbol), leaf);
        leaf
    }

    fn hang(&mut self, content: Content, place: usize) {
        self.places[place].content = content;
        match content {
            Content::Leaf(symbol) => self.leaves[usize::from(symbol)] = Some(place as u16),
            Content::Inner { right } => {
                self.places[right.into()..][..2].iter_mut().for_each(|child| child.parent = place as u16);
            }
            Content::Escape => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{noise, seeded};

    fn assert_sibling_property(trie: &Trie, counts: &[u64; 256]) {
        let places = trie.places();
        assert!(places.is_sorted_by(|earlier, later| earlier.weight >= later.weight));
        assert_eq!(places.len(), 1 + 2 * counts.iter().filter(|&&count| count > 0).count());
        for (index, place) in places.iter().enumerate() {
            match place.content {
                Content::Escape => assert_eq!((index, place.weight), (places.len() - 1, 0)),
                Content::Leaf(symbol) => {
                    assert_eq!(place.weight, counts[usize::from(symbol)]);
                    assert_eq!(trie.leaves[usize::from(symbol)], Some(index as u16));
                }
                Content::Inner { right } => {
                    let children = &places[right.into()..][..2];
                    assert!(right % 2 == 1 && usize::from(right) > index);
                    assert!(children.iter().all(|child| usize::from(child.parent) == index));
                    assert_eq!(place.weight, children[0].weight + children[1].weight);
                }
            }
        }
    }

    fn check_every_update(message: impl IntoIterator<Item = u8>) {
        let (mut trie, mut counts) = (Trie::default(), [0; 256]);
        trie.restart();
        for symbol in message {
            let (value, bits) = trie.spell(symbol, 8);
            let mut sent = (0..bits).rev().map(|place| value >> place & 1 == 1);
            assert_eq!((trie.read(8, || sent.next()), sent.next()), (Ok(symbol), None));
            trie.update(symbol);
            counts[usize::from(symbol)] += 1;
            assert_sibling_property(&trie, &counts);
        }
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn every_update_keeps_the_sibling_property(
            runs in prop::collection::vec((any::<u8>(), 0..8u32, 1..4usize), 0..200),
        ) {
            check_every_update(runs.into_iter().flat_map(|(byte, shift, len)| vec![byte >> shift; len]));
        }
    }

    #[test]
    fn so_do_ties_a_full_alphabet_and_a_deep_trie() {
        check_every_update((0..=255).cycle().take(2000));
        check_every_update(noise(5000, 1));
        let fibonacci = std::iter::successors(Some((1, 1)), |&(count, next)| Some((next, count + next)));
        check_every_update((0..20).zip(fibonacci).flat_map(|(symbol, (count, _))| vec![symbol; count]).chain(0..30));
    }
}
