//! All of the program's `unsafe`: the calls for which neither `std` nor `rustix` has a safe form.

#![allow(unsafe_code)]

pub mod allocator;
#[cfg(unix)]
pub mod descriptors;
#[cfg(unix)]
pub mod signals;
