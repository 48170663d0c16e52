//! Levels 7 to 9: list all the matches of a piece of the block, then find the cheapest path through them.
//!
//! The prices come from the pieces before, and from any earlier pass over the same piece.

use super::Emit;
use super::prices::{Counts, Price, Prices, Recent, TOKEN_CLASSES, after, token_class};
use super::tree::Tree;
use crate::codec::lz77::Sequence;
use crate::codec::lz77::format::MIN_MATCH_BYTES;
use crate::codec::lz77::literals::Section;
use crate::codec::lz77::matching::common_bytes;
use crate::codec::room::Room;

/// Shorter pieces follow the data more closely, and spend more time on working out prices.
const PIECE_BYTES: usize = 32 * 1024;
/// The first piece has only guesses to start from, so it gets this many more passes.
const FIRST_PIECE_PASSES: usize = 2;
/// A section ends after about this many sequences or bytes. Longer ones share their tries among more.
const SECTION_SEQUENCES: usize = 1 << 16;
const SECTION_BYTES: usize = 2 << 20;
/// No search starts this close to the end, where there is no whole word to hash.
const MARGIN_BYTES: usize = 8;
/// After this many bytes without a match of some length, only one position in many is searched.
const PATIENCE_BYTES: usize = 4096;
const WORTHY_MATCH_BYTES: usize = 5;
/// The states of this many positions are kept, which is more than a match that is weighed can span.
const STATES: usize = 256;

/// How hard to look.
#[derive(Clone, Copy)]
pub struct Depth {
    /// The most nodes of the tree that are visited for one position.
    pub nodes: usize,
    /// A match this long, less than 255, is taken without weighing others.
    pub enough_bytes: usize,
    pub passes: usize,
}

/// A length of 255 at most, where 0 is a literal, above a distance.
#[derive(Clone, Copy)]
struct Step(u32);

impl Step {
    const LITERAL: Self = Self(0);
    const DISTANCE_BITS: u32 = 24;

    #[inline(always)]
    fn new(len: usize, distance: u32) -> Self {
        Self((len as u32) << Self::DISTANCE_BITS | distance)
    }

    #[inline(always)]
    fn len(self) -> usize {
        (self.0 >> Self::DISTANCE_BITS) as usize
    }

    #[inline(always)]
    fn distance(self) -> u32 {
        self.0 % (1 << Self::DISTANCE_BITS)
    }
}

/// The cheapest known way to reach a position: its price above its last [`Step`], so that the least is the best.
type Arrival = u64;

#[inline(always)]
fn arrival(price: Price, step: Step) -> Arrival {
    u64::from(price) << u32::BITS | u64::from(step.0)
}

/// What the price of the next step depends on.
#[derive(Clone, Copy)]
struct State {
    recent: Recent,
    literal_bytes: u32,
}

/// A piece's matches and paths.
#[derive(Default)]
pub struct Memory {
    /// For each position, ever longer matches, and then [`Step::LITERAL`].
    matches: Vec<Step>,
    /// Where each position's matches begin.
    starts: Vec<u32>,
    arrivals: Vec<Arrival>,
}

impl Memory {
    pub fn bytes(&self) -> usize {
        (self.matches.capacity() + self.starts.capacity()) * size_of::<u32>()
            + self.arrivals.capacity() * size_of::<Arrival>()
    }
}

