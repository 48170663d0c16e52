//! Finds the valleys of a text, a word of marks at a time.

use crate::kernels::Kernels;
use crate::kernels::bwt::{MARKS, mark_pairs};

/// Hands out the position of each valley, from the last to the first.
#[inline(always)]
pub fn for_each<T: Copy + Ord>(text: &[T], take: impl FnMut(usize)) {
    Kernels::best().run(
        #[inline(always)]
        || scan(text, take),
    );
}

#[inline(always)]
fn scan<T: Copy + Ord>(text: &[T], mut take: impl FnMut(usize)) {
    let mut next_rises = false;
    for start in (0..text.len()).step_by(MARKS).rev() {
        let less = mark_pairs(&text[start..], |one, next| one < next).reverse_bits();
        let equal = mark_pairs(&text[start..], |one, next| one == next).reverse_bits();
        // Rising passes back over equal symbols as a carry passes through a sum. Bit i of the carries says
        // whether the suffix after that of bit i rises.
        let before_rising = (less | equal).wrapping_add(less).wrapping_add(next_rises.into()) ^ equal;
        let rising = less | equal & before_rising;
        next_rises = rising >> (MARKS - 1) == 1;
        let mut before_valleys = before_rising & !rising;
        while before_valleys != 0 {
            take(start + MARKS - before_valleys.trailing_zeros() as usize);
            before_valleys &= before_valleys - 1;
        }
    }
}

/// Writes what `describe` makes of each valley's position to the end of `room`, in the order of the text.
/// Returns their number.
#[inline(never)]
pub fn list<T: Copy + Ord>(text: &[T], room: &mut [u32], mut describe: impl FnMut(usize) -> u32) -> usize {
    let mut free = room.len();
    for_each(text, |position| {
        free -= 1;
        room[free] = describe(position);
    });
    room.len() - free
}
