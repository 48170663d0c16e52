//! A filter for programs. A call says how far away its target is, so no two calls of one function look
//! alike. With the target's position in the block in its place, they all do.

use std::ops::Deref;

use crate::bits::{Buffer, Cursor};
use crate::error::Damage;
use crate::kernels::Kernels;
use crate::kernels::bwt::{MARKS, mark_pairs};

/// A block is cut into pages, and each is filtered as code of one kind or not at all.
const PAGE_BYTES: usize = 32 * 1024;
const MAX_PAGES: usize = (8 << 20) / PAGE_BYTES;
/// Code has a call at least this often. A page with fewer gets no closer look.
const BYTES_PER_CALL: usize = 1024;
/// A page is filtered if that makes this many more of its operands repeat.
const MIN_GAIN: isize = 8;

const X86_CALL: u8 = 0xE8;
const ARM64_CALL: u32 = 0b10_0101;
const ARM64_OPERAND_BITS: u32 = 26;
/// An x86 operand is changed if it fits in this many bits, with its sign.
const X86_OPERAND_BITS: u32 = 25;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Data,
    X86,
    /// Loads and stores are relative too.
    X86_64,
    Arm64,
}

const KINDS: [Kind; 4] = [Kind::Data, Kind::X86, Kind::X86_64, Kind::Arm64];

/// Which pages of a block hold code, and of what kind.
pub struct Calls {
    kinds: [Kind; MAX_PAGES],
    page_count: usize,
}

impl Calls {
    /// Finds the pages that gain by the filter.
    pub fn find(block: &[u8]) -> Self {
        let mut kinds = [Kind::Data; MAX_PAGES];
        for (kind, page) in kinds.iter_mut().zip(block.chunks(PAGE_BYTES)) {
            *kind = Kernels::best().run(
                #[inline(always)]
                || Kind::of(page),
            );
        }
        Self { kinds, page_count: block.len().div_ceil(PAGE_BYTES) }
    }

    /// Whether the filter would change nothing.
    pub fn is_empty(&self) -> bool {
        self.kinds[..self.page_count].iter().all(|&kind| kind == Kind::Data)
    }

    /// Writes a varint for each stretch of pages of one kind.
    pub fn write(&self, payload: &mut Buffer) {
        for pages in self.kinds[..self.page_count].chunk_by(|one, other| one == other) {
            payload.push_varint(((pages.len() - 1) * KINDS.len() + pages[0] as usize) as u64);
        }
    }

    /// Undoes [`write`](Self::write).
    pub fn read(payload: &mut Cursor<'_>, block_bytes: usize) -> Result<Self, Damage> {
        let (mut kinds, page_count) = ([Kind::Data; MAX_PAGES], block_bytes.div_ceil(PAGE_BYTES));
        let mut rest = kinds.get_mut(..page_count).ok_or(Damage("a block is too long"))?;
        while !rest.is_empty() {
            let stretch = payload.length(rest.len() * KINDS.len() - 1)?;
            let (pages, later) = rest.split_at_mut(stretch / KINDS.len() + 1);
            pages.fill(KINDS[stretch % KINDS.len()]);
            rest = later;
        }
        Ok(Self { kinds, page_count })
    }

    /// Applies the filter.
    pub fn to_absolute(&self, block: &mut [u8]) {
        self.change_operands(block, |kind, bytes, origin| match kind {
            Kind::Arm64 => arm64_moved(bytes, origin),
            _ => {
                // The high byte first, since the bytes after a target do not foretell it.
                let [low, middle, high, sign] = x86_moved(bytes, origin);
                [high, middle, low, sign]
            }
        });
    }

    /// Undoes [`to_absolute`](Self::to_absolute).
    pub fn to_relative(&self, block: &mut [u8]) {
        self.change_operands(block, |kind, bytes, origin| match (kind, bytes) {
            (Kind::Arm64, _) => arm64_moved(bytes, origin.wrapping_neg()),
            (_, [high, middle, low, sign]) => x86_moved([low, middle, high, sign], origin.wrapping_neg()),
        });
    }

    #[inline(always)]
    fn change_operands(&self, block: &mut [u8], change: impl Fn(Kind, [u8; 4], u32) -> [u8; 4]) {
        for (index, (page, &kind)) in block.chunks_mut(PAGE_BYTES).zip(&self.kinds).enumerate() {
            Kernels::best().run(
                #[inline(always)]
                || {
                    kind.for_each_operand(
                        page,
                        #[inline(always)]
                        |page, start, bytes| {
                            let changed = change(kind, bytes, kind.origin(index * PAGE_BYTES + start));
                            page[start..][..changed.len()].copy_from_slice(&changed);
                        },
                    );
                },
            );
        }
    }
}

