//! The steps of the run-length, LZW and LZ77 methods in words.

use std::io::{self, Write};

use super::Align::{Left, Right};
use super::page::{BODY_COLUMNS, wrapped};
use super::totals::Totals;
use super::{Page, Table, abridged, counted, grouped, sections};
use crate::display::explain::Detail;
use crate::explanation::trace::{Cost, Dictionary, Step, Tracer};
use crate::explanation::{Extent, Result, Source, Unit};

/// The most words in which the output is also shown in one piece.
const SHORT_OUTPUT_WORDS: usize = 256;
const EARLY_CODE: &str = "A code that is not yet in the dictionary is the very entry being made. \
    So its string is the one before, followed by that one's own first symbol.";

/// Follows `tracer` through `source`, writing the steps as they come. That is the `decoded` text, if there is one.
pub fn write(
    tracer: &Tracer,
    source: Source<'_>,
    decoded: Option<&str>,
    detail: Detail,
    out: &mut dyn Write,
) -> Result<()> {
    let (page, unit) = (&mut Page::new(out), source.unit());
    let (mut table, mut words, mut steps, mut has_early_code) = (empty_table(tracer), Vec::new(), 0, false);
    let (extent, cost) = tracer.run(source, &mut |step| {
        if steps == 0 {
            write_introduction(tracer, unit, page)?;
        }
        steps += 1;
        if steps <= detail.rows() as u64 {
            has_early_code |= is_early(step);
            table.push(cells(step, unit, detail));
            table.write_if_long(page)?;
        }
        if words.len() <= SHORT_OUTPUT_WORDS {
            add_words(step, unit, &mut words);
        }
        Ok(())
    })?;
    if steps == 0 {
        return Ok(page.heading(super::EMPTY_INPUT)?);
    }
    table.write(page)?;
    page.cut_note(steps, detail.rows(), "step")?;
    if has_early_code {
        page.gap()?;
        page.paragraph(EARLY_CODE)?;
    }
    sections::write_decoded(decoded, page)?;
    if (1..=SHORT_OUTPUT_WORDS).contains(&words.len()) {
        page.heading("Output")?;
        page.lines(&wrapped(words, " ", BODY_COLUMNS))?;
    }
    Ok(write_totals(extent, &cost, page)?)
}

fn write_introduction(tracer: &Tracer, unit: Unit, page: &mut Page<'_>) -> io::Result<()> {
    match tracer {
        Tracer::Rle if unit == Unit::BIT => {
            page.heading("Run-length coding: runs of 0 and of 1 in turn, starting with 0")
        }
        Tracer::Rle => page.heading("Run-length coding: each run of one symbol becomes a count and the symbol"),
        Tracer::Lz77 => page.heading("LZ77: a repeat becomes (distance back, length); the rest stay literals"),
        Tracer::Lzw(dictionary) => {
            page.heading("LZW: send the code of the longest match, then learn it with the next symbol")?;
            write_dictionary(dictionary, unit, page)
        }
        Tracer::LzwDecoding(dictionary, _) => {
            page.heading("LZW: look up each code, then learn the string before with its first symbol")?;
            write_dictionary(dictionary, unit, page)
        }
    }
}

fn write_dictionary(dictionary: &Dictionary, unit: Unit, page: &mut Page<'_>) -> io::Result<()> {
    let first_code = dictionary.first_code;
    let entries = match sections::numbered(&dictionary.alphabet, unit, |place| (first_code + place).to_string()) {
        Some(entries) => entries,
        None if first_code == 0 => "the 256 byte values".to_owned(),
        None => format!("the 256 byte values, numbered from {first_code}"),
    };
    page.paragraph(&format!("The dictionary starts with {entries}"))?;
    page.gap()
}

fn empty_table(tracer: &Tracer) -> Table {
    match tracer {
        Tracer::Rle => Table::new(&[("count", Right), ("symbol", Left)]),
        Tracer::Lzw(_) => Table::new(&[("match", Left), ("code", Right), ("new entry", Left)]),
        Tracer::LzwDecoding(..) => Table::new(&[("code", Right), ("string", Left), ("new entry", Left), ("", Left)]),
        Tracer::Lz77 => Table::new(&[("position", Right), ("output", Left), ("text", Left)]),
    }
}

