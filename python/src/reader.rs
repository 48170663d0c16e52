//! Expanding piece by piece, from a Python file.

use std::io::{self, BufRead, ErrorKind, Read, Seek, SeekFrom};

use hufz::{Decoder, SeekableDecoder};
use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::errors::{stream_exception, unlocked};
use crate::kernels::{Loan, Room, copy_to_bytes};
use crate::options::Expanding;

/// A Python file. The library sees each exception as `WouldBlock`, after which it can go on. It also passes over some
/// failures, such as one while looking for an index, so the exception is kept here to be raised in any case.
struct Source {
    file: Py<PyAny>,
    raised: Option<PyErr>,
}

impl Source {
    fn call<T>(&mut self, call: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<Option<T>>) -> io::Result<T> {
        if self.raised.is_none() {
            let result = Python::try_attach(|py| py.check_signals().and_then(|()| call(self.file.bind(py))));
            match result.ok_or_else(|| io::Error::other("the interpreter is shutting down"))? {
                Ok(Some(value)) => return Ok(value),
                Ok(None) => {}
                Err(error) => self.raised = Some(error),
            }
        }
        Err(ErrorKind::WouldBlock.into())
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.call(|file| {
            let piece = file.call_method1(intern!(file.py(), "read"), (buffer.len(),))?;
            if piece.is_none() {
                return Ok(None);
            }
            let piece = Loan::new(&piece)?;
            let place = buffer.get_mut(..piece.bytes().len());
            place
                .ok_or_else(|| PyOSError::new_err("read() gave more than it was asked for"))?
                .copy_from_slice(piece.bytes());
            Ok(Some(piece.bytes().len()))
        })
    }
}

impl Seek for Source {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let (offset, whence) = match to {
            SeekFrom::Start(offset) => (i128::from(offset), 0),
            SeekFrom::Current(distance) => (distance.into(), 1),
            SeekFrom::End(distance) => (distance.into(), 2),
        };
        self.call(|file| {
            // Not every `seek` returns the position.
            file.call_method1(intern!(file.py(), "seek"), (offset, whence))?;
            file.call_method0(intern!(file.py(), "tell"))?.extract().map(Some)
        })
    }
}

enum Original {
    InOrder(Box<Decoder<Source>>),
    Seekable(Box<SeekableDecoder<Source>>),
}

impl Original {
    fn blocks(&mut self) -> &mut dyn BufRead {
        match self {
            Self::InOrder(decoder) => decoder,
            Self::Seekable(decoder) => decoder,
        }
    }

    fn source(&mut self) -> &mut Source {
        match self {
            Self::InOrder(decoder) => decoder.get_mut(),
            Self::Seekable(decoder) => decoder.get_mut(),
        }
    }

    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        match self {
            Self::InOrder(_) => Err(ErrorKind::Unsupported.into()),
            Self::Seekable(decoder) => decoder.seek(to),
        }
    }
}

/// The original bytes of a file, a block at a time. Where the file's `read` gives `None`, so does this reader.
#[pyclass(module = "hufz._native")]
pub struct Reader(Original);

#[pymethods]
impl Reader {
    /// `kind` is `"frame"` for the first frame, `"stream"` for all frames, or `"seekable"`.
    #[new]
    fn new(file: Py<PyAny>, kind: &str, settings: Expanding) -> PyResult<Self> {
        let (source, Expanding { options, base, .. }) = (Source { file, raised: None }, settings);
        let in_order = |decoder| Original::InOrder(base.give_to(decoder, Decoder::with_base).into());
        let seekable = |decoder| Original::Seekable(base.give_to(decoder, SeekableDecoder::with_base).into());
        Ok(Self(match kind {
            "frame" => in_order(Decoder::with_options(source, &options).single_frame()),
            "stream" => in_order(Decoder::with_options(source, &options)),
            "seekable" => seekable(SeekableDecoder::with_options(source, &options)),
            _ => return Err(PyValueError::new_err(format!("there is no reader of the kind {kind:?}"))),
        }))
    }

    /// What has been read from the file beyond the end of the frame.
    #[getter]
    fn unused(&self) -> &[u8] {
        match &self.0 {
            Original::InOrder(decoder) => decoder.buffer(),
            Original::Seekable(_) => &[],
        }
    }

    /// Expands a block if none is at hand, and tells how many bytes can be taken: 0 at the end.
    fn fill(&mut self, py: Python<'_>) -> PyResult<Option<usize>> {
        self.run(py, |original| Ok(original.blocks().fill_buf()?.len()))
    }

    /// Takes up to `len` of the bytes that `fill` has told of.
    fn take<'py>(&mut self, py: Python<'py>, len: usize) -> PyResult<Bound<'py, PyBytes>> {
        let ready = self.0.blocks().fill_buf().map_err(stream_exception)?;
        let piece = copy_to_bytes(py, &ready[..len.min(ready.len())])?;
        self.0.blocks().consume(piece.as_bytes().len());
        Ok(piece)
    }

    /// The same into `out`, and gives their number.
    fn take_into(&mut self, out: &Bound<'_, PyAny>) -> PyResult<usize> {
        // No block is expanded, so the base is not read.
        self.0.blocks().read(Room::new(out, [])?.bytes()).map_err(stream_exception)
    }

    fn seek(&mut self, position: u64) -> PyResult<u64> {
        self.0.seek(SeekFrom::Start(position)).map_err(stream_exception)
    }

    /// Gives the length of the original.
    fn seek_to_end(&mut self, py: Python<'_>) -> PyResult<Option<u64>> {
        self.run(py, |original| original.seek(SeekFrom::End(0)))
    }
}

impl Reader {
    fn run<T: Send>(
        &mut self,
        py: Python<'_>,
        work: impl FnOnce(&mut Original) -> io::Result<T> + Send,
    ) -> PyResult<Option<T>> {
        let result = unlocked(py, || work(&mut self.0))?;
        match (self.0.source().raised.take(), result) {
            (Some(raised), _) => Err(raised),
            (None, Err(error)) if error.kind() == ErrorKind::WouldBlock => Ok(None),
            (None, result) => result.map(Some).map_err(stream_exception),
        }
    }
}
