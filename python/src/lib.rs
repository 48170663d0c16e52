//! `hufz._native`: what the Python package needs from the library. The package itself is in `package/hufz`.

#[cfg(panic = "abort")]
compile_error!("a panic must unwind, or it would take the interpreter down");

mod errors;
mod kernels;
mod options;
mod reader;
mod signals;
mod whole;
mod writer;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        errors::{HufzError, provoke_panic},
        reader::Reader,
        whole::{compress, decompress, decompress_into},
        writer::Writer,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
