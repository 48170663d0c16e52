//! Columns of method 10 at the edges of what the document allows, most of which hufz never writes.

use fastrand::Rng;

use crate::parts::{self, FILLER_BYTES, inner_column, plain_column, records, residuals, signed_varint, tight};
use crate::payload_verdict;
use crate::writer::varint;

#[track_caller]
fn accepts(stripes: &[u8], stripe_bytes: usize, what: &str) -> bool {
    payload_verdict(10, &parts::stripes(stripes), stripe_bytes + FILLER_BYTES, what).is_ok()
}

/// A signed number of `bits` bits or, more often, of fewer.
fn number(bits: usize, rng: &mut Rng) -> i64 {
    rng.i64(..) >> (64 - bits + if rng.bool() { 0 } else { rng.usize(..bits) })
}

/// Makes sound columns from dice.
#[derive(Clone, Copy)]
struct Column {
    n: usize,
    width: usize,
    word_bits: usize,
    depth: usize,
}

impl Column {
    fn any_mapping(self, rng: &mut Rng) -> u8 {
        // At depth 2 there is no room for a table.
        let mappings = [0, 1, 2, 3, 5, rng.u8(32..=54), 4, 6];
        mappings[rng.usize(..if self.depth < 2 { 8 } else { 6 })]
    }

    fn inner(self, rng: &mut Rng) -> Vec<u8> {
        let column = Column { depth: self.depth + 1, ..self };
        let (mapping, predictor) = (column.any_mapping(rng), rng.u8(..8));
        if self.n == 0 {
            Vec::new()
        } else {
            [vec![mapping, predictor], column.bytes(mapping, predictor, rng)].concat()
        }
    }

    fn float(self, rng: &mut Rng) -> Vec<u8> {
        if self.word_bits == 32 {
            rng.u32(1..f32::INFINITY.to_bits()).to_le_bytes().to_vec()
        } else {
            rng.u64(1..f64::INFINITY.to_bits()).to_le_bytes().to_vec()
        }
    }

    fn bytes(self, mapping: u8, predictor: u8, rng: &mut Rng) -> Vec<u8> {
        let any = |rng: &mut Rng| signed_varint(number(64, rng));
        let table_length = match mapping {
            4 => rng.usize(1..=self.n),
            6 => self.n,
            _ => 0,
        };
        let mut bytes = match mapping {
            0 => Vec::new(),
            1 => [any(rng), any(rng)].concat(),
            2 | 3 => vec![rng.usize(..8 * self.width - 1) as u8],
            4 => [varint(table_length), Column { n: table_length, ..self }.inner(rng)].concat(),
            5 => [self.float(rng), self.float(rng)].concat(),
            6 => [any(rng), any(rng), varint(table_length), Column { width: 4, ..self }.inner(rng)].concat(),
            _ => varint(rng.usize(..=1 << 24) >> rng.usize(..25)),
        };
        let holes = if self.depth < 2 && rng.bool() { rng.usize(..=self.n - table_length) } else { 0 };
        bytes.extend([varint(holes), Column { n: holes, ..self }.inner(rng)].concat());
        if predictor < 16 {
            bytes.extend((0..2).flat_map(|_| if rng.bool() { any(rng) } else { vec![0] }));
        } else {
            let (lane_tiles, frame_tiles) = (self.n.div_ceil(256) | 1, rng.usize(..4));
            bytes.extend([frame_tiles as u8, rng.u8(..16)]);
            bytes.extend((0..8).flat_map(|_| varint(rng.usize(1..=16 * lane_tiles))));
            bytes.extend(any(rng));
            let weight_count = 128 * lane_tiles.div_ceil(frame_tiles + 1);
            bytes.extend(Column { n: weight_count, width: 4, word_bits: 32, ..self }.inner(rng));
            bytes.extend(Column { n: holes, width: 4, ..self }.inner(rng));
        }
        let range_bits = rng.usize(..self.word_bits);
        let mut values = Vec::from_iter((0..self.n).map(|at| (at >= holes).then(|| number(range_bits + 1, rng))));
        rng.shuffle(&mut values);
        bytes.extend(residuals(range_bits, &values));
        if mapping == 5 || mapping >= 32 {
            bytes.extend([vec![0], tight(&Vec::from_iter((0..self.n).map(|_| rng.u8(..))))].concat());
        }
        bytes
    }
}

