//! A prefix code in words: its table, its trie, the coded input and the totals.

use std::io::{self, Write};

use super::Align::{Left, Right};
use super::page::{BODY_COLUMNS, wrapped};
use super::totals::Totals;
use super::{Page, Table, counted, grouped, steps};
use crate::Method;
use crate::cli::display::explain::Detail;
use crate::cli::display::explain::draw::{Picture, terminal};
use crate::cli::explanation::{BuiltCode, Coded, quoted};

/// The longest input whose coded bits are shown without being asked for.
const SHORT_SYMBOLS: usize = 256;
const PAYLOAD_MEANING: &str = "count × codeword length, over all symbols";

/// Explains a Huffman or Shannon-Fano code.
pub fn write_built(code: &BuiltCode, detail: Detail, out: &mut dyn Write) -> io::Result<()> {
    let (page, coded) = (&mut Page::new(out), &code.coded);
    if code.nodes().is_empty() {
        return page.heading(super::EMPTY_INPUT);
    }
    let (extent, is_huffman) = (coded.census.extent, code.method == Method::Huffman);
    let name = if is_huffman { "Huffman" } else { "Shannon-Fano" };
    let (symbols, different) = (counted(extent.symbols, &extent.unit.noun()), grouped(coded.codewords.len() as u64));
    page.heading(&format!("{name} code for {symbols}, {different} distinct"))?;
    write_table(coded, detail, page)?;
    if coded.codewords.len() == 1 {
        page.gap()?;
        page.paragraph("A lone symbol needs no bits: the trie and the count say it all.")?;
    } else if detail.steps {
        let write_steps = if is_huffman { steps::write_merges } else { steps::write_splits };
        write_steps(steps::Forest { nodes: code.nodes(), unit: extent.unit }, detail, page)?;
    }
    write_trie(coded, detail, page)?;
    write_preorder(code, detail, page)?;
    write_message(coded, detail, page)?;

    let (payload_bits, trie_bits, mut totals) = (coded.payload_bits(), code.trie_bits(), Totals::new(extent));
    totals.bits("payload bits", payload_bits, PAYLOAD_MEANING);
    if !is_huffman {
        add_optimum(coded, &mut totals);
    }
    let nodes = counted(code.nodes().len() as u64, "node");
    let leaves = counted(coded.codewords.len() as u64, "symbol");
    totals.bits("trie bits", trie_bits, &format!("{nodes} + {leaves} × {}", counted(extent.symbol_bits.into(), "bit")));
    totals.entropy(coded.census.entropy_bits());
    totals.write(payload_bits, payload_bits + trie_bits, "(payload + trie)", page)
}

/// Explains the user's own code. Its input is the `decoded` text, if there is one.
pub fn write_own(coded: &Coded, decoded: Option<&str>, detail: Detail, out: &mut dyn Write) -> io::Result<()> {
    let page = &mut Page::new(out);
    page.heading("The code is prefix-free: no codeword begins another")?;
    write_table(coded, detail, page)?;
    write_trie(coded, detail, page)?;
    write_message(coded, detail, page)?;
    if let Some(text) = decoded {
        page.heading("Decoded text")?;
        page.line(&quoted(text))?;
    }
    if coded.census.extent.symbols == 0 {
        return Ok(());
    }
    let (payload_bits, mut totals) = (coded.payload_bits(), Totals::new(coded.census.extent));
    totals.bits("payload bits", payload_bits, PAYLOAD_MEANING);
    add_optimum(coded, &mut totals);
    totals.entropy(coded.census.entropy_bits());
    totals.write(payload_bits, payload_bits, "payload", page)
}

fn add_optimum(coded: &Coded, totals: &mut Totals) {
    let optimal_bits = coded.optimal_bits;
    let verdict = match coded.payload_bits() - optimal_bits {
        0 => "is optimal too".to_owned(),
        extra_bits => format!("takes {} more", counted(extra_bits, "bit")),
    };
    totals.bits("optimal bits", optimal_bits, &format!("Huffman's payload; this code {verdict}"));
}

fn write_table(coded: &Coded, detail: Detail, page: &mut Page<'_>) -> io::Result<()> {
    let (rows, extent) = (coded.rows(), coded.census.extent);
    let columns = [("symbol", Left), ("codeword", Left), ("count", Right), ("bits", Right)];
    let order: &[usize] = if extent.symbols == 0 { &[0, 1] } else { &[0, 2, 1, 3] };
    let mut table = Table::new(&order.iter().map(|&column| columns[column]).collect::<Vec<_>>());
    for row in rows.iter().take(detail.rows()) {
        let codeword = if row.codeword.is_empty() { "(empty)".to_owned() } else { row.codeword.to_string() };
        let cells = [extent.unit.label(row.symbol), codeword, grouped(row.count), grouped(row.bits())];
        table.push(order.iter().map(|&column| cells[column].clone()));
    }
    table.write(page)?;
    page.cut_note(rows.len() as u64, detail.rows(), "symbol")
}

fn write_trie(coded: &Coded, detail: Detail, page: &mut Page<'_>) -> io::Result<()> {
    let Some(picture) = Picture::of(coded) else { return Ok(()) };
    page.heading("Trie: the path from the root to a symbol spells its codeword")?;
    if let Some(lines) = terminal::upright(&picture, BODY_COLUMNS) {
        return page.lines(&lines);
    }
    let (lines, is_folded) = terminal::outline(&picture, BODY_COLUMNS, detail.rows());
    page.lines(&lines)?;
    if is_folded { page.line("… with the rarer symbols folded up (--all shows everything)") } else { Ok(()) }
}

fn write_preorder(code: &BuiltCode, detail: Detail, page: &mut Page<'_>) -> io::Result<()> {
    let (nodes, extent) = (code.preorder(), code.coded.census.extent);
    let symbol_bits = extent.symbol_bits;
    page.heading(&format!("Trie in preorder: 0 for an inner node, 1 and the {symbol_bits}-bit symbol for a leaf"))?;
    let (node_count, shown) = (nodes.len() as u64, detail.rows().saturating_mul(2));
    let caption = |symbol: Option<_>| symbol.map(|symbol| extent.unit.label(symbol)).unwrap_or_default();
    page.captioned(nodes.into_iter().take(shown).map(|(symbol, bits)| (bits, caption(symbol))))?;
    page.cut_note(node_count, shown, "node")
}

fn write_message(coded: &Coded, detail: Detail, page: &mut Page<'_>) -> io::Result<()> {
    let Some(message) = coded.message().filter(|_| coded.payload_bits() > 0) else { return Ok(()) };
    page.heading("Coded bits")?;
    if message.len() > SHORT_SYMBOLS && !detail.all {
        return page.line(&format!("… left out for more than {SHORT_SYMBOLS} symbols (--all shows everything)"));
    }
    let (unit, mut joined) = (coded.census.extent.unit, String::new());
    page.captioned(message.inspect(|(_, bits)| joined += bits).map(|(symbol, bits)| (bits, unit.label(symbol))))?;
    page.gap()?;
    page.lines(&wrapped(joined.split_inclusive(|_| true), "", BODY_COLUMNS))
}
