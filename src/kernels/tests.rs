//! Sweeps every kernel that this CPU can run against its portable twin, over lengths and alignments.

use super::*;
use crate::testing::noise;

/// Runs `kernel` on every case with every instruction set, and compares the results.
fn sweep<T: PartialEq + std::fmt::Debug>(
    lengths: impl Iterator<Item = usize>,
    kernel: impl Fn(Kernels, &mut Case) -> T,
) {
    for len in lengths {
        for misalignment in [0, 1, 7, 16, 33, 63] {
            let run = |kernels| kernel(kernels, &mut Case { len, misalignment, draws: 0 });
            let expected = run(Kernels(&portable::LOOPS));
            for kernels in Kernels::available().skip(1) {
                assert_eq!(run(kernels), expected, "{}, length {len}, misalignment {misalignment}", kernels.name());
            }
        }
    }
}

fn group_counts() -> impl Iterator<Item = usize> {
    (0..20).chain([63, 64, 65])
}

struct Case {
    len: usize,
    misalignment: usize,
    draws: u64,
}

/// Bytes that end where their allocation does, so that a memory checker sees any overrun.
struct Misaligned(Vec<u8>, usize);

impl Misaligned {
    fn bytes(&mut self) -> &mut [u8] {
        &mut self.0[self.1..]
    }

    fn chunks<const N: usize>(&mut self) -> &mut [[u8; N]] {
        self.bytes().as_chunks_mut().0
    }
}

impl Case {
    fn noise(&mut self, len: usize) -> Misaligned {
        self.draws += 1;
        let seed = (self.len * 64 + self.misalignment) as u64 * 16 + self.draws;
        Misaligned(noise(self.misalignment + len, seed), self.misalignment)
    }

    fn groups(&mut self) -> Misaligned {
        self.noise(self.len * GROUP_LEN)
    }

    fn table(&mut self) -> [u8; 256] {
        self.noise(256).chunks()[0]
    }
}

#[test]
fn this_cpu_gets_vector_kernels() {
    let names: Vec<_> = Kernels::available().map(Kernels::name).collect();
    assert_eq!(names[0], "off");
    #[cfg(target_arch = "x86_64")]
    assert_eq!(names.contains(&"avx2"), is_x86_feature_detected!("avx2"));
    #[cfg(target_arch = "aarch64")]
    assert_eq!(names, ["off", "neon"]);
}

#[test]
fn count_bytes() {
    for mask in [0x00, 0x03, 0x1F, 0x8F, 0xFF] {
        sweep(
            (0..70).chain([767, 768, 999, 1000, 1025, 4095, 4096, 4097, 5000, 16_383, 16_384, 40_001, 100_000]),
            |kernels, case| {
                let mut bytes = case.noise(case.len);
                // A few strays among the common values.
                bytes.bytes().iter_mut().filter(|byte| **byte % 61 != 0).for_each(|byte| *byte &= mask);
                let counts = kernels.count_bytes(bytes.bytes());
                assert_eq!(counts[0] as usize, bytes.bytes().iter().filter(|&&byte| byte == 0).count());
                assert_eq!(kernels.count_bytes(&vec![mask; case.len])[usize::from(mask)] as usize, case.len);
                counts
            },
        );
    }
}

#[test]
fn thin() {
    sweep(group_counts(), |kernels, case| {
        let (mut bytes, mut sample) = (case.noise(4 * case.len * GROUP_LEN), case.groups());
        kernels.thin(bytes.chunks().as_chunks().0, sample.chunks());
        for (four, group) in bytes.chunks::<GROUP_LEN>().chunks(4).zip(sample.chunks::<GROUP_LEN>()) {
            assert!((0..GROUP_LEN).all(|place| four.iter().any(|source| source[place] == group[place])));
        }
        sample.0
    });
}

#[test]
fn count_strangers() {
    for mask in [0x00, 0x0F, 0x93, 0xFF] {
        sweep((0..70).chain([128, 1000, 5001]), |kernels, case| {
            let mut bytes = case.noise(case.len);
            bytes.bytes().iter_mut().filter(|byte| **byte % 7 != 0).for_each(|byte| *byte &= mask);
            let (known, exact) = (case.table().map(|byte| u32::from(byte % 3)), kernels.count_bytes(bytes.bytes()));
            let mut counts = known;
            kernels.count_strangers(bytes.bytes(), &mut counts);
            assert_eq!(counts, std::array::from_fn(|byte| known[byte].max(exact[byte].min(1))));
        });
    }
}

