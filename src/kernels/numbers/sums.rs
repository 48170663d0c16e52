//! Differences between neighbours and between rows, and the running sums that undo them.

use super::{Word, vectorized};

/// Subtracts from each value the one before it, and `before` from the first.
pub fn take_differences<W: Word>(values: &mut [W], mut before: W) {
    const TILE_LEN: usize = 512;
    vectorized(
        #[inline(always)]
        move || {
            let mut copy = [W::ZERO; TILE_LEN];
            for tile in values.chunks_mut(TILE_LEN) {
                let copy = &mut copy[..tile.len()];
                copy.copy_from_slice(tile);
                tile[0] = tile[0].minus(before);
                before = copy[copy.len() - 1];
                tile[1..].iter_mut().zip(&*copy).for_each(|(value, &left)| *value = value.minus(left));
            }
        },
    );
}

/// Undoes [`take_differences`].
pub fn running_sums<W: Word>(mut values: &mut [W], mut before: W) {
    #[cfg(target_arch = "x86_64")]
    if super::has_avx512() {
        // SAFETY: `has_avx512` has checked the instructions, and any length will do.
        (values, before) = unsafe { super::avx512::running_sums(values, before) };
    }
    for value in std::mem::take(&mut values) {
        before = before.plus(*value);
        *value = before;
    }
}

/// Subtracts from each value the one `row_len` before it, and `before` from those of the first row.
pub fn subtract_rows<W: Word>(mut values: &mut [W], row_len: usize, before: W) {
    vectorized(
        #[inline(always)]
        move || {
            while values.len() > row_len {
                let (earlier, row) = values.split_at_mut((values.len() - row_len).max(row_len));
                let above = &earlier[earlier.len() - row_len..];
                row.iter_mut().zip(above).for_each(|(value, &above)| *value = value.minus(above));
                values = earlier;
            }
            values.iter_mut().for_each(|value| *value = value.minus(before));
        },
    );
}

/// Undoes [`subtract_rows`].
pub fn add_rows<W: Word>(values: &mut [W], row_len: usize, before: W) {
    vectorized(
        #[inline(always)]
        move || {
            let mut rows = values.chunks_mut(row_len);
            let Some(mut above) = rows.next() else { return };
            above.iter_mut().for_each(|value| *value = value.plus(before));
            for row in rows {
                row.iter_mut().zip(&*above).for_each(|(value, &above)| *value = value.plus(above));
                above = row;
            }
        },
    );
}
