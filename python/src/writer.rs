//! Compressing piece by piece.

use std::io::{self, Write};
use std::time::Instant;

use hufz::Encoder;
use pyo3::prelude::*;

use crate::errors::{HufzError, exception, stream_exception, unlocked};
use crate::kernels::{Loan, copy_to_bytes};
use crate::options::Compressing;
use crate::signals::CHECK_INTERVAL;

/// So much output is gathered before Python gets it: few calls, and still in the cache.
const BATCH_BYTES: usize = 256 * 1024;

type Frame = Encoder<Vec<u8>>;

/// Writes frames. Each call hands what is ready to `send`, a callable that takes `bytes`.
#[pyclass(module = "hufz._native")]
pub struct Writer {
    settings: Compressing,
    /// `None` after a failure: bytes may be missing, so the frame must never be completed.
    frame: Option<Frame>,
}

#[pymethods]
impl Writer {
    #[new]
    fn new(settings: Compressing) -> PyResult<Self> {
        Ok(Self { frame: Some(start_frame(&settings)?), settings })
    }

    #[getter]
    fn has_failed(&self) -> bool {
        self.frame.is_none()
    }

    /// Takes all of `data`, and gives its length in bytes.
    fn write(&mut self, data: &Bound<'_, PyAny>, send: &Bound<'_, PyAny>) -> PyResult<usize> {
        let original = Loan::new(data)?;
        let mut rest = original.bytes();
        while !rest.is_empty() {
            self.step(send, |frame| {
                let start = Instant::now();
                loop {
                    rest = &rest[frame.write(rest)?..];
                    if rest.is_empty() || frame.get_ref().len() >= BATCH_BYTES || start.elapsed() >= CHECK_INTERVAL {
                        return Ok(());
                    }
                }
            })?;
        }
        Ok(original.bytes().len())
    }

    fn end_block(&mut self, send: &Bound<'_, PyAny>) -> PyResult<()> {
        self.step(send, Write::flush)
    }

    /// What is written after this goes into another frame.
    fn end_frame(&mut self, send: &Bound<'_, PyAny>) -> PyResult<()> {
        self.step(send, |frame| Ok(frame.try_finish()?))?;
        self.frame = Some(start_frame(&self.settings)?);
        Ok(())
    }
}

impl Writer {
    fn step(
        &mut self,
        send: &Bound<'_, PyAny>,
        work: impl FnOnce(&mut Frame) -> io::Result<()> + Send,
    ) -> PyResult<()> {
        let py = send.py();
        let mut frame = self.frame.take().ok_or_else(|| HufzError::new_err("an earlier write failed"))?;
        unlocked(py, || work(&mut frame))?.map_err(stream_exception)?;
        if !frame.get_ref().is_empty() {
            send.call1((copy_to_bytes(py, frame.get_ref())?,))?;
            frame.get_mut().clear();
        }
        py.check_signals()?;
        self.frame = Some(frame);
        Ok(())
    }
}

fn start_frame(settings: &Compressing) -> PyResult<Frame> {
    let frame = Encoder::new(Vec::new(), &settings.options).map_err(exception)?;
    Ok(settings.base.give_to(frame, Encoder::with_base))
}
