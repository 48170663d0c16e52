//! What each method is good for.

use hufz::{Method, Options};

use crate::data::{log_lines, size, weights};

#[test]
fn planes_are_found_behind_a_header_of_any_length() {
    for width in [2, 4] {
        let values = weights(400_000, width);
        let aligned = size(&values, Options::new());
        assert!(aligned < 0.93 * size(&values, Options::new().width(1)));
        assert!(aligned < 1.001 * size(&values, Options::new().width(width as u32)));
        for header_bytes in 1..8 {
            assert!(size(&[log_lines(header_bytes), values.clone()].concat(), Options::new()) < 1.002 * aligned);
        }
    }
}

#[test]
fn sixteen_bit_symbols_save_a_fifth_on_utf16() {
    let utf16: Vec<u8> =
        include_str!("../../docs/format.md").repeat(10).encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert!(size(&utf16, Options::new().symbol_bits(16)) < 0.8 * size(&utf16, Options::new().width(1)));
}

#[test]
fn auto_is_within_two_percent_of_the_best_method() {
    let mut rng = fastrand::Rng::with_seed(3);
    let mut runs = (0..).flat_map(|index| std::iter::repeat_n(index % 2, rng.usize(5..200)));
    let bitmap = (0..300_000).map(|_| runs.by_ref().take(8).fold(0, |byte, bit| byte << 1 | bit as u8)).collect();
    let bases = (0..500_000).map(|_| b"ACGT"[rng.usize(..4)]).collect();
    let repeated_weights = [weights(300_000, 2), vec![0]].concat().repeat(4);
    let mixed = [weights(1 << 20, 2), include_bytes!("../../docs/format.md").repeat(80)].concat();
    for (index, original) in
        [log_lines(300), log_lines(3 << 20), weights(300_000, 4), bitmap, bases, repeated_weights, mixed]
            .iter()
            .enumerate()
    {
        let size_with = |method| size(original, Options::new().method(method));
        // At this level auto leaves out block sorting, which is slow to expand.
        let rivals = Method::ALL.iter().copied().filter(|method| !matches!(method, Method::Bwt | Method::Adaptive));
        let (auto, sizes) = (size_with(Method::Auto), Vec::from_iter(rivals.map(size_with)));
        assert!(
            sizes.iter().all(|&other| auto <= (1.02 * other).max(other + 32.0)),
            "sample {index}: {auto}, {sizes:?}"
        );
    }
}

#[test]
fn higher_levels_of_lz77_are_smaller() {
    let original = log_lines(400_000);
    let sizes = [1, 5, 9].map(|level| size(&original, Options::new().method(Method::Lz77).level(level)));
    assert!(sizes[0] > sizes[1] && sizes[1] > sizes[2], "{sizes:?}");
}
