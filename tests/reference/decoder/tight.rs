//! "Tight arrays": rows of segments whose tries are spelled by their leaves' levels.

use super::array::passes;
use super::conventions::Input;
use super::features::{Feature, Features};
use super::trie::{Node, Trie};
use super::{Result, must};

/// Each is noted as `Feature::Named` where it is met, and the golden files must reach them all.
pub const FEATURES: &[&str] =
    &[LAYOUTS[0], LAYOUTS[1], LAYOUTS[2], LAYOUTS[3], SEVERAL, FORMS[0], FORMS[1], FORMS[2], FORMS[3]];
const LAYOUTS: [&str; 4] = ["tight stored", "tight repeated", "tight unpadded", "tight padded"];
const SEVERAL: &str = "several tight segments";
const FORMS: [&str; 4] =
    ["plain levels", "predicted levels", "plain levels with low bits", "predicted levels with low bits"];

pub fn array(input: &mut Input, array_bytes: usize, met: &mut Features) -> Result<Vec<u8>> {
    let mut array = Vec::new();
    while array.len() < array_bytes {
        met.note_if(!array.is_empty(), Feature::Named(SEVERAL));
        array.extend(segment(&mut Bitmap { input, unread: Vec::new() }, array_bytes - array.len(), met)?);
    }
    Ok(array)
}

fn segment(bits: &mut Bitmap, rest: usize, met: &mut Features) -> Result<Vec<u8>> {
    let layout = bits.field(2)?;
    met.note(Feature::Named(LAYOUTS[layout]));
    let length = if bits.field(1)? == 1 { rest } else { bits.field(format!("{rest:b}").len())? };
    must((1..=rest).contains(&length), "a segment is not empty, and the segments add up to the array")?;
    match layout {
        0 => return Ok(bits.input.bytes(length)?.to_vec()),
        1 => return Ok(vec![bits.input.byte()?; length]),
        _ => {}
    }
    let symbols = symbols(bits)?;
    let levels = levels(bits, symbols.len(), met)?;
    let mut fields = |count: usize, width_bits: usize| {
        if layout == 3 {
            bits.unread.clear();
        }
        (0..count).map(|_| bits.field(width_bits)).collect()
    };
    passes(&mut fields, &trie(&symbols, &levels)?, length, met)
}

fn symbols(bits: &mut Bitmap) -> Result<Vec<usize>> {
    let (mut symbols, mut next) = (Vec::new(), 0);
    for run in 0..bits.count()? {
        let start = next + bits.count()? - usize::from(run == 0);
        next = start + bits.count()?;
        must(next <= 256, "a run of symbols ends at 255 or before")?;
        symbols.extend(start..next);
    }
    Ok(symbols)
}

fn levels(bits: &mut Bitmap, leaves: usize, met: &mut Features) -> Result<Vec<usize>> {
    let (predicted, low_bits) = (bits.field(1)?, bits.field(1)?);
    met.note(Feature::Named(FORMS[predicted + 2 * low_bits]));
    let lows = (0..leaves).map(|_| bits.field(low_bits)).collect::<Result<Vec<_>>>()?;
    let mut levels = vec![0, 0];
    for low in lows {
        let value = ((bits.zeros()? << low_bits) + low) as i64;
        let guess = (levels[levels.len() - 2] + levels[levels.len() - 1] + 1) / 2;
        let level = match (predicted, value % 2) {
            (0, _) => value,
            (_, 0) => guess + value / 2,
            _ => guess - (value + 1) / 2,
        };
        must((0..=31).contains(&level), "a level is 0 to 31")?;
        levels.push(level);
    }
    Ok(levels[2..].iter().map(|&level| level as usize).collect())
}

fn trie(symbols: &[usize], levels: &[usize]) -> Result<Trie> {
    let width: u64 = levels.iter().map(|level| 1 << level).sum();
    must(width.is_power_of_two(), "the levels make a whole trie")?;
    // Each flat subtree as its root's level, its height and its leaves.
    let mut subtrees = Vec::new();
    for level in 0..=31 {
        let mut leaves: Vec<usize> = (0..symbols.len()).filter(|&i| levels[i] == level).map(|i| symbols[i]).collect();
        while !leaves.is_empty() {
            let height = leaves.len().ilog2() as usize;
            subtrees.push((level + height, height, Vec::from_iter(leaves.drain(..1 << height))));
        }
    }
    subtrees.sort_by_key(|&(root_level, height, _)| (std::cmp::Reverse(root_level), height));
    let mut leaves = subtrees
        .iter()
        .flat_map(|(root_level, height, leaves)| leaves.iter().map(move |&symbol| (root_level - height, symbol)))
        .collect();
    let mut nodes = Vec::new();
    add_subtree(width.ilog2() as usize, &mut leaves, &mut nodes);
    Ok(Trie { nodes })
}

/// `leaves` has the level and symbol of each leaf that is still to be placed, from left to right.
fn add_subtree(level: usize, leaves: &mut Vec<(usize, usize)>, nodes: &mut Vec<Node>) {
    let here = nodes.len();
    nodes.push(Node::Leaf { symbol: leaves[0].1 });
    if leaves[0].0 == level {
        leaves.remove(0);
    } else {
        add_subtree(level - 1, leaves, nodes);
        nodes[here] = Node::Inner { left: here + 1, right: nodes.len() };
        add_subtree(level - 1, leaves, nodes);
    }
}

/// A bitmap that is read a field at a time. Its padding is whatever is unread when it is dropped.
struct Bitmap<'i, 'a> {
    input: &'i mut Input<'a>,
    /// The rest of the current byte, the next bit last.
    unread: Vec<usize>,
}

impl Bitmap<'_, '_> {
    fn field(&mut self, width_bits: usize) -> Result<usize> {
        let mut value = 0;
        for place in 0..width_bits {
            if self.unread.is_empty() {
                self.unread.extend(self.input.bitmap(8, 1)?.into_iter().rev());
            }
            value += self.unread.pop().unwrap() << place;
        }
        Ok(value)
    }

    /// Reads up to and including a 1 bit.
    fn zeros(&mut self) -> Result<usize> {
        let mut zeros = 0;
        while self.field(1)? == 0 {
            zeros += 1;
        }
        Ok(zeros)
    }

    fn count(&mut self) -> Result<usize> {
        let zeros = self.zeros()?;
        must(zeros <= 8, "a count has 8 zeros at most")?;
        Ok((1 << zeros) + self.field(zeros)?)
    }
}