fn cells(step: Step<'_>, unit: Unit, detail: Detail) -> Vec<String> {
    let columns = |usual: usize| if detail.all { usize::MAX } else { usual };
    let text = |symbols: &[_], usual| abridged(&unit.into(), symbols.iter().copied(), columns(usual));
    match step {
        Step::Run { symbol, count } => vec![grouped(count), unit.label(symbol)],
        Step::Phrase { matched, code, entry } => {
            let entry = entry.map(|(code, next)| format!("{code} = {}{}", text(matched, 24), unit.label(next)));
            vec![text(matched, 24), code.to_string(), entry.unwrap_or_default()]
        }
        Step::Lookup { code, string, entry } => {
            let entry = entry.map(|(code, learned)| format!("{code} = {}", text(learned, 16))).unwrap_or_default();
            let remark = if is_early(step) { "not yet in the dictionary" } else { "" };
            vec![code.to_string(), text(string, 16), entry, remark.to_owned()]
        }
        Step::Literals { position, symbols } => {
            vec![grouped(position), counted(symbols.len() as u64, "literal"), text(symbols, 44)]
        }
        Step::Reference { position, distance, copied } => {
            vec![grouped(position), format!("({distance}, {})", copied.len()), text(copied, 44)]
        }
    }
}

fn is_early(step: Step<'_>) -> bool {
    matches!(step, Step::Lookup { code, entry: Some((learned, _)), .. } if learned == code)
}

fn add_words(step: Step<'_>, unit: Unit, words: &mut Vec<String>) {
    match step {
        Step::Run { count, .. } if unit == Unit::BIT => words.push(count.to_string()),
        Step::Run { symbol, count } => {
            let label = unit.label(symbol);
            // Three of the digit 1 must not read as thirty-one.
            let times = if label.starts_with(char::is_numeric) { "×" } else { "" };
            words.push(format!("{count}{times}{label}"));
        }
        Step::Phrase { code, .. } => words.push(code.to_string()),
        Step::Lookup { .. } => {}
        Step::Literals { symbols, .. } => {
            words.extend(symbols.iter().take(SHORT_OUTPUT_WORDS + 1).map(|&symbol| unit.label(symbol)));
        }
        Step::Reference { distance, copied, .. } => words.push(format!("({distance}, {})", copied.len())),
    }
}

fn write_totals(extent: Extent, cost: &Cost, page: &mut Page<'_>) -> io::Result<()> {
    let (payload_bits, mut totals) = (cost.payload_bits(), Totals::new(Some(extent)));
    let meaning = match *cost {
        Cost::Runs { runs, count_bits, symbol_bits: 0 } => format!("{} × {count_bits}-bit count", counted(runs, "run")),
        Cost::Runs { runs, count_bits, symbol_bits } => {
            format!("{} × ({count_bits}-bit count + {symbol_bits}-bit symbol)", counted(runs, "run"))
        }
        Cost::Codes { codes, first_bits, widest_bits, .. } if first_bits == widest_bits => {
            format!("{} × {}", counted(codes, "code"), counted(first_bits.into(), "bit"))
        }
        Cost::Codes { codes, first_bits, widest_bits, .. } => {
            format!("{}, growing from {first_bits} to {widest_bits} bits", counted(codes, "code"))
        }
        Cost::Tokens { level, literals, literal_bits, references, reference_bits } => {
            let mut part = |noun: &str, count: u64, bits: u32| {
                let meaning = format!("{} × {bits} bits, with the flag bit", counted(count, noun));
                totals.bits(&format!("{noun} bits"), count * u64::from(bits), &meaning);
            };
            part("literal", literals, literal_bits);
            part("reference", references, reference_bits);
            format!("as found at level {level}, before any Huffman coding")
        }
    };
    totals.bits("payload bits", payload_bits, &meaning);
    totals.write_for_payload(payload_bits, page)
}
