//! The loops of deflate.
