//! A prefix code as JSON.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::Object;
use crate::display::explain::Detail;
use crate::explanation::steps::{Fork, Queue, splits};
use crate::explanation::{BuiltCode, Coded, Fraction, Legend, Symbol};
use hufz::Method;
use hufz::textbook::Node;

/// Writes a Huffman or Shannon-Fano code.
pub fn write_built(code: &BuiltCode, detail: Detail, out: &mut dyn Write) -> io::Result<()> {
    let (census, trie_bits) = (&code.coded.census, code.preorder.len() as u64);
    let mut object = Object::begin(code.method.name(), out)?;
    write_coded(&code.coded, trie_bits, &mut object)?;
    if census.extent.is_some() {
        object.field("trie_bits", trie_bits)?;
        object.field("preorder", code.preorder.to_string())?;
    }
    let node = |node: &Node<Symbol>| {
        let weight = weight(&census.legend, node.weight());
        match node.children() {
            Some([left, right]) => json!({ "weight": weight, "left": left, "right": right }),
            None => json!({ "weight": weight, "symbol": node.symbol().map(|&symbol| census.legend.name(symbol)) }),
        }
    };
    object.array("trie", code.nodes().iter().map(node))?;
    if detail.steps {
        write_steps(code, detail, &mut object)?;
    }
    object.end()
}

/// Writes the user's own code, and the text that it `decoded`, if any.
pub fn write_own(coded: &Coded, decoded: Option<&str>, out: &mut dyn Write) -> io::Result<()> {
    let mut object = Object::begin("codes", out)?;
    object.field("prefix_free", true)?;
    write_coded(coded, 0, &mut object)?;
    object.decoded(decoded)?;
    object.end()
}

/// A count, or a probability as it was given.
fn weight(legend: &Legend, weight: u128) -> Value {
    match legend.scale {
        None => (weight as u64).into(),
        Some(scale) => Fraction::new(weight, scale.denominator).map(Fraction::approximate).into(),
    }
}

fn write_coded(coded: &Coded, trie_bits: u64, object: &mut Object<'_>) -> io::Result<()> {
    let (rows, census, legend) = (coded.rows(), &coded.census, &coded.census.legend);
    if let Some(extent) = census.extent {
        object.totals(extent, coded.payload_bits as u64, trie_bits)?;
    } else {
        if legend.scale.is_none() {
            object.field("symbols", census.total() as u64)?;
            object.field("payload_bits", coded.payload_bits as u64)?;
        }
        object.field("bits_per_symbol", coded.mean(coded.payload_bits).map(Fraction::approximate))?;
    }
    if legend.scale.is_none() {
        object.field("optimal_bits", coded.optimal_bits as u64)?;
        object.field("entropy_bits", census.entropy_bits())?;
    }
    if census.is_given {
        write_means(coded, object)?;
    }
    let names = || rows.iter().map(|row| legend.name(row.symbol));
    let weights = Value::from_iter(names().zip(rows.iter().map(|row| weight(legend, row.count))));
    object.field(if legend.scale.is_some() { "probabilities" } else { "counts" }, weights)?;
    object.field("codes", Value::from_iter(names().zip(rows.iter().map(|row| row.codeword.to_string()))))?;
    match coded.message() {
        Some(message) => object.field("bits", message.map(|(_, bits)| bits).collect::<String>()),
        None => Ok(()),
    }
}

/// What an exercise asks for.
fn write_means(coded: &Coded, object: &mut Object<'_>) -> io::Result<()> {
    let (census, mean) = (&coded.census, coded.mean(coded.payload_bits));
    object.field("mean_length", mean.map(Fraction::approximate))?;
    object.field("exact_mean_length", mean.map(|mean| mean.to_string()))?;
    object.field("optimal_length", coded.mean(coded.optimal_bits).map(Fraction::approximate))?;
    object.field("entropy", census.entropy())?;
    object.field("efficiency", coded.efficiency())?;
    object.field("fixed_length", census.fixed_length())?;
    if let Some(scale) = census.legend.scale {
        object.field("probability_sum", weight(&census.legend, census.total()))?;
        object.field("adds_up_to_one", census.total() == scale.denominator)?;
    }
    object.field("notes", &census.notes[..])
}

fn write_steps(code: &BuiltCode, detail: Detail, object: &mut Object<'_>) -> io::Result<()> {
    let step = |fork: Fork| json!({ "node": fork.node, "left": fork.left, "right": fork.right });
    match code.nodes() {
        nodes if code.method == Method::ShannonFano => {
            object.array("steps", splits(nodes).map(step).take(detail.rows()))?;
        }
        nodes => {
            let mut queue = Queue::new(nodes);
            let merges = std::iter::from_fn(|| {
                let mut merge = step(queue.merge()?);
                merge["queue"] = queue.trees().collect();
                Some(merge)
            });
            object.array("steps", merges.take(detail.rows()))?;
        }
    }
    object.field("omitted_steps", (code.nodes().len() / 2).saturating_sub(detail.rows()))
}