impl Kind {
    #[inline(always)]
    fn of(page: &[u8]) -> Self {
        let is_x86_call = |(&opcode, &sign): (&u8, &u8)| u16::from((opcode == X86_CALL) & is_sign(sign));
        let x86_calls: u16 = page.iter().zip(page.get(4..).unwrap_or_default()).map(is_x86_call).sum();
        // Nearly all calls go less than 16 MiB, and so have one of two top bytes.
        let is_arm64_call = |&word: &[u8; 4]| u32::from(matches!(u32::from_le_bytes(word) >> 22, 0x250 | 0x25F));
        let arm64_calls: u32 = page.as_chunks().0.iter().map(is_arm64_call).sum();
        let candidates = [(Self::X86, x86_calls.into()), (Self::X86_64, x86_calls.into()), (Self::Arm64, arm64_calls)];
        let mut best = (Self::Data, MIN_GAIN - 1);
        for (kind, _) in candidates.into_iter().filter(|&(_, calls)| calls as usize > page.len() / BYTES_PER_CALL) {
            let gain = kind.gain(page);
            if gain > best.1 {
                best = (kind, gain);
            }
        }
        best.0
    }

    /// How many more operands repeat with the filter than without.
    #[inline(always)]
    fn gain(self, page: &[u8]) -> isize {
        const HASH_BITS: u32 = 14;
        let mut seen = [[0u64; (1 << HASH_BITS) / 64]; 2];
        let mut repeats = |is_absolute: bool, operand: u32| {
            let hash = operand.wrapping_mul(0x9E37_79B1) >> (u32::BITS - HASH_BITS);
            let word = &mut seen[usize::from(is_absolute)][hash as usize / 64];
            (std::mem::replace(word, *word | 1 << (hash % 64)) >> (hash % 64) & 1) as isize
        };
        let mut gain = 0;
        self.for_each_operand(
            page,
            #[inline(always)]
            |_, start, bytes| {
                let operand = u32::from_le_bytes(bytes);
                gain += repeats(true, operand.wrapping_add(self.origin(start))) - repeats(false, operand);
            },
        );
        gain
    }

    /// What the filter adds to an operand at `position`.
    #[inline(always)]
    fn origin(self, position: usize) -> u32 {
        (if self == Self::Arm64 { position / 4 } else { position }) as u32
    }

    /// Hands `visit` the page, and the offset and bytes of each operand to change. Which those are does not depend
    /// on any bit that the filter changes.
    #[inline(always)]
    fn for_each_operand<P: Deref<Target = [u8]>>(self, mut page: P, mut visit: impl FnMut(&mut P, usize, [u8; 4])) {
        if self == Self::Data {
            return;
        }
        let mut next_instruction = 0;
        for first in (0..page.len()).step_by(MARKS) {
            let mut marks = self.mark_opcodes(&page[first..]);
            while marks != 0 {
                let offset = first + marks.trailing_zeros() as usize;
                marks &= marks - 1;
                let start = match self {
                    // An opcode for ARM64 is the last byte of its word.
                    Self::Arm64 => offset - 2,
                    _ if offset < next_instruction => continue,
                    _ => offset + 2 - usize::from(page[offset] == X86_CALL),
                };
                let Some(&bytes) = page[start..].first_chunk() else { return };
                next_instruction = start + size_of_val(&bytes);
                if self == Self::Arm64 || is_sign(bytes[3]) {
                    visit(&mut page, start, bytes);
                }
            }
        }
    }

    /// Marks the pairs of bytes that may hold an opcode.
    #[inline(always)]
    fn mark_opcodes(self, bytes: &[u8]) -> u64 {
        const THIRD_BYTES: u64 = 0x4444_4444_4444_4444;
        match self {
            Self::Data => 0,
            Self::X86 => mark_pairs(bytes, |first, _| first == X86_CALL),
            Self::X86_64 => mark_pairs(bytes, |first, second| (first == X86_CALL) | is_relative(first, second)),
            Self::Arm64 => mark_pairs(bytes, |_, last| u32::from(last >> 2) == ARM64_CALL) & THIRD_BYTES,
        }
    }
}

/// Whether these begin a load, a store, an address or a call whose operand counts from the next instruction.
#[inline(always)]
fn is_relative(opcode: u8, mode: u8) -> bool {
    ((opcode == 0x89) | (opcode == 0x8B) | (opcode == 0x8D) | (opcode == 0xFF)) & (mode & 0xC7 == 0x05)
}

#[inline(always)]
fn is_sign(byte: u8) -> bool {
    byte.wrapping_add(1) <= 1
}

#[inline(always)]
fn x86_moved(bytes: [u8; 4], distance: u32) -> [u8; 4] {
    let unused_bits = u32::BITS - X86_OPERAND_BITS;
    ((u32::from_le_bytes(bytes).wrapping_add(distance) << unused_bits) as i32 >> unused_bits).to_le_bytes()
}

#[inline(always)]
fn arm64_moved(bytes: [u8; 4], distance: u32) -> [u8; 4] {
    let operand = u32::from_le_bytes(bytes).wrapping_add(distance) % (1 << ARM64_OPERAND_BITS);
    (ARM64_CALL << ARM64_OPERAND_BITS | operand).to_le_bytes()
}