pub fn parse(
    block: &[u8],
    depth: Depth,
    room: &mut Room,
    memory: &mut Memory,
    sequences: &mut Vec<Sequence>,
    emit: Emit<'_>,
) {
    let tree = Tree::new(block, depth.nodes, depth.enough_bytes, room);
    let mut finder = Finder { block, tree, enough_bytes: depth.enough_bytes, next: 1, last_find: 0 };
    let (mut history, mut state) = (Counts::NONE, State { recent: [1; _], literal_bytes: 0 });
    let (mut start, mut section_start) = (0, 0);
    while start < block.len() {
        let piece_end = block.len().min(start + PIECE_BYTES);
        finder.list(start, piece_end, memory);
        let mut counts = if start == 0 { Counts::guessed(&block[..piece_end]) } else { history.clone() };
        let (kept, mut end, mut recent) = (sequences.len(), start, state.recent);
        for _ in 0..depth.passes + if start == 0 { FIRST_PIECE_PASSES } else { 0 } {
            let mut path =
                Path { block, start, enough_bytes: depth.enough_bytes, prices: &Prices::new(&counts), memory };
            sequences.truncate(kept);
            end = path.find(state, sequences);
            (counts, recent) = (history.clone(), state.recent);
            let last_distance = recent[0];
            counts.add(
                Section { block: &block[..end], start, sequences: &sequences[kept..], last_distance },
                &mut recent,
            );
        }
        history = counts;
        history.fade();
        let covered: u32 = sequences[kept..].iter().map(|sequence| sequence.literal_bytes + sequence.match_bytes).sum();
        if let Some(first) = sequences.get_mut(kept) {
            first.literal_bytes += std::mem::take(&mut state.literal_bytes);
        }
        state = State { recent, literal_bytes: state.literal_bytes + (end - start) as u32 - covered };
        start = end;
        if sequences.len() >= SECTION_SEQUENCES || end - section_start >= SECTION_BYTES || end == block.len() {
            emit(sequences, end);
            sequences.clear();
            (section_start, state.literal_bytes) = (end, 0);
        }
    }
}

struct Finder<'a> {
    block: &'a [u8],
    tree: Tree<'a>,
    enough_bytes: usize,
    /// The first position that has been neither given to the tree nor passed over.
    next: usize,
    last_find: usize,
}

impl Finder<'_> {
    /// Lists the matches of the positions from `start` to `end`.
    fn list(&mut self, start: usize, end: usize, Memory { matches, starts, .. }: &mut Memory) {
        let limit = self.block.len().saturating_sub(MARGIN_BYTES);
        // A match has carried the last piece this far.
        (self.next.max(start.saturating_sub(2 * self.enough_bytes))..start.min(limit))
            .for_each(|passed| self.tree.search(passed, |_, _| {}));
        (self.next, self.last_find) = (self.next.max(start), if self.next < start { start } else { self.last_find });
        matches.clear();
        starts.clear();
        let mut passed_over = Step::LITERAL;
        for position in start..end {
            starts.push(matches.len() as u32);
            if position < self.next || position >= limit {
                matches.extend((position < self.next && passed_over.len() > 0).then_some(passed_over));
            } else {
                let mut longest = Step::LITERAL;
                self.tree.search(position, |len, distance| {
                    longest = Step::new(len, distance as u32);
                    matches.push(longest);
                });
                passed_over = self.move_on(position, longest);
            }
            matches.push(Step::LITERAL);
        }
    }

    /// Passes over the middle of a long match, which it returns, and over most of what does not compress.
    #[inline(always)]
    fn move_on(&mut self, position: usize, longest: Step) -> Step {
        if longest.len() >= WORTHY_MATCH_BYTES {
            self.last_find = position;
        }
        if longest.len() < self.enough_bytes {
            self.next = position + 1 + ((position - self.last_find) / PATIENCE_BYTES).min(30);
            return Step::LITERAL;
        }
        let len = common_bytes(self.block, position - longest.distance() as usize, position);
        self.next = position + 1 + len.saturating_sub(2 * self.enough_bytes);
        longest
    }
}

/// One pass over the piece that begins at `start`.
struct Path<'a> {
    block: &'a [u8],
    start: usize,
    enough_bytes: usize,
    prices: &'a Prices,
    memory: &'a mut Memory,
}

