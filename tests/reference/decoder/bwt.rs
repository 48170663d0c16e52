//! "Method 11: block sorting", and "Calls".

use super::conventions::Input;
use super::features::{Feature, Features};
use super::{Result, must, tight};

/// Each is noted as `Feature::Named` where it is met, and the golden files must reach them all.
pub const FEATURES: &[&str] = &[
    "bwt: several parts",
    "bwt: several chains",
    "bwt: several bands",
    "bwt: several pieces",
    "bwt: several rounds",
    "bwt: escaped byte",
    "bwt: raw bits",
    "recall: doubled mark",
    "recall: whole word",
    "recall: part of a word",
    "calls: data",
    "calls: x86",
    "calls: x86-64",
    "calls: ARM64",
    "calls: unchanged operand",
];

const PAGE_BYTES: usize = 32_768;

pub fn decode(input: &mut Input, length: usize, met: &mut Features) -> Result<Vec<u8>> {
    let mut block = Vec::new();
    while block.len() < length {
        met.note_if(!block.is_empty(), Feature::Named("bwt: several parts"));
        let part_bytes = input.length(length - block.len())?;
        let filter = input.byte()?;
        must(filter <= 2, "a filter is 0, 1 or 2")?;
        let kinds = if filter == 1 { calls_header(input, part_bytes)? } else { Vec::new() };
        let text_bytes = if filter == 2 { input.length(part_bytes)? } else { part_bytes };
        let mut part = text(input, text_bytes, met)?;
        undo_calls(&kinds, &mut part, met);
        block.extend(if filter == 2 { recall(&part, part_bytes, met)? } else { part });
    }
    Ok(block)
}

fn text(input: &mut Input, length: usize, met: &mut Features) -> Result<Vec<u8>> {
    let chain_bits = input.byte()?;
    must(chain_bits <= 23, "chain_bits is 23 at most")?;
    let chain_count = length.div_ceil(1 << chain_bits);
    must((1..=128).contains(&chain_count), "a text has 1 to 128 chains")?;
    met.note_if(chain_count > 1, Feature::Named("bwt: several chains"));
    let starts = (0..chain_count).map(|_| Ok(input.integer(3)? as usize)).collect::<Result<Vec<_>>>()?;
    must(starts.iter().all(|start| (1..=length).contains(start)), "a start is 1 to n")?;
    let transform = runs(input, length, met)?;

    // A stable sort counts the smaller bytes, and the equal ones that come earlier.
    let mut by_byte: Vec<usize> = (0..length).collect();
    by_byte.sort_by_key(|&index| transform[index]);
    let mut new_ranks = vec![0; length];
    by_byte.iter().zip(1..).for_each(|(&index, rank)| new_ranks[index] = rank);
    let mut text = vec![0; length];
    for (number, chain) in text.chunks_mut(1 << chain_bits).enumerate() {
        let mut rank = starts.get(number + 1).copied().unwrap_or(0);
        for byte in chain.iter_mut().rev() {
            let index = if rank < starts[0] { rank } else { rank - 1 };
            (*byte, rank) = (transform[index], new_ranks[index]);
        }
    }
    Ok(text)
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    weight: usize,
    habit: usize,
    byte: u8,
}

