//! Gathers the leaves of each level into flat subtrees, which keeps every codeword's length.
//!
//! A flat subtree is coded by node in one step, whatever its height.

/// The heights of the flat subtrees whose roots lie at `level`, as a set of bits. The leaves of a level make one
/// subtree for each binary digit of their number; a lone leaf has height 0.
#[inline]
pub fn heights_at(level: usize, leaves_per_level: &[u16]) -> u16 {
    let below = leaves_per_level[..=level].iter().rev().take(u8::BITS as usize + 1);
    below.enumerate().fold(0, |heights, (height, leaves)| heights | leaves & 1 << height)
}
