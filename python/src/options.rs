//! The library's options, from Python's arguments.

use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use hufz::{Base, ExpandOptions, Options, ReadAt};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::errors::exception;
use crate::kernels::Loan;

type Argument<'py> = Bound<'py, PyAny>;

/// From the tuple `(method, level, threads, base)`.
pub struct Compressing {
    pub options: Options,
    pub base: Earlier,
}

impl FromPyObject<'_, '_> for Compressing {
    type Error = PyErr;

    fn extract(settings: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let (method, level, threads, base): (Argument, Argument, Argument, Argument) = settings.extract()?;
        // In `gzip.compress`, the level comes second.
        let no_name = |_| PyTypeError::new_err(format!("method must be a name such as 'auto', not {method:?}"));
        let options = Options::new()
            .method(method.extract::<&str>().map_err(no_name)?.parse().map_err(exception)?)
            .level(count("level", &level)?)
            .threads(count("threads", &threads)?);
        Ok(Self { options, base: Earlier::open(&base)? })
    }
}

/// From the tuple `(max_output, threads, base)`.
pub struct Expanding {
    pub options: ExpandOptions,
    pub max_output_bytes: u64,
    pub base: Earlier,
}

impl FromPyObject<'_, '_> for Expanding {
    type Error = PyErr;

    fn extract(settings: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let (max_output, threads, base): (Argument, Argument, Argument) = settings.extract()?;
        let max_output_bytes = if max_output.is_none() { u64::MAX } else { count("max_output", &max_output)? };
        let options = ExpandOptions::new().max_output(max_output_bytes).threads(count("threads", &threads)?);
        Ok(Self { options, max_output_bytes, base: Earlier::open(&base)? })
    }
}

fn count<T: TryFrom<i128>>(name: &str, value: &Argument<'_>) -> PyResult<T> {
    T::try_from(value.extract()?).map_err(|_| PyValueError::new_err(format!("{name} cannot be {value}")))
}

/// The argument `base`. It is never a Python file, so the library's threads never wait for the interpreter's lock.
pub enum Earlier {
    None,
    File(Arc<File>),
    Memory(Arc<Loan>),
}

impl Earlier {
    fn open(base: &Argument<'_>) -> PyResult<Self> {
        Ok(if base.is_none() {
            Self::None
        } else if base.is_instance_of::<PyString>() || base.hasattr("__fspath__")? {
            let path: PathBuf = base.extract()?;
            let named = |error: io::Error| io::Error::new(error.kind(), format!("{}: {error}", path.display()));
            Self::File(File::open(&path).map_err(named)?.into())
        } else {
            Self::Memory(Loan::new(base)?.into())
        })
    }

    /// Gives `coder` the base, if there is one.
    pub fn give_to<Coder>(&self, coder: Coder, with_base: fn(Coder, Base) -> Coder) -> Coder {
        match self {
            Self::None => coder,
            Self::File(file) => with_base(coder, Base::new(Arc::clone(file))),
            Self::Memory(loan) => with_base(coder, Base::new(Arc::clone(loan))),
        }
    }

    pub fn loan(&self) -> Option<&Loan> {
        if let Self::Memory(loan) = self { Some(loan) } else { None }
    }
}

impl ReadAt for Loan {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        self.bytes().read_at(buffer, offset)
    }
}
