//! The golden files of bwt. They depend on every byte that these functions return.

use hufz::Method;

use super::{Case, huf, with};
use crate::originals::{noise, sparse, story, words};

pub fn cases() -> Vec<Case> {
    let two_kinds = [story().repeat(180), sparse(3000, 9).repeat(40)].concat();
    let x86 = [vec![0; 32_768], x86_code(&[&[0xE8]])].concat();
    let x86_64 = x86_code(&[&[0xE8], &[0x48, 0x8D, 0x05], &[0x8B, 0x3D], &[0x89, 0x0D], &[0xFF, 0x15]]);
    [
        ("bwt-text", story()),
        ("bwt-one-symbol", vec![b'a'; 500]),
        ("bwt-contexts", [words(12_000), noise(1500, 200), sparse(9000, 20)].concat()),
        ("bwt-parts", two_kinds),
        ("bwt-recall", log()),
        ("bwt-x86", x86),
        ("bwt-x86-64", x86_64),
        ("bwt-arm64", arm64_code()),
    ]
    .map(|(stem, original)| huf(stem, original, with(Method::Bwt)))
    .into()
}

/// Lines with a time that creeps on and a number that comes twice.
fn log() -> Vec<u8> {
    let (mut log, mut time) = (Vec::new(), 1_700_000_000_000u64);
    for dice in noise(8 * 150, 256).chunks(8) {
        time += 37 * u64::from(dice[0]);
        let job = dice.iter().fold(7, |job, &die| (job * 251 + u64::from(die)) % 90_000_000) + 10_000_000;
        log.extend(format!("{time} job {job}-a_{} took 0.{} s: /jobs/{job}", dice[1] % 2, dice[2] % 9).bytes());
        log.extend(format!(" after {job}").bytes().chain((dice[3] < 20).then_some(0xFF)).chain([b'\n']));
    }
    log
}

/// A few targets on both sides, and now and then one that is too far to be changed.
fn x86_code(opcodes: &[&[u8]]) -> Vec<u8> {
    let mut code = Vec::new();
    for (die, opcode) in noise(400, 40).into_iter().zip(opcodes.iter().cycle()) {
        code.extend([0x90].repeat(usize::from(die % 3)).iter().chain(*opcode));
        let target = if die == 0 { 1 << 30 } else { 700 * i32::from(die % 8) - 1000 };
        code.extend((target - code.len() as i32 - 4).to_le_bytes());
    }
    // An opcode with no room for its operand.
    code.extend([0xE8, 0, 0]);
    code
}

fn arm64_code() -> Vec<u8> {
    let instruction = |(die, position): (u8, i32)| match die {
        0..5 => 0x9400_0000 | (300 * i32::from(die) - 200 - position) as u32 & 0x03FF_FFFF,
        _ => 0xAA00_03E0 + u32::from(die),
    };
    noise(800, 12).into_iter().zip(0..).map(instruction).flat_map(u32::to_le_bytes).chain([0x94]).collect()
}
