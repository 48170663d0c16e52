//! Explanations for programs: one JSON object on one line, written a piece at a time because its
//! lists can be as long as the input.

pub mod adaptive;
pub mod block_sort;
pub mod code;
pub mod trace;

use std::io::{self, Write};

use serde_json::Value;

use crate::explanation::{Extent, Symbol, Unit, ratio};

/// An object whose fields are still being written.
struct Object<'a> {
    out: &'a mut dyn Write,
}

impl<'a> Object<'a> {
    fn begin(method: &str, out: &'a mut dyn Write) -> io::Result<Self> {
        write!(out, r#"{{"method":"{method}""#)?;
        Ok(Self { out })
    }

    /// Starts a field, whose value the caller must write.
    fn key(&mut self, key: &str) -> io::Result<&mut dyn Write> {
        write!(self.out, r#","{key}":"#)?;
        Ok(self.out)
    }

    fn field(&mut self, key: &str, value: impl Into<Value>) -> io::Result<()> {
        write_value(&value.into(), self.key(key)?)
    }

    fn array(&mut self, key: &str, mut values: impl Iterator<Item = Value>) -> io::Result<()> {
        let mut items = Items::begin(self.key(key)?)?;
        values.try_for_each(|value| items.push(&value))?;
        items.end()
    }

    /// What `--decode` gave, if it was used.
    fn decoded(&mut self, text: Option<&str>) -> io::Result<()> {
        text.map_or(Ok(()), |text| self.field("decoded", text))
    }

    /// The fields that every method has, unless there is no text whose size is known.
    fn totals(&mut self, extent: Extent, payload_bits: u64, trie_bits: u64) -> io::Result<()> {
        self.field("unit", if extent.unit == Unit::Character { "characters" } else { "bits" })?;
        self.field("symbol_bits", extent.symbol_bits)?;
        self.field("symbols", extent.symbols)?;
        self.field("original_bits", extent.original_bits)?;
        self.field("payload_bits", payload_bits)?;
        self.field("bits_per_symbol", ratio(payload_bits, extent.symbols))?;
        self.field("ratio", ratio(payload_bits + trie_bits, extent.original_bits))
    }

    fn end(self) -> io::Result<()> {
        writeln!(self.out, "}}")
    }
}

/// An array whose items are still being written.
struct Items<'a> {
    out: &'a mut dyn Write,
    separator: &'static [u8],
}

impl<'a> Items<'a> {
    fn begin(out: &'a mut dyn Write) -> io::Result<Self> {
        out.write_all(b"[")?;
        Ok(Self { out, separator: b"" })
    }

    fn push(&mut self, value: &Value) -> io::Result<()> {
        self.out.write_all(std::mem::replace(&mut self.separator, b","))?;
        write_value(value, self.out)
    }

    fn end(self) -> io::Result<()> {
        self.out.write_all(b"]")
    }
}

/// An array of these symbols.
fn names(unit: Unit, symbols: impl IntoIterator<Item = Symbol>) -> Value {
    symbols.into_iter().map(|symbol| unit.name(symbol)).collect()
}

/// Writes `value` on one line, with no character in it that a terminal would obey.
pub fn write_value(value: &Value, out: &mut dyn Write) -> io::Result<()> {
    if value.is_number() {
        return Ok(serde_json::to_writer(out, value)?);
    }
    // JSON itself leaves DEL and the controls above it as they are.
    for part in value.to_string().split_inclusive(char::is_control) {
        match part.char_indices().next_back().filter(|(_, last)| last.is_control()) {
            Some((start, control)) => write!(out, "{}\\u{:04x}", &part[..start], u32::from(control))?,
            None => out.write_all(part.as_bytes())?,
        }
    }
    Ok(())
}
