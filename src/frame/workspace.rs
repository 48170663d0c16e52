//! The memory of a compressor or expander, which its thread keeps for the next one.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};

use super::index::Index;
use super::writer::Framer;
use crate::bits::Buffer;
use crate::codec::Scratch;

/// Allocating and faulting in its tables can take longer than a short call's real work. A long call hardly
/// notices, so more than this is not kept.
const MAX_KEPT_BYTES: usize = 6 << 20;

thread_local! {
    static KEPT: Cell<Option<Box<Memory>>> = const { Cell::new(None) };
}

#[derive(Default)]
pub struct Memory {
    pub scratch: Scratch,
    pub coded: Buffer,
    pub framer: Framer,
    pub index: Index,
}

/// Memory on loan from the thread. It is `None` only while it is being dropped.
pub struct Workspace(Option<Box<Memory>>);

impl Workspace {
    /// The caller may be the destructor of another thread-local, and find `KEPT` gone. Fresh memory does then.
    pub fn take() -> Self {
        Self(Some(KEPT.try_with(Cell::take).ok().flatten().unwrap_or_default()))
    }
}

impl Drop for Workspace {
    fn drop(&mut self) {
        let Some(mut memory) = self.0.take().filter(|_| !std::thread::panicking()) else { return };
        memory.scratch.release_huge_pages();
        if memory.scratch.bytes() > MAX_KEPT_BYTES {
            memory.scratch = Scratch::default();
        }
        if memory.scratch.bytes() + memory.coded.capacity() > MAX_KEPT_BYTES {
            memory.coded = Buffer::default();
        }
        let _ = KEPT.try_with(|kept| kept.set(Some(memory)));
    }
}

impl Deref for Workspace {
    type Target = Memory;

    fn deref(&self) -> &Memory {
        self.0.as_ref().expect("the memory is there until the drop")
    }
}

impl DerefMut for Workspace {
    fn deref_mut(&mut self) -> &mut Memory {
        self.0.as_mut().expect("the memory is there until the drop")
    }
}
