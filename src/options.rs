//! The caller's choices.

use std::ops::RangeInclusive;

use crate::error::{Error, Result};
use crate::method::Method;
use crate::number_type::NumberType;

/// Settings for compressing. A method ignores the settings of other methods, and a value out of
/// range gives [`Error::InvalidOption`] when the options are used.
///
/// ```
/// let options = hufz::Options::new().level(9).width(2);
/// let samples: Vec<u8> = (0..50_000u16).flat_map(u16::to_le_bytes).collect();
/// assert!(hufz::compress(&samples, &options)?.len() < samples.len() / 2);
/// assert!(hufz::compress(&samples, &options.level(10)).is_err());
/// # Ok::<(), hufz::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) method: Method,
    pub(crate) level: u32,
    pub(crate) threads: usize,
    pub(crate) symbol_bits: u32,
    pub(crate) max_bits: u32,
    pub(crate) width_bytes: Option<u32>,
    pub(crate) number_type: Option<NumberType>,
    pub(crate) row_records: Option<u32>,
    pub(crate) rsyncable: bool,
    /// What the caller chose, for a format whose defaults are not those of `.huf`.
    pub(crate) chosen_method: Option<Method>,
    pub(crate) chosen_level: Option<u32>,
}

impl Options {
    /// The values that [`level`](Self::level) takes.
    pub const LEVELS: RangeInclusive<u32> = 1..=9;
    /// The values that [`symbol_bits`](Self::symbol_bits) takes.
    pub const SYMBOL_BITS: RangeInclusive<u32> = 1..=16;
    /// The values that [`max_bits`](Self::max_bits) takes.
    pub const MAX_BITS: RangeInclusive<u32> = 10..=16;
    /// The values that [`width`](Self::width) takes.
    pub const WIDTHS_BYTES: &[u32] = &[1, 2, 4, 8];

    /// Huffman at the default level, on the calling thread.
    pub const fn new() -> Self {
        Self {
            method: Method::Huffman,
            level: 3,
            threads: 1,
            symbol_bits: 8,
            max_bits: 16,
            width_bytes: None,
            number_type: None,
            row_records: None,
            rsyncable: false,
            chosen_method: None,
            chosen_level: None,
        }
    }

    /// Chooses the method.
    pub const fn method(mut self, method: Method) -> Self {
        (self.method, self.chosen_method) = (method, Some(method));
        self
    }

    /// Trades time for size, from 1 (fastest) to 9 (smallest). The default is 3.
    pub const fn level(mut self, level: u32) -> Self {
        (self.level, self.chosen_level) = (level, Some(level));
        self
    }

    /// Uses up to this many threads; 0 means one per core, as far as more help. The output does
    /// not depend on it. Only as many are started as fit in memory.
    ///
    /// A thread cannot be called back from the caller's `read`. So after a failure,
    /// [`compress_stream`](crate::compress_stream) returns only when any read that has begun has ended.
    pub const fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// For Huffman and Shannon-Fano: codes symbols of 1 to 16 bits. The default is 8.
    pub const fn symbol_bits(mut self, bits: u32) -> Self {
        self.symbol_bits = bits;
        self
    }

    /// For LZW: the widest code, 10 to 16 bits. The default is 16.
    pub const fn max_bits(mut self, bits: u32) -> Self {
        self.max_bits = bits;
        self
    }

    /// For Huffman with 8-bit symbols: treats the data as an array of values of 1, 2, 4 or 8
    /// bytes. By default the width is chosen from a sample of each block.
    pub const fn width(mut self, bytes: u32) -> Self {
        self.width_bytes = Some(bytes);
        self
    }

    /// For [`Method::Numbers`] and [`Method::Auto`]: states the type of the values, which spares the search
    /// for it. A wrong type costs size, never data.
    pub const fn number_type(mut self, number_type: NumberType) -> Self {
        self.number_type = Some(number_type);
        self
    }

    /// For [`Method::Numbers`] and [`Method::Auto`]: states how many values, or records of several, make
    /// one row of an image or grid.
    pub const fn row(mut self, records: u32) -> Self {
        self.row_records = Some(records);
        self
    }

    /// Cuts blocks where the content says, so that an insertion changes only the compressed bytes near it.
    pub const fn rsyncable(mut self, rsyncable: bool) -> Self {
        self.rsyncable = rsyncable;
        self
    }

    /// Whether the level puts size before time.
    pub(crate) const fn is_thorough(&self) -> bool {
        self.level >= 7
    }

    pub(crate) fn check(&self) -> Result<()> {
        let ranges = [
            ("level", self.level, Self::LEVELS),
            ("symbol_bits", self.symbol_bits, Self::SYMBOL_BITS),
            ("max_bits", self.max_bits, Self::MAX_BITS),
        ];
        for (name, value, range) in ranges {
            if !range.contains(&value) {
                let reason = format!("{name} must be {} to {}, not {value}", range.start(), range.end());
                return Err(Error::InvalidOption { reason });
            }
        }
        if self.row_records == Some(0) {
            return Err(Error::InvalidOption { reason: "a row must have 1 value or more".to_owned() });
        }
        match self.width_bytes {
            Some(width) if !Self::WIDTHS_BYTES.contains(&width) => {
                Err(Error::InvalidOption { reason: format!("width must be 1, 2, 4 or 8, not {width}") })
            }
            _ => Ok(()),
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

/// Settings for expanding.
///
/// ```
/// let packed = hufz::compress(&[0; 100_000], &hufz::Options::new())?;
/// let options = hufz::ExpandOptions::new().max_output(1000);
/// let result = hufz::expand_stream(&packed[..], Vec::new(), &options);
/// assert!(matches!(result, Err(hufz::Error::OutputLimit { .. })));
/// # Ok::<(), hufz::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct ExpandOptions {
    pub(crate) threads: usize,
    pub(crate) max_output_bytes: u64,
}

impl ExpandOptions {
    /// No limit on the output, on the calling thread.
    pub const fn new() -> Self {
        Self { threads: 1, max_output_bytes: u64::MAX }
    }

    /// Uses up to this many threads; 0 means one per core, as far as more help. Only as many are
    /// started as fit in memory.
    ///
    /// A thread cannot be called back from the caller's `read`. So after a failure,
    /// [`expand_stream`](crate::expand_stream) returns only when any read that has begun has ended.
    pub const fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Fails with [`Error::OutputLimit`] rather than write more than this many bytes.
    pub const fn max_output(mut self, bytes: u64) -> Self {
        self.max_output_bytes = bytes;
        self
    }

    pub(crate) fn check_output(&self, total_bytes: u64) -> Result<()> {
        if total_bytes > self.max_output_bytes {
            return Err(Error::OutputLimit { limit_bytes: self.max_output_bytes });
        }
        Ok(())
    }
}

impl Default for ExpandOptions {
    fn default() -> Self {
        Self::new()
    }
}
