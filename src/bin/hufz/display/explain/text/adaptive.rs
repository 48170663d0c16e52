//! Adaptive Huffman in words: what is sent for each symbol, and the trie after it.

use std::io::{self, Write};

use super::totals::Totals;
use super::{Page, counted, grouped, sections};
use crate::display::explain::Detail;
use crate::display::explain::draw::Picture;
use crate::display::explain::figures::ESCAPE;
use crate::explanation::adaptive::{Outcome, Sender, Step};
use crate::explanation::{Result, Source, Unit};

/// Follows `sender` through `source`, which is the `decoded` text if there is one.
pub fn write(
    sender: &mut Sender,
    source: Source<'_>,
    decoded: Option<&str>,
    detail: Detail,
    out: &mut dyn Write,
) -> Result<()> {
    let (page, unit, mut steps) = (&mut Page::new(out), source.unit(), 0);
    let outcome = sender.run(source, |step, sender| {
        if steps == 0 {
            write_introduction(sender, unit, page)?;
        }
        steps += 1;
        if steps <= detail.rows() as u64 {
            page.heading(&format!("Step {}: {}", grouped(steps), sent(step, unit)))?;
            sections::write_picture(&Picture::of_adaptive(sender, unit), detail, page)?;
        }
        Ok(())
    })?;
    if steps == 0 {
        return Ok(page.heading(super::EMPTY_INPUT)?);
    } else if steps > detail.rows() as u64 {
        page.gap()?;
        page.cut_note(steps, detail.rows(), "step")?;
        page.heading("The trie at the end")?;
        sections::write_picture(&Picture::of_adaptive(sender, unit), detail, page)?;
    }
    if let Some(steps) = &outcome.steps {
        sections::write_message(steps.iter().map(|step| (step.symbol, step.bits().to_string())), unit, detail, page)?;
    }
    sections::write_decoded(decoded, page)?;
    Ok(write_totals(&outcome, page)?)
}

fn write_introduction(sender: &Sender, unit: Unit, page: &mut Page<'_>) -> io::Result<()> {
    let width = sender.symbol_bits as usize;
    let listed = sections::numbered(&sender.alphabet, unit, |place| format!("{place:0width$b}"));
    page.heading("Adaptive Huffman (FGK): send a symbol's codeword, then update the trie")?;
    page.paragraph(&format!(
        "The trie starts as one leaf, {ESCAPE}, for the symbols not yet transmitted. A new symbol is sent as the \
         codeword of {ESCAPE} and then in {}{}. Each step shows the trie after its update.",
        counted(width as u64, "bit"),
        listed.map(|listed| format!(": {listed}")).unwrap_or_default(),
    ))
}

fn sent(step: &Step, unit: Unit) -> String {
    let (label, codeword) = (unit.label(step.symbol), &step.codeword);
    match &step.uncoded {
        None => format!("{label} is sent as {codeword}"),
        Some(uncoded) if codeword.is_empty() => format!("{label} is new, and is sent as {uncoded}"),
        Some(uncoded) => format!("{label} is new, and is sent as {codeword} for {ESCAPE} and then {uncoded}"),
    }
}

fn write_totals(outcome: &Outcome, page: &mut Page<'_>) -> io::Result<()> {
    let mut totals = Totals::new(Some(outcome.extent));
    totals.bits("payload bits", outcome.payload_bits, "codewords and new symbols; no trie is sent");
    let (payload, trie) = (outcome.optimal_bits, outcome.optimal_trie_bits);
    totals.bits(
        "two-pass bits",
        payload + trie,
        &format!("Huffman's payload of {} + trie of {}", grouped(payload), grouped(trie)),
    );
    totals.write_for_payload(outcome.payload_bits, page)
}
