//! Properties of every codec, tested behind the container's checksum.

use proptest::prelude::*;

use super::*;
use crate::kernels::Kernels;
use crate::testing::{noise, seeded};

/// Stretches of the kinds of data that the encoders tell apart.
fn blocks() -> impl Strategy<Value = Vec<u8>> {
    let len = prop_oneof![4 => 1..40usize, 3 => 1..3000usize, 1 => 30_000..70_000usize];
    prop::collection::vec((0..7u8, len, any::<u64>()), 1..5).prop_map(|stretches| {
        let mut block = Vec::new();
        for (kind, len, seed) in stretches {
            let random = noise(len, seed);
            let mut level = seed as u32;
            match kind {
                0 => block.extend(random),
                1 => block.extend(std::iter::repeat_n(seed as u8, len)),
                2 => block.extend(random.iter().map(|byte| b'a' + byte.trailing_zeros() as u8 + byte / 64)),
                3 => block.extend(random[..1 + seed as usize % len.min(40)].iter().cycle().take(len)),
                4 => block.extend(random.iter().flat_map(|&byte| (f32::from(byte) / 77.0 - 1.0).to_le_bytes())),
                5 => block.extend(random.iter().map(|&byte| if byte < 12 { 0xFF >> (byte % 8) } else { 0 })),
                _ => block.extend(random.iter().flat_map(|&byte| {
                    level = level.wrapping_add(u32::from(byte % 8));
                    (level as u16).to_le_bytes()
                })),
            }
        }
        block
    })
}

fn options() -> impl Strategy<Value = Options> {
    let width = prop_oneof![Just(None), prop::sample::select(Options::WIDTHS_BYTES).prop_map(Some)];
    let symbol_bits = prop_oneof![3 => Just(8), 1 => Options::SYMBOL_BITS];
    (prop::sample::select(Method::ALL), Options::LEVELS, symbol_bits, Options::MAX_BITS, width).prop_map(
        |(method, level, symbol_bits, max_bits, width_bytes)| Options {
            method,
            level,
            symbol_bits,
            max_bits,
            width_bytes,
            ..Options::new()
        },
    )
}

/// Bypasses the stored fallback, so that payloads that grow are decoded too.
fn coded(block: &[u8], options: &Options, scratch: &mut Scratch) -> (&'static Coding, Vec<u8>) {
    let mut payload = Buffer::default();
    let coding = encoder(options).0(block, options, scratch, &mut payload);
    (coding, if coding.is_stored() { block.to_vec() } else { payload.to_vec() })
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn blocks_round_trip_whatever_was_coded_before(earlier in blocks(), block in blocks(), options in options()) {
        let mut used = Scratch::default();
        coded(&earlier, &options, &mut used);
        let (coding, payload) = coded(&block, &options, &mut used);
        prop_assert!(payload == coded(&block, &options, &mut Scratch::default()).1);
        let mut out = vec![0xA5; block.len()];
        prop_assert_eq!(coding.decode(&payload, &mut out, &mut used), Ok(()));
        prop_assert!(out == block);
    }

    #[test]
    fn every_instruction_set_writes_and_reads_the_same_bytes(block in blocks(), options in options()) {
        let (coding, payload) = coded(&block, &options, &mut Scratch::default());
        for kernels in Kernels::available() {
            prop_assert!(kernels.force(|| coded(&block, &options, &mut Scratch::default())).1 == payload);
            let mut out = vec![0xA5; block.len()];
            prop_assert_eq!(kernels.force(|| coding.decode(&payload, &mut out, &mut Scratch::default())), Ok(()));
            prop_assert!(out == block);
        }
    }

    #[test]
    fn damaged_payloads_never_show_old_buffer_content(
        block in blocks(),
        options in options(),
        changes in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>(), any::<bool>()), 1..4),
    ) {
        let mut used = Scratch::default();
        let (coding, mut payload) = coded(&block, &options, &mut used);
        for (index, byte, near_the_start) in changes {
            let index = index.index(if near_the_start { payload.len().min(24) } else { payload.len() });
            payload[index] = byte;
        }
        let (mut first, mut second) = (vec![0x00; block.len()], vec![0xFF; block.len()]);
        let result = coding.decode(&payload, &mut first, &mut used);
        prop_assert_eq!(coding.decode(&payload, &mut second, &mut Scratch::default()), result);
        prop_assert!(result.is_err() || first == second);
    }
}

#[test]
fn method_numbers_are_distinct() {
    for coding in CODINGS {
        assert_eq!(Coding::numbered(coding.number).unwrap().name, coding.name);
    }
}
