//! Three bar charts side by side, as SVG: size, and the speed in each direction.

use crate::rounds::Row;

const LABEL_WIDTH: usize = 190;
const PANEL_WIDTH: usize = 230;
const LONGEST_BAR: f64 = 170.0;
const ROW_HEIGHT: usize = 22;
const HEAD_HEIGHT: usize = 36;

/// A title, the figure that it shows, and that figure's decimal places.
type Panel = (&'static str, fn(&Row) -> f64, usize);

const PANELS: [Panel; 3] = [
    ("size, % (less is better)", |row| row.size_percent, 1),
    ("compress, MB/s", |row| row.compress_mb_per_second, 0),
    ("expand, MB/s", |row| row.expand_mb_per_second, 0),
];

pub fn draw(rows: &[Row]) -> String {
    let (width, height) = (LABEL_WIDTH + PANELS.len() * PANEL_WIDTH, HEAD_HEIGHT + rows.len() * ROW_HEIGHT + 8);
    let top = |index: usize| HEAD_HEIGHT + index * ROW_HEIGHT;
    let mut lines = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="sans-serif" font-size="13">"#
        ),
        // Its own background keeps it readable on a dark page.
        format!(r#"<rect width="{width}" height="{height}" rx="6" fill="white"/>"#),
    ];
    for (index, row) in rows.iter().enumerate() {
        lines.push(format!(
            r#"<text x="{}" y="{}" text-anchor="end">{}</text>"#,
            LABEL_WIDTH - 10,
            top(index) + 13,
            row.label
        ));
    }
    for (panel, (title, figure, places)) in PANELS.into_iter().enumerate() {
        let (left, largest) = (LABEL_WIDTH + panel * PANEL_WIDTH, rows.iter().map(figure).fold(0.0, f64::max));
        lines.push(format!(r#"<text x="{left}" y="24" font-weight="bold">{title}</text>"#));
        for (index, row) in rows.iter().enumerate() {
            let (y, bar) = (top(index), (LONGEST_BAR * figure(row) / largest).ceil() as usize);
            let colour = if row.label.starts_with("hufz") { "#1f6feb" } else { "#8c959f" };
            lines.push(format!(r#"<rect x="{left}" y="{y}" width="{bar}" height="16" fill="{colour}"/>"#));
            lines.push(format!(r#"<text x="{}" y="{}">{:.places$}</text>"#, left + bar + 5, y + 13, figure(row)));
        }
    }
    lines.join("\n") + "\n</svg>\n"
}
