//! The deflate coder (RFC 1951).
//!
//! A parser turns the text into [`token`]s and counts them in short stretches; [`split`] joins the stretches
//! into blocks; and each [`block`] is written in whichever of the three ways is the shortest.
//!
//! | levels | parser | finds matches with |
//! | --- | --- | --- |
//! | 1, 2 | [`greedy`] | [`buckets`], [`search`] |
//! | 3 to 7 | [`lazy`] | the same |
//! | 8, 9 | [`optimal`] | a [`tree`] |

mod block;
mod buckets;
mod code;
mod greedy;
mod header;
mod judge;
mod lazy;
mod lengths;
mod optimal;
mod prices;
mod search;
mod split;
#[cfg(test)]
mod tests;
mod text;
mod token;
mod tree;

use greedy::Greedy;
use lazy::Lazy;
use optimal::{Optimal, Plan};
use split::{Parse, Stretch};
pub use text::{PADDING_BYTES, Text, WINDOW_BYTES};
use token::{Counts, Token};

use crate::bits::{Buffer, ensure_available};
use crate::error::Result;
use crate::kernels::deflate::{BitSink, Cpu};
use crate::prefix::count::count_bytes;

/// Without matches, a block may end after each this many bytes.
const LITERAL_STRETCH_BYTES: usize = 32 * 1024;
/// More than the tables and stretches of any level take.
const TABLES_BYTES: usize = 6 << 20;

/// How hard to look for matches.
#[derive(Clone, Copy)]
pub enum Effort {
    /// Not at all.
    CodesOnly,
    /// 1 to 9.
    Level(u32),
}

/// One thread's working memory. A parser is made when a level first needs it, and carries nothing from one text
/// to the next.
#[derive(Default)]
pub struct Deflater {
    parse: Parse,
    narrow_greedy: Option<Greedy<2>>,
    wide_greedy: Option<Greedy<4>>,
    one_hash: Option<Lazy<1>>,
    two_hashes: Option<Lazy<2>>,
    three_hashes: Option<Lazy<3>>,
    optimal: Option<Optimal>,
}

impl Deflater {
    /// Appends blocks for `text`, which must not be empty, up to a byte boundary.
    pub fn code(&mut self, text: Text, effort: Effort, is_last: bool, coded: &mut Buffer) -> Result<()> {
        let cpu = Cpu::best();
        let tokens = match effort {
            Effort::CodesOnly => {
                split_literals(cpu, text, &mut self.parse.stretches);
                None
            }
            Effort::Level(level) => {
                self.parse(cpu, text, level)?;
                Some(&self.parse.tokens[..])
            }
        };
        let blocks = &self.parse.stretches;
        let mut sink = BitSink::new(coded.try_room(block::room_bytes(text.own().len(), blocks.len()))?);
        for (index, block) in blocks.iter().enumerate() {
            block::write(cpu, block, text.bytes, tokens, is_last && index + 1 == blocks.len(), &mut sink);
        }
        if !is_last {
            block::reach_byte_boundary(&mut sink);
        }
        let len = sink.finish();
        coded.advance(len);
        Ok(())
    }

    /// Parses `text` into blocks.
    fn parse(&mut self, cpu: Cpu, text: Text, level: u32) -> Result<()> {
        let plan = match level {
            ..8 => None,
            8 => Some(Plan { max_depth: 24, loose_rounds: 1, exact_rounds: 0 }),
            _ => Some(Plan { max_depth: 128, loose_rounds: 12, exact_rounds: 3 }),
        };
        let parse = &mut self.parse;
        if parse.tokens.len() < text.own().len() {
            let memory_per_byte = size_of::<Token>() + if plan.is_some() { optimal::MEMORY_PER_BYTE } else { 0 };
            ensure_available(TABLES_BYTES + memory_per_byte * text.own().len())?;
        }
        parse.start(text);
        let usual = text.usual_match_bytes();
        match level {
            1 => self.narrow_greedy.get_or_insert_default().parse(cpu, text, usual, parse),
            2 => self.wide_greedy.get_or_insert_default().parse(cpu, text, usual, parse),
            3 => self.one_hash.get_or_insert_default().parse::<2>(cpu, text, [usual], parse),
            4 => self.one_hash.get_or_insert_default().parse::<4>(cpu, text, [usual], parse),
            5 => self.two_hashes.get_or_insert_default().parse::<2>(cpu, text, [usual - 1, usual + 1], parse),
            6 => self.two_hashes.get_or_insert_default().parse::<4>(cpu, text, [usual - 1, usual + 1], parse),
            _ => self.three_hashes.get_or_insert_default().parse::<4>(cpu, text, [usual - 1, usual + 1, 8], parse),
        }
        split::join(&mut parse.stretches, |stretch| stretch.estimated_bits(cpu));
        if let Some(plan) = plan {
            self.optimal.get_or_insert_default().improve(cpu, text, &plan, parse);
        }
        Ok(())
    }
}

/// Sets `blocks` to those for `text` as literals.
fn split_literals(cpu: Cpu, text: Text, blocks: &mut Vec<Stretch>) {
    blocks.clear();
    for start in text.own().step_by(LITERAL_STRETCH_BYTES) {
        let bytes = start..text.own().end.min(start + LITERAL_STRETCH_BYTES);
        let counts = Counts::of_literals(&count_bytes(&text.bytes[bytes.clone()]));
        blocks.push(Stretch { bytes, tokens: 0..0, counts });
    }
    split::join(blocks, |stretch| stretch.estimated_bits(cpu));
}
