//! What the fuzz targets check. None may panic, hang or run out of memory; each adds a property.

mod blocks;
mod difference;
mod frames;
mod golden;
mod inputs;
mod seeking;
mod streams;

pub use blocks::{Given, Payload, check_given, check_payload, check_round_trip};
pub use difference::{Versions, check_difference};
pub use inputs::{Content, Settings};
pub use seeking::{Journey, check_seeking};
pub use streams::{Bare, Stream, check_container, check_dot_z, check_plain, check_salvage};
