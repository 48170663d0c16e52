//! Moving one field of a row of records into words, and back.

use super::{Word, vectorized};
use crate::number_type::{Kind, Scalar};

/// Where a field lies in each record, and how it is stored.
#[derive(Clone, Copy)]
pub struct Place {
    pub scalar: Scalar,
    pub offset_bytes: usize,
    pub record_bytes: usize,
}

/// Calls a function that is generic over the field's width and byte order.
macro_rules! by_storage {
    ($word:ty, $scalar:expr, $function:ident($($argument:expr),*)) => {
        match (<$word>::BITS, $scalar.width_bytes, $scalar.is_big_endian) {
            (64, _, false) => $function::<_, 8, false>($($argument),*),
            (64, _, true) => $function::<_, 8, true>($($argument),*),
            (_, 1, _) => $function::<_, 1, false>($($argument),*),
            (_, 2, false) => $function::<_, 2, false>($($argument),*),
            (_, 2, true) => $function::<_, 2, true>($($argument),*),
            (_, _, false) => $function::<_, 4, false>($($argument),*),
            (_, _, true) => $function::<_, 4, true>($($argument),*),
        }
    };
}

/// Sets each of `words` to the field of one of `records`, extended by its sign if it is signed.
pub fn gather<W: Word>(records: &[u8], place: Place, words: &mut [W]) {
    assert_eq!(records.len(), words.len() * place.record_bytes);
    by_storage!(W, place.scalar, gather_as(records, place, words));
}

/// Sets the field of each of `records` to the low bytes of one of `words`.
pub fn scatter<W: Word>(words: &[W], place: Place, records: &mut [u8]) {
    assert_eq!(records.len(), words.len() * place.record_bytes);
    by_storage!(W, place.scalar, scatter_as(words, place, records));
}

#[inline(always)]
fn load<W: Word, const WIDTH: usize, const IS_BIG_ENDIAN: bool>(stored: &[u8], sign_bit: W) -> W {
    let bytes = |start: usize| std::array::from_fn::<_, WIDTH, _>(|index| stored[start + index]);
    let stored = bytes(0);
    let value = match WIDTH {
        1 => u64::from(stored[0]),
        2 => {
            let value = u16::from_le_bytes(std::array::from_fn(|index| stored[index]));
            u64::from(if IS_BIG_ENDIAN { value.swap_bytes() } else { value })
        }
        4 => {
            let value = u32::from_le_bytes(std::array::from_fn(|index| stored[index]));
            u64::from(if IS_BIG_ENDIAN { value.swap_bytes() } else { value })
        }
        _ => {
            let value = u64::from_le_bytes(std::array::from_fn(|index| stored[index]));
            if IS_BIG_ENDIAN { value.swap_bytes() } else { value }
        }
    };
    (W::of(value) ^ sign_bit).minus(sign_bit)
}

#[inline(always)]
fn store<W: Word, const WIDTH: usize, const IS_BIG_ENDIAN: bool>(word: W, stored: &mut [u8]) {
    let value = word.unsigned();
    match (WIDTH, IS_BIG_ENDIAN) {
        (2, true) => stored[..2].copy_from_slice(&(value as u16).to_be_bytes()),
        (4, true) => stored[..4].copy_from_slice(&(value as u32).to_be_bytes()),
        (8, true) => stored[..8].copy_from_slice(&value.to_be_bytes()),
        _ => stored[..WIDTH].copy_from_slice(&value.to_le_bytes()[..WIDTH]),
    }
}

fn gather_as<W: Word, const WIDTH: usize, const IS_BIG_ENDIAN: bool>(records: &[u8], place: Place, words: &mut [W]) {
    let sign_bit = W::of(u64::from(place.scalar.kind == Kind::Signed) << (8 * WIDTH - 1));
    if place.record_bytes == WIDTH {
        vectorized(
            #[inline(always)]
            move || {
                for (word, stored) in words.iter_mut().zip(records.as_chunks::<WIDTH>().0) {
                    *word = load::<W, WIDTH, IS_BIG_ENDIAN>(stored, sign_bit);
                }
            },
        );
    } else {
        for (word, record) in words.iter_mut().zip(records.chunks_exact(place.record_bytes)) {
            *word = load::<W, WIDTH, IS_BIG_ENDIAN>(&record[place.offset_bytes..][..WIDTH], sign_bit);
        }
    }
}

fn scatter_as<W: Word, const WIDTH: usize, const IS_BIG_ENDIAN: bool>(words: &[W], place: Place, records: &mut [u8]) {
    if place.record_bytes == WIDTH {
        vectorized(
            #[inline(always)]
            move || {
                for (&word, stored) in words.iter().zip(records.as_chunks_mut::<WIDTH>().0) {
                    store::<W, WIDTH, IS_BIG_ENDIAN>(word, stored);
                }
            },
        );
    } else {
        for (&word, record) in words.iter().zip(records.chunks_exact_mut(place.record_bytes)) {
            store::<W, WIDTH, IS_BIG_ENDIAN>(word, &mut record[place.offset_bytes..][..WIDTH]);
        }
    }
}
