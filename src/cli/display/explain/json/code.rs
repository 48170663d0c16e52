//! A prefix code as JSON.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::Object;
use crate::Method;
use crate::cli::display::explain::Detail;
use crate::cli::explanation::steps::{Fork, Queue, splits};
use crate::cli::explanation::{BuiltCode, Coded, Symbol};
use crate::textbook::Node;

/// Writes a Huffman or Shannon-Fano code.
pub fn write_built(code: &BuiltCode, detail: Detail, out: &mut dyn Write) -> io::Result<()> {
    let (coded, extent) = (&code.coded, code.coded.census.extent);
    let mut object = Object::begin(code.method.name(), out)?;
    write_coded(coded, code.trie_bits(), &mut object)?;
    object.field("trie_bits", code.trie_bits())?;
    object.field("preorder", code.preorder().into_iter().map(|(_, bits)| bits).collect::<String>())?;
    let node = |node: &Node<Symbol>| match node.children() {
        Some([left, right]) => json!({ "weight": node.weight(), "left": left, "right": right }),
        None => json!({ "weight": node.weight(), "symbol": node.symbol().map(|&symbol| extent.unit.name(symbol)) }),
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
    if let Some(text) = decoded {
        object.field("decoded", text)?;
    }
    object.end()
}

fn write_coded(coded: &Coded, trie_bits: u64, object: &mut Object<'_>) -> io::Result<()> {
    let (rows, extent) = (coded.rows(), coded.census.extent);
    object.totals(extent, coded.payload_bits(), trie_bits)?;
    object.field("optimal_bits", coded.optimal_bits)?;
    object.field("entropy_bits", coded.census.entropy_bits())?;
    let names = || rows.iter().map(|row| extent.unit.name(row.symbol));
    object.field("counts", Value::from_iter(names().zip(rows.iter().map(|row| row.count))))?;
    object.field("codes", Value::from_iter(names().zip(rows.iter().map(|row| row.codeword.to_string()))))?;
    match coded.message() {
        Some(message) => object.field("bits", message.map(|(_, bits)| bits).collect::<String>()),
        None => Ok(()),
    }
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
