//! "Method 11: block sorting": its parts, and "Undoing the sort".

use super::conventions::Input;
use super::features::Features;
use super::{Refusal, Result, calls, must, recall, runs};

pub const FEATURES: &[&str] =
    &["bwt: several parts", "bwt: no filter", "bwt: calls", "bwt: recall", "bwt: one chain", "bwt: several chains"];

pub fn decode(input: &mut Input, length: usize, met: &mut Features) -> Result<Vec<u8>> {
    let mut block = Vec::new();
    while block.len() < length {
        met.name_if(!block.is_empty(), "bwt: several parts");
        let part_bytes = input.length(length - block.len())?;
        block.extend(part(input, part_bytes, met)?);
    }
    Ok(block)
}

fn part(input: &mut Input, part_bytes: usize, met: &mut Features) -> Result<Vec<u8>> {
    match input.byte()? {
        0 => {
            met.name("bwt: no filter");
            text(input, part_bytes, met)
        }
        1 => {
            met.name("bwt: calls");
            let kinds = calls::header(input, part_bytes, met)?;
            let mut part = text(input, part_bytes, met)?;
            calls::undo(&kinds, &mut part, met);
            Ok(part)
        }
        2 => {
            met.name("bwt: recall");
            let n = input.length(part_bytes)?;
            recall::undo(&text(input, n, met)?, part_bytes, met)
        }
        _ => Err(Refusal::Broken("a part's filter is 0, 1 or 2")),
    }
}

fn text(input: &mut Input, n: usize, met: &mut Features) -> Result<Vec<u8>> {
    must(n != 0, "a text is not empty")?;
    let chain_bits = input.byte()?;
    must(chain_bits <= 23, "chain_bits is 23 at most")?;
    let chain_count = n.div_ceil(1 << chain_bits);
    must(chain_count <= 128, "there are 128 chains at most")?;
    met.name(if chain_count == 1 { "bwt: one chain" } else { "bwt: several chains" });
    let starts = (0..chain_count).map(|_| Ok(input.integer(3)? as usize)).collect::<Result<Vec<_>>>()?;
    must(starts.iter().all(|start| (1..=n).contains(start)), "a start is 1 to n")?;
    let transform = runs::transform(input, n, met)?;

    let new_ranks = new_ranks(&transform);
    let mut text = vec![0; n];
    for (index, chain) in text.chunks_mut(1 << chain_bits).enumerate() {
        let mut rank = starts.get(index + 1).copied().unwrap_or(0);
        for byte in chain.iter_mut().rev() {
            let i = if rank < starts[0] { rank } else { rank - 1 };
            (*byte, rank) = (transform[i], new_ranks[i]);
        }
    }
    Ok(text)
}

/// For each i, the rank that a step gives.
fn new_ranks(transform: &[u8]) -> Vec<usize> {
    let mut equal_bytes = [0; 256];
    let mut equal_before = Vec::new();
    for &byte in transform {
        equal_before.push(equal_bytes[usize::from(byte)]);
        equal_bytes[usize::from(byte)] += 1;
    }
    let mut smaller = [0; 256];
    for byte in 1..256 {
        smaller[byte] = smaller[byte - 1] + equal_bytes[byte - 1];
    }
    transform.iter().zip(equal_before).map(|(&byte, before)| 1 + smaller[usize::from(byte)] + before).collect()
}
