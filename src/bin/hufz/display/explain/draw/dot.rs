//! The trie in the DOT language of Graphviz.

use std::io::{self, Write};

use super::Picture;
use super::colour::{BITS, INK, INNER, LEAF, LINE, PAPER};

/// Writes one graph, in which every 0 edge lies left of its 1 edge.
pub fn write(picture: &Picture, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "digraph trie {{")?;
    writeln!(out, r#"  graph [ordering=out, bgcolor="{PAPER}", pad=0.2, ranksep=0.25];"#)?;
    writeln!(out, r#"  node [fontname="monospace", fontcolor="{INK}", color="{LINE}", width=0.5];"#)?;
    writeln!(out, r#"  edge [fontname="monospace", arrowhead=none];"#)?;
    for (id, node) in picture.nodes.iter().enumerate() {
        let lines: Vec<String> = node.label.as_deref().map(escaped).into_iter().chain(node.caption.clone()).collect();
        let (shape, fill) = if node.label.is_some() { ("box", LEAF) } else { ("ellipse", INNER) };
        let label = lines.join("\\n");
        writeln!(out, r#"  n{id} [label="{label}", shape={shape}, style=filled, fillcolor="{fill}"];"#)?;
        for (bit, child) in node.edges() {
            // Graphviz puts a label beside its edge, where it may be as near to the other one.
            let colour = BITS[bit];
            writeln!(out, r#"  n{id} -> n{child} [label=" {bit} ", color="{colour}", fontcolor="{colour}"];"#)?;
        }
    }
    writeln!(out, "}}")
}

/// Graphviz reads both backslash escapes and HTML entities in a label.
fn escaped(label: &str) -> String {
    label.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
