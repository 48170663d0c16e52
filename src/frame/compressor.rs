//! The reusable context for compressing. Its work is in `slices` and `stream`.

use std::fmt;

use super::setup::Setup;
use super::workspace::Workspace;
use crate::base::Base;
use crate::error::Result;
use crate::options::Options;

/// Compresses one input after another, each to a frame of its own: into memory of the caller's, or against a base.
///
/// It keeps its working memory for slices, so on one thread it allocates nothing once it has met data of each kind and
/// length.
///
/// ```
/// let mut compressor = hufz::Compressor::new(&hufz::Options::new())?;
/// let mut packed = Vec::new();
/// for message in ["abra", "cadabra"] {
///     packed.clear();
///     compressor.compress_to_vec(message.as_bytes(), &mut packed)?;
///     assert_eq!(hufz::expand(&packed)?, message.as_bytes());
/// }
/// # Ok::<(), hufz::Error>(())
/// ```
pub struct Compressor {
    pub(super) setup: Setup<Options>,
    pub(super) workspace: Workspace,
}

impl Compressor {
    /// Fails only if an option is out of range.
    ///
    /// ```
    /// assert!(hufz::Compressor::new(&hufz::Options::new().level(10)).is_err());
    /// ```
    pub fn new(options: &Options) -> Result<Self> {
        options.check()?;
        Ok(Self { setup: Setup::new(options), workspace: Workspace::take() })
    }

    /// Codes each block as its difference from the same range of `base`, where that is smaller. Expanding then needs the
    /// same base.
    ///
    /// ```
    /// let base = hufz::Base::from_bytes("abracadabra");
    /// let compressor = hufz::Compressor::new(&hufz::Options::new())?.with_base(base);
    /// # Ok::<(), hufz::Error>(())
    /// ```
    #[must_use]
    pub fn with_base(mut self, base: Base) -> Self {
        self.setup.base = Some(base);
        self
    }

    /// Asks `should_stop` before each block, on the thread that is about to code it, and fails with
    /// [`Error::Stopped`](crate::Error::Stopped) when it says so. The calling thread always takes its share of blocks.
    ///
    /// ```
    /// let mut stopped = hufz::Compressor::new(&hufz::Options::new())?.stop_when(|| true);
    /// let result = stopped.compress_to_vec(b"abracadabra", &mut Vec::new());
    /// assert!(matches!(result, Err(hufz::Error::Stopped)));
    /// # Ok::<(), hufz::Error>(())
    /// ```
    #[must_use]
    pub fn stop_when(mut self, should_stop: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        self.setup.stop_when(Box::new(should_stop));
        self
    }
}

impl fmt::Debug for Compressor {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Compressor").field("options", &self.setup.options).finish_non_exhaustive()
    }
}
