//! "Residuals" of method 10: bins, and the raw bits that tell a residual from the others in its bin.

use super::conventions::{BitStream, Input};
use super::features::Features;
use super::{Result, must, symbol_rows};

pub const FEATURES: &[&str] = &[
    "residuals: no raw bits",
    "residuals: more than 32 raw bits",
    "residuals: a cluster of one bin",
    "residuals: a cluster of several bins",
    "residuals: a bin whose top ends the tree",
    "residuals: a split",
];

struct Bin {
    begins: u64,
    raw_bits: usize,
}

/// `n` residuals modulo 2^64, and the places of the holes among them.
pub fn residuals(input: &mut Input, n: usize, word_bits: usize, met: &mut Features) -> Result<(Vec<u64>, Vec<usize>)> {
    let bins = bins(input, word_bits, met)?;
    let raw_length = input.integer(3)? as usize;
    let mut raw = Input(input.bytes(raw_length)?);
    let mut fields = raw.bitmap();
    let (mut residuals, mut holes) = (Vec::new(), Vec::new());
    let mut widest_field = 0;
    for symbol in symbol_rows::groups(input, n, met)? {
        must(usize::from(symbol) <= bins.len(), "a symbol is a bin or a hole")?;
        if let Some(bin) = bins.get(usize::from(symbol)) {
            widest_field = widest_field.max(bin.raw_bits);
            residuals.push(bin.begins.wrapping_add(fields.field(bin.raw_bits)?));
        } else {
            holes.push(residuals.len());
            residuals.push(0);
        }
    }
    met.name_if(widest_field == 0, "residuals: no raw bits");
    met.name_if(widest_field > 32, "residuals: more than 32 raw bits");
    must(raw.0.is_empty(), "raw is used up")?;
    Ok((residuals, holes))
}

fn bins(input: &mut Input, word_bits: usize, met: &mut Features) -> Result<Vec<Bin>> {
    let range_bits = usize::from(input.byte()?);
    must(range_bits < word_bits, "range_bits is less than W")?;
    let mut bins = Vec::new();
    let tree = &mut input.bit_stream();
    node(tree, -1, range_bits, &mut bins, met)?;
    node(tree, 0, range_bits, &mut bins, met)?;
    for _ in 0..input.byte()? {
        let (bin_count, raw_bits, lowest) = (input.byte()?, usize::from(input.byte()?), input.signed_varint()?);
        must(bin_count != 0, "a cluster has a bin")?;
        must(raw_bits < word_bits, "a cluster's raw_bits is less than W")?;
        met.name(if bin_count == 1 {
            "residuals: a cluster of one bin"
        } else {
            "residuals: a cluster of several bins"
        });
        bins.extend((0..u64::from(bin_count)).map(|i| Bin { begins: lowest.wrapping_add(i << raw_bits), raw_bits }));
    }
    must(bins.len() <= 255, "there are 255 bins at most")?;
    Ok(bins)
}

fn node(tree: &mut BitStream, top: i64, b: usize, bins: &mut Vec<Bin>, met: &mut Features) -> Result<()> {
    let may_split = (-64..=63).contains(&top);
    met.name_if(b > 0 && !may_split, "residuals: a bin whose top ends the tree");
    if b > 0 && may_split && tree.bit()? {
        met.name("residuals: a split");
        node(tree, 2 * top, b - 1, bins, met)?;
        return node(tree, 2 * top + 1, b - 1, bins, met);
    }
    bins.push(Bin { begins: (top << b) as u64, raw_bits: b });
    Ok(())
}
