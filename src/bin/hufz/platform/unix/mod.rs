//! Linux, macOS and the other kinds of Unix.

mod access;
mod folder;
mod process;
mod stream;

pub use access::Access;
pub use folder::{Folder, Removal, status};
pub use process::{catch_ending_signals, end_by_broken_pipe, end_by_signal, exit_at_once, prepare_process};
pub use stream::{
    allows_holes, close, is_writable, named_descriptor, read, standard_error, standard_input, standard_output,
    standard_output_status, wait_for_input, write, write_to_standard_error,
};
