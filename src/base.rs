//! An earlier version of the data, to code differences from.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::input::read_full;
use crate::read_at::{ReadAt, ReadFrom};

/// An earlier version of data that changes in place, such as the last checkpoint of a model.
///
/// Each block is coded against the same range of the base, so inserted or removed bytes are not followed. Only one
/// block of the base is in memory for each thread. Clones share the source.
///
/// ```
/// use hufz::{Base, Compressor, Error, ExpandOptions, Expander, Options};
///
/// let old: Vec<u8> = (0..100_000u32).flat_map(|step| step.wrapping_mul(2_654_435_761).to_le_bytes()).collect();
/// let mut new = old.clone();
/// new[1234] += 1;
///
/// let (base, mut packed, mut expanded) = (Base::from_bytes(old), Vec::new(), Vec::new());
/// Compressor::new(&Options::new())?.with_base(base.clone()).compress_to_vec(&new, &mut packed)?;
/// assert!(packed.len() < 100);
///
/// Expander::new(&ExpandOptions::new()).with_base(base).expand_to_vec(&packed, &mut expanded)?;
/// assert_eq!(expanded, new);
/// assert!(matches!(hufz::expand(&packed), Err(Error::MissingBase)));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Base(Arc<AssertUnwindSafe<Box<dyn ReadAt + Send>>>);

impl Base {
    /// Takes the original bytes of the earlier version. They must not change while the base is in use.
    ///
    /// ```
    /// let base = hufz::Base::new(std::fs::File::open("Cargo.toml")?);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn new(source: impl ReadAt + Send + 'static) -> Self {
        Self(Arc::new(AssertUnwindSafe(Box::new(source))))
    }

    /// The same from anything that holds bytes: a vector, a shared buffer, a mapped file.
    ///
    /// ```
    /// let base = hufz::Base::from_bytes(std::sync::Arc::<[u8]>::from(*b"abracadabra"));
    /// ```
    pub fn from_bytes(bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Self {
        Self::new(InMemory(bytes))
    }

    /// Fills `buffer` from `offset`. It returns a shorter length only at the end of the base.
    pub(crate) fn read(&self, buffer: &mut [u8], offset: u64) -> Result<usize> {
        read_full(&mut ReadFrom { source: &*self.0.0, offset }, buffer).map_err(|error| match error {
            Error::Read(cause) => Error::ReadBase(cause),
            other => other,
        })
    }
}

struct InMemory<T>(T);

impl<T: AsRef<[u8]> + Sync> ReadAt for InMemory<T> {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> std::io::Result<usize> {
        self.0.as_ref().read_at(buffer, offset)
    }
}

impl fmt::Debug for Base {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Base").finish_non_exhaustive()
    }
}
