use proptest::prelude::*;

use super::{Style, tight};
use crate::bits::{Buffer, Cursor};
use crate::codec::huffman::Lists;
use crate::error::Damage;
use crate::kernels::Kernels;
use crate::options::Options;
use crate::prefix::count::count_bytes;
use crate::prefix::lengths::Lengths;

type Encode = fn(&[u8], Style, &mut Lists, &mut Buffer);
type Decode = fn(&mut Cursor<'_>, &mut [u8], &mut Lists) -> Result<(), Damage>;
const FORMATS: [(Encode, Decode); 2] = [(super::encode, super::decode), (tight::encode, tight::decode)];

fn encoded(encode: Encode, bytes: &[u8], level: u32, lists: &mut Lists) -> Vec<u8> {
    let mut payload = Buffer::default();
    encode(bytes, Style::of(&Options::new().level(level)), lists, &mut payload);
    payload.to_vec()
}

fn decoded(decode: Decode, payload: &[u8], len: usize, lists: &mut Lists) -> Result<Vec<u8>, Damage> {
    let (mut payload, mut bytes) = (Cursor::new(payload), vec![0xAA; len]);
    decode(&mut payload, &mut bytes, lists)?;
    payload.finish().map(|()| bytes)
}

/// A few stretches, each with its own alphabet and skew.
fn arrays(max_len_bits: u32) -> impl Strategy<Value = Vec<u8>> {
    let stretch = (any::<u64>(), 0..=max_len_bits, 0..=256usize, 0..5usize, any::<u8>());
    let stretch = stretch.prop_map(|(seed, len_bits, most, skew, stride)| {
        let mut rng = fastrand::Rng::with_seed(seed);
        let len = rng.usize(..=1 << len_bits);
        let mut draw = || (0..=skew).fold(most, |most, _| rng.usize(..=most)) as u8;
        Vec::from_iter((0..len).map(|_| draw().wrapping_mul(stride % 4 * 6 + 1).wrapping_sub(stride)))
    });
    prop::collection::vec(stretch, 1..4).prop_map(|stretches| stretches.concat())
}

proptest! {
    #![proptest_config(crate::testing::seeded(300))]

    #[test]
    fn arrays_come_back_alike_on_every_cpu(bytes in arrays(17), level in 1..=7u32) {
        let lists = &mut Lists::default();
        for (encode, decode) in FORMATS {
            let payload = encoded(encode, &bytes, level, &mut Lists::default());
            for kernels in Kernels::available() {
                prop_assert!(kernels.force(|| encoded(encode, &bytes, level, lists)) == payload);
                prop_assert!(kernels.force(|| decoded(decode, &payload, bytes.len(), lists)).as_ref() == Ok(&bytes));
            }
        }
    }

    #[test]
    fn a_cut_is_refused_and_a_flip_gives_one_answer(bytes in arrays(11), place: prop::sample::Index, flip in 1..=255u8) {
        prop_assume!(!bytes.is_empty());
        let lists = &mut Lists::default();
        for (encode, decode) in FORMATS {
            let mut payload = encoded(encode, &bytes, 3, lists);
            prop_assert!(decoded(decode, &payload[..place.index(payload.len())], bytes.len(), lists).is_err());
            for at in 0..payload.len().min(48) {
                payload[at] ^= flip;
                let fresh = decoded(decode, &payload, bytes.len(), &mut Lists::default());
                prop_assert_eq!(decoded(decode, &payload, bytes.len(), lists), fresh);
                payload[at] ^= flip;
            }
        }
    }
}

#[test]
fn the_deepest_trie_comes_back() {
    let fibonacci = std::iter::successors(Some((1, 1)), |&(count, next)| Some((next, count + next)));
    let mut bytes = Vec::from_iter((0..32).zip(fibonacci).flat_map(|(byte, (count, _))| vec![7 * byte; count]));
    fastrand::Rng::with_seed(1).shuffle(&mut bytes);
    let lists = &mut Lists::default();
    for (encode, decode) in FORMATS {
        let payload = encoded(encode, &bytes, 3, lists);
        assert!(decoded(decode, &payload, bytes.len(), lists).as_ref() == Ok(&bytes));
    }
}

/// The bits of the codewords that `level` gives the segments of `bytes`, and those of their optimal codes.
fn codeword_bits(bytes: &[u8], level: u32) -> [usize; 2] {
    let mut totals = [0; 2];
    Lists::default().segments.for_each(
        bytes,
        Style::of(&Options::new().level(level)).effort,
        10.0,
        |segment, tally| {
            let mut lengths = Lengths::default();
            tally.unwrap().set_lengths(segment.len(), &mut lengths);
            let levels = lengths.levels();
            totals[0] +=
                segment.iter().map(|&byte| lengths.root_level - usize::from(levels[usize::from(byte)])).sum::<usize>();
            lengths.set_optimal(&count_bytes(segment));
            totals[1] += lengths.payload_bits();
        },
    );
    totals
}

#[test]
fn codes_are_optimal_from_level_7_and_within_a_quarter_percent_from_level_3() {
    let mut rng = fastrand::Rng::with_seed(2);
    // Tables whose columns differ are what a regular sample gets wrong, and runs what a sample in stretches does.
    for (len, row_bytes, run_bytes) in
        [(20, 1, 1), (70, 3, 1), (150, 64, 1), (300, 256, 1), (400, 251, 1), (512, 1, 40)]
    {
        let mut skewed = |most: usize| (0..3).fold(most, |most, _| rng.usize(..=most));
        let runs = (0..len * 1024 / run_bytes).map(|index| (skewed(150) + index % row_bytes * 7 % 50) as u8);
        let bytes = Vec::from_iter(runs.flat_map(|byte| std::iter::repeat_n(byte, run_bytes)));
        for level in [3, 6, 7] {
            let [bits, optimal_bits] = codeword_bits(&bytes, level);
            let spare_bits = if level == 7 { 0 } else { optimal_bits / 400 };
            assert!(bits <= optimal_bits + spare_bits, "{len} KiB, level {level}: {bits} bits for {optimal_bits}");
        }
    }
}

#[test]
fn tight_arrays_have_next_to_no_head() {
    let tight = |bytes: &[u8]| encoded(tight::encode, bytes, 3, &mut Lists::default());
    assert!(tight(b"").is_empty());
    assert_eq!(tight(b"ab"), [0x04, b'a', b'b']);
    assert_eq!(tight(&[b'a'; 100_000]), [0x05, b'a']);
    // The example of docs/format.md.
    assert_eq!(tight(b"abracadabra"), [0x16, 0x50, 0x24, 0xD8, 0xF0, 0xAD, 0xC6, 0xC9]);
}