fn runs(input: &mut Input, length: usize, met: &mut Features) -> Result<Vec<u8>> {
    let mut current = Key { byte: input.byte()?, ..Key::default() };
    let row_cuts = cuts(input, 32)?;
    let column_cuts = (0..=row_cuts.len()).map(|_| cuts(input, 64)).collect::<Result<Vec<_>>>()?;
    met.note_if(!row_cuts.is_empty(), Feature::Named("bwt: several bands"));
    met.note_if(!column_cuts.concat().is_empty(), Feature::Named("bwt: several pieces"));
    let tokens = arrays(input, column_cuts.iter().map(|cuts| cuts.len() + 1).sum(), length, met)?;
    let run_count = tokens.iter().map(Vec::len).sum();
    let escaped = arrays(input, 1, run_count, met)?.concat();
    let classes = arrays(input, 8, length / 8, met)?;
    let raw_bytes = input.length(input.0.len())?;
    let mut raw_input = Input(input.bytes(raw_bytes)?);
    let mut raw_bits = raw_input.bit_stream();
    let [mut tokens, mut classes] = [&tokens, &classes].map(|all| Vec::from_iter(all.iter().map(|one| Input(one))));
    let mut escaped = Input(&escaped);

    let (mut list, mut gain, mut ranks, mut lengths) = (vec![Key::default(); 32], 0, 0, 0);
    let mut transform = Vec::new();
    for run in 0..run_count {
        if run % 64 == 0 {
            met.note_if(run > 0, Feature::Named("bwt: several rounds"));
            (gain, current.weight) = (512, current.weight / 8);
            list.iter_mut().enumerate().for_each(|(rank, key)| key.weight = key.weight / 8 + 31 - rank);
        }
        let column = lengths / 64 + current.habit;
        let band = row_cuts.iter().filter(|&&cut| cut <= ranks / 32).count();
        let earlier_pieces: usize = column_cuts[..band].iter().map(|cuts| cuts.len() + 1).sum();
        let piece = column_cuts[band].iter().filter(|&&cut| cut <= column).count();
        let token = usize::from(tokens[earlier_pieces + piece].byte()?);
        let (mut run_bytes, rank) = ((token >> 5) + 1, token & 31);
        if run_bytes == 8 {
            let class = usize::from(classes[column / 8].byte()?);
            must(class <= 45, "a class is 45 at most")?;
            let bits = (class / 2).saturating_sub(1);
            met.note_if(bits > 0, Feature::Named("bwt: raw bits"));
            run_bytes += ((class - 2 * bits) << bits) + raw_bits.field(bits)?;
        }
        must(transform.len() + run_bytes <= length, "a run ends inside the text")?;
        transform.resize(transform.len() + run_bytes, current.byte);

        current.weight += gain;
        current.habit = (3 * current.habit + size(run_bytes)) / 4;
        gain += gain / 32;
        current = std::mem::replace(&mut list[rank], current);
        list.sort_by(|one, other| other.cmp(one));
        if rank == 31 {
            met.note(Feature::Named("bwt: escaped byte"));
            current = Key { byte: escaped.byte()?, ..Key::default() };
        }
        ranks = ranks + size(rank + 1) - ranks / 16;
        lengths = lengths + size(run_bytes) - lengths / 32;
    }
    must(transform.len() == length, "the transform has n bytes")?;
    let mut all = tokens.iter().chain(&classes).chain([&escaped, &raw_input]);
    must(all.all(|array| array.0.is_empty()), "every array is used up exactly")?;
    Ok(transform)
}

fn size(number: usize) -> usize {
    let capped = number.min(32);
    let octave = capped.ilog2();
    8 * octave as usize + 8 * capped / 2usize.pow(octave) - 8
}

fn cuts(input: &mut Input, places: usize) -> Result<Vec<usize>> {
    let count = input.length(15)?;
    let cuts: Vec<usize> = input.bytes(count)?.iter().map(|&cut| cut.into()).collect();
    must([&[0], &cuts[..], &[places]].concat().is_sorted_by(|one, next| one < next), "cuts rise strictly")?;
    Ok(cuts)
}

/// `count` arrays that have `most` bytes between them.
fn arrays(input: &mut Input, count: usize, mut most: usize, met: &mut Features) -> Result<Vec<Vec<u8>>> {
    let mut next = || {
        let array_bytes = input.length(most)?;
        most -= array_bytes;
        tight::array(input, array_bytes, met)
    };
    (0..count).map(|_| next()).collect()
}

