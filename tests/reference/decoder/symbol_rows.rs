//! "Groups" and "Rows of symbols" of method 10.

use super::conventions::Input;
use super::features::Features;
use super::{Refusal, Result, must, tight};

pub const FEATURES: &[&str] = &[
    "groups: one row",
    "groups: summed selectors",
    "groups: plain selectors",
    "rows: empty",
    "rows: within several others",
    "rows: array",
    "rows: sparse",
    "rows: a gap of 255",
    "rows: pairs",
    "rows: pairs, less the last symbol",
];

const GROUP_SYMBOLS: usize = 32;

pub fn groups(input: &mut Input, n: usize, met: &mut Features) -> Result<Vec<u8>> {
    let first_byte = input.byte()?;
    if first_byte == 1 {
        met.name("groups: one row");
        return row(input, n, met);
    }
    let (context_count, is_summed) = (first_byte & 0x7F, first_byte >> 7 == 1);
    must((2..=32).contains(&context_count), "there are 2 to 32 contexts")?;
    met.name(if is_summed { "groups: summed selectors" } else { "groups: plain selectors" });
    let mut selectors = row(input, n.div_ceil(GROUP_SYMBOLS), met)?;
    if is_summed {
        for i in 1..selectors.len() {
            selectors[i] = selectors[i].wrapping_add(selectors[i - 1]);
        }
    }
    must(selectors.iter().all(|&selector| selector < context_count), "a selector names a context")?;
    let mut symbols = vec![0; n];
    for context in 0..context_count {
        let groups = (0..selectors.len()).filter(|&group| selectors[group] == context);
        let places = Vec::from_iter(groups.flat_map(|group| GROUP_SYMBOLS * group..n.min(GROUP_SYMBOLS * (group + 1))));
        for (symbol, place) in row(input, places.len(), met)?.into_iter().zip(places) {
            symbols[place] = symbol;
        }
    }
    Ok(symbols)
}

pub fn row(input: &mut Input, n: usize, met: &mut Features) -> Result<Vec<u8>> {
    row_within(0, input, n, met)
}

/// A row that lies within `others` other rows.
fn row_within(others: usize, input: &mut Input, n: usize, met: &mut Features) -> Result<Vec<u8>> {
    if n == 0 {
        met.name("rows: empty");
        return Ok(Vec::new());
    }
    let form = input.byte()?;
    must(others < 5 || form == 0, "a row within five others has form 0")?;
    met.name_if(others > 1, "rows: within several others");
    match form {
        0 => {
            met.name("rows: array");
            tight::array(input, n, met)
        }
        1 => sparse(others, input, n, met),
        2 => pairs(others, input, n, met),
        _ => Err(Refusal::Broken("a row's form is 0, 1 or 2")),
    }
}

fn sparse(others: usize, input: &mut Input, n: usize, met: &mut Features) -> Result<Vec<u8>> {
    met.name("rows: sparse");
    let common = input.byte()?;
    let gap_count = input.length(n / 2)?;
    let gaps = row_within(others + 1, input, gap_count, met)?;
    let rare_count = gaps.iter().filter(|&&gap| gap != 255).count();
    met.name_if(rare_count < gap_count, "rows: a gap of 255");
    let mut rare = Input(&row_within(others + 1, input, rare_count, met)?);
    let mut row = Vec::new();
    for gap in gaps {
        row.resize(row.len() + usize::from(gap), common);
        must(row.len() < n, "a gap does not complete the row")?;
        if gap != 255 {
            row.push(rare.byte()?);
        }
    }
    row.resize(n, common);
    Ok(row)
}

fn pairs(others: usize, input: &mut Input, n: usize, met: &mut Features) -> Result<Vec<u8>> {
    met.name(if n.is_multiple_of(2) { "rows: pairs" } else { "rows: pairs, less the last symbol" });
    let m = usize::from(input.byte()?);
    must((1..=16).contains(&m), "1 to 16 symbols are listed")?;
    let listed = input.bytes(m)?;
    let mut row = Vec::new();
    for p in row_within(others + 1, input, n.div_ceil(2), met)?.into_iter().map(usize::from) {
        must(p < m * m, "a pair is less than m x m")?;
        row.extend([listed[p % m], listed[p / m]]);
    }
    row.truncate(n);
    Ok(row)
}
