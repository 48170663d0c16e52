//! Each instruction set against a plain loop.

use super::*;
use crate::kernels::Kernels;

fn cpus() -> impl Iterator<Item = Cpu> {
    Kernels::available().map(|kernels| kernels.force(Cpu::best))
}

#[test]
fn equal_bytes_are_marked() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let one: [u8; COMPARED_BYTES] = std::array::from_fn(|_| rng.u8(..));
        let other = one.map(|byte| byte ^ [0, 0, 1, 0x80, 0x7F, 0xFF][rng.usize(..6)]);
        let expected = (0..COMPARED_BYTES).map(|index| u32::from(one[index] == other[index]) << index).sum();
        assert!(cpus().all(|cpu| cpu.equal_bytes(&one, &other) == expected));
    }
}

/// Checks that `put` writes `fields`, between others that start and end anywhere in a byte.
fn check(fields: impl Iterator<Item = Field>, first_bits: u32, put: impl Fn(Cpu, &mut BitSink)) {
    let (first, last) = (Field::new((1 << first_bits) - 1, first_bits), Field::new(5, 3));
    let all = [first].into_iter().chain(fields).chain([last]);
    let bits: Vec<_> =
        all.flat_map(|field| (0..field.bits()).map(move |bit| (field.value() >> bit) as u8 & 1)).collect();
    let expected: Vec<_> = bits.chunks(8).map(|bits| bits.iter().rev().fold(0, |byte, bit| byte << 1 | bit)).collect();
    for cpu in cpus() {
        let mut room = vec![0xA5; expected.len() + BitSink::SLACK_BYTES];
        let mut sink = BitSink::new(&mut room);
        sink.put(first);
        put(cpu, &mut sink);
        sink.put(last);
        let len = sink.finish();
        assert_eq!(room[..len], expected);
    }
}

#[test]
fn tokens_and_literals_are_written_bit_for_bit() {
    let mut rng = fastrand::Rng::with_seed(2);
    for (widths, len) in
        [1..=1, 1..=3, 1..=15, 13..=15].into_iter().flat_map(|widths| (0..200).map(move |len| (widths.clone(), len)))
    {
        let mut field = |extra_bits: u32| {
            let bits = rng.u32(widths.clone()) + extra_bits;
            Field::new(rng.u32(..1 << bits), bits)
        };
        let most_raw_bits = *widths.end() as usize - 1;
        let fields = TokenFields {
            heads: std::array::from_fn(|head| field((head / 256 * head % 6).min(most_raw_bits) as u32)),
            distances: std::array::from_fn(|class| if class < 16 { field(0) } else { Field::default() }),
            raw_bits: std::array::from_fn(|class| (class % 14).min(most_raw_bits) as u8),
        };
        let bytes: Vec<u8> = (0..len).map(|_| rng.u8(..)).collect();
        let literals = bytes.iter().map(|&byte| fields.heads[usize::from(byte)]);
        check(literals, len % 8, |cpu, sink| cpu.put_literals(&bytes, &fields, sink));

        let (mut tokens, mut parts) = (Vec::new(), Vec::new());
        for _ in 0..len {
            let (head, class) = (rng.usize(..512), rng.usize(..32));
            let raw = Field::new(rng.u32(..1 << fields.raw_bits[class]), fields.raw_bits[class].into());
            tokens.push((head | class << 9) as u32 | (raw.value() as u32) << 16);
            parts.extend([fields.heads[head], fields.distances[class], raw]);
        }
        check(parts.into_iter(), len % 8, |cpu, sink| cpu.put_tokens(&tokens, &fields, sink));
    }
}
