//! Writing a regular file so that its runs of zeros take no room on the disk.

use std::fs::File;
use std::io::{self, Seek, SeekFrom};

/// The unit in which most file systems hand out room.
const PAGE_BYTES: usize = 4096;
/// Zeros are looked for in pieces that fit vector registers. Data is nearly always told by its first.
const PIECE_BYTES: usize = 64;

/// How the next bytes are to be written.
#[derive(Debug, PartialEq)]
pub enum Run {
    Data(usize),
    Zeros(usize),
}

/// The run that `bytes` begin with, if they go to `offset` in the file.
pub fn first_run(bytes: &[u8], offset: u64) -> Run {
    let (head, rest) = bytes.split_at((offset.wrapping_neg() as usize % PAGE_BYTES).min(bytes.len()));
    let pages = || std::iter::once(head).chain(rest.chunks(PAGE_BYTES));
    let zero_bytes = pages().take_while(|page| is_zero(page)).map(<[u8]>::len).sum();
    if zero_bytes >= PAGE_BYTES {
        return Run::Zeros(zero_bytes);
    }
    Run::Data(pages().take_while(|page| page.len() < PAGE_BYTES || !is_zero(page)).map(<[u8]>::len).sum())
}

fn is_zero(bytes: &[u8]) -> bool {
    bytes.chunks(PIECE_BYTES).all(|piece| piece.iter().fold(0, |any, byte| any | byte) == 0)
}

/// Lengthens `file` by a hole, at once, so that it is always as long as what was written. It gives
/// `false` and does nothing if that cannot be done here, or if the file has data after its position.
pub fn append_hole(mut file: &File, len: usize) -> io::Result<bool> {
    use io::ErrorKind::{InvalidInput, NotSeekable, PermissionDenied, Unsupported};
    let lengthen = |mut file: &File| {
        let position = file.stream_position()?;
        let end = position + len as u64;
        if file.metadata()?.len() == position { file.set_len(end).map(|()| Some(end)) } else { Ok(None) }
    };
    match lengthen(file) {
        Ok(Some(end)) => file.seek(SeekFrom::Start(end)).map(|_| true),
        Err(error) if !matches!(error.kind(), InvalidInput | NotSeekable | PermissionDenied | Unsupported) => {
            Err(error)
        }
        _ => Ok(false),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_end_at_the_files_pages() {
        let mut bytes = vec![0; 5 * PAGE_BYTES];
        bytes[PAGE_BYTES - 1] = 1;
        assert_eq!(first_run(&bytes, 0), Run::Data(PAGE_BYTES));
        assert_eq!(first_run(&bytes, 1), Run::Data(2 * PAGE_BYTES - 1));
        assert_eq!(first_run(&bytes[PAGE_BYTES..], 7), Run::Zeros(4 * PAGE_BYTES));
        assert_eq!(first_run(&bytes[..100], 0), Run::Data(100));
        assert_eq!(first_run(&[], 0), Run::Data(0));
    }
}
