//! From one buffer to another in one call.

use std::sync::Arc;

use hufz::{Compressor, Expander};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::errors::{HufzError, exception, guarded, unlocked};
use crate::kernels::{Loan, Room, compress_to_bytes, expand_to_bytes};
use crate::options::{Compressing, Expanding};
use crate::signals::Watch;

/// The headers of so short an input are walked sooner than a busy thread would give the lock back.
const MAX_LOCKED_WALK_BYTES: usize = 4 << 20;

#[pyfunction]
pub fn compress<'py>(
    data: &Bound<'py, PyAny>,
    settings: Compressing,
    number_type: Option<&str>,
    row: Option<u32>,
) -> PyResult<Bound<'py, PyBytes>> {
    let (py, original, mut options) = (data.py(), Loan::new(data)?, settings.options);
    if let Some(name) = number_type {
        options = options.number_type(name.parse().map_err(exception)?);
    }
    if let Some(records) = row {
        options = options.row(records);
    }
    let watch = Watch::start();
    let compressor = Compressor::new(&options).map_err(exception)?.stop_when(watch.question());
    let mut compressor = settings.base.give_to(compressor, Compressor::with_base);
    compress_to_bytes(py, &mut compressor, original.bytes())?.map_err(|error| watch.exception(error))
}

#[pyfunction]
pub fn decompress<'py>(data: &Bound<'py, PyAny>, settings: Expanding) -> PyResult<Bound<'py, PyBytes>> {
    let (py, packed) = (data.py(), Loan::new(data)?);
    let original_bytes = original_len(py, packed.bytes())?;
    let limit_bytes = settings.max_output_bytes;
    if original_bytes > limit_bytes {
        return Err(HufzError::new_err(format!("expands to more than the limit of {limit_bytes} bytes")));
    }
    let watch = Watch::start();
    let result = expand_to_bytes(py, &mut expander(&settings, &watch), packed.bytes(), original_bytes)?;
    result.map_err(|error| watch.exception(error))
}

#[pyfunction]
pub fn decompress_into(data: &Bound<'_, PyAny>, out: &Bound<'_, PyAny>, settings: Expanding) -> PyResult<usize> {
    let packed = Loan::new(data)?;
    let mut room = Room::new(out, settings.base.loan().into_iter().chain([&packed]))?;
    let watch = Watch::start();
    let mut expander = expander(&settings, &watch);
    let result = unlocked(data.py(), || expander.expand_to_slice(packed.bytes(), room.bytes()))?;
    result.map_err(|error| watch.exception(error))
}

fn original_len(py: Python<'_>, packed: &[u8]) -> PyResult<u64> {
    let walk = || hufz::original_len(packed);
    if packed.len() <= MAX_LOCKED_WALK_BYTES { guarded(walk) } else { unlocked(py, walk) }?.map_err(exception)
}

fn expander(settings: &Expanding, watch: &Arc<Watch>) -> Expander {
    settings.base.give_to(Expander::new(&settings.options).stop_when(watch.question()), Expander::with_base)
}
