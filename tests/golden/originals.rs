//! The originals of the golden files. They are made by integer arithmetic alone, so they are the same everywhere.
//!
//! The files depend on every byte: add functions here, and never change what one returns.

const STORY: &str = "\
The keeper of the lock wrote down every boat that passed, and the book grew heavy. So she gave the barges, which came \
every hour, a single stroke of the pen, and the ferries two, and kept her long words for the rare yacht. The book grew \
light again. Her nephew, who could not read it, asked for the key, and she drew him a tree on the inside of the cover: \
go left for a stroke, go right for a dot, and stop when you come to the name of a boat. No name lay on the way to \
another, so he never had to ask where one boat ended and the next began. In the winter, when the same three barges \
went up and down for weeks, she wrote only how many days to look back, and how many lines to copy from there.\n";

/// A linear congruential generator.
struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }
}

pub fn story() -> Vec<u8> {
    STORY.into()
}

/// The story's words in a jumble.
pub fn words(length: usize) -> Vec<u8> {
    let words: Vec<&str> = STORY.split_inclusive(' ').collect();
    let mut dice = Dice(1);
    std::iter::repeat_with(|| words[dice.below(words.len())]).flat_map(str::bytes).take(length).collect()
}

/// Bytes below `alphabet`, all equally likely.
pub fn noise(length: usize, alphabet: usize) -> Vec<u8> {
    let mut dice = Dice(alphabet as u64);
    (0..length).map(|_| dice.below(alphabet) as u8).collect()
}

/// Zeros, with a 1, 2 or 3 in about one place of `gap`.
pub fn sparse(length: usize, gap: usize) -> Vec<u8> {
    let mut dice = Dice(2);
    (0..length).map(|_| if dice.below(gap) == 0 { 1 + dice.below(3) as u8 } else { 0 }).collect()
}

/// Each of 2^`depth` bytes equally often, among three times as many bytes of 255.
pub fn flat(depth: usize) -> Vec<u8> {
    let byte = |index: usize| if index.is_multiple_of(4) { (index / 4 * 37 % (1 << depth)) as u8 } else { 255 };
    (0..4096).map(byte).collect()
}

/// Text, noise and one repeated byte, in stretches that each want a code of their own.
pub fn patchwork(stretch_bytes: usize) -> Vec<u8> {
    [words(stretch_bytes), noise(stretch_bytes, 256), vec![b'-'; stretch_bytes], noise(stretch_bytes, 3)].concat()
}

/// Little-endian integers that climb in small, uneven steps.
pub fn ramp(count: usize, width_bytes: usize) -> Vec<u8> {
    let mut dice = Dice(3);
    let mut value = 0x0123_4567_89AB_CDEF_u64;
    let next = |_| {
        value += 100 + dice.below(4) as u64;
        value.to_le_bytes().into_iter().take(width_bytes)
    };
    (0..count).flat_map(next).collect()
}

/// The bits of 32-bit floats of either sign, with few exponents and coarse fractions.
pub fn floats(count: usize) -> Vec<u8> {
    let mut dice = Dice(4);
    let next = |_| {
        let (sign, exponent, fraction) = (dice.below(2), 120 + dice.below(3) + dice.below(3), dice.below(128));
        ((sign << 31 | exponent << 23 | fraction << 16) as u32).to_le_bytes()
    };
    (0..count).flat_map(next).collect()
}

/// 32-bit integers that climb for a while, then rest.
pub fn terraces(count: usize) -> Vec<u8> {
    let mut value = 0_u32;
    let next = |index: usize| {
        value += if index % 1000 < 700 { 3 + (index % 7) as u32 } else { 0 };
        value.to_le_bytes()
    };
    (0..count).flat_map(next).collect()
}

/// Runs of a byte, short and long, between short and long stretches of text.
pub fn runs(count: usize) -> Vec<u8> {
    let mut dice = Dice(5);
    let next = |_| [&STORY.as_bytes()[..dice.below(24)], &vec![dice.below(256) as u8; 4 << dice.below(8)]].concat();
    (0..count).flat_map(next).collect()
}

/// A one-bit picture of a ring whose outside is `background`, 0 or 255.
pub fn ring(side_pixels: usize, background: u8) -> Vec<u8> {
    let radius = side_pixels / 2;
    let pixel = |index: usize| {
        let square = (index % side_pixels).abs_diff(radius).pow(2) + (index / side_pixels).abs_diff(radius).pow(2);
        u8::from(((radius - 9).pow(2)..(radius - 4).pow(2)).contains(&square))
    };
    let byte = |index: usize| (0..8).fold(0, |byte, bit| byte << 1 | pixel(8 * index + bit)) ^ background;
    (0..side_pixels * side_pixels / 8).map(byte).collect()
}

/// Long stretches of literals, and matches of every length from near and far.
pub fn echoes() -> Vec<u8> {
    [noise(600, 256), words(3000), runs(20), vec![0; 70_000], noise(600, 256), story(), ramp(300, 8)].concat()
}
