//! "The index".

/// A block, by its method, the offset of its header, and where its original ends.
pub struct Seen {
    pub method: u8,
    pub offset: u64,
    pub end: u64,
}

/// The only payload that an index at `index_offset` may have after `blocks`.
pub fn payload(blocks: &[Seen], index_offset: u64) -> Vec<u8> {
    let is_first = |&(place, block): &(usize, &Seen)| blocks[..place].iter().all(|other| other.method != block.method);
    let firsts: Vec<&Seen> = blocks.iter().enumerate().filter(is_first).map(|(_, block)| block).collect();
    let mut numbers = vec![index_offset, firsts.len() as u64];
    for first in firsts {
        let count = blocks.iter().filter(|block| block.method == first.method).count();
        numbers.extend([first.method.into(), count as u64, first.offset]);
    }

    let (length, mut stride, mut previous) = (blocks.last().map_or(0, |block| block.end), 1 << 20, 0);
    while length.div_ceil(stride) > 65_536 {
        stride *= 2;
    }
    for position in (0..length).step_by(stride as usize) {
        let offset = blocks.iter().find(|block| block.end > position).unwrap().offset;
        numbers.push(offset - previous);
        previous = offset;
    }

    let mut payload = Vec::new();
    for mut number in numbers {
        while number >= 0x80 {
            payload.push(number as u8 | 0x80);
            number >>= 7;
        }
        payload.push(number as u8);
    }
    payload.extend((payload.len() as u32 + 4).to_le_bytes());
    payload
}
