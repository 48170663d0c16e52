//! The type of an array's values.

/// The type of an array's values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NumberType(());
