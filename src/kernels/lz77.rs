//! The loops of lz77.
