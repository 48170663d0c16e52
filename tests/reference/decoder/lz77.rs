//! "Method 6: the first LZ77".

use super::conventions::Input;
use super::features::{Feature, Features};
use super::{Result, array, must};

const MAX_TOKENS: usize = 131_072;

pub fn decode(input: &mut Input, length: usize, met: &mut Features) -> Result<Vec<u8>> {
    let mut block = Vec::new();
    let mut recent = vec![1, 2, 4];
    while block.len() < length {
        met.note_if(!block.is_empty(), Feature::SeveralSections);
        let start = block.len();
        section(input, &mut block, length, &mut recent, met)?;
        must(block.len() > start, "a section gives at least one byte")?;
        must(block.len() <= length, "literals stay inside the block")?;
    }
    Ok(block)
}

fn section(
    input: &mut Input,
    block: &mut Vec<u8>,
    length: usize,
    recent: &mut Vec<usize>,
    met: &mut Features,
) -> Result<()> {
    let mut next_array = |most: usize| {
        let array_bytes = input.length(most)?;
        array(input, array_bytes, met)
    };
    let literals = &mut Input(&next_array(length - block.len())?);
    let tokens = next_array(MAX_TOKENS)?;
    let literal_extras = &mut Input(&next_array(4 * tokens.len())?);
    let match_extras = &mut Input(&next_array(4 * tokens.len())?);
    let heads = &mut Input(&next_array(tokens.len())?);
    let middles = &mut Input(&next_array(tokens.len())?);
    let lows = &mut Input(&next_array(tokens.len())?);

    for token in tokens {
        let mut literal_bytes = usize::from(token >> 5);
        if literal_bytes == 7 {
            let (value, size_bytes) = extra(literal_extras)?;
            met.note(Feature::LiteralExtra { size_bytes });
            literal_bytes += value;
        }
        let mut match_bytes = usize::from(token & 31);
        if match_bytes == 31 {
            let (value, size_bytes) = extra(match_extras)?;
            met.note(Feature::MatchExtra { size_bytes });
            match_bytes += value;
        }
        match_bytes += 2;

        let head = usize::from(heads.byte()?);
        let (distance, kind) = match head {
            0..=2 => (recent[head], Feature::RecentHead(head)),
            3..=63 => (head - 2, Feature::HeadAlone),
            64..=191 => (256 * (head - 64) + usize::from(lows.byte()?), Feature::HeadWithLow),
            _ => {
                let (middle, low) = (usize::from(middles.byte()?), usize::from(lows.byte()?));
                (32_768 + 65_536 * (head - 192) + 256 * middle + low, Feature::HeadWithMiddle)
            }
        };
        met.note(kind);
        met.note_if(distance < match_bytes, Feature::OverlappingMatch);
        recent.remove(head.min(2));
        recent.insert(0, distance);

        block.extend(literals.bytes(literal_bytes)?);
        must((1..=block.len()).contains(&distance), "a match starts inside the block")?;
        must(block.len() + match_bytes <= length, "a match ends inside the block")?;
        for _ in 0..match_bytes {
            block.push(block[block.len() - distance]);
        }
    }
    block.extend(literals.0);
    let others = [literal_extras, match_extras, heads, middles, lows];
    must(others.iter().all(|array| array.0.is_empty()), "every array is used up exactly")
}

/// The extra's value, and how many bytes it took.
fn extra(extras: &mut Input) -> Result<(usize, usize)> {
    Ok(match extras.byte()? {
        255 => (extras.integer(3)? as usize, 4),
        byte => (usize::from(byte), 1),
    })
}
