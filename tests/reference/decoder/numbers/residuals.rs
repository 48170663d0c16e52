//! "Residuals", "Groups" and "Rows of symbols".

use super::super::conventions::{BitStream, Input};
use super::super::features::Features;
use super::super::{Result, must, tight};
use super::note;

pub fn signed(input: &mut Input) -> Result<u64> {
    let folded = input.varint()?;
    Ok(if folded % 2 == 0 { folded / 2 } else { !(folded / 2) })
}

/// Adds the lowest value and the raw bits of each leaf under a node.
fn node(bits: &mut BitStream, top: i64, raw_bits: u32, bins: &mut Vec<(u64, u32)>) -> Result<()> {
    if raw_bits > 0 && (-64..64).contains(&top) && bits.bit()? {
        node(bits, 2 * top, raw_bits - 1, bins)?;
        return node(bits, 2 * top + 1, raw_bits - 1, bins);
    }
    bins.push(((top as u64) << raw_bits, raw_bits));
    must(bins.len() <= 255, "there are 255 bins at most")
}

/// The residuals, and the places of the holes.
pub fn residuals(
    input: &mut Input,
    count: usize,
    word_bits: u32,
    hole_count: usize,
    met: &mut Features,
) -> Result<(Vec<u64>, Vec<usize>)> {
    let (range_bits, mut bins) = (u32::from(input.byte()?), Vec::new());
    must(range_bits < word_bits, "the range is less than a word")?;
    let mut bits = input.bit_stream();
    node(&mut bits, -1, range_bits, &mut bins)?;
    node(&mut bits, 0, range_bits, &mut bins)?;
    for _ in 0..input.byte()? {
        note(met, true, "numbers: clusters");
        let (bin_count, raw_bits, lowest) = (input.byte()?, u32::from(input.byte()?), signed(input)?);
        must(bin_count > 0 && raw_bits < word_bits, "a cluster has bins narrower than a word")?;
        bins.extend((0..u64::from(bin_count)).map(|bin| (lowest.wrapping_add(bin << raw_bits), raw_bits)));
        must(bins.len() <= 255, "there are 255 bins at most")?;
    }
    let raw_length = input.integer(3)? as usize;
    let raw = input.bytes(raw_length)?;
    let (mut list, mut holes, mut used_bits) = (Vec::new(), Vec::new(), 0);
    for symbol in groups(input, count, met)?.into_iter().map(usize::from) {
        must(symbol <= bins.len(), "a symbol is a bin's or a hole's")?;
        if symbol == bins.len() {
            holes.push(list.len());
        }
        let (mut residual, raw_bits) = bins.get(symbol).copied().unwrap_or((0, 0));
        for place in 0..raw_bits {
            must(used_bits < 8 * raw.len(), "the raw bits suffice")?;
            residual = residual.wrapping_add(u64::from(raw[used_bits / 8] >> (used_bits % 8) & 1) << place);
            used_bits += 1;
        }
        list.push(residual);
    }
    must(used_bits.div_ceil(8) == raw.len(), "the raw bits are used up")?;
    must(holes.len() == hole_count, "each exception has a hole")?;
    Ok((list, holes))
}

fn groups(input: &mut Input, count: usize, met: &mut Features) -> Result<Vec<u8>> {
    let head = input.byte()?;
    if head == 1 {
        return symbols(input, count, 0, met);
    }
    let contexts = head & 127;
    must((2..=32).contains(&contexts), "there are 2 to 32 contexts")?;
    note(met, true, "numbers: contexts");
    note(met, head >= 128, "numbers: selector differences");
    let mut selectors = symbols(input, count.div_ceil(32), 0, met)?;
    for index in (1..selectors.len()).filter(|_| head >= 128) {
        selectors[index] = selectors[index].wrapping_add(selectors[index - 1]);
    }
    must(selectors.iter().all(|&selector| selector < contexts), "a selector names a context")?;
    let mut all = vec![0; count];
    for context in 0..contexts {
        let places: Vec<usize> = (0..count).filter(|place| selectors[place / 32] == context).collect();
        for (&place, symbol) in places.iter().zip(symbols(input, places.len(), 0, met)?) {
            all[place] = symbol;
        }
    }
    Ok(all)
}

/// A row of symbols that lies within `depth` others.
pub fn symbols(input: &mut Input, count: usize, depth: usize, met: &mut Features) -> Result<Vec<u8>> {
    if count == 0 {
        return Ok(Vec::new());
    }
    let form = input.byte()?;
    must(form <= 2, "a form is assigned")?;
    must(form == 0 || depth < 5, "forms are nested five deep at most")?;
    note(met, form == 1, "numbers: sparse");
    note(met, form == 2, "numbers: pairs");
    let mut row = Vec::new();
    if form == 0 {
        row = tight::array(input, count, met)?;
    } else if form == 1 {
        let (common, gap_count) = (input.byte()?, input.length(count / 2)?);
        let gaps = symbols(input, gap_count, depth + 1, met)?;
        let mut others = symbols(input, gaps.iter().filter(|&&gap| gap != 255).count(), depth + 1, met)?.into_iter();
        for gap in gaps {
            note(met, gap == 255, "numbers: long gap");
            row.extend(vec![common; gap.into()]);
            must(row.len() < count, "a gap ends before the row does")?;
            row.extend(if gap == 255 { None } else { others.next() });
        }
        row.resize(count, common);
    } else {
        let distinct = usize::from(input.byte()?);
        must((1..=16).contains(&distinct), "pairs are of 1 to 16 symbols")?;
        let alphabet = input.bytes(distinct)?;
        for pair in symbols(input, count.div_ceil(2), depth + 1, met)?.into_iter().map(usize::from) {
            must(pair < distinct * distinct, "a pair is of listed symbols")?;
            row.extend([alphabet[pair % distinct], alphabet[pair / distinct]]);
        }
        row.truncate(count);
    }
    Ok(row)
}
