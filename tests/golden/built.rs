//! Files built field by field, for what the encoder writes never, or only in files too large to keep.

/// One frame of one block.
fn frame(method: u8, payload: &[u8], original: &[u8]) -> Vec<u8> {
    let checked = |fields: Vec<u8>| [&fields, &crc32fast::hash(&fields).to_le_bytes()[..3]].concat();
    let checksum = crc32fast::hash(&[&[0; 8], original].concat()).to_le_bytes();
    let header = [&[0xC0 | method, 0][..], &varint(original.len()), &varint(payload.len()), &checksum].concat();
    let end_marker = [&[0xDF][..], &varint(original.len())].concat();
    [b"\x8Ehuf\x01", &checked(header)[..], payload, &checked(end_marker)].concat()
}

/// The two-byte spelling of a value below 2^14.
fn varint(value: usize) -> [u8; 2] {
    [0x80 | value as u8, (value >> 7) as u8]
}

/// An original and its file, with a trie that is flat over all 256 bytes. That never beats storing them.
pub fn flat_over_all_bytes() -> (Vec<u8>, Vec<u8>) {
    // In preorder, the leaf of each rank comes after one inner node for each trailing zero of the rank.
    let leaf = |rank: u8| format!("{}1{:08b}", "0".repeat(rank.trailing_zeros() as usize), !rank);
    let trie_bits = (0..=255).map(leaf).collect::<String>() + "0";
    let trie = (0..trie_bits.len()).step_by(8).map(|at| u8::from_str_radix(&trie_bits[at..at + 8], 2).unwrap());

    let mut payload = [&[8][..], &varint(256 << 2 | 2)].concat();
    payload.extend(trie.chain(0..=255));
    // A second segment of 1,000 zeros makes the payload shorter than the original.
    payload.extend(varint(1000 << 2 | 1).into_iter().chain([0x80, 0]));
    let original: Vec<u8> = (0..=255).rev().chain([0; 1000]).collect();
    let file = frame(1, &payload, &original);
    (original, file)
}

/// An original and its file, whose second section uses the distance that the first left in `recent`.
pub fn two_sections() -> (Vec<u8>, Vec<u8>) {
    let stored = |bytes: &[u8]| match bytes.len() as u8 {
        0 => vec![0],
        length => [&[length, length << 2], bytes].concat(),
    };
    let first: [&[u8]; 7] = [b"barge", &[5 << 5 | 31], &[], &[62], &[5 + 2], &[], &[]];
    let second: [&[u8]; 7] = [b"ferry.", &[5 << 5 | 31], &[], &[62], &[0], &[], &[]];
    let payload: Vec<u8> = first.into_iter().chain(second).flat_map(stored).collect();
    let original = ["barge".repeat(20), "ferry".repeat(20), ".".into()].concat().into_bytes();
    let file = frame(6, &payload, &original);
    (original, file)
}
