//! A row of symbols. Huffman spends a whole number of bits on each, and one at least, so a row with one very common
//! symbol is written as the gaps between the others, and a row of few different symbols is written in pairs.

use crate::bits::{Buffer, Cursor};
use crate::codec::huffman::Lists;
use crate::codec::huffman::array::{Style, tight};
use crate::codec::sample;
use crate::error::Damage;
use crate::kernels::numbers::{for_each_place, vectorized};
use crate::prefix::count::count_bytes;

/// The `form`, which is the first byte.
const ARRAY: u8 = 0;
const SPARSE: u8 = 1;
const PAIRS: u8 = 2;

/// Stands for this many common symbols, with no other after them.
const LONG_GAP: u8 = u8::MAX;
const MAX_PAIRED_SYMBOLS: usize = 16;
/// A trie over pairs has a leaf for each, which a shorter row cannot repay.
const MIN_LEN_PER_PAIR: usize = 48;
/// In a shorter row, another form's own fields cost more than it saves.
const MIN_LEN_FOR_FORMS: usize = 96;
/// From these shares of the commonest symbol, gaps beat the plain array, and pairs.
const SPARSE_PERCENT: usize = 60;
const SPARSE_OVER_PAIRS_PERCENT: usize = 85;
const SAMPLE_LEN: usize = 1024;

/// Appends `symbols`, which take no bytes if there are none. Each of `spare` allows one form within another.
pub fn encode(symbols: &[u8], spare: &mut [Buffer], style: Style, lists: &mut Lists, payload: &mut Buffer) {
    if symbols.is_empty() {
        return;
    }
    if let Some((buffer, spare)) = spare.split_first_mut().filter(|_| symbols.len() >= MIN_LEN_FOR_FORMS) {
        let mut counts = [0u16; 256];
        sample::runs(symbols, SAMPLE_LEN, 16).flatten().for_each(|&symbol| counts[usize::from(symbol)] += 1);
        let most = counts.iter().fold(0, |most, &count| most.max(count));
        let percent = 100 * usize::from(most) / usize::from(counts.iter().sum::<u16>());
        let may_pair = percent < SPARSE_OVER_PAIRS_PERCENT
            && pairs_pay(counts.iter().map(|&count| usize::from(count > 0)).sum(), symbols.len());
        if may_pair && let Some(pairs) = write_pairs(symbols, buffer, payload) {
            return encode(pairs, spare, style, lists, payload);
        }
        let common = counts.iter().position(|&count| count == most).unwrap_or(0) as u8;
        if percent >= SPARSE_PERCENT
            && let Some(rows) = write_sparse(symbols, common, buffer, payload)
        {
            return rows.into_iter().for_each(|row| encode(row, spare, style, lists, payload));
        }
    }
    payload.push(ARRAY);
    tight::encode(symbols, style, lists, payload);
}

fn pairs_pay(distinct: usize, len: usize) -> bool {
    distinct <= MAX_PAIRED_SYMBOLS && len >= MIN_LEN_PER_PAIR * distinct * distinct
}

/// Writes the form's own fields and returns the pairs, unless there are too many different symbols.
fn write_pairs<'a>(symbols: &[u8], buffer: &'a mut Buffer, payload: &mut Buffer) -> Option<&'a [u8]> {
    let counts = count_bytes(symbols);
    let alphabet = || (0..=u8::MAX).filter(|&symbol| counts[usize::from(symbol)] > 0);
    let distinct = Some(alphabet().count()).filter(|&distinct| pairs_pay(distinct, symbols.len()))? as u8;
    payload.extend(&[PAIRS, distinct]);
    let (mut firsts, mut seconds) = ([0; 256], [0; 256]);
    for (index, symbol) in (0..).zip(alphabet()) {
        payload.push(symbol);
        (firsts[usize::from(symbol)], seconds[usize::from(symbol)]) = (index, index * distinct);
    }
    let pairs = buffer.reset(symbols.len().div_ceil(2));
    pairs[pairs.len() - 1] = firsts[usize::from(symbols[symbols.len() - 1])];
    for (pair, &[first, second]) in pairs.iter_mut().zip(symbols.as_chunks().0) {
        *pair = firsts[usize::from(first)] + seconds[usize::from(second)];
    }
    Some(pairs)
}

