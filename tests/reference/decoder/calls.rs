//! "Calls": the filter for programs.

use super::conventions::{Input, little_endian};
use super::features::Features;
use super::{Result, must};

pub const FEATURES: &[&str] = &[
    "calls: several varints",
    "calls: several pages in a varint",
    "calls: data",
    "calls: x86",
    "calls: x86-64, E8",
    "calls: x86-64, two bytes",
    "calls: an operand that the page cuts",
    "calls: x86 after the first page",
    "calls: backwards",
    "calls: forwards",
    "calls: an operand that is not changed",
    "calls: ARM64",
    "calls: ARM64 after the first page",
];

const PAGE_BYTES: usize = 32_768;

/// The `kind` of each page of `n` bytes.
pub fn header(input: &mut Input, n: usize, met: &mut Features) -> Result<Vec<u8>> {
    let page_count = n.div_ceil(PAGE_BYTES);
    let mut kinds = Vec::new();
    while kinds.len() < page_count {
        met.name_if(!kinds.is_empty(), "calls: several varints");
        let v = input.varint()?;
        let pages = (v >> 2) + 1;
        must(pages <= (page_count - kinds.len()) as u64, "the header stops at the last page")?;
        met.name_if(pages > 1, "calls: several pages in a varint");
        kinds.extend(vec![(v & 3) as u8; pages as usize]);
    }
    Ok(kinds)
}

pub fn undo(kinds: &[u8], bytes: &mut [u8], met: &mut Features) {
    for (index, (&kind, page)) in kinds.iter().zip(bytes.chunks_mut(PAGE_BYTES)).enumerate() {
        match kind {
            0 => met.name("calls: data"),
            1 | 2 => x86(kind, page, index * PAGE_BYTES, met),
            _ => arm64(page, index * PAGE_BYTES, met),
        }
    }
}

fn x86(kind: u8, page: &mut [u8], page_start: usize, met: &mut Features) {
    let mut at = 0;
    while at < page.len() {
        let (opcode_bytes, name) = match page[at..] {
            [0xE8, ..] => (1, if kind == 1 { "calls: x86" } else { "calls: x86-64, E8" }),
            [0x89 | 0x8B | 0x8D | 0xFF, m, ..] if kind == 2 && m & 0xC7 == 0x05 => (2, "calls: x86-64, two bytes"),
            _ => {
                at += 1;
                continue;
            }
        };
        at += opcode_bytes;
        let Some(operand) = page[at..].first_chunk_mut::<4>() else {
            return met.name("calls: an operand that the page cuts");
        };
        if let [a, b, c, s @ (0x00 | 0xFF)] = *operand {
            met.name(name);
            met.name_if(page_start > 0, "calls: x86 after the first page");
            let d = u32::from_be_bytes([s, a, b, c]).wrapping_sub((page_start + at) as u32) % (1 << 25);
            met.name(if d >= 1 << 24 { "calls: backwards" } else { "calls: forwards" });
            *operand = d.to_le_bytes();
            operand[3] = if d >= 1 << 24 { 0xFF } else { 0x00 };
        } else {
            met.name("calls: an operand that is not changed");
        }
        at += 4;
    }
}

fn arm64(page: &mut [u8], page_start: usize, met: &mut Features) {
    for (index, operand) in page.chunks_exact_mut(4).enumerate() {
        let word = little_endian(operand) as u32;
        if word >> 26 == 0b10_0101 {
            met.name("calls: ARM64");
            met.name_if(page_start > 0, "calls: ARM64 after the first page");
            let low_bits = word.wrapping_sub((page_start / 4 + index) as u32) % (1 << 26);
            operand.copy_from_slice(&(0b10_0101 << 26 | low_bits).to_le_bytes());
        }
    }
}
