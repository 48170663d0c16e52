//! Hashing and comparing bytes: what every search for repeats is made of.

/// The 8 bytes from `position`.
#[inline(always)]
pub fn word_at(block: &[u8], position: usize) -> u64 {
    u64::from_le_bytes(block[position..position + 8].try_into().unwrap_or_default())
}

/// A hash of the first `bytes` bytes of `word`; its top bits are the good ones.
#[inline(always)]
pub fn hash(word: u64, bytes: u32) -> u64 {
    word.wrapping_mul(0x9E37_79B9_7F4A_7C15 << (64 - 8 * bytes))
}

/// How many bytes are equal from `earlier` and from `position` on.
#[inline(always)]
pub fn common_bytes(block: &[u8], earlier: usize, position: usize) -> usize {
    let mut len = 0;
    while position + len + 8 <= block.len() {
        let difference = word_at(block, earlier + len) ^ word_at(block, position + len);
        if difference != 0 {
            return len + difference.trailing_zeros() as usize / 8;
        }
        len += 8;
    }
    len + block[position + len..].iter().zip(&block[earlier + len..]).take_while(|(one, other)| one == other).count()
}
