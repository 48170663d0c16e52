//! The merges or splits that built a trie, one to a row.

use std::io;

use unicode_width::UnicodeWidthStr;

use super::Align::{Left, Right};
use super::page::{BODY_COLUMNS, wrapped};
use super::{Page, Table, grouped};
use crate::display::explain::Detail;
use crate::explanation::Legend;
use crate::explanation::steps::{Nodes, Queue, splits, symbols_under};

/// The subtrees of a trie, to be named by their symbols and weight.
#[derive(Clone, Copy)]
pub struct Forest<'a> {
    pub nodes: &'a Nodes,
    pub legend: &'a Legend,
}

impl Forest<'_> {
    /// Such as `a:5` for a leaf and `[cd]:2` for more. Symbols past `columns` are left out.
    fn name(self, id: usize, columns: usize) -> String {
        let weight = self.legend.weight(self.nodes[id].weight());
        if let Some(&symbol) = self.nodes[id].symbol() {
            return format!("{}:{weight}", self.legend.label(symbol));
        }
        format!("[{}]:{weight}", super::abridged(self.legend, symbols_under(self.nodes, id), columns))
    }

    fn fork_count(self) -> u64 {
        self.nodes.len() as u64 / 2
    }
}

/// Huffman's queue at the start and after each merge.
pub fn write_merges(forest: Forest<'_>, detail: Detail, page: &mut Page<'_>) -> io::Result<()> {
    const NAME_COLUMNS: usize = 8;
    const STEP_COLUMNS: usize = "step".len() + 2;
    let name = |id| forest.name(id, NAME_COLUMNS);
    let mut queue = Queue::new(forest.nodes);
    let merges = std::iter::from_fn(|| queue.merge()).take(detail.rows());
    let joins: Vec<String> = merges.map(|merge| format!("{} + {}", name(merge.left), name(merge.right))).collect();
    let join_columns = joins.iter().map(|join| join.width()).max().unwrap_or(0);
    let queue_columns = BODY_COLUMNS.saturating_sub(STEP_COLUMNS + join_columns + 2);

    page.heading("Steps: join the two lightest trees until one is left")?;
    let mut table = Table::new(&[("step", Right), ("join", Left), ("queue, lightest first", Left)]);
    let mut queue = Queue::new(forest.nodes);
    for (step, join) in std::iter::once(String::new()).chain(joins).enumerate() {
        let unseen = queue.trees().len().saturating_sub(detail.rows()) as u64;
        let ending = (unseen > 0).then(|| format!("… {} more", grouped(unseen)));
        let mut lead = [if step == 0 { String::new() } else { step.to_string() }, join];
        for line in wrapped(queue.trees().take(detail.rows()).map(name).chain(ending), "  ", queue_columns) {
            table.push(std::mem::take(&mut lead).into_iter().chain([line]));
        }
        table.write_if_long(page)?;
        queue.merge();
    }
    table.write(page)?;
    page.cut_note(forest.fork_count(), detail.rows(), "step")
}

/// Shannon and Fano's splits.
pub fn write_splits(forest: Forest<'_>, detail: Detail, page: &mut Page<'_>) -> io::Result<()> {
    const NAME_COLUMNS: usize = 12;
    page.heading(&format!(
        "Steps: sort by {}, then split each group as evenly as possible",
        forest.legend.weight_noun()
    ))?;
    let mut table = Table::new(&[("step", Right), ("group", Left), ("gets 0", Left), ("gets 1", Left)]);
    for (step, split) in (1u64..).zip(splits(forest.nodes)).take(detail.rows()) {
        let names = [split.node, split.left, split.right].map(|id| forest.name(id, NAME_COLUMNS));
        table.push(std::iter::once(step.to_string()).chain(names));
    }
    table.write(page)?;
    page.cut_note(forest.fork_count(), detail.rows(), "step")
}
