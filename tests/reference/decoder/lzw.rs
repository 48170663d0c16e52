//! "Method 5: LZW".

use super::conventions::{BitStream, Input};
use super::features::{Feature, Features};
use super::{Result, must};

const CLEAR: usize = 256;
const FIRST_LEARNED: usize = 257;

pub fn decode(input: &mut Input, length: usize, met: &mut Features) -> Result<Vec<u8>> {
    let max_bits = usize::from(input.byte()?);
    must((10..=16).contains(&max_bits), "max_bits is 10 to 16")?;
    met.note(Feature::MaxBits(max_bits));
    let code_limit = 1 << max_bits;
    let code_count = input.integer(3)?;
    let bits = &mut input.bit_stream();

    let mut block = Vec::new();
    let mut learned: Vec<Vec<u8>> = Vec::new();
    let mut previous: Option<Vec<u8>> = None;
    let mut codes_since_clear = 0;
    for _ in 0..code_count {
        let code = read_code(bits, code_limit.min(FIRST_LEARNED + codes_since_clear))?;
        if code == CLEAR {
            met.note(Feature::Clear);
            (learned, previous, codes_since_clear) = (Vec::new(), None, 0);
            continue;
        }
        codes_since_clear += 1;
        met.note_if(code >= 1 << 15, Feature::CodeOfSixteenBits);

        let next_code = FIRST_LEARNED + learned.len();
        met.note_if(next_code == code_limit, Feature::FullDictionary);
        if let Some(mut string) = previous.filter(|_| next_code < code_limit) {
            met.note_if(code == next_code, Feature::CodeEqualsNext);
            string.push(if code == next_code { string[0] } else { string_of(code, &learned)[0] });
            learned.push(string);
        }
        let string = string_of(code, &learned);
        block.extend(&string);
        must(block.len() <= length, "strings stay inside the block")?;
        previous = Some(string);
    }
    Ok(block)
}

/// One of the codes below `possible`. No other can be spelled, so every code has a string.
fn read_code(bits: &mut BitStream, possible: usize) -> Result<usize> {
    let width_bits = possible.next_power_of_two().ilog2() as usize;
    let short_codes = (1 << width_bits) - possible;
    let value = bits.field(width_bits - 1)?;
    Ok(if value < short_codes { value } else { 2 * value + bits.field(1)? - short_codes })
}

fn string_of(code: usize, learned: &[Vec<u8>]) -> Vec<u8> {
    if code < CLEAR { vec![code as u8] } else { learned[code - FIRST_LEARNED].clone() }
}
