//! A prefix code in words: its table, its trie, the coded input and the totals.

use std::io::{self, Write};

use super::Align::{Left, Right};
use super::{Page, Table, amount, code_totals, counted, grouped, sections, steps};
use crate::display::explain::Detail;
use crate::display::explain::draw::Picture;
use crate::explanation::{BuiltCode, Census, Coded};
use hufz::Method;

/// Explains a Huffman or Shannon-Fano code.
pub fn write_built(code: &BuiltCode, detail: Detail, out: &mut dyn Write) -> io::Result<()> {
    let (page, coded) = (&mut Page::new(out), &code.coded);
    if code.nodes().is_empty() {
        return page.heading(super::EMPTY_INPUT);
    }
    let is_huffman = code.method == Method::Huffman;
    page.heading(&format!(
        "{} code for {}",
        if is_huffman { "Huffman" } else { "Shannon-Fano" },
        subject(&coded.census)
    ))?;
    write_table(coded, detail, page)?;
    if coded.codewords.len() == 1 {
        page.gap()?;
        page.paragraph("A lone symbol needs no bits: the trie and the count say it all.")?;
    } else if detail.steps {
        let write_steps = if is_huffman { steps::write_merges } else { steps::write_splits };
        write_steps(steps::Forest { nodes: code.nodes(), legend: &coded.census.legend }, detail, page)?;
    }
    write_trie(coded, detail, page)?;
    write_preorder(code, detail, page)?;
    write_message(coded, detail, page)?;
    code_totals::write(coded, Some(code), page)
}

/// Explains the user's own code. Its input is the `decoded` text, if there is one.
pub fn write_own(coded: &Coded, decoded: Option<&str>, detail: Detail, out: &mut dyn Write) -> io::Result<()> {
    let page = &mut Page::new(out);
    page.heading("The code is prefix-free: no codeword begins another")?;
    write_table(coded, detail, page)?;
    write_trie(coded, detail, page)?;
    write_message(coded, detail, page)?;
    sections::write_decoded(decoded, page)?;
    if coded.census.counts.is_empty() { Ok(()) } else { code_totals::write(coded, None, page) }
}

fn subject(census: &Census) -> String {
    let distinct = census.counts.len() as u64;
    if census.legend.scale.is_some() {
        return format!("the probabilities of {}", counted(distinct, "symbol"));
    }
    let noun = if census.is_given { "symbol".to_owned() } else { census.legend.unit.noun() };
    format!("{}, {} distinct", counted(census.total() as u64, &noun), grouped(distinct))
}

fn write_table(coded: &Coded, detail: Detail, page: &mut Page<'_>) -> io::Result<()> {
    let (rows, census, legend) = (coded.rows(), &coded.census, &coded.census.legend);
    let product = if legend.scale.is_some() { "probability × length" } else { "bits" };
    let columns =
        [("symbol", Left), (legend.weight_noun(), Right), ("codeword", Left), ("length", Right), (product, Right)];
    let order: &[usize] = match (census.counts.is_empty(), census.is_given) {
        (true, _) => &[0, 2],
        (false, false) => &[0, 1, 2, 4],
        (false, true) => &[0, 1, 2, 3, 4],
    };
    let mut table = Table::new(&order.iter().map(|&column| columns[column]).collect::<Vec<_>>());
    for row in rows.iter().take(detail.rows()) {
        let codeword = if row.codeword.is_empty() { "(empty)".to_owned() } else { row.codeword.to_string() };
        let (count, bits) = (amount(legend, row.count), amount(legend, row.bits()));
        let cells = [legend.label(row.symbol), count, codeword, row.codeword.len().to_string(), bits];
        table.push(order.iter().map(|&column| cells[column].clone()));
    }
    table.write(page)?;
    page.cut_note(rows.len() as u64, detail.rows(), "symbol")?;
    census.notes.iter().try_for_each(|note| page.gap().and_then(|()| page.paragraph(note)))
}

fn write_trie(coded: &Coded, detail: Detail, page: &mut Page<'_>) -> io::Result<()> {
    let Some(picture) = Picture::of(coded) else { return Ok(()) };
    page.heading("Trie: the path from the root to a symbol spells its codeword")?;
    sections::write_picture(&picture, detail, page)
}

fn write_preorder(code: &BuiltCode, detail: Detail, page: &mut Page<'_>) -> io::Result<()> {
    let Some(extent) = code.coded.census.extent else { return Ok(()) };
    let (symbol_bits, shown) = (extent.symbol_bits, detail.rows().saturating_mul(2));
    page.heading(&format!("Trie in preorder: 0 for an inner node, 1 and the {symbol_bits}-bit symbol for a leaf"))?;
    let caption = |symbol: Option<_>| symbol.map(|symbol| extent.unit.label(symbol)).unwrap_or_default();
    page.captioned(
        code.preorder_by_node(symbol_bits).take(shown).map(|(symbol, bits)| (bits.to_string(), caption(symbol))),
    )?;
    page.cut_note(code.nodes().len() as u64, shown, "node")
}

fn write_message(coded: &Coded, detail: Detail, page: &mut Page<'_>) -> io::Result<()> {
    let Some(message) = coded.message().filter(|_| coded.payload_bits > 0) else { return Ok(()) };
    sections::write_message(message, coded.census.legend.unit, detail, page)
}
