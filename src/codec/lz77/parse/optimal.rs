//! Levels 7 to 9: list all the matches of a piece of the block, then find the cheapest path through them.
//!
//! The prices come from the pieces before, and from any earlier pass over the same piece.

use super::Emit;
use super::finder::{Finder, JUMP_DELAY_BYTES, Step};
use super::prices::{Counts, Price, Prices, Recent, TOKEN_CLASSES, after, token_class};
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
/// The states of this many positions are kept, which is more than a match that is weighed can span.
const STATES: usize = 256;

/// How hard to look.
#[derive(Clone, Copy)]
pub struct Depth {
    /// The most nodes of the tree that are visited for one position.
    pub nodes: usize,
    /// A match this long, less than 255, is weighed only against other long ones.
    pub enough_bytes: usize,
    pub passes: usize,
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
    let mut finder = Finder::new(block, depth.nodes, depth.enough_bytes, room);
    let (mut history, mut state) = (Counts::NONE, State { recent: [1; _], literal_bytes: 0 });
    let (mut start, mut section_start) = (0, 0);
    while start < block.len() {
        let piece_end = block.len().min(start + PIECE_BYTES);
        finder.list(start, piece_end, &mut memory.matches, &mut memory.starts);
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

/// A match too long to be weighed with the others. The path jumps to the end of the best that it meets.
#[derive(Clone, Copy)]
struct Jump {
    start: usize,
    end: usize,
    distance: u32,
    /// The price at its end, less what that many bytes cost on average.
    loss: i64,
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
            let (mut offset, mut last, mut jump) = (first, piece_bytes, None);
            while offset < last {
                states[offset % STATES] = state;
                self.go_on_from(offset, &state, &mut jump);
                if jump.is_some() {
                    last = last.min(offset + JUMP_DELAY_BYTES);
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
            }
            anchor = self.trace(first, jump.map_or(last, |jump| jump.start), anchor, sequences);
            first = last;
            if let Some(Jump { start, end, distance, .. }) = jump {
                sequences.push(Sequence {
                    literal_bytes: (start - anchor) as u32,
                    match_bytes: (end - start) as u32,
                    distance,
                });
                state = State { recent: after(&states[start % STATES].recent, distance), literal_bytes: 0 };
                self.memory.arrivals[last..last + STATES].fill(Arrival::MAX);
                (first, anchor) = (end, end);
            } else if let Some(sequence) = sequences.last_mut().filter(|_| anchor == last) {
                let more = common_bytes(self.block, self.start + last - sequence.distance as usize, self.start + last);
                (first, sequence.match_bytes) = (last + more, sequence.match_bytes + more as u32);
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

    /// Offers every step from `offset` to the arrivals ahead, or to `jump` if it is long.
    #[inline(always)]
    fn go_on_from(&mut self, offset: usize, state: &State, jump: &mut Option<Jump>) {
        let (block, prices, position, literal_bytes) =
            (self.block, self.prices, self.start + offset, state.literal_bytes);
        let Memory { matches, starts, arrivals } = self.memory;
        let Some(arrivals) = arrivals[offset..].first_chunk_mut::<STATES>() else { return };
        let price = (arrivals[0] >> u32::BITS) as Price;
        let literal = prices.literal(block, position, literal_bytes, state.recent[0]);
        let with_literal =
            price + literal + prices.literal_count(literal_bytes + 1) - prices.literal_count(literal_bytes);
        arrivals[1] = arrivals[1].min(arrival(with_literal, Step::LITERAL));

        // Each match is offered only at the lengths that no cheaper distance has reached.
        let (base, length_prices) = (price + prices.literal_count(0), prices.match_lengths(literal_bytes));
        let mut longest = MIN_MATCH_BYTES as usize - 1;
        let mut offer = |match_bytes: usize, distance: u32, (codes, raw): (&[Price; TOKEN_CLASSES], Price)| {
            let price = |len: usize| base + raw + length_prices[len] + codes[token_class(literal_bytes, len)];
            for (len, best) in arrivals.iter_mut().enumerate().take(match_bytes + 1).skip(longest + 1) {
                *best = arrival(price(len), Step::new(len, distance)).min(*best);
            }
            longest = longest.max(match_bytes);
            if match_bytes == self.enough_bytes {
                let end = match *jump {
                    Some(jump) if jump.distance == distance => jump.end,
                    _ => offset + common_bytes(block, position - distance as usize, position),
                };
                let loss = i64::from(price((end - offset).min(STATES - 1))) - prices.average(end);
                if jump.is_none_or(|jump| loss < jump.loss) {
                    *jump = Some(Jump { start: offset, end, distance, loss });
                }
            }
        };
        let nearby = &block[..block.len().min(position + self.enough_bytes)];
        if let Some(&pair) = nearby[position..].first_chunk::<2>() {
            for (place, &distance) in state.recent.iter().enumerate() {
                let source = position.wrapping_sub(distance as usize);
                let is_match = nearby.get(source..).and_then(<[u8]>::first_chunk) == Some(&pair);
                if is_match && !state.recent[..place].contains(&distance) {
                    offer(common_bytes(nearby, source, position), distance, (prices.recent(place), 0));
                }
            }
        }
        for &step in matches[starts[offset] as usize..].iter().take_while(|step| step.len() > 0) {
            offer(step.len(), step.distance(), prices.distance(step.distance()));
        }
    }
}
