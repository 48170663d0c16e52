//! A column's residuals: their bins, their raw bits, and their symbols.

use super::bins::Tree;
use super::clusters::Clusters;
use super::mapping::HOLE;
use super::memory::Tools;
use super::spelling::read_fixed;
use super::{groups, symbols};
use crate::bits::{Buffer, Cursor};
use crate::error::Damage;
use crate::kernels::numbers::raw_bits::{self, CELLS, SLACK_BYTES};
use crate::kernels::numbers::{Word, for_each_place};

const RAW_LENGTH_BYTES: usize = 3;

/// Appends `residuals`, and leaves them changed. `marks` may be empty. Where `is_level_kept`, groups are sorted by how
/// high their residuals are, and else by how far from zero.
pub fn encode<W: Word>(
    residuals: &mut [W],
    marks: &[u8],
    is_level_kept: bool,
    symbols: &mut [u8],
    tools: &mut Tools<'_>,
    payload: &mut Buffer,
) {
    let (tree, mut table) = (Tree::fit(residuals), [0; CELLS]);
    tree.fill_cell_table(&mut table);
    let clusters = Clusters::find(residuals, &table, tree.end_symbol(), tree.coarse_bins());
    tree.write(payload);
    clusters.write(payload);
    let room = payload.room(RAW_LENGTH_BYTES + residuals.len() * tree.range_bits() / 8 + SLACK_BYTES);
    let (length, raw) = room.split_at_mut(RAW_LENGTH_BYTES);
    let hole_entry = clusters.end_symbol().into();
    let raw_bytes = raw_bits::split(
        residuals,
        &table,
        symbols,
        raw,
        #[inline(always)]
        |start, residuals, entries| {
            if !clusters.is_empty() {
                clusters.claim(residuals, entries);
            }
            for (entry, &mark) in entries.iter_mut().zip(marks.get(start..).unwrap_or_default()) {
                *entry = if mark == HOLE { hole_entry } else { *entry };
            }
        },
    );
    length.copy_from_slice(&raw_bytes.to_le_bytes()[..RAW_LENGTH_BYTES]);
    payload.advance(RAW_LENGTH_BYTES + raw_bytes);
    groups::encode(symbols, if is_level_kept { 0 } else { tree.zero_symbol() }, tools, payload);
}

/// Sets the residuals, with `centre` added, and the places of the exceptions.
pub fn decode<W: Word>(
    payload: &mut Cursor<'_>,
    centre: W,
    residuals: &mut [W],
    symbols: &mut [u8],
    holes: &mut [u32],
    tools: &mut Tools<'_>,
) -> Result<(), Damage> {
    let tree = Tree::read::<W>(payload)?;
    let clusters = Clusters::<W>::read(payload, tree.end_symbol())?;
    let raw_bytes = read_fixed(payload, RAW_LENGTH_BYTES)? as usize;
    let raw = payload.take(raw_bytes)?;
    groups::decode(payload, symbols, tools)?;
    let (highest, mut hole_count) = (symbols::highest(symbols), 0);
    if highest == clusters.end_symbol() {
        for_each_place(symbols, highest, true, |place| {
            if let Some(hole) = holes.get_mut(hole_count) {
                *hole = place as u32;
            }
            hole_count += 1;
        });
    }
    let mut bins = tree.bins();
    clusters.add_to(&mut bins);
    if highest > clusters.end_symbol() || hole_count != holes.len() {
        return Err(Damage("a column's symbols do not fit its bins and exceptions"));
    } else if raw_bits::join(symbols, &bins, raw, centre, residuals).div_ceil(8) != raw.len() {
        return Err(Damage("a column's raw bits have the wrong length"));
    } else if !clusters.is_empty() {
        clusters.move_into_place(symbols, residuals);
    }
    Ok(())
}
