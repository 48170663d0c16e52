//! Lists, for every position of a text, the nearest match of each length.
//!
//! The positions with one hash of three bytes form a binary search tree, ordered by what follows them, in which
//! each is newer than those below it. The search for a position meets ever longer and further matches, and
//! splits the tree along its path, to put the position at the root.

use std::hint::select_unpredictable;

use super::text::{Text, WINDOW_BYTES};
use super::token::{MAX_MATCH_BYTES, MIN_MATCH_BYTES, Match, split_distance};
use crate::codec::lz77::matching::{hash, word_at};
use crate::kernels::deflate::{COMPARED_BYTES, Cpu};

const HASH_BITS: u32 = 16;
/// Bounds the memory. A position that has more keeps its nearest ones and its longest.
pub const MAX_OFFERS: usize = 8;
/// Twice the window, so that a position never takes the place of one that it may still meet.
const NODES: usize = 2 * WINDOW_BYTES;
/// Is in no position's window.
const NONE: u32 = 1 << 31;

/// The bytes from a position on, as far as comparisons look.
type Ahead = [u8; MAX_MATCH_BYTES.next_multiple_of(COMPARED_BYTES)];

/// A match, which is also the nearest one of every length above that of the offer before it.
#[derive(Clone, Copy)]
pub struct Offer {
    pub len: u16,
    pub distance: u16,
}

#[derive(Default)]
pub struct Tree {
    roots: Vec<u32>,
    /// Each node's lesser child, then its greater one.
    children: Vec<[u32; 2]>,
    /// The offers of each position in turn, the shortest first.
    pub offers: Vec<Offer>,
    /// How many each position has.
    pub offer_counts: Vec<u8>,
}

impl Tree {
    /// Finds the offers for `text`, going down `max_depth` nodes at most for each position.
    pub fn find_offers(&mut self, cpu: Cpu, text: Text, max_depth: usize) {
        self.roots.clear();
        self.roots.resize(1 << HASH_BITS, NONE);
        self.children.resize(NODES, [NONE; 2]);
        self.offers.clear();
        self.offers.reserve_exact(MAX_OFFERS * text.own().len());
        self.offer_counts.clear();
        cpu.run(
            #[inline(always)]
            |cpu| {
                for position in text.first..text.own().end {
                    let before = self.offers.len();
                    self.insert(cpu, text, position, max_depth);
                    if position < text.own().start {
                        self.offers.clear();
                    } else {
                        self.offer_counts.push((self.offers.len() - before) as u8);
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn insert(&mut self, cpu: Cpu, text: Text, position: usize, max_depth: usize) {
        let ahead_of = |start: usize| -> &Ahead { text.bytes[start..].first_chunk().expect("a text has padding") };
        let (own, max_len) = (ahead_of(position), text.own().end - position);
        let children: &mut [[u32; 2]; NODES] = self.children.first_chunk_mut().expect("there are that many");
        let root = &mut self.roots[(hash(word_at(text.bytes, position), 3) >> (64 - HASH_BITS)) as usize];
        let mut node = std::mem::replace(root, position as u32) as usize;
        // Where to hang the next node that is lesser than the position, and the next that is greater.
        let (mut lesser, mut greater) = (2 * (position % NODES), 2 * (position % NODES) + 1);
        let (mut longest, first_offer, mut rest) = (MIN_MATCH_BYTES - 1, self.offers.len(), [NONE; 2]);
        for _ in 0..max_depth {
            if position.wrapping_sub(node) > WINDOW_BYTES {
                break;
            }
            let (earlier, below) = (ahead_of(node), children[node % NODES]);
            let found = Match { len: common_len(cpu, earlier, own), distance: position - node };
            if found.len.min(max_len) > longest {
                longest = found.len.min(max_len);
                add_offer(
                    &mut self.offers,
                    first_offer,
                    Offer { len: longest as u16, distance: found.distance as u16 },
                );
            }
            if found.len == MAX_MATCH_BYTES {
                // No search can tell the two apart, so the position takes the node's place.
                rest = below;
                break;
            }
            let is_lesser = earlier[found.len] < own[found.len];
            let onward = 2 * (node % NODES) + usize::from(is_lesser);
            children.as_flattened_mut()[select_unpredictable(is_lesser, lesser, greater)] = node as u32;
            (lesser, greater) =
                (select_unpredictable(is_lesser, onward, lesser), select_unpredictable(is_lesser, greater, onward));
            node = select_unpredictable(is_lesser, below[1], below[0]) as usize;
        }
        [children.as_flattened_mut()[lesser], children.as_flattened_mut()[greater]] = rest;
    }
}

/// Adds `offer` to those from `first` on, in place of the last if that is no cheaper or there is no room.
#[inline(always)]
fn add_offer(offers: &mut Vec<Offer>, first: usize, offer: Offer) {
    let symbol = |offer: Offer| split_distance(offer.distance.into()).0;
    match &mut offers[first..] {
        [nearer @ .., last] if symbol(*last) == symbol(offer) || nearer.len() + 1 == MAX_OFFERS => *last = offer,
        _ => offers.push(offer),
    }
}

/// How many bytes agree, up to the longest match.
#[inline(always)]
fn common_len(cpu: Cpu, one: &Ahead, other: &Ahead) -> usize {
    for (index, (one, other)) in one.as_chunks().0.iter().zip(other.as_chunks().0).enumerate() {
        let equal = cpu.equal_bytes(one, other);
        if equal != u32::MAX {
            return MAX_MATCH_BYTES.min(index * COMPARED_BYTES + equal.trailing_ones() as usize);
        }
    }
    MAX_MATCH_BYTES
}
