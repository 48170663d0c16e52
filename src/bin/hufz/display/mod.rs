//! What a person sees: messages, progress, tables and drawings.

pub mod explain;
pub mod failure;
pub mod names;
pub mod progress;
pub mod report;
pub mod size;
pub mod summary;