impl Path<'_> {
    /// Appends the sequences of the cheapest path, and returns where it ends: its last match may leave the piece. The
    /// literals before the piece are not counted in.
    fn find(&mut self, mut state: State, sequences: &mut Vec<Sequence>) -> usize {
        let piece_bytes = self.memory.starts.len();
        self.memory.arrivals.clear();
        self.memory.arrivals.resize(piece_bytes + STATES, Arrival::MAX);
        let (mut first, mut anchor, mut states) = (0, 0, [state; STATES]);
        while first < piece_bytes {
            self.memory.arrivals[first] = arrival(self.prices.literal_count(state.literal_bytes), Step::LITERAL);
            let mut offset = first;
            let long_distance = loop {
                states[offset % STATES] = state;
                if let Some(distance) = self.go_on_from(offset, &state) {
                    break Some(distance);
                }
                offset += 1;
                let step = Step(self.memory.arrivals[offset] as u32);
                state = match step.len() {
                    0 => State { literal_bytes: state.literal_bytes + 1, ..state },
                    len => State {
                        recent: after(&states[(offset - len) % STATES].recent, step.distance()),
                        literal_bytes: 0,
                    },
                };
                if offset == piece_bytes {
                    break None;
                }
            };
            anchor = self.trace(first, offset, anchor, sequences);
            let rest =
                |distance: u32| common_bytes(self.block, self.start + offset - distance as usize, self.start + offset);
            if let Some(distance) = long_distance {
                let len = rest(distance);
                sequences.push(Sequence { literal_bytes: (offset - anchor) as u32, match_bytes: len as u32, distance });
                state = State { recent: after(&state.recent, distance), literal_bytes: 0 };
                (first, anchor) = (offset + len, offset + len);
            } else if let Some(last) = sequences.last_mut().filter(|_| anchor == offset) {
                first = offset + rest(last.distance);
                last.match_bytes += (first - offset) as u32;
            } else {
                first = offset;
            }
        }
        self.start + first
    }

    /// Appends the matches on the way from `first` to `last`, whose literals start at `anchor`, and returns the next.
    fn trace(&self, first: usize, last: usize, mut anchor: usize, sequences: &mut Vec<Sequence>) -> usize {
        let (kept, mut offset) = (sequences.len(), last);
        while offset > first {
            let step = Step(self.memory.arrivals[offset] as u32);
            offset -= step.len().max(1);
            if step.len() > 0 {
                // For now, the literal count holds where the match starts.
                let (literal_bytes, match_bytes) = (offset as u32, step.len() as u32);
                sequences.push(Sequence { literal_bytes, match_bytes, distance: step.distance() });
            }
        }
        sequences[kept..].reverse();
        for sequence in &mut sequences[kept..] {
            let end = sequence.literal_bytes + sequence.match_bytes;
            sequence.literal_bytes -= anchor as u32;
            anchor = end as usize;
        }
        anchor
    }

    /// Offers every step from `offset` to the arrivals ahead. If a match is long enough to be taken outright, its
    /// distance is returned.
    #[inline(always)]
    fn go_on_from(&mut self, offset: usize, state: &State) -> Option<u32> {
        let (prices, position, literal_bytes) = (self.prices, self.start + offset, state.literal_bytes);
        let Memory { matches, starts, arrivals } = self.memory;
        let arrivals = arrivals[offset..].first_chunk_mut::<STATES>()?;
        let price = (arrivals[0] >> u32::BITS) as Price;
        let literal = prices.literal(self.block, position, literal_bytes, state.recent[0]);
        let with_literal =
            price + literal + prices.literal_count(literal_bytes + 1) - prices.literal_count(literal_bytes);
        arrivals[1] = arrivals[1].min(arrival(with_literal, Step::LITERAL));

        // Each match is offered only at the lengths that no cheaper distance has reached.
        let (base, length_prices) = (price + prices.literal_count(0), prices.match_lengths(literal_bytes));
        let mut longest = MIN_MATCH_BYTES as usize - 1;
        let mut offer = |match_bytes: usize, distance: u32, (codes, raw): (&[Price; TOKEN_CLASSES], Price)| {
            for len in longest + 1..match_bytes.min(STATES - 1) + 1 {
                let price = base + raw + length_prices[len] + codes[token_class(literal_bytes, len)];
                arrivals[len] = arrivals[len].min(arrival(price, Step::new(len, distance)));
            }
            longest = longest.max(match_bytes);
        };
        let nearby = &self.block[..self.block.len().min(position + self.enough_bytes)];
        if let Some(&pair) = nearby[position..].first_chunk::<2>() {
            for (place, &distance) in state.recent.iter().enumerate() {
                let source = position.wrapping_sub(distance as usize);
                if nearby.get(source..).and_then(<[u8]>::first_chunk) == Some(&pair) {
                    match common_bytes(nearby, source, position) {
                        len if len == self.enough_bytes => return Some(distance),
                        len => offer(len, distance, (prices.recent(place), 0)),
                    }
                }
            }
        }
        for &step in matches[starts[offset] as usize..].iter().take_while(|step| step.len() > 0) {
            if step.len() == self.enough_bytes {
                return Some(step.distance());
            }
            offer(step.len(), step.distance(), prices.distance(step.distance()));
        }
        None
    }
}
