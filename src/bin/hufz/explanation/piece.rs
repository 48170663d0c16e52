//! A stretch of the input, on its way to become symbols.

/// Some bytes of the input, and where they lie in it.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    pub bytes: &'a [u8],
    pub offset: u64,
    pub is_last: bool,
}
