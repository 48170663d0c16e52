//! huff0, the Huffman coder inside zstd, in the least container that a real tool could have: for each
//! 128 KiB, its two lengths, its CRC-32 and its payload.

#![allow(unsafe_code)]

use std::io::{self, Read, Write};

use zstd_sys as _;

/// The most that huff0 takes at once, and its fastest.
const BLOCK_BYTES: usize = 128 * 1024;
const CODE_BITS: u32 = 11;
const DECODE_TABLE_BITS: u32 = 12;

type Workspace = [u64; 4096];

// These are in the library that zstd-sys builds, but not in its bindings.
unsafe extern "C" {
    fn HUF_compress4X_repeat(
        target: *mut u8,
        target_bytes: usize,
        source: *const u8,
        source_bytes: usize,
        largest_symbol: u32,
        code_bits: u32,
        workspace: *mut Workspace,
        workspace_bytes: usize,
        code_table: *mut [usize; 258],
        may_repeat: *mut i32,
        flags: i32,
    ) -> usize;

    fn HUF_decompress4X_hufOnly_wksp(
        decode_table: *mut u32,
        target: *mut u8,
        target_bytes: usize,
        source: *const u8,
        source_bytes: usize,
        workspace: *mut Workspace,
        workspace_bytes: usize,
        flags: i32,
    ) -> usize;
}

/// 1 lets huff0 use BMI2 and its assembly loops.
fn cpu_flags() -> i32 {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("bmi2") {
        return 1;
    }
    0
}

/// Fills `buffer` as far as the input goes.
fn next_block<'a>(input: &mut impl Read, buffer: &'a mut [u8]) -> io::Result<&'a [u8]> {
    let mut len = 0;
    while len < buffer.len()
        && let more @ 1.. = input.read(&mut buffer[len..])?
    {
        len += more;
    }
    Ok(&buffer[..len])
}

pub fn compress(mut input: impl Read, mut output: impl Write) -> io::Result<()> {
    let (mut original, mut coded, mut workspace) = (vec![0; BLOCK_BYTES], vec![0; 2 * BLOCK_BYTES], [0; 4096]);
    while let block @ [_, ..] = next_block(&mut input, &mut original)? {
        // SAFETY: each pointer comes from a live buffer, with that buffer's length beside it.
        let coded_bytes = unsafe {
            HUF_compress4X_repeat(
                coded.as_mut_ptr(),
                coded.len(),
                block.as_ptr(),
                block.len(),
                u8::MAX.into(),
                CODE_BITS,
                &mut workspace,
                size_of::<Workspace>(),
                &mut [0; 258],
                &mut 0,
                cpu_flags(),
            )
        };
        let payload = if (1..block.len()).contains(&coded_bytes) { &coded[..coded_bytes] } else { block };
        output.write_all(
            [block.len() as u32, payload.len() as u32, crc32fast::hash(block)].map(u32::to_le_bytes).as_flattened(),
        )?;
        output.write_all(payload)?;
    }
    Ok(())
}

pub fn expand(mut input: impl Read, mut output: impl Write) -> io::Result<()> {
    let (mut original, mut coded, mut workspace) = (vec![0; BLOCK_BYTES], vec![0; BLOCK_BYTES], [0; 4096]);
    let mut decode_table = vec![0; 1 + (1 << DECODE_TABLE_BITS)];
    while let &[original_bytes, coded_bytes, checksum] = next_block(&mut input, &mut [0; 12])?.as_chunks().0 {
        let block = &mut original[..u32::from_le_bytes(original_bytes) as usize];
        match next_block(&mut input, &mut coded[..u32::from_le_bytes(coded_bytes) as usize])? {
            stored if stored.len() == block.len() => block.copy_from_slice(stored),
            &[only_symbol] => block.fill(only_symbol),
            payload => {
                decode_table[0] = u32::from_le_bytes([DECODE_TABLE_BITS as u8, 0, 0, DECODE_TABLE_BITS as u8]);
                // SAFETY: as in `compress`, and the table's first word gives the size that it has.
                unsafe {
                    HUF_decompress4X_hufOnly_wksp(
                        decode_table.as_mut_ptr(),
                        block.as_mut_ptr(),
                        block.len(),
                        payload.as_ptr(),
                        payload.len(),
                        &mut workspace,
                        size_of::<Workspace>(),
                        cpu_flags(),
                    );
                }
            }
        }
        if crc32fast::hash(block) != u32::from_le_bytes(checksum) {
            return Err(io::ErrorKind::InvalidData.into());
        }
        output.write_all(block)?;
    }
    Ok(())
}
