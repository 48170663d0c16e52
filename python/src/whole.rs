//! From one buffer to another in one call.

use hufz::{Compressor, Expander};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::errors::{HufzError, exception, guarded, unlocked};
use crate::kernels::{Loan, Room, filled_bytes, written_bytes};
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
    written_bytes(py, hufz::compress_bound(original.bytes().len()), |room| {
        unlocked(py, || compressor.compress_to_slice(original.bytes(), room))?.map_err(|error| watch.exception(error))
    })
}

#[pyfunction]
pub fn decompress<'py>(data: &Bound<'py, PyAny>, settings: Expanding) -> PyResult<Bound<'py, PyBytes>> {
    let (py, packed) = (data.py(), Loan::new(data)?);
    let original_bytes = original_len(py, packed.bytes())?;
    let limit_bytes = settings.max_output_bytes;
    if original_bytes > limit_bytes {
        return Err(HufzError::new_err(format!("expands to more than the limit of {limit_bytes} bytes")));
    }
    // Headers may claim more than their blocks hold, but pages that are never written cost nothing.
    filled_bytes(py, original_bytes, |room| expand(py, &packed, room, &settings).map(drop))
}

#[pyfunction]
pub fn decompress_into(data: &Bound<'_, PyAny>, out: &Bound<'_, PyAny>, settings: Expanding) -> PyResult<usize> {
    let packed = Loan::new(data)?;
    let mut room = Room::new(out, settings.base.loan().into_iter().chain([&packed]))?;
    expand(data.py(), &packed, room.bytes(), &settings)
}

fn original_len(py: Python<'_>, packed: &[u8]) -> PyResult<u64> {
    let walk = || hufz::original_len(packed);
    if packed.len() <= MAX_LOCKED_WALK_BYTES { guarded(walk) } else { unlocked(py, walk) }?.map_err(exception)
}

fn expand(py: Python<'_>, packed: &Loan, room: &mut [u8], settings: &Expanding) -> PyResult<usize> {
    let watch = Watch::start();
    let expander = Expander::new(&settings.options).stop_when(watch.question());
    let mut expander = settings.base.give_to(expander, Expander::with_base);
    unlocked(py, || expander.expand_to_slice(packed.bytes(), room))?.map_err(|error| watch.exception(error))
}
