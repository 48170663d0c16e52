//! Both decoders accept the same changed files, and give the same bytes for them.

use fastrand::Rng;

use crate::decoder::conventions::Input;
use crate::decoder::frame::{self, MAX_BLOCK_BYTES};
use crate::{cases, originals, payload_verdict, rare_paths, verdict, writer};

pub fn mutate(bytes: &mut Vec<u8>, rng: &mut Rng) {
    // Most of the structure is near the start or the end.
    let reach = bytes.len().min(1 << rng.usize(2..16));
    let at = if rng.usize(..4) == 0 { bytes.len() - 1 - rng.usize(..reach) } else { rng.usize(..reach) };
    match rng.usize(..12) {
        0 => bytes.insert(at, rng.u8(..)),
        1 => drop(bytes.remove(at)),
        2 => bytes.truncate(at),
        3 => bytes.push(rng.u8(..2)),
        4 => bytes[at] = [0, 0x7F, 0x80, 0xFF][rng.usize(..4)],
        5 => bytes[at] = bytes[at].wrapping_add_signed(rng.i8(-2..=2)),
        6 => bytes[at] = rng.u8(..),
        _ => bytes[at] ^= 1 << rng.usize(..8),
    }
}

#[test]
fn changed_payloads() {
    change_golden_payloads(Rng::with_seed(1), 200);
}

#[test]
#[ignore = "slow: five times the rounds"]
fn many_changed_payloads() {
    change_golden_payloads(Rng::with_seed(2), 1000);
}

/// Longer payloads get fewer rounds.
fn change_golden_payloads(mut rng: Rng, most_rounds: usize) {
    let mut accepted_and_refused = std::collections::BTreeMap::new();
    for case in cases::all().iter().filter(|case| (1..1 << 20).contains(&case.original.len())) {
        if !case.name.ends_with(".huf") {
            continue;
        }
        let file = std::fs::read(format!("{}/tests/golden/files/{}", env!("CARGO_MANIFEST_DIR"), case.name)).unwrap();
        let mut input = Input(&file[5..]);
        let header = frame::header(&mut input).unwrap();
        // A stored block has no length of its own to disagree with.
        if header.method() == 0 {
            continue;
        }
        let sound = input.bytes(header.coded_length as usize).unwrap();
        let sound_length = header.original_length as usize;
        for round in 0..most_rounds * 4000 / sound_length.clamp(4000, 130_000) {
            let (mut payload, mut length) = (sound.to_vec(), sound_length);
            if rng.usize(..10) == 0 {
                length = length.saturating_add_signed(rng.isize(-9..=9));
            } else {
                mutate(&mut payload, &mut rng);
            }
            let (accepted, refused) = accepted_and_refused.entry(header.method()).or_insert((0, 0));
            match payload_verdict(header.method(), &payload, length, &format!("{}, round {round}", case.name)) {
                Ok(_) => *accepted += 1,
                Err(_) => *refused += 1,
            }
        }
    }
    assert!(accepted_and_refused.keys().copied().eq(1..=13));
    assert!(
        accepted_and_refused.values().all(|&(accepted, refused)| accepted > 0 && refused > 0),
        "{accepted_and_refused:?}"
    );
}

#[test]
fn changed_payloads_of_rare_paths() {
    let mut rng = Rng::with_seed(11);
    for sample in rare_paths::samples() {
        for round in 0..100 {
            let mut payload = sample.payload.clone();
            mutate(&mut payload, &mut rng);
            let _ = payload_verdict(sample.method, &payload, sample.length, &format!("{}, round {round}", sample.name));
        }
    }
}

/// `payload_verdict` depends on this word.
#[test]
fn a_wrong_checksum_is_reported_as_one() {
    let error = hufz::expand(&writer::one_block(0, b"one", b"two")).unwrap_err();
    assert!(error.to_string().contains("checksum"), "{error}");
}

pub fn three_blocks() -> Vec<writer::Block> {
    let run = [vec![8], writer::run_segment(b'x', 200)].concat();
    let story = &originals::story()[..20];
    writer::blocks(&[(1, &run, &[b'x'; 200]), (0, story, story), (2, &run, &[b'x'; 200])])
}

#[test]
fn changed_headers_with_right_checks() {
    let mut rng = Rng::with_seed(3);
    let mut accepted = 0;
    for round in 0..20_000 {
        let mut blocks = three_blocks();
        for _ in 0..rng.usize(1..=2) {
            let (at, other) = (rng.usize(..blocks.len()), rng.usize(..blocks.len()));
            let number = [0, 1, 20, 200, 201, 220, MAX_BLOCK_BYTES as u64 + 1, 1 << 32, u64::MAX][rng.usize(..9)];
            let header = &mut blocks[at].0;
            match rng.usize(..10) {
                0 => header.tag ^= 1 << rng.usize(..8),
                1 => header.tag = rng.u8(0xC0..),
                2 => header.position = number,
                3 => header.original_length = number,
                4 => header.coded_length = number,
                5 => header.frame_id ^= 1 << rng.usize(..32),
                6 => header.checksum ^= 1 << rng.usize(..32),
                7 => blocks.swap(at, other),
                8 => blocks.insert(at, blocks[other].clone()),
                _ => drop(blocks.remove(at)),
            }
        }
        accepted += usize::from(verdict(&writer::frame(&blocks, rng.usize(1..=11)), &format!("round {round}")).is_ok());
    }
    assert!(accepted > 0);
}

#[test]
fn every_cut_and_every_flipped_bit() {
    let frame = writer::frame(&three_blocks(), 1);
    let file = [&frame[..], &frame, &[0; 6]].concat();
    for at in 0..file.len() {
        let is_whole = at == frame.len() || at >= 2 * frame.len();
        assert_eq!(verdict(&file[..at], &format!("cut at {at}")).is_ok(), is_whole);
        for bit in 0..8 {
            let mut changed = file.clone();
            changed[at] ^= 1 << bit;
            // Only padding can change unnoticed.
            if let Ok(original) = verdict(&changed, &format!("bit {bit} of byte {at}")) {
                assert_eq!(original, hufz::expand(&file).unwrap());
            }
        }
    }
}

#[test]
fn zeros_between_frames_are_refused() {
    let frame = writer::frame(&three_blocks(), 1);
    assert!(verdict(&[&frame[..], &[0; 8], &frame].concat(), "zeros between").is_err());
    assert!(verdict(&[&[0; 8], &frame[..]].concat(), "zeros before").is_err());
}
