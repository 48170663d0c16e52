//! Values that have changed in place: which they are, and their differences in byte planes.

use super::places::Places;
use super::survey::{Shape, Survey};
use crate::bits::{Buffer, Cursor};
use crate::codec::huffman::Lists;
use crate::codec::huffman::array::{Style, tight};
use crate::error::Damage;
use crate::kernels::Kernels;
use crate::options::Options;

/// The `shape` byte of a payload that changes no values.
pub const NONE: u8 = 0;
/// The `shape` byte has the width under the lead.
const WIDTH_BITS: u32 = 4;

#[derive(Default)]
pub struct Memory {
    places: Places,
    differences: Buffer,
    planes: Buffer,
    /// The bytes of a plane that are not zero, and where they are.
    plane_places: Places,
    plane_bytes: Buffer,
}

impl Memory {
    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        let buffers = [&self.differences, &self.planes, &self.plane_bytes];
        self.places.bytes() + self.plane_places.bytes() + buffers.map(Buffer::capacity).iter().sum::<usize>()
    }
}

/// Some places, or all.
type Chosen<'a> = Option<&'a [u32]>;

/// The loops over values of one width, at the chosen places or at all.
struct Loops {
    /// Sets the last slice to the differences of the first from the second, with the sign in the lowest bit.
    subtract: fn(&[u8], &[u8], Chosen<'_>, &mut [u8]),
    /// Adds such differences to the last slice.
    add: fn(&[u8], Chosen<'_>, &mut [u8]),
}

macro_rules! loops {
    ($unsigned:ty, $signed:ty) => {
        Loops {
            subtract: |new, old, places, differences| {
                let (new, old, differences) = (new.as_chunks().0, old.as_chunks().0, differences.as_chunks_mut().0);
                let subtract = |(difference, (&new, &old)): (&mut _, (&_, &_))| {
                    let signed = <$signed>::from_le_bytes(new).wrapping_sub(<$signed>::from_le_bytes(old));
                    *difference = (signed << 1 ^ signed >> (<$signed>::BITS - 1)).to_le_bytes();
                };
                match places {
                    None => differences.iter_mut().zip(new.iter().zip(old)).for_each(subtract),
                    Some(places) => {
                        let pairs = places.iter().map(|&place| (&new[place as usize], &old[place as usize]));
                        differences.iter_mut().zip(pairs).for_each(subtract);
                    }
                }
            },
            add: |differences, places, values| {
                let (differences, values) = (differences.as_chunks().0, values.as_chunks_mut().0);
                let add = |value: &mut _, &difference: &_| {
                    let folded = <$unsigned>::from_le_bytes(difference);
                    let difference = folded >> 1 ^ (folded & 1).wrapping_neg();
                    *value = <$unsigned>::from_le_bytes(*value).wrapping_add(difference).to_le_bytes();
                };
                match places {
                    None => values.iter_mut().zip(differences).for_each(|(value, difference)| add(value, difference)),
                    Some(places) => (places.iter().zip(differences))
                        .for_each(|(&place, difference)| add(&mut values[place as usize], difference)),
                }
            },
        }
    };
}

/// For widths of 1, 2, 4 and 8 bytes.
const LOOPS: [Loops; 4] = [loops!(u8, i8), loops!(u16, i16), loops!(u32, i32), loops!(u64, i64)];

/// Writes the shape, the places of the changed values, and each plane of their differences.
pub fn encode(
    survey: &Survey<'_>,
    shape: Shape,
    options: &Options,
    (memory, lists): (&mut Memory, &mut Lists),
    payload: &mut Buffer,
) {
    let Memory { places, differences, planes, plane_places, plane_bytes } = memory;
    let (style, width_bytes, range) = (Style::of(options), shape.width_bytes, shape.values(survey.block.len()));
    let (value_count, width_log) = (range.len() / width_bytes, width_bytes.ilog2());
    payload.push((shape.lead_bytes << WIDTH_BITS | width_bytes) as u8);
    // From here on, the zeros among the differences cost no more than gaps would, and far less time.
    if 2 * survey.changed_values(width_bytes) > value_count {
        places.choose_all();
    } else {
        places.choose(|chosen| {
            survey.for_each_change(|place| {
                let index = (place.wrapping_sub(range.start) >> width_log) as u32;
                if range.contains(&place) && chosen.last() != Some(&index) {
                    chosen.push(index);
                }
            });
        });
    }
    places.write(value_count, style, lists, payload);
    let count = places.count(value_count);
    if count == 0 {
        return;
    }
    let (new, old) = (&survey.block[range.clone()], &survey.base[range]);
    (LOOPS[width_log as usize].subtract)(new, old, places.chosen(), differences.reset(count * width_bytes));
    if width_bytes > 1 {
        Kernels::best().split_planes(differences, width_bytes, 0, planes.reset(differences.len()));
    }
    for plane in if width_bytes > 1 { planes } else { differences }.chunks(count) {
        let zeros: usize =
            plane.chunks(255).map(|part| usize::from(part.iter().map(|&byte| u8::from(byte == 0)).sum::<u8>())).sum();
        let mut bytes = plane;
        if 4 * zeros < 3 * count {
            plane_places.choose_all();
        } else {
            plane_places.choose(|chosen| list_nonzero(plane, chosen));
            plane_bytes.clear();
            plane_places.chosen().unwrap_or_default().iter().for_each(|&place| plane_bytes.push(plane[place as usize]));
            bytes = plane_bytes;
        }
        plane_places.write(count, style, lists, payload);
        tight::encode(bytes, style, lists, payload);
    }
}

fn list_nonzero(plane: &[u8], places: &mut Vec<u32>) {
    const STEP: usize = 16;
    for (start, part) in (0..).step_by(STEP).zip(plane.chunks(STEP)).filter(|(_, part)| *part != [0; STEP]) {
        places.extend((start..).zip(part).filter(|&(_, &byte)| byte != 0).map(|(place, _)| place));
    }
}

/// Undoes [`encode`], in the bytes of the base.
pub fn decode(
    payload: &mut Cursor<'_>,
    bytes: &mut [u8],
    (memory, lists): (&mut Memory, &mut Lists),
) -> Result<(), Damage> {
    let Memory { places, differences, planes, plane_places, plane_bytes } = memory;
    let shape = match payload.byte()? {
        NONE => return Ok(()),
        byte => {
            Shape { width_bytes: usize::from(byte) % (1 << WIDTH_BITS), lead_bytes: usize::from(byte >> WIDTH_BITS) }
        }
    };
    let width_bytes = shape.width_bytes;
    if !width_bytes.is_power_of_two() || shape.lead_bytes >= width_bytes {
        return Err(Damage("the changed values have an impossible shape"));
    }
    let range = shape.values(bytes.len());
    places.read(payload, range.len() / width_bytes, lists)?;
    let count = places.count(range.len() / width_bytes);
    if count == 0 {
        return Ok(());
    }
    for plane in planes.reset(count * width_bytes).chunks_mut(count) {
        plane_places.read(payload, count, lists)?;
        let Some(chosen) = plane_places.chosen() else {
            tight::decode(payload, plane, lists)?;
            continue;
        };
        tight::decode(payload, plane_bytes.reset(chosen.len()), lists)?;
        plane.fill(0);
        chosen.iter().zip(plane_bytes.iter()).for_each(|(&place, &byte)| plane[place as usize] = byte);
    }
    if width_bytes > 1 {
        Kernels::best().join_planes(planes, width_bytes, 0, differences.reset(planes.len()));
    }
    let differences = if width_bytes > 1 { differences } else { planes };
    (LOOPS[width_bytes.ilog2() as usize].add)(differences, places.chosen(), &mut bytes[range]);
    Ok(())
}
