//! The data for the benchmarks: the files in the folder that `HUFZ_BENCH_DATA` names, or else generated.

use std::fs;

const GENERATED_BYTES: usize = 8 << 20;

/// Each sample's name and bytes, in order of name.
pub fn samples() -> Vec<(String, Vec<u8>)> {
    let Some(folder) = std::env::var_os("HUFZ_BENCH_DATA") else {
        return vec![("generated-text".to_owned(), text()), ("generated-bf16".to_owned(), weights())];
    };
    let entries = fs::read_dir(folder).expect("HUFZ_BENCH_DATA should name a folder");
    let mut samples: Vec<(String, Vec<u8>)> = entries
        .map(|entry| entry.expect("the folder should be readable"))
        .filter(|entry| entry.path().is_file())
        .map(|entry| {
            let bytes = fs::read(entry.path()).expect("each file should be readable");
            (entry.file_name().to_string_lossy().into_owned(), bytes)
        })
        .filter(|(_, bytes)| !bytes.is_empty())
        .collect();
    assert!(!samples.is_empty(), "HUFZ_BENCH_DATA should hold a file that is not empty");
    samples.sort();
    samples
}

/// Made-up words, with letters and words both about as uneven as in English.
fn text() -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut skewed = |limit: usize| (limit as f64).powf(rng.f64()) as usize - 1;
    let words: Vec<Vec<u8>> =
        (0..20_000).map(|index| (0..2 + index % 7).map(|_| b'a' + skewed(27) as u8).chain([b' ']).collect()).collect();
    std::iter::repeat_with(|| &words[skewed(words.len())]).flatten().copied().take(GENERATED_BYTES).collect()
}

/// A bell curve of 16-bit floats, like a model's weights.
fn weights() -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut weight = || 0.02 * (0..4).map(|_| rng.f32() - 0.5).sum::<f32>();
    (0..GENERATED_BYTES / 2).flat_map(|_| ((weight().to_bits() >> 16) as u16).to_le_bytes()).collect()
}