#[test]
fn translate() {
    for mask in [0x7F, 0xFF] {
        sweep(group_counts(), |kernels, case| {
            let (mut bytes, mut out) = (case.groups(), case.groups());
            bytes.bytes().iter_mut().for_each(|byte| *byte &= mask);
            kernels.translate(bytes.chunks(), &case.table(), out.chunks());
            out.0
        });
    }
}

#[test]
fn split() {
    for threshold in [0, 1, 50, 127, 128, 129, 255] {
        sweep(group_counts(), |kernels, case| {
            let (mut list, mut right, mut bits) = (case.groups(), case.groups(), case.noise(8 * case.len));
            let right_len = kernels.split(list.chunks(), threshold, right.chunks(), bits.chunks());
            (list.bytes()[..GROUP_LEN * case.len - right_len].to_vec(), right.bytes()[..right_len].to_vec(), bits.0)
        });
        sweep(group_counts(), |kernels, case| {
            let (mut list, mut right, mut bits) = (case.groups(), case.groups(), case.noise(8 * case.len));
            let right_len = kernels.split_off_leaf(list.chunks(), threshold, right.chunks(), bits.chunks());
            (right.bytes()[..right_len].to_vec(), bits.0)
        });
    }
}

#[test]
fn merge_and_count_ones() {
    for (clear, set) in [(0x00, 0x00), (0xFF, 0x00), (0x00, 0xFF), (0xEE, 0x00), (0x00, 0x77)] {
        sweep(group_counts(), |kernels, case| {
            let [mut left, mut right] = [(); 2].map(|()| case.noise(LEAD_BYTES + case.len * GROUP_LEN));
            let mut bits = case.noise(8 * case.len);
            bits.bytes().iter_mut().for_each(|byte| *byte = *byte & !clear | set);
            let (mut merged, mut with_leaf) = (case.groups(), case.groups());
            kernels.merge(bits.chunks(), left.bytes(), right.bytes(), merged.chunks());
            kernels.merge_with_leaf(bits.chunks(), case.table()[0], right.bytes(), with_leaf.chunks());
            (merged.0, with_leaf.0, kernels.count_ones(bits.chunks()))
        });
    }
}

#[test]
fn pack_and_unpack() {
    for index_bits in 1..=8 {
        let mask = u8::MAX >> (8 - index_bits);
        sweep(group_counts(), |kernels, case| {
            let (mut ranks, mut packed) = (case.groups(), case.noise(packed_room_bytes(case.len, index_bits)));
            let first_rank = case.table()[0].min(u8::MAX - mask);
            ranks.bytes().iter_mut().for_each(|rank| *rank = first_rank + (*rank & mask));
            kernels.pack(ranks.chunks(), first_rank, index_bits, packed.bytes());
            let (symbols, mut out) = (case.table(), case.groups());
            kernels.unpack(packed.bytes(), index_bits, &symbols, out.chunks());
            let expected: Vec<u8> = ranks.bytes().iter().map(|rank| symbols[usize::from(rank - first_rank)]).collect();
            assert_eq!(out.bytes(), expected);
            packed.bytes()[..8 * case.len * index_bits as usize].to_vec()
        });
    }
}

#[test]
fn planes() {
    for (width, rotate_bits) in [(2, 0), (2, 1), (4, 0), (4, 1), (8, 0), (8, 1)] {
        sweep((0..140).chain([255, 256, 257, 1000]), |kernels, case| {
            let [mut values, mut planes, mut joined] = [(); 3].map(|()| case.noise(case.len * width));
            kernels.split_planes(values.bytes(), width, rotate_bits, planes.bytes());
            kernels.join_planes(planes.bytes(), width, rotate_bits, joined.bytes());
            assert_eq!(joined.bytes(), values.bytes());
            planes.0
        });
    }
}

#[test]
fn running_sums() {
    sweep(0..200, |kernels, case| {
        let mut bytes = case.noise(case.len);
        kernels.running_sums(bytes.bytes());
        bytes.0
    });
}

#[test]
fn mark_equal() {
    sweep(group_counts(), |kernels, case| {
        let (mut first, mut second, mut bits) = (case.groups(), case.groups(), case.noise(8 * case.len));
        first.bytes().iter_mut().chain(second.bytes()).for_each(|byte| *byte &= 0x81);
        kernels.mark_equal(first.chunks(), second.chunks(), bits.chunks());
        for (index, (one, other)) in first.bytes().iter().zip(second.bytes()).enumerate() {
            assert_eq!(bits.bytes()[index / 8] >> (index % 8) & 1 == 1, one == other);
        }
        bits.0
    });
}
