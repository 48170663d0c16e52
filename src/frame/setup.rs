//! All that a block is coded with. A base and a way to stop are kept out of the options, which stay plain values
//! that a `const` can hold and lend.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use crate::base::Base;
use crate::error::{Error, Result};

type Question = Box<dyn Fn() -> bool + Send + Sync>;

#[derive(Clone)]
pub struct Setup<Options> {
    pub options: Options,
    pub base: Option<Base>,
    should_stop: Option<Arc<AssertUnwindSafe<Question>>>,
}

impl<Options: Clone> Setup<Options> {
    pub fn new(options: &Options) -> Self {
        Self { options: options.clone(), base: None, should_stop: None }
    }

    pub fn stop_when(&mut self, should_stop: Question) {
        self.should_stop = Some(Arc::new(AssertUnwindSafe(should_stop)));
    }

    /// Fails if the caller wants no more blocks.
    pub fn check_stop(&self) -> Result<()> {
        if self.should_stop.as_ref().is_some_and(|should_stop| (should_stop.0)()) {
            Err(Error::Stopped)
        } else {
            Ok(())
        }
    }
}
