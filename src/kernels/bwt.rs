//! The loops of bwt.
