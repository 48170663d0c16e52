//! The loops of numbers.
