//! Python's memory as slices. All the `unsafe` of the binding is here.
//!
//! The buffer protocol keeps memory in place, but cannot keep another Python thread from writing to it. As with the
//! standard library's compressors, that is the caller's to avoid.

#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int};
use std::ptr::{self, NonNull};
use std::slice;

use hufz::{Compressor, Expander};
use pyo3::exceptions::{PyBufferError, PyMemoryError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyType};
use pyo3::{ffi, intern};

use crate::errors::unlocked;

/// The contiguous memory of a Python object, on loan until this is dropped. An exporter may point into the view
/// itself, hence the box.
pub struct Loan(Box<ffi::Py_buffer>);

// SAFETY: the view is only read until it is released, and that is done with the interpreter's lock, on any thread.
unsafe impl Send for Loan {}
// SAFETY: as above.
unsafe impl Sync for Loan {}

impl Loan {
    pub fn new(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        Self::of_plain_data(object, ffi::PyBUF_ANY_CONTIGUOUS)
    }

    pub fn bytes(&self) -> &[u8] {
        // SAFETY: `request` saw that the `len` bytes are contiguous, and they stay in place until the drop.
        unsafe { slice::from_raw_parts(self.start(), self.0.len as usize) }
    }

    /// Refuses arrays of Python objects: their bytes are addresses, useless to store and fatal to overwrite.
    fn of_plain_data(object: &Bound<'_, PyAny>, flags: c_int) -> PyResult<Self> {
        let refusal = || PyTypeError::new_err("an array of Python objects has no bytes of its own");
        match Self::request(object, flags | ffi::PyBUF_FORMAT) {
            Ok(loan) if loan.holds_objects() => Err(refusal()),
            Ok(loan) => Ok(loan),
            // NumPy has no format for dates or bfloat16, and lends them only if none is asked for.
            Err(error) => match object.getattr("dtype").and_then(|dtype| dtype.getattr("hasobject")?.is_truthy()) {
                Ok(false) => Self::request(object, flags),
                Ok(true) => Err(refusal()),
                Err(_) => Err(error),
            },
        }
    }

    fn request(object: &Bound<'_, PyAny>, flags: c_int) -> PyResult<Self> {
        let mut view = Box::new(ffi::Py_buffer::new());
        // SAFETY: `object` proves that the lock is held, and `view` is there to be filled.
        if unsafe { ffi::PyObject_GetBuffer(object.as_ptr(), &raw mut *view, flags) } != 0 {
            return Err(PyErr::fetch(object.py()));
        }
        let loan = Self(view);
        // SAFETY: the view has just been filled. Not every exporter heeds the flags.
        if unsafe { ffi::PyBuffer_IsContiguous(&raw const *loan.0, b'A' as c_char) } == 0 {
            return Err(PyBufferError::new_err("the buffer is not contiguous"));
        }
        Ok(loan)
    }

    fn holds_objects(&self) -> bool {
        // SAFETY: a format that is not null is a C string, which lasts as long as the view.
        let format = (!self.0.format.is_null()).then(|| unsafe { CStr::from_ptr(self.0.format) });
        // The names of fields stand between colons.
        let mut types = format.unwrap_or_default().to_bytes().split(|&byte| byte == b':').step_by(2);
        types.any(|codes| codes.contains(&b'O'))
    }

    /// An empty buffer may be null, which a slice may not.
    fn start(&self) -> *mut u8 {
        NonNull::new(self.0.buf.cast()).unwrap_or(NonNull::dangling()).as_ptr()
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        // SAFETY: the view was filled, is released once, and the lock is held.
        Python::try_attach(|_| unsafe { ffi::PyBuffer_Release(&raw mut *self.0) });
    }
}

/// A loan to write to.
pub struct Room(Loan);

impl Room {
    /// `inputs` are all the loans that are read while the room is written.
    pub fn new<'a>(object: &Bound<'_, PyAny>, inputs: impl IntoIterator<Item = &'a Loan>) -> PyResult<Self> {
        let loan = Loan::of_plain_data(object, ffi::PyBUF_ANY_CONTIGUOUS | ffi::PyBUF_WRITABLE)?;
        if loan.0.readonly != 0 {
            return Err(PyBufferError::new_err("the buffer is not writable"));
        }
        let room = loan.bytes().as_ptr_range();
        let overlaps = |input: &Loan| {
            let input = input.bytes().as_ptr_range();
            input.start.max(room.start) < input.end.min(room.end)
        };
        if inputs.into_iter().any(overlaps) {
            return Err(PyValueError::new_err("the output shares memory with the data or the base"));
        }
        Ok(Self(loan))
    }

    pub fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: as for `Loan::bytes`; and `new` saw that the memory is writable, and apart from the inputs.
        unsafe { slice::from_raw_parts_mut(self.0.start(), self.0.0.len as usize) }
    }
}

