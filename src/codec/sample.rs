//! Evenly spread samples of a block, for choices that must cost little.

/// Runs of `run_bytes` that add up to about `sample_bytes`, or all of a shorter `block`. Each starts
/// at a multiple of 8, so that the values of an array keep their alignment when the runs are joined.
pub fn runs(block: &[u8], sample_bytes: usize, run_bytes: usize) -> impl Iterator<Item = &[u8]> {
    debug_assert!(run_bytes.is_multiple_of(8) && sample_bytes.is_multiple_of(run_bytes));
    let run_count = sample_bytes / run_bytes;
    // An odd number of words, so that the runs do not keep to one column of a power-of-two table.
    let stride_bytes = (8 * (block.len().div_ceil(8 * run_count) | 1)).max(run_bytes);
    let stride_bytes = if block.len() <= sample_bytes { run_bytes } else { stride_bytes };
    block.chunks(stride_bytes).map(move |stretch| &stretch[..stretch.len().min(run_bytes)])
}

/// As many [`runs`] as fit in `room`, copied end to end.
pub fn gather<'a>(block: &[u8], run_bytes: usize, room: &'a mut [u8]) -> &'a [u8] {
    let mut len = 0;
    for run in runs(block, room.len(), run_bytes) {
        room[len..][..run.len()].copy_from_slice(run);
        len += run.len();
    }
    &room[..len]
}
