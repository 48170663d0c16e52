//! A row of bits.

use std::fmt;

/// A row of bits: a codeword, a coded message, or a trie in preorder.
///
/// It is shown as the digits 0 and 1, and sorts as those would in a dictionary.
///
/// ```
/// use hufz::textbook::Bits;
///
/// let mut bits: Bits = [true, false].into_iter().collect();
/// bits.extend([true]);
/// assert_eq!((bits.to_string().as_str(), bits.as_bytes()), ("101", &[0b1010_0000][..]));
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bits {
    /// The bits past `len` are zeros, which is what makes the derived comparisons right.
    bytes: Vec<u8>,
    len: usize,
}

impl Bits {
    /// No bits.
    ///
    /// ```
    /// assert_eq!(hufz::textbook::Bits::new().to_string(), "");
    /// ```
    pub const fn new() -> Self {
        Self { bytes: Vec::new(), len: 0 }
    }

    /// All the bits of `bytes`, each byte from its highest bit down.
    ///
    /// ```
    /// assert_eq!(hufz::textbook::Bits::from_bytes(b"a").to_string(), "01100001");
    /// ```
    pub fn from_bytes(bytes: &[u8]) -> Self {
        Self { bytes: bytes.to_vec(), len: bytes.len().saturating_mul(8) }
    }

    /// The bits, filling each byte from its highest bit down. Zeros complete the last byte.
    ///
    /// ```
    /// assert_eq!(hufz::textbook::Bits::from_iter([true; 9]).as_bytes(), [0xFF, 0x80]);
    /// ```
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// How many bits there are.
    ///
    /// ```
    /// assert_eq!(hufz::textbook::Bits::from_bytes(b"ab").len(), 16);
    /// ```
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no bits.
    ///
    /// ```
    /// assert!(hufz::textbook::Bits::new().is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Each bit in turn, with `true` for 1.
    ///
    /// ```
    /// assert_eq!(hufz::textbook::Bits::from_bytes(b"a").iter().filter(|&bit| bit).count(), 3);
    /// ```
    pub fn iter(&self) -> impl ExactSizeIterator<Item = bool> + DoubleEndedIterator + Clone {
        (0..self.len).map(|index| self.bytes[index / 8] & (0x80 >> (index % 8)) != 0)
    }

    /// Appends the low `bits` bits of `value`, highest first.
    pub(super) fn push_field(&mut self, value: u128, bits: u32) {
        self.extend((0..bits).rev().map(|place| value >> place & 1 == 1));
    }
}

impl Extend<bool> for Bits {
    fn extend<I: IntoIterator<Item = bool>>(&mut self, bits: I) {
        for bit in bits {
            self.bytes.resize(self.len / 8 + 1, 0);
            self.bytes[self.len / 8] |= u8::from(bit) << (7 - self.len % 8);
            self.len += 1;
        }
    }
}

impl FromIterator<bool> for Bits {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        let mut all = Self::new();
        all.extend(bits);
        all
    }
}

impl fmt::Display for Bits {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.iter().map(|bit| if bit { '1' } else { '0' }).collect::<String>())
    }
}

impl fmt::Debug for Bits {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Bits({self})")
    }
}

/// A caller's bits, counted as they are read so that an error can say where it lies.
pub(super) struct Reader<I> {
    bits: I,
    read_bits: u64,
}

impl<I: Iterator<Item = bool>> Reader<I> {
    pub fn new(bits: impl IntoIterator<IntoIter = I>) -> Self {
        Self { bits: bits.into_iter(), read_bits: 0 }
    }

    pub fn bit(&mut self) -> crate::Result<bool> {
        let bit = self.bits.next().ok_or_else(|| self.truncated())?;
        self.read_bits += 1;
        Ok(bit)
    }

    /// Reads a number of up to 32 bits, highest first.
    pub fn field(&mut self, bits: u32) -> crate::Result<u32> {
        (0..bits).try_fold(0, |value, _| Ok(value << 1 | u32::from(self.bit()?)))
    }

    /// The error for bits that end here.
    pub fn truncated(&self) -> crate::Error {
        crate::Error::Truncated { offset: self.read_bits.div_ceil(8) }
    }

    /// The byte that holds the bit read last.
    pub fn offset(&self) -> u64 {
        self.read_bits.saturating_sub(1) / 8
    }
}
