//! Writing and reading bits and bytes in memory.

mod buffer;
mod cursor;
mod pages;
mod reader;
pub mod varint;
mod writer;

pub use buffer::Buffer;
pub use cursor::Cursor;
pub use pages::{CACHE_LINE_BYTES, HUGE_PAGE_BYTES, HugePages, ensure_available};
pub use reader::BitReader;
pub use writer::BitWriter;

/// The most bits that one call writes or reads: a 64-bit word, less a partly used byte.
pub const MAX_BITS_AT_ONCE: u32 = 56;

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn the_first_bit_is_the_highest() {
        let mut buffer = Buffer::default();
        let mut writer = BitWriter::new(&mut buffer);
        writer.write(0b1, 1);
        writer.write(0b0_0000_0011, 9);
        writer.finish();
        assert_eq!(&buffer[..], [0x80, 0xC0]);
    }

    #[test]
    fn reading_past_the_end_gives_zeros_and_is_noticed() {
        let mut reader = BitReader::new(&[0xFF]);
        assert_eq!(reader.read(8), 0xFF);
        assert!(!reader.overran());
        assert_eq!(reader.read(1), 0);
        assert!(reader.overran());
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(256))]

        #[test]
        fn bits_come_back(fields in prop::collection::vec((any::<u64>(), 0..=MAX_BITS_AT_ONCE), 0..50)) {
            let mut buffer = Buffer::default();
            let mut writer = BitWriter::new(&mut buffer);
            for &(value, bits) in &fields {
                writer.write(value & ((1 << bits) - 1), bits);
            }
            writer.finish();
            let mut reader = BitReader::new(&buffer);
            for &(value, bits) in &fields {
                prop_assert_eq!(reader.read(bits), value & ((1 << bits) - 1));
            }
            prop_assert_eq!(reader.used_bytes(), Ok(buffer.len()));
        }

        #[test]
        fn varints_come_back(value: u64, shift in 0..64u32) {
            let mut buffer = Buffer::default();
            buffer.push_varint(value >> shift);
            let mut cursor = Cursor::new(&buffer);
            prop_assert_eq!(cursor.varint(), Ok(value >> shift));
            prop_assert!(cursor.finish().is_ok());
        }
    }

    #[test]
    fn a_varint_over_64_bits_is_refused() {
        assert!(Cursor::new(&[0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x02]).varint().is_err());
        assert!(Cursor::new(&[0x80; 11]).varint().is_err());
    }
}