/// The outer error is Python's, and the inner one the library's.
type Coded<'py> = PyResult<hufz::Result<Bound<'py, PyBytes>>>;

pub fn compress_to_bytes<'py>(py: Python<'py>, compressor: &mut Compressor, original: &[u8]) -> Coded<'py> {
    let capacity = hufz::compress_bound(original.len()) as u64;
    // SAFETY: the compressor only stores to its output, and gives the length of what it has set.
    unsafe { code_in_place(py, capacity, |room| compressor.compress_to_slice(original, room)) }
}

/// Headers may claim an `original_bytes` that their blocks do not hold, but pages that are never written cost nothing.
pub fn expand_to_bytes<'py>(
    py: Python<'py>,
    expander: &mut Expander,
    packed: &[u8],
    original_bytes: u64,
) -> Coded<'py> {
    // SAFETY: the expander sets every byte of the length that it gives. A wide copy may move bytes that it has not set
    // yet, but never as numbers, and only to where they will be overwritten.
    unsafe { code_in_place(py, original_bytes, |room| expander.expand_to_slice(packed, room)) }
}

/// Has `code` write the front of a `bytes` object of `capacity`, without the interpreter's lock.
///
/// # Safety
///
/// The object is not cleared: that would add a fifth to the fastest calls, and put them over 1.1 times the library's.
/// So nothing that `code` does may depend on what its slice held, and it must set all the bytes that it says it has.
/// This relies on the compiler taking a reference to unset bytes as valid, which it does today.
unsafe fn code_in_place(
    py: Python<'_>,
    capacity: u64,
    code: impl FnOnce(&mut [u8]) -> hufz::Result<usize> + Send,
) -> Coded<'_> {
    // Python would call a length near the limit an overflow.
    let capacity = isize::try_from(capacity).ok().filter(|&len| len < isize::MAX - 4096);
    let capacity = capacity.ok_or_else(|| PyMemoryError::new_err(()))?;
    // SAFETY: the lock is held, and the call gives a new `bytes` object, or null with an exception.
    let allocate =
        || unsafe { Bound::from_owned_ptr_or_err(py, ffi::PyBytes_FromStringAndSize(ptr::null(), capacity)) };
    // glibc maps fresh pages for any request above the longest block that has been freed. A compressed result is freed
    // only after it is shortened, so without this every call would fault its pages in, and take three times as long.
    drop(allocate()?);
    let bytes: Bound<'_, PyBytes> = allocate()?.cast_into()?;
    // SAFETY: the object has `capacity` bytes, and nobody else has it yet, unless it is the empty one.
    let room = unsafe { slice::from_raw_parts_mut(ffi::PyBytes_AsString(bytes.as_ptr()).cast(), capacity as usize) };
    #[cfg(target_os = "linux")]
    ask_for_huge_pages(room);
    Ok(match unlocked(py, || code(room))? {
        Ok(len) if len < capacity as usize => Ok(shorten(bytes, len)?),
        result => result.map(|_| bytes),
    })
}

/// A copy of `bytes`. Unlike `PyBytes::new`, it does not panic for want of memory.
pub fn copy_to_bytes<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    // SAFETY: the lock is held, and the call copies the slice to a `bytes` object, or gives null with an exception.
    let copy = unsafe {
        Bound::from_owned_ptr_or_err(py, ffi::PyBytes_FromStringAndSize(bytes.as_ptr().cast(), bytes.len() as isize))
    };
    Ok(copy?.cast_into()?)
}

/// A long result lies in fresh pages, and faulting those in one by one takes longer than the work.
#[cfg(target_os = "linux")]
fn ask_for_huge_pages(room: &mut [u8]) {
    const HUGE_PAGE_BYTES: usize = 2 << 20;
    /// Below this, glibc hands out memory that it has used before.
    const MIN_FRESH_BYTES: usize = 32 << 20;
    if room.len() >= MIN_FRESH_BYTES {
        let skipped_bytes = room.as_ptr().addr().wrapping_neg() % HUGE_PAGE_BYTES;
        let pages = &mut room[skipped_bytes..];
        let len = pages.len() - pages.len() % HUGE_PAGE_BYTES;
        // SAFETY: the range lies within `room`, and this advice changes no content.
        let _ = unsafe { rustix::mm::madvise(pages.as_mut_ptr().cast(), len, rustix::mm::Advice::LinuxHugepage) };
    }
}

/// The stable ABI cannot resize a `bytes` object, but a `BytesIO` that is its only owner does so in place.
fn shorten(bytes: Bound<'_, PyBytes>, len: usize) -> PyResult<Bound<'_, PyBytes>> {
    static BYTES_IO: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let py = bytes.py();
    let file = BYTES_IO.import(py, "io", "BytesIO")?.call1((bytes,))?;
    file.call_method1(intern!(py, "truncate"), (len,))?;
    Ok(file.call_method0(intern!(py, "getvalue"))?.cast_into()?)
}
