//! The trie as an SVG image. All lengths are in pixels.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::colour::{BITS, INK, INNER, LEAF, LINE, PAPER};
use super::{Node, Picture};

const FONT_SIZE: usize = 15;
/// A little more than a column of any common monospace font at that size.
const COLUMN: usize = 10;
/// From the middle of a line of text down to its baseline. Not every viewer can centre text itself.
const BASELINE_DROP: usize = 5;
const NODE_HEIGHT: usize = 30;
const NODE_PADDING: usize = 12;
const BIT_RADIUS: usize = 9;
const GAP: usize = 14;
const MARGIN: usize = 16;
/// From one depth to the next, with the root at the top.
const LEVEL_HEIGHT: usize = 72;
/// With more leaves than this the root goes on the left: a page scrolls down more readily than sideways.
const MAX_UPRIGHT_LEAVES: usize = 32;

#[derive(Clone, Copy)]
struct Point {
    x: usize,
    y: usize,
}

struct Layout {
    is_upright: bool,
    /// The middle of each node.
    centres: Vec<Point>,
    /// The bottom right corner of the image.
    size: Point,
}

impl Layout {
    fn upright(picture: &Picture) -> Self {
        let (middles, length) = picture.spread(|node| node_width(node) + 2 * GAP);
        let y = |depth: usize| MARGIN + NODE_HEIGHT / 2 + depth * LEVEL_HEIGHT;
        let centres = picture.nodes.iter().zip(middles).map(|(node, x)| Point { x: MARGIN + x, y: y(node.depth) });
        let size = Point { x: length + 2 * MARGIN, y: y(picture.depth()) + 3 * NODE_HEIGHT / 2 + MARGIN / 2 };
        Self { is_upright: true, centres: centres.collect(), size }
    }

    fn sideways(picture: &Picture) -> Self {
        let (middles, length) = picture.spread(|_| NODE_HEIGHT + GAP / 2);
        let widest = picture.nodes.iter().map(node_width).max().unwrap_or(0);
        let x = |depth: usize| MARGIN + widest / 2 + depth * (widest + 2 * BIT_RADIUS + GAP);
        let centres = picture.nodes.iter().zip(middles).map(|(node, y)| Point { x: x(node.depth), y: MARGIN + y });
        let size = Point { x: x(picture.depth()) + 3 * widest / 2 + MARGIN, y: length + 2 * MARGIN };
        Self { is_upright: false, centres: centres.collect(), size }
    }
}

/// Writes an image that needs no style sheet, script or particular font.
pub fn write(picture: &Picture, out: &mut dyn Write) -> io::Result<()> {
    let is_narrow = picture.nodes[0].leaves <= MAX_UPRIGHT_LEAVES;
    let layout = if is_narrow { Layout::upright(picture) } else { Layout::sideways(picture) };
    let Point { x: width, y: height } = layout.size;
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}""#
    )?;
    writeln!(
        out,
        r#"  role="img" font-family="monospace" font-size="{FONT_SIZE}" text-anchor="middle" fill="{INK}">"#
    )?;
    writeln!(out, "<title>The trie of a prefix code</title>")?;
    writeln!(out, r#"<rect width="{width}" height="{height}" rx="8" fill="{PAPER}"/>"#)?;
    // In preorder every edge is drawn before the two nodes that cover its ends.
    for (node, &centre) in picture.nodes.iter().zip(&layout.centres) {
        for (bit, child) in node.edges() {
            write_edge(centre, layout.centres[child], bit, layout.is_upright, out)?;
        }
        write_node(node, centre, layout.is_upright, out)?;
    }
    writeln!(out, "</svg>")
}

fn write_edge(from: Point, to: Point, bit: usize, is_upright: bool, out: &mut dyn Write) -> io::Result<()> {
    let (turn, label) = if is_upright {
        (String::new(), Point { x: from.x.midpoint(to.x), y: from.y.midpoint(to.y) })
    } else {
        (format!("V{}", to.y), Point { x: from.x.midpoint(to.x), y: to.y })
    };
    let path = format!("M{} {}{turn}L{} {}", from.x, from.y, to.x, to.y);
    writeln!(out, r#"<path d="{path}" fill="none" stroke="{LINE}" stroke-width="1.5"/>"#)?;
    writeln!(out, r#"<circle cx="{}" cy="{}" r="{BIT_RADIUS}" fill="{PAPER}"/>"#, label.x, label.y)?;
    write_text(label, &format!(r#" font-weight="bold" fill="{}""#, BITS[bit]), &bit.to_string(), out)
}

/// An inner node is round and holds its weight. A leaf is square, with its count beyond it.
fn write_node(node: &Node, centre: Point, is_upright: bool, out: &mut dyn Write) -> io::Result<()> {
    let weight = node.caption.clone().unwrap_or_default();
    let width = box_width(node.label.as_ref().unwrap_or(&weight));
    let (fill, radius) = if node.label.is_some() { (LEAF, 4) } else { (INNER, NODE_HEIGHT / 2) };
    let (x, y) = (centre.x - width / 2, centre.y - NODE_HEIGHT / 2);
    let place = format!(r#"x="{x}" y="{y}" width="{width}" height="{NODE_HEIGHT}" rx="{radius}""#);
    writeln!(out, r#"<rect {place} fill="{fill}" stroke="{LINE}" stroke-width="1.5"/>"#)?;
    let Some(label) = &node.label else { return write_text(centre, "", &weight, out) };
    write_text(centre, r#" font-weight="bold""#, label, out)?;
    let beyond = if is_upright {
        Point { y: centre.y + NODE_HEIGHT / 2 + GAP, ..centre }
    } else {
        Point { x: centre.x + (width + box_width(&weight)) / 2, ..centre }
    };
    write_text(beyond, "", &weight, out)
}

fn write_text(centre: Point, attributes: &str, text: &str, out: &mut dyn Write) -> io::Result<()> {
    if text.is_empty() {
        return Ok(());
    }
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&apos;")];
    let escaped = entities.iter().fold(text.to_owned(), |text, &(special, entity)| text.replace(special, entity));
    writeln!(out, r#"<text x="{}" y="{}"{attributes}>{escaped}</text>"#, centre.x, centre.y + BASELINE_DROP)
}

fn box_width(text: &str) -> usize {
    (text.width() * COLUMN + NODE_PADDING).max(NODE_HEIGHT)
}

/// The wider of a node's symbol and its weight.
fn node_width(node: &Node) -> usize {
    node.label.iter().chain(&node.caption).map(|text| box_width(text)).max().unwrap_or(NODE_HEIGHT)
}
