//! The reusable context for expanding. Its work is in `slices`, `stream`, `seek` and `salvage`.

use std::fmt;

use super::setup::Setup;
use super::workspace::Workspace;
use crate::base::Base;
use crate::options::ExpandOptions;

/// Expands one input after another, in every way but piece by piece: into memory of the caller's, against a base, only a
/// range, or what is left after damage.
///
/// It keeps its working memory for slices, so on one thread it allocates nothing once it has met data of each kind and
/// length.
///
/// ```
/// let mut expander = hufz::Expander::new(&hufz::ExpandOptions::new().max_output(1 << 20));
/// let mut original = Vec::new();
/// for message in ["abra", "cadabra"] {
///     original.clear();
///     expander.expand_to_vec(&hufz::compress(message.as_bytes(), &hufz::Options::new())?, &mut original)?;
///     assert_eq!(original, message.as_bytes());
/// }
/// # Ok::<(), hufz::Error>(())
/// ```
pub struct Expander {
    pub(super) setup: Setup<ExpandOptions>,
    pub(super) workspace: Workspace,
}

impl Expander {
    /// An expander with these options.
    ///
    /// ```
    /// let expander = hufz::Expander::new(&hufz::ExpandOptions::new().threads(0));
    /// ```
    pub fn new(options: &ExpandOptions) -> Self {
        Self { setup: Setup::new(options), workspace: Workspace::take() }
    }

    /// Gives the base that the input was compressed against. Input that needs none ignores it.
    ///
    /// ```
    /// let base = hufz::Base::from_bytes("abracadabra");
    /// let expander = hufz::Expander::new(&hufz::ExpandOptions::new()).with_base(base);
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
    /// let mut stopped = hufz::Expander::new(&hufz::ExpandOptions::new()).stop_when(|| true);
    /// let result = stopped.expand_to_vec(&hufz::compress(b"abra", &hufz::Options::new())?, &mut Vec::new());
    /// assert!(matches!(result, Err(hufz::Error::Stopped)));
    /// # Ok::<(), hufz::Error>(())
    /// ```
    #[must_use]
    pub fn stop_when(mut self, should_stop: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        self.setup.stop_when(Box::new(should_stop));
        self
    }
}

impl fmt::Debug for Expander {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Expander").field("options", &self.setup.options).finish_non_exhaustive()
    }
}