#[test]
fn any_mapping_and_predictor_at_any_width() {
    let mut rng = Rng::with_seed(7);
    for round in 0..400 {
        let n = if rng.bool() { rng.usize(1..70) } else { rng.usize(256..300) };
        let (mut fields, mut columns, mut stripe_bytes) = (Vec::<[u8; 3]>::new(), Vec::new(), 0);
        for _ in 0..rng.usize(1..=2) {
            let power = rng.u8(..4);
            let column = Column { n, width: 1 << power, word_bits: if power == 3 { 64 } else { 32 }, depth: 0 };
            let is_relative = fields.last().is_some_and(|before| before[0] & 3 == power);
            let mapping = column.any_mapping(&mut rng);
            let predictor = if n >= 256 && rng.bool() { 16 + 8 * rng.u8(..2) } else { rng.u8(..16) };
            fields.push([u8::from(is_relative) << 5 | rng.u8(..2) << 4 | rng.u8(..3) << 2 | power, mapping, predictor]);
            columns.extend(column.bytes(mapping, predictor, &mut rng));
            stripe_bytes += n << power;
        }
        let (stripe, what) =
            (records(stripe_bytes, rng.u8(1..), &fields, &columns), format!("round {round}, {fields:?}"));
        assert!(accepts(&stripe, stripe_bytes, &what), "{what}");
    }
}

#[test]
fn a_factor_of_decimals_is_0_to_2_to_the_24() {
    for (factor, allowed) in [(0, true), (1 << 24, true), ((1 << 24) + 1, false)] {
        let column = [varint(factor), plain_column(&[-3]), vec![0], tight(&[0])].concat();
        assert_eq!(accepts(&records(4, 0, &[[2, 33, 0]], &column), 4, &format!("factor {factor}")), allowed);
    }
}

#[test]
fn records_keep_to_their_limits() {
    let with_fields = |fields: &[[u8; 3]], n: usize| {
        let stripe_bytes = n * fields.iter().map(|field| 1 << (field[0] & 3)).sum::<usize>();
        let columns = plain_column(&vec![0; n]).repeat(fields.len());
        accepts(&records(stripe_bytes, 0, fields, &columns), stripe_bytes, &format!("{n} of {fields:?}"))
    };
    assert!(with_fields(&[[0; 3]; 64], 1) && !with_fields(&[[0; 3]; 65], 1));
    assert!(with_fields(&[[0; 3]], 1 << 19) && !with_fields(&[[0; 3]], (1 << 19) + 1));
    assert!(!with_fields(&[[0b10_0000, 0, 0]], 1));
    for (count, allowed) in [(63, true), (64, false)] {
        assert_eq!(accepts(&[0, 1, 1, b'a'].repeat(count), count, "stripes and a filler"), allowed);
    }
}

#[test]
fn columns_and_rows_nest_only_so_deep() {
    let mut table = inner_column(&[7]);
    for depth in 1..=3 {
        let column = [varint(1), table, plain_column(&[0])].concat();
        assert_eq!(accepts(&records(1, 0, &[[0, 4, 0]], &column), 1, &format!("depth {depth}")), depth <= 2);
        table = [vec![4, 0], column].concat();
    }
    for others in 0..=6 {
        let pairs_of_zeros = [2, 1, 0].repeat(others);
        let column = [vec![0; 8], vec![1], pairs_of_zeros, vec![0], tight(&[0])].concat();
        assert_eq!(accepts(&records(99, 0, &[[0; 3]], &column), 99, &format!("within {others}")), others <= 5);
    }
}

#[test]
fn there_are_255_bins_at_most() {
    for word_bits in [32, 64] {
        for (bin_count, allowed) in [(253, true), (254, false)] {
            // The last bin begins far beyond 2^W.
            let cluster = [vec![bin_count, word_bits - 1], signed_varint(i64::MAX)].concat();
            let raw = [vec![word_bits / 8, 0, 0], vec![0xA5; usize::from(word_bits / 8)]].concat();
            let column = [vec![0, 0, 0, 0, 1], cluster, raw, vec![1, 0], tight(&[254])].concat();
            let width = usize::from(word_bits / 8);
            assert_eq!(accepts(&records(width, 0, &[[width.ilog2() as u8, 0, 0]], &column), width, "bins"), allowed);
        }
    }
}
