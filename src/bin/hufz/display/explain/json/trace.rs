//! The steps of the run-length, LZW and LZ77 methods as JSON.

use std::io::{self, BufWriter, Read, Seek, Write};

use serde_json::{Value, json};

use super::{Items, Object};
use crate::display::explain::Detail;
use crate::explanation::trace::{Step, Tracer};
use crate::explanation::{Error, Result, Source, Symbol, Unit};

/// Follows `tracer` through `source`. Its runs or codes go out as they come, while the `steps`, which
/// must follow them, wait in the empty `spool`.
pub fn write(
    tracer: &Tracer,
    source: Source<'_>,
    decoded: Option<&str>,
    detail: Detail,
    mut spool: impl Read + Write + Seek,
    out: &mut dyn Write,
) -> Result<()> {
    let unit = source.unit();
    let numbers_key = match tracer {
        Tracer::Rle => Some("runs"),
        Tracer::Lzw(_) => Some("output_codes"),
        Tracer::LzwDecoding(..) | Tracer::Lz77 => None,
    };
    let mut object = Object::begin(tracer.method().name(), out)?;
    let mut numbers = numbers_key.map(|key| Items::begin(object.key(key)?)).transpose()?;
    let mut buffered_spool = BufWriter::new(&mut spool);
    let (mut steps, mut step_count) = (Items::begin(&mut buffered_spool)?, 0u64);
    let (extent, cost) = tracer.run(source, &mut |step| {
        match (&mut numbers, step) {
            (Some(numbers), Step::Run { count, .. }) => numbers.push(&count.into())?,
            (Some(numbers), Step::Phrase { code, .. }) => numbers.push(&code.into())?,
            _ => {}
        }
        step_count += 1;
        if step_count <= detail.rows() as u64 {
            steps.push(&step_value(step, unit)).map_err(Error::Spool)?;
        }
        Ok(())
    })?;
    numbers.map(Items::end).transpose()?;
    steps.end().and_then(|()| buffered_spool.into_inner()?.rewind()).map_err(Error::Spool)?;
    io::copy(&mut spool, object.key("steps")?)?;
    object.field("omitted_steps", step_count.saturating_sub(detail.rows() as u64))?;
    object.decoded(decoded)?;
    object.totals(extent, cost.payload_bits(), 0)?;
    Ok(object.end()?)
}

fn step_value(step: Step<'_>, unit: Unit) -> Value {
    let names = |symbols: &[Symbol]| super::names(unit, symbols.iter().copied());
    match step {
        Step::Run { symbol, count } => json!({ "symbol": unit.name(symbol), "count": count }),
        Step::Phrase { matched, code, entry } => {
            let entry =
                entry.map(|(code, next)| json!({ "code": code, "symbols": names(&[matched, &[next]].concat()) }));
            json!({ "match": names(matched), "code": code, "new_entry": entry })
        }
        Step::Lookup { code, string, entry } => {
            let is_known = entry.is_none_or(|(learned, _)| learned != code);
            let entry = entry.map(|(code, learned)| json!({ "code": code, "symbols": names(learned) }));
            json!({ "code": code, "symbols": names(string), "in_dictionary": is_known, "new_entry": entry })
        }
        Step::Literals { position, symbols } => json!({ "position": position, "literals": names(symbols) }),
        Step::Reference { position, distance, copied } => {
            json!({ "position": position, "distance": distance, "length": copied.len() })
        }
    }
}
