//! "Method 4: run lengths".

use super::conventions::{BitOutput, BitStream, Input};
use super::features::{Feature, Features};
use super::{Refusal, Result, must};

pub fn decode(input: &mut Input, length: usize, met: &mut Features) -> Result<Vec<u8>> {
    match input.byte()? {
        0 => byte_runs(input, length, met),
        1 => bit_runs(input, 8 * length, met),
        _ => Err(Refusal::Broken("the form is 0 or 1")),
    }
}

fn byte_runs(input: &mut Input, length: usize, met: &mut Features) -> Result<Vec<u8>> {
    met.note(Feature::ByteRuns);
    let mut block = Vec::new();
    while block.len() < length {
        let token = usize::from(input.byte()?);
        let (mut literals, mut repeats) = (token >> 4, token & 15);
        if literals == 15 {
            met.note(Feature::LongStretchBetweenRuns);
            literals += input.length(length)?;
        }
        if repeats == 15 {
            met.note(Feature::LongByteRun);
            repeats += input.length(length)?;
        }
        block.extend(input.bytes(literals)?);
        if block.len() == length {
            must(repeats < 15, "a last token without a run has no varint for one")?;
            break;
        }
        block.extend(vec![input.byte()?; repeats + 4]);
        must(block.len() <= length, "runs stay inside the block")?;
    }
    Ok(block)
}

fn bit_runs(input: &mut Input, length_bits: usize, met: &mut Features) -> Result<Vec<u8>> {
    met.note(Feature::BitRuns);
    let orders = usize::from(input.byte()?);
    let bits = &mut input.bit_stream();
    let mut output = BitOutput::default();
    for index in 0.. {
        let of_ones = index % 2 == 1;
        let order = if of_ones { orders & 15 } else { orders >> 4 };
        let run_bits = count(bits, order)? + usize::from(index > 0);
        met.note_if(run_bits == 0, Feature::EmptyFirstBitRun);
        must(output.length_bits + run_bits <= length_bits, "runs stay inside the block")?;
        for _ in 0..run_bits {
            output.bit(of_ones);
        }
        if output.length_bits == length_bits {
            break;
        }
    }
    Ok(output.bytes)
}

fn count(bits: &mut BitStream, order: usize) -> Result<usize> {
    let mut zeros = 0;
    while !bits.bit()? {
        zeros += 1;
    }
    must(zeros <= 26, "a count starts with 26 zeros at most")?;
    let number = 1 << (zeros + order) | bits.field(zeros + order)?;
    Ok(number - (1 << order))
}
