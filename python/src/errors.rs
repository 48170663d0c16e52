//! Turns the library's errors and panics into exceptions.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

use hufz::Error;
use pyo3::exceptions::{PyException, PyMemoryError, PyValueError};
use pyo3::prelude::*;

pyo3::create_exception!(
    hufz,
    HufzError,
    PyException,
    "The data is truncated, damaged, too new or not hufz's, expands to too much, or lacks its base."
);

pub fn exception(error: Error) -> PyErr {
    match error {
        Error::InvalidOption { .. } => PyValueError::new_err(error.to_string()),
        Error::OutOfMemory => PyMemoryError::new_err(()),
        Error::ReadBase(ref cause) => io::Error::new(cause.kind(), error.to_string()).into(),
        _ => HufzError::new_err(error.to_string()),
    }
}

/// The same for a failure of `Read` or `Write`, which wraps the library's error unless the base's file failed.
pub fn stream_exception(error: io::Error) -> PyErr {
    match error.downcast() {
        Ok(error) => exception(error),
        Err(error) if error.raw_os_error().is_some() => error.into(),
        Err(error) => HufzError::new_err(error.to_string()),
    }
}

/// Runs `work` [`guarded`], and without the interpreter's lock.
pub fn unlocked<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    py.detach(|| guarded(work))
}

/// PyO3 would raise a panic as a `BaseException`, which passes `except Exception` and ends a server or a worker.
pub fn guarded<T>(work: impl FnOnce() -> T) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        HufzError::new_err(format!("a bug in hufz: {}", message.unwrap_or("it panicked")))
    })
}

/// Lets the tests see what becomes of a panic in the wheel as it was built.
#[pyfunction]
pub fn provoke_panic(py: Python<'_>) -> PyResult<()> {
    unlocked(py, || panic!("provoked"))
}