fn recall(text: &[u8], length: usize, met: &mut Features) -> Result<Vec<u8>> {
    let (mut text, mut part, mut kept) = (Input(text), Vec::new(), Vec::<Vec<u8>>::new());
    while !text.0.is_empty() {
        let mut word = match text.byte()? {
            0xFF => match text.byte()? {
                0xFF => {
                    met.note(Feature::Named("recall: doubled mark"));
                    part.push(0xFF);
                    continue;
                }
                reference => recalled(reference, &mut text, &kept, met)?,
            },
            digit @ b'0'..=b'9' => vec![digit],
            other => {
                part.push(other);
                continue;
            }
        };
        while text.0.first().is_some_and(|byte| byte.is_ascii_alphanumeric() || b"-.:_".contains(byte)) {
            word.push(text.byte()?);
        }
        part.extend(&word);
        must(part.len() <= length, "a word ends inside the part")?;
        if word.len() >= 7 {
            kept.insert(0, word);
            kept.truncate(16);
        }
    }
    must(part.len() == length, "recall gives part_bytes bytes")?;
    Ok(part)
}

fn recalled(reference: u8, text: &mut Input, kept: &[Vec<u8>], met: &mut Features) -> Result<Vec<u8>> {
    let age = usize::from(reference % 16);
    must((0x80..0xA0).contains(&reference) && age < kept.len(), "a recalled word exists")?;
    if reference < 0x90 {
        met.note(Feature::Named("recall: whole word"));
        return Ok(kept[age].clone());
    }
    met.note(Feature::Named("recall: part of a word"));
    let count = usize::from(text.byte()?);
    must(count > 0x80 && count - 0x80 <= kept[age].len(), "a part of a word is 1 byte to all of it")?;
    Ok(kept[age][..count - 0x80].to_vec())
}

/// The `kind` of each page of `length` bytes.
pub fn calls_header(input: &mut Input, length: usize) -> Result<Vec<u8>> {
    let (mut kinds, page_count) = (Vec::new(), length.div_ceil(PAGE_BYTES));
    while kinds.len() < page_count {
        let stretch = input.varint()?;
        must(stretch >> 2 < (page_count - kinds.len()) as u64, "the kinds end with the last page")?;
        kinds.extend((0..=stretch >> 2).map(|_| stretch as u8 & 3));
    }
    Ok(kinds)
}

pub fn undo_calls(kinds: &[u8], bytes: &mut [u8], met: &mut Features) {
    for (number, (page, &kind)) in bytes.chunks_mut(PAGE_BYTES).zip(kinds).enumerate() {
        met.note(Feature::Named(["calls: data", "calls: x86", "calls: x86-64", "calls: ARM64"][usize::from(kind)]));
        let page_start = (number * PAGE_BYTES) as i64;
        match kind {
            1 | 2 => undo_x86(page, page_start, kind == 2, met),
            3 => undo_arm64(page, page_start),
            _ => {}
        }
    }
}

fn undo_x86(page: &mut [u8], page_start: i64, is_64_bit: bool, met: &mut Features) {
    let mut at = 0;
    while at < page.len() {
        at += match page[at..] {
            [0xE8, ..] => 1,
            [0x89 | 0x8B | 0x8D | 0xFF, mode, ..] if is_64_bit && mode & 0xC7 == 0x05 => 2,
            _ => {
                at += 1;
                continue;
            }
        };
        let [a, b, c, sign, ..] = page[at..] else { return };
        if sign == 0x00 || sign == 0xFF {
            let target = i64::from(u32::from_be_bytes([sign, a, b, c]));
            let distance = (target - (page_start + at as i64)).rem_euclid(1 << 25);
            page[at..at + 3].copy_from_slice(&distance.to_le_bytes()[..3]);
            page[at + 3] = if distance >= 1 << 24 { 0xFF } else { 0x00 };
        } else {
            met.note(Feature::Named("calls: unchanged operand"));
        }
        at += 4;
    }
}

fn undo_arm64(page: &mut [u8], page_start: i64) {
    for (word, position) in page.chunks_exact_mut(4).zip(page_start / 4..) {
        let operand = i64::from(u32::from_le_bytes([word[0], word[1], word[2], word[3]]));
        if operand >> 26 == 0b10_0101 {
            let changed = (0b10_0101 << 26) + (operand - position).rem_euclid(1 << 26);
            word.copy_from_slice(&changed.to_le_bytes()[..4]);
        }
    }
}
