//! Seeded originals.

use hufz::Options;

pub const MIB: usize = 1 << 20;

pub fn log_lines(len: usize) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(1);
    let line = || format!("GET /item/{} took {} ms        ok\n", rng.u16(..), rng.u8(..)).into_bytes();
    std::iter::repeat_with(line).flatten().take(len).collect()
}

/// A bell curve of floats, keeping the top `width` bytes of each.
pub fn weights(count: usize, width: usize) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut weight = || 0.05 * (0..4).map(|_| rng.f32() - 0.5).sum::<f32>();
    (0..count).flat_map(|_| weight().to_le_bytes().into_iter().skip(4 - width)).collect()
}

pub fn size(original: &[u8], options: Options) -> f64 {
    let packed = hufz::compress(original, &options).unwrap();
    assert!(hufz::expand(&packed).unwrap() == original);
    packed.len() as f64
}

pub fn noise(len: usize, seed: u64) -> Vec<u8> {
    let mut bytes = vec![0; len];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}
