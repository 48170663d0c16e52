//! What a call did.

/// How many bytes a call handled, on each side.
///
/// ```
/// let totals = hufz::compress_stream(&[7u8; 1000][..], std::io::sink(), &hufz::Options::new())?;
/// assert_eq!(totals.original_bytes(), 1000);
/// assert!(totals.compressed_bytes() < 50);
/// # Ok::<(), hufz::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Totals {
    pub(crate) original_bytes: u64,
    pub(crate) compressed_bytes: u64,
}

impl Totals {
    /// The length of the uncompressed data.
    pub fn original_bytes(&self) -> u64 {
        self.original_bytes
    }

    /// The length of the compressed data.
    pub fn compressed_bytes(&self) -> u64 {
        self.compressed_bytes
    }
}
