//! Reads joined frames, and checks all that can be checked without decoding a payload.

use std::io::{BufRead, BufReader, Read};

use super::block::Block;
use super::header::{BlockHeader, Header};
use super::magic::{self, MAGIC, VERSION};
use super::stream::Totals;
use crate::error::{Damage, Error, Result};
use crate::input::{read_full, read_some};

/// Read ahead for headers. Payloads bypass it, and stepping over them copies this much per block.
const LOOKAHEAD_BYTES: usize = 64;

/// Goes from header to header. It never waits for a byte that it does not need yet.
pub struct FrameReader<R> {
    input: BufReader<R>,
    /// The bytes read, and the original bytes of the headers returned.
    pub totals: Totals,
    pub frames: u64,
    header_offset: u64,
    /// Inside a frame, the position and frame id that the next header must have.
    expected: Option<(u64, Option<u32>)>,
}

impl<R: Read> FrameReader<R> {
    pub fn new(input: R) -> Self {
        let input = BufReader::with_capacity(LOOKAHEAD_BYTES, input);
        Self { input, totals: Totals::default(), frames: 0, header_offset: 0, expected: None }
    }

    /// The next block's header, whose payload must then be read or skipped; `None` after the last frame.
    pub fn next_header(&mut self) -> Result<Option<BlockHeader>> {
        loop {
            if self.expected.is_none() && !self.start_frame()? {
                return Ok(None);
            }
            let (position, frame_id) = self.expected.unwrap_or_default();
            self.header_offset = self.totals.compressed_bytes;
            match Header::read(self.header_offset, || self.byte())? {
                Header::End { position: length } if length == position => self.expected = None,
                Header::End { .. } => {
                    return Err(Damage("blocks are missing before the end marker").at(self.header_offset));
                }
                Header::Block(header) if header.position != position => {
                    let reason =
                        format!("expected the block for byte {position}, found the one for byte {}", header.position);
                    return Err(Error::Damaged { offset: self.header_offset, reason });
                }
                Header::Block(header) if frame_id.is_some_and(|id| id != header.frame_id) => {
                    return Err(Damage("a block belongs to another file").at(self.header_offset));
                }
                Header::Block(header) => {
                    self.expected = Some((position + header.original_length as u64, Some(header.frame_id)));
                    self.totals.original_bytes += header.original_length as u64;
                    return Ok(Some(header));
                }
            }
        }
    }

    /// Reads the payload that follows `header` into `block`.
    pub fn read_payload(&mut self, header: BlockHeader, block: &mut Block) -> Result<()> {
        (block.header, block.offset) = (header, self.header_offset);
        self.read_exact(block.payload_room())
    }

    /// Reads the magic number and version; `false` if the input has ended in good order instead.
    fn start_frame(&mut self) -> Result<bool> {
        let offset = self.totals.compressed_bytes;
        let mut magic = [0; MAGIC.len()];
        let len = self.read_up_to(&mut magic)?;
        if magic != MAGIC {
            let magic = &magic[..len];
            return if self.frames > 0
                && magic.iter().all(|&byte| byte == 0)
                && (len < MAGIC.len() || self.rest_is_zeros()?)
            {
                Ok(false)
            } else if MAGIC.starts_with(magic) && self.frames == 0 {
                Err(self.truncated())
            } else if MAGIC.starts_with(magic) {
                Err(Damage("truncated: part of a magic number follows the last frame").at(offset))
            } else if self.frames == 0 {
                let mut head = [magic, &[0; LOOKAHEAD_BYTES]].concat();
                let head_len = len + read_some(&mut self.input, &mut head[len..]).unwrap_or(0);
                Err(Error::Foreign { looks_like: magic::looks_like(&head[..head_len]) })
            } else {
                Err(Error::TrailingData { offset })
            };
        }
        self.frames += 1;
        match self.byte()? {
            VERSION => Ok(true),
            0 => Err(Damage("the format version is 0").at(offset)),
            value => Err(Error::TooNew { offset, field: "format version", value }),
        }
    }

    fn rest_is_zeros(&mut self) -> Result<bool> {
        let mut chunk = [0; 16 * 1024];
        loop {
            let len = self.read_up_to(&mut chunk)?;
            let is_zeros = chunk[..len].iter().all(|&byte| byte == 0);
            if !is_zeros || len < chunk.len() {
                return Ok(is_zeros);
            }
        }
    }

    #[inline]
    fn byte(&mut self) -> Result<u8> {
        if let Some(&byte) = self.input.buffer().first() {
            self.input.consume(1);
            self.totals.compressed_bytes += 1;
            return Ok(byte);
        }
        let mut byte = [0];
        self.read_exact(&mut byte).map(|()| byte[0])
    }

    fn read_exact(&mut self, bytes: &mut [u8]) -> Result<()> {
        if self.read_up_to(bytes)? == bytes.len() { Ok(()) } else { Err(self.truncated()) }
    }

    fn read_up_to(&mut self, bytes: &mut [u8]) -> Result<usize> {
        read_full(&mut self.input, bytes).inspect(|&len| self.totals.compressed_bytes += len as u64)
    }

    fn truncated(&self) -> Error {
        Error::Truncated { offset: self.totals.compressed_bytes }
    }
}

impl<R: Read + std::io::Seek> FrameReader<R> {
    /// Gives `block` its `header`, and steps over the payload: by reading it, if the input cannot seek.
    pub fn skip_payload(&mut self, header: BlockHeader, block: &mut Block) -> Result<()> {
        (block.header, block.offset) = (header, self.header_offset);
        // A seek past the end succeeds, so the last byte is read to prove that the payload is there.
        let distance = header.coded_length as i64 - 1;
        if distance < 0 || self.input.seek_relative(distance).is_err() {
            return self.read_payload(header, block);
        }
        let payload_offset = self.totals.compressed_bytes;
        self.totals.compressed_bytes += distance as u64;
        match self.byte() {
            Err(Error::Truncated { .. }) => {
                // Go back and read through, to learn where the input really ends.
                self.input.seek_relative(-distance).map_err(Error::Read)?;
                self.totals.compressed_bytes = payload_offset;
                self.read_payload(header, block)
            }
            result => result.map(drop),
        }
    }
}
