//! What a prefix code costs.

use std::io;

use super::totals::Totals;
use super::{Page, counted, grouped, percent};
use crate::explanation::{BuiltCode, Coded};
use hufz::Method;

/// Writes the totals of an input that is not empty. The code is the user's own unless it was `built`.
pub fn write(coded: &Coded, built: Option<&BuiltCode>, page: &mut Page<'_>) -> io::Result<()> {
    let (census, is_huffman) = (&coded.census, built.is_some_and(|code| code.method == Method::Huffman));
    let (mut totals, payload_bits) = (Totals::new(census.extent), coded.payload_bits as u64);
    if census.legend.scale.is_none() {
        totals.bits("payload bits", payload_bits, "count × codeword length, over all symbols");
        if !is_huffman {
            let verdict = verdict(coded, |extra_bits| counted(extra_bits as u64, "bit"));
            totals.bits("optimal bits", coded.optimal_bits as u64, &format!("Huffman's payload; this code {verdict}"));
        }
    }
    if let Some((code, extent)) = built.zip(census.extent) {
        let (nodes, leaves) =
            (counted(code.nodes().len() as u64, "node"), counted(coded.codewords.len() as u64, "symbol"));
        let meaning = format!("{nodes} + {leaves} × {}", counted(extent.symbol_bits.into(), "bit"));
        totals.bits("trie bits", code.preorder.len() as u64, &meaning);
    }
    if census.is_given {
        add_means(coded, is_huffman, &mut totals);
    } else {
        let tenths = (10.0 * census.entropy_bits()).round() as u64;
        let meaning = format!("{:.3} per symbol; no prefix code beats it", census.entropy());
        totals.row("entropy bound", format!("{}.{}", grouped(tenths / 10), tenths % 10), &meaning);
        totals.bits_per_symbol(payload_bits);
    }
    match built {
        Some(code) => totals.write(payload_bits.saturating_add(code.preorder.len() as u64), "(payload + trie)", page),
        None => totals.write(payload_bits, "payload", page),
    }
}

/// What an exercise asks for, all in bits per symbol.
fn add_means(coded: &Coded, is_huffman: bool, totals: &mut Totals) {
    let census = &coded.census;
    let figure = |bits| coded.mean(bits).map(|mean| format!("{:.3}", mean.approximate())).unwrap_or_default();
    let exact = |bits| coded.mean(bits).map(|mean| mean.to_string()).unwrap_or_default();
    // The exact figure is for checking by hand, which nobody does with more digits.
    let exactly = Some(exact(coded.payload_bits)).filter(|exact| exact.contains('/') && exact.len() <= 24);
    let meaning =
        exactly.map_or_else(|| "bits per symbol".to_owned(), |exact| format!("bits per symbol; exactly {exact}"));
    totals.row("mean length", figure(coded.payload_bits), &meaning);
    if !is_huffman && census.legend.scale.is_some() {
        let verdict = verdict(coded, figure);
        totals.row("optimal length", figure(coded.optimal_bits), &format!("Huffman's mean; this code {verdict}"));
    }
    totals.row("entropy", format!("{:.3}", census.entropy()), "bits per symbol; no prefix code beats it");
    if let Some(efficiency) = coded.efficiency() {
        totals.row("efficiency", percent(efficiency), "entropy / mean length");
    }
    let in_all = census.legend.scale.is_none().then(|| census.total() as u64 * u64::from(census.fixed_length()));
    let in_all = in_all.map(|bits| format!("; {} in all", counted(bits, "bit"))).unwrap_or_default();
    totals.row("fixed length", census.fixed_length().to_string(), &format!("for codewords of one length{in_all}"));
}

/// How the code stands to Huffman's. `excess` puts the difference into words.
fn verdict(coded: &Coded, excess: impl Fn(u128) -> String) -> String {
    match coded.payload_bits - coded.optimal_bits {
        0 => "is optimal too".to_owned(),
        extra_bits => format!("takes {} more", excess(extra_bits)),
    }
}
