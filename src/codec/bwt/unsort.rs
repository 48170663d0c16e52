//! Undoes the sort. Each byte of the transform leads to the byte before it in the text, at the price of a
//! cache miss, so the text is cut into chains that are followed side by side.
//!
//! The *transform* is the byte before each suffix, in the suffixes' order. It begins with the empty suffix, and
//! leaves out the whole text, which has no byte before it.

use super::runs::Link;
use super::sort::Entry;
use crate::bits::{Buffer, Cursor};
use crate::error::Damage;
use crate::kernels::bwt::prefetch_far;

const MAX_CHAINS: usize = 128;
/// More chains hide more of the misses, and take three bytes each.
const WANTED_CHAINS: usize = 64;
/// A text with shorter chains stays in the cache.
const MIN_CHAIN_BITS: u32 = 15;
const MAX_CHAIN_BITS: u32 = 23;
/// The chains' places in the text compete for the same few lines of the cache, so their bytes are gathered first.
const TILE_BYTES: usize = 64;

/// Where the chains start.
pub struct Starts {
    /// A chain has 2 to this power of bytes, unless it is the last.
    chain_bits: u32,
    count: usize,
    /// The rank of the suffix at the front of each chain, where the empty suffix has rank 0.
    ranks: [u32; MAX_CHAINS],
}

impl Starts {
    /// Notes the starts, and makes the low bytes of the sorted `entries` the transform.
    #[inline(always)]
    pub fn take_from(text: &[u8], entries: &mut [Entry]) -> Self {
        const GROUP_ENTRIES: usize = 64;
        let chain_bits = text.len().div_ceil(WANTED_CHAINS).next_power_of_two().ilog2().max(MIN_CHAIN_BITS);
        let is_start = |entry: Entry| (entry >> 8) & ((1 << chain_bits) - 1) == 0;
        let mut ranks = [0; MAX_CHAINS];
        for (group, first_rank) in entries.chunks(GROUP_ENTRIES).zip((1..).step_by(GROUP_ENTRIES)) {
            if group.iter().fold(false, |any, &entry| any | is_start(entry)) {
                for (&entry, rank) in group.iter().zip(first_rank..).filter(|&(&entry, _)| is_start(entry)) {
                    ranks[(entry >> 8 >> chain_bits) as usize] = rank;
                }
            }
        }
        entries.copy_within(..ranks[0] as usize - 1, 1);
        entries[0] = text[text.len() - 1].into();
        Self { chain_bits, count: text.len().div_ceil(1 << chain_bits), ranks }
    }

    pub fn write(&self, payload: &mut Buffer) {
        payload.push(self.chain_bits as u8);
        self.ranks[..self.count].iter().for_each(|rank| payload.extend(&rank.to_le_bytes()[..3]));
    }

    pub fn read(payload: &mut Cursor<'_>, text_bytes: usize) -> Result<Self, Damage> {
        const IMPOSSIBLE: Damage = Damage("a sorted block has impossible starting points");
        let chain_bits = Some(u32::from(payload.byte()?)).filter(|&bits| bits <= MAX_CHAIN_BITS).ok_or(IMPOSSIBLE)?;
        let count = Some(text_bytes.div_ceil(1 << chain_bits)).filter(|count| (1..=MAX_CHAINS).contains(count));
        let (count, mut ranks) = (count.ok_or(IMPOSSIBLE)?, [0; MAX_CHAINS]);
        for (rank, &[low, middle, high]) in ranks.iter_mut().zip(payload.take(3 * count)?.as_chunks().0) {
            *rank = u32::from_le_bytes([low, middle, high, 0]);
            if !(1..=text_bytes).contains(&(*rank as usize)) {
                return Err(IMPOSSIBLE);
            }
        }
        Ok(Self { chain_bits, count, ranks })
    }

    /// Sets every byte of `text`, from the `links` of a transform of its length, in which each byte occurs as often
    /// as `counts` says. Whatever the transform is, each link leads to another, and each byte takes one step.
    pub fn unsort(&self, links: &[Link], counts: &[u32; 256], text: &mut [u8]) {
        let mut total = 1;
        let first_ranks = counts.map(|count| {
            total += count;
            total - count
        });
        let walk = Walk { links, first_ranks, whole_rank: self.ranks[0], chain_bytes: 1 << self.chain_bits };
        // Each chain is followed backwards from the front of the next, and the last from the empty suffix.
        let mut places = [0; MAX_CHAINS];
        places.iter_mut().zip(&self.ranks[1..self.count]).for_each(|(place, &rank)| *place = walk.place(rank));
        let last_chain_bytes = text.len() - (self.count - 1) * walk.chain_bytes;
        walk.follow(&mut places[..self.count - 1], last_chain_bytes..walk.chain_bytes, text);
        walk.follow(&mut places[..self.count], 0..last_chain_bytes, text);
    }
}

struct Walk<'a> {
    links: &'a [Link],
    /// The rank of the first suffix that starts with each byte.
    first_ranks: [u32; 256],
    /// The rank of the whole text.
    whole_rank: u32,
    chain_bytes: usize,
}

impl Walk<'_> {
    /// Where the transform has the byte before the suffix of this rank.
    #[inline(always)]
    fn place(&self, rank: u32) -> u32 {
        rank - u32::from(rank >= self.whole_rank)
    }

    /// Sets the bytes at `offsets` of the first chains, the last byte first.
    #[inline(never)]
    fn follow(&self, places: &mut [u32], mut offsets: std::ops::Range<usize>, text: &mut [u8]) {
        let mut tiles = [[0; TILE_BYTES]; MAX_CHAINS];
        while !offsets.is_empty() && !places.is_empty() {
            let len = offsets.len().min(TILE_BYTES);
            offsets.end -= len;
            for offset in (0..len).rev() {
                for (place, tile) in places.iter_mut().zip(&mut tiles) {
                    let link = self.links[*place as usize];
                    tile[offset] = link as u8;
                    *place = self.place(self.first_ranks[usize::from(link as u8)] + (link >> 8));
                    prefetch_far(self.links, *place as usize);
                }
            }
            for (chain, tile) in text.chunks_mut(self.chain_bytes).zip(&tiles[..places.len()]) {
                chain[offsets.end..][..len].copy_from_slice(&tile[..len]);
            }
        }
    }
}
