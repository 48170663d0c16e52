//! Adaptive Huffman as JSON.

use std::io::Write;

use serde_json::{Value, json};

use super::{Items, Object};
use crate::display::explain::Detail;
use crate::display::explain::figures::ESCAPE;
use crate::explanation::adaptive::Sender;
use crate::explanation::{Result, Source, Unit};
use hufz::Method;
use hufz::textbook::Node;

/// Follows `sender` through `source`, which is the `decoded` text if there is one.
pub fn write(
    sender: &mut Sender,
    source: Source<'_>,
    decoded: Option<&str>,
    detail: Detail,
    out: &mut dyn Write,
) -> Result<()> {
    let (mut object, unit) = (Object::begin(Method::Adaptive.name(), out)?, source.unit());
    object.field("algorithm", "FGK")?;
    let (mut steps, mut unshown_rows) = (Items::begin(object.key("steps")?)?, detail.rows());
    let outcome = sender.run(source, |step, sender| {
        if unshown_rows > 0 {
            unshown_rows -= 1;
            let (symbol, bits) = (unit.name(step.symbol), step.bits().to_string());
            steps.push(
                &json!({ "symbol": symbol, "new": step.uncoded.is_some(), "bits": bits, "trie": trie(sender, unit) }),
            )?;
        }
        Ok(())
    })?;
    steps.end()?;
    object.field("omitted_steps", outcome.extent.symbols.saturating_sub(detail.rows() as u64))?;
    object.decoded(decoded)?;
    object.totals(outcome.extent, outcome.payload_bits, 0)?;
    object.field("two_pass_bits", outcome.optimal_bits + outcome.optimal_trie_bits)?;
    let name = |symbol: Option<_>| symbol.map_or_else(|| ESCAPE.to_owned(), |symbol| unit.name(symbol));
    let codes = sender.leaves().into_iter().map(|(symbol, _, codeword)| (name(symbol), codeword.to_string()));
    object.field("codes", Value::from_iter(codes))?;
    object.field("trie", trie(sender, unit))?;
    if let Some(steps) = outcome.steps {
        object.field("bits", steps.iter().map(|step| step.bits().to_string()).collect::<String>())?;
    }
    Ok(object.end()?)
}

fn trie(sender: &Sender, unit: Unit) -> Value {
    let node = |node: &Node<u8>| match (node.children(), node.symbol()) {
        (Some([left, right]), _) => json!({ "weight": node.weight(), "left": left, "right": right }),
        (None, Some(&byte)) => json!({ "weight": node.weight(), "symbol": unit.name(sender.alphabet.symbol(byte)) }),
        (None, None) => json!({ "weight": 0, "symbol": ESCAPE }),
    };
    sender.nodes().iter().map(node).collect()
}
