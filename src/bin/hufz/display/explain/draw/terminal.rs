//! The trie in box-drawing characters.

use unicode_width::UnicodeWidthStr;

use super::{Node, Picture};
use crate::display::explain::figures::counted;

/// The closest that two leaves can be with `┌─0┴1─┐` above them.
const MIN_LEAF_COLUMNS: usize = 6;
/// What an outline leaves free for a symbol and its count.
const CAPTION_COLUMNS: usize = 24;

/// The lines of the trie with its root at the top, as textbooks draw it, if that fits in `columns`.
pub fn upright(picture: &Picture, columns: usize) -> Option<Vec<String>> {
    let room = |node: &Node| {
        let widest = node.label.iter().chain(&node.caption).map(|text| text.width()).max();
        (widest.unwrap_or(0) + 2).max(MIN_LEAF_COLUMNS)
    };
    let (middles, width) = picture.spread(room);
    if width > columns {
        return None;
    }
    // Preorder reaches the nodes of each depth from left to right, so lines only grow at their end.
    let mut lines = vec![String::new(); 2 * picture.depth() + 2];
    for (node, &middle) in picture.nodes.iter().zip(&middles) {
        let mut put = |line: usize, column: usize, text: &str| {
            let line = &mut lines[2 * node.depth + line];
            *line += &" ".repeat(column.saturating_sub(line.width()));
            *line += text;
        };
        let mut centre = |line: usize, text: &str| put(line, middle - text.width() / 2, text);
        let weight = node.caption.clone();
        if let Some(label) = &node.label {
            centre(0, label);
            weight.inspect(|weight| centre(1, weight));
        } else {
            centre(0, weight.as_deref().unwrap_or("o"));
            let [left, right] = node.children.map(|child| child.map(|child| middles[child].abs_diff(middle)));
            put(1, middle - left.unwrap_or(0), &fork(left, right));
        }
    }
    lines.retain(|line| !line.is_empty());
    Some(lines)
}

/// The edges under a node whose children lie so many columns to each side.
fn fork(left_columns: Option<usize>, right_columns: Option<usize>) -> String {
    let dashes = |columns: usize| ("─".repeat((columns - 1) / 2), "─".repeat((columns - 2) / 2));
    let left = left_columns.map(dashes).map(|(outer, inner)| format!("┌{outer}0{inner}"));
    let right = right_columns.map(dashes).map(|(outer, inner)| format!("{inner}1{outer}┐"));
    match (left, right) {
        (Some(left), Some(right)) => format!("{left}┴{right}"),
        (Some(left), None) => format!("{left}┘"),
        (None, right) => format!("└{}", right.unwrap_or_default()),
    }
}

/// The trie with a line for each node, and whether any subtree is folded up. That happens to those
/// with none of the symbols in the first `rows` of the code table.
pub fn outline(picture: &Picture, columns: usize, rows: usize) -> (Vec<String>, bool) {
    let nodes = &picture.nodes;
    let is_open = |node: &Node| node.first_row < rows;
    let depth = nodes.iter().filter(|node| is_open(node)).map(|node| node.depth).max().unwrap_or(0);
    let (dash, gap) = if 4 * depth + CAPTION_COLUMNS <= columns { ("─", "   ") } else { ("", " ") };

    let mut lines = Vec::new();
    let mut to_visit = vec![(0, String::new(), String::new())];
    while let Some((id, edge, indent)) = to_visit.pop() {
        let node = &nodes[id];
        let weight = node.caption.clone().unwrap_or_default();
        let line = match &node.label {
            Some(label) => format!("{edge}─ {label}  {weight}"),
            None if is_open(node) => format!("{edge}{} {weight}", if id == 0 { '┌' } else { '┬' }),
            None => format!("{edge}─ ({})  {weight}", counted(node.leaves as u64, "symbol")),
        };
        lines.push(line.trim_end().to_owned());
        for (later_siblings, (bit, child)) in node.edges().rev().enumerate().filter(|_| is_open(node)) {
            let (corner, rail) = if later_siblings == 0 { ('└', ' ') } else { ('├', '│') };
            to_visit.push((child, format!("{indent}{corner}{dash}{bit}{dash}"), format!("{indent}{rail}{gap}")));
        }
    }
    (lines, nodes.iter().any(|node| node.label.is_none() && !is_open(node)))
}
