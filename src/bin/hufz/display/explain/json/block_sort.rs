//! Block sorting as JSON.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::{Object, names};
use crate::display::explain::Detail;
use crate::explanation::BlockSort;
use hufz::Method;

/// Where a step's rotation and list are cut.
const ROW_SYMBOLS: usize = 64;

pub fn write(sort: &BlockSort, detail: Detail, out: &mut dyn Write) -> io::Result<()> {
    let (mut object, unit) = (Object::begin(Method::Bwt.name(), out)?, sort.extent.unit);
    object.totals(sort.extent, sort.payload_bits, 0)?;
    object.field("unsorted_bits", sort.unsorted_bits)?;
    object.field("omitted_symbols", sort.omitted_symbols)?;
    object.array("starts", sort.starts.iter().copied().map(Value::from))?;
    object.field("original_row", sort.original_row())?;
    object.array("last_column", sort.last_column.iter().map(|&symbol| unit.name(symbol).into()))?;
    object.field("first_list", names(unit, sort.first_list.iter().copied()))?;
    object.array("ranks", sort.ranks.iter().copied().map(Value::from))?;
    let shown = detail.row_symbols(ROW_SYMBOLS);
    let step = |(row, list): (usize, Vec<_>)| {
        json!({
            "rotation": names(unit, sort.rotation(row).take(shown)),
            "symbol": unit.name(sort.last_column[row]),
            "list": names(unit, list.into_iter().take(shown)),
            "rank": sort.ranks[row],
        })
    };
    object.array("steps", sort.lists().enumerate().map(step).take(detail.rows()))?;
    object.field("omitted_steps", sort.ranks.len().saturating_sub(detail.rows()))?;
    object.end()
}