/// Writes the form's own fields and returns the gaps and the other symbols, unless those are over half of all.
fn write_sparse<'a>(symbols: &[u8], common: u8, buffer: &'a mut Buffer, payload: &mut Buffer) -> Option<[&'a [u8]; 2]> {
    let (gaps, others) = buffer.reset(2 * symbols.len()).split_at_mut(symbols.len());
    let (mut gap_count, mut other_count, mut next) = (0, 0, 0);
    for_each_place(symbols, common, false, |place| {
        while place - next >= usize::from(LONG_GAP) {
            gaps[gap_count] = LONG_GAP;
            (gap_count, next) = (gap_count + 1, next + usize::from(LONG_GAP));
        }
        (gaps[gap_count], others[other_count]) = ((place - next) as u8, symbols[place]);
        (gap_count, other_count, next) = (gap_count + 1, other_count + 1, place + 1);
    });
    if gap_count > symbols.len() / 2 {
        return None;
    }
    payload.extend(&[SPARSE, common]);
    payload.push_varint(gap_count as u64);
    Some([&gaps[..gap_count], &others[..other_count]])
}

/// Undoes [`encode`].
pub fn decode(
    payload: &mut Cursor<'_>,
    symbols: &mut [u8],
    spare: &mut [Buffer],
    lists: &mut Lists,
) -> Result<(), Damage> {
    if symbols.is_empty() {
        return Ok(());
    }
    let form = payload.byte()?;
    if form == ARRAY {
        return tight::decode(payload, symbols, lists);
    }
    let (buffer, spare) = spare.split_first_mut().ok_or(Damage("rows of symbols are nested too deeply"))?;
    match form {
        SPARSE => decode_sparse(payload, symbols, buffer, spare, lists),
        PAIRS => decode_pairs(payload, symbols, buffer, spare, lists),
        _ => Err(Damage("a row of symbols has an unknown form")),
    }
}

fn decode_sparse(
    payload: &mut Cursor<'_>,
    symbols: &mut [u8],
    buffer: &mut Buffer,
    spare: &mut [Buffer],
    lists: &mut Lists,
) -> Result<(), Damage> {
    let (common, gap_count) = (payload.byte()?, payload.length(symbols.len() / 2)?);
    let (gaps, others) = buffer.reset(2 * gap_count).split_at_mut(gap_count);
    decode(payload, gaps, spare, lists)?;
    let other_count = gaps.iter().map(|&gap| u32::from(gap != LONG_GAP)).sum::<u32>() as usize;
    decode(payload, &mut others[..other_count], spare, lists)?;
    symbols.fill(common);
    let (mut place, mut others) = (0, others.iter());
    for &gap in &*gaps {
        place += usize::from(gap);
        let symbol = symbols.get_mut(place).ok_or(Damage("a gap runs past the end"))?;
        if gap != LONG_GAP {
            *symbol = others.next().copied().unwrap_or(common);
            place += 1;
        }
    }
    Ok(())
}

fn decode_pairs(
    payload: &mut Cursor<'_>,
    symbols: &mut [u8],
    buffer: &mut Buffer,
    spare: &mut [Buffer],
    lists: &mut Lists,
) -> Result<(), Damage> {
    let distinct = usize::from(payload.byte()?);
    if !(1..=MAX_PAIRED_SYMBOLS).contains(&distinct) {
        return Err(Damage("pairs are of an impossible number of symbols"));
    }
    let alphabet = payload.take(distinct)?;
    let pairs = buffer.reset(symbols.len().div_ceil(2));
    decode(payload, pairs, spare, lists)?;
    if usize::from(highest(pairs)) >= distinct * distinct {
        return Err(Damage("a pair has a symbol that is not listed"));
    }
    let mut table = [[0; 2]; 256];
    let all = alphabet.iter().flat_map(|&second| alphabet.iter().map(move |&first| [first, second]));
    table.iter_mut().zip(all).for_each(|(entry, pair)| *entry = pair);
    symbols[symbols.len() - 1] = table[usize::from(pairs[pairs.len() - 1])][0];
    symbols.as_chunks_mut().0.iter_mut().zip(&*pairs).for_each(|(both, &pair)| *both = table[usize::from(pair)]);
    Ok(())
}

/// The highest of `symbols`; 0 if there are none.
pub fn highest(symbols: &[u8]) -> u8 {
    vectorized(
        #[inline(always)]
        move || symbols.iter().fold(0, |highest, &symbol| highest.max(symbol)),
    )
}
