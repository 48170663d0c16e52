//! The working memory, and the part of it that each step is handed.

use bytemuck::Pod;

use crate::bits::Buffer;
use crate::codec::huffman::Lists;
use crate::codec::huffman::array::Style;

/// A field's column may hold columns, and those may hold columns that hold none.
const COLUMN_DEPTH: usize = 3;
/// How many sparse or paired forms may lie within one another.
const SYMBOLS_DEPTH: usize = 5;

/// Room for integers of any size, which starts on a cache line.
#[derive(Default)]
pub struct Store(Buffer);

impl Store {
    /// `len` integers that the caller must overwrite.
    pub fn take<T: Pod>(&mut self, len: usize) -> &mut [T] {
        // A buffer that has no memory yet is not aligned.
        &mut bytemuck::cast_slice_mut(self.0.reset(size_of::<T>() * len.max(1)))[..len]
    }

    pub fn bytes(&self) -> usize {
        self.0.capacity()
    }
}

/// What one column needs while the columns within it are coded.
#[derive(Default)]
pub struct Level {
    pub marks: Buffer,
    pub symbols: Buffer,
    pub holes: Store,
    pub table: Store,
    pub exceptions: Store,
    pub weights: Store,
    pub patches: Store,
}

/// What all columns share, since none uses it while another is coded.
#[derive(Default)]
pub struct Shared {
    pub forms: [Buffer; SYMBOLS_DEPTH],
    pub selectors: Buffer,
    pub sorted: Buffer,
    /// A hash table, the lanes' history, or the costs of a search.
    pub spare: Store,
}

/// What the steps of one stripe work with.
pub struct Tools<'a> {
    pub shared: &'a mut Shared,
    pub lists: &'a mut Lists,
    /// How arrays are written.
    pub style: Style,
    /// The level of effort.
    pub level: u32,
}

/// The working memory, kept from block to block.
#[derive(Default)]
pub struct Memory {
    pub(super) levels: [Level; COLUMN_DEPTH],
    pub(super) shared: Shared,
    /// A field's values.
    pub(super) values: Store,
    /// The records that repeat no earlier one, or the payload of a trial.
    pub(super) fresh: Buffer,
    /// How far back each record's source lies.
    pub(super) distances: Store,
}

impl Memory {
    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        let Shared { forms, selectors, sorted, spare } = &self.shared;
        let level_bytes = |Level { marks, symbols, holes, table, exceptions, weights, patches }: &Level| {
            let stores = [holes, table, exceptions, weights, patches];
            marks.capacity() + symbols.capacity() + stores.map(Store::bytes).iter().sum::<usize>()
        };
        let buffers = forms.iter().chain([selectors, sorted, &self.fresh]).map(Buffer::capacity);
        let stores = [spare, &self.values, &self.distances].map(Store::bytes);
        self.levels.iter().map(level_bytes).chain(buffers).chain(stores).sum()
    }
}
