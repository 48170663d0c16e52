//! Headings, paragraphs and lists that keep within the width of a terminal.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::counted;

/// The same at a terminal and in a file, so that what is pasted into a handout is what was seen.
const COLUMNS: usize = 80;
const INDENT: &str = "  ";
/// The room under a heading.
pub const BODY_COLUMNS: usize = COLUMNS - INDENT.len();

/// Text on its way out: headings at the margin, and everything else indented.
pub struct Page<'a> {
    out: &'a mut dyn Write,
    is_blank: bool,
}

impl<'a> Page<'a> {
    pub fn new(out: &'a mut dyn Write) -> Self {
        Self { out, is_blank: true }
    }

    /// Starts a section.
    pub fn heading(&mut self, text: &str) -> io::Result<()> {
        if !std::mem::take(&mut self.is_blank) {
            self.gap()?;
        }
        wrapped(text.split(' '), " ", COLUMNS).iter().try_for_each(|line| writeln!(self.out, "{line}"))
    }

    pub fn gap(&mut self) -> io::Result<()> {
        writeln!(self.out)
    }

    /// Writes one line, however long.
    pub fn line(&mut self, text: &str) -> io::Result<()> {
        writeln!(self.out, "{INDENT}{}", text.trim_end())
    }

    pub fn lines(&mut self, lines: &[String]) -> io::Result<()> {
        lines.iter().try_for_each(|line| self.line(line))
    }

    pub fn paragraph(&mut self, text: &str) -> io::Result<()> {
        self.lines(&wrapped(text.split(' '), " ", BODY_COLUMNS))
    }

    /// Says that a list was cut, if it had more than `shown` items.
    pub fn cut_note(&mut self, total: u64, shown: usize, noun: &str) -> io::Result<()> {
        match total.saturating_sub(shown as u64) {
            0 => Ok(()),
            rest => self.line(&format!("… and {} (--all shows everything)", counted(rest, &format!("more {noun}")))),
        }
    }

    /// Writes groups of bits with a space between them, each above its caption.
    pub fn captioned(&mut self, groups: impl Iterator<Item = (String, String)>) -> io::Result<()> {
        let mut lines = [String::new(), String::new()];
        for (bits, caption) in groups {
            let columns = bits.width().max(caption.width());
            if !lines[0].is_empty() && lines[0].width() + columns > BODY_COLUMNS {
                self.lines(&std::mem::take(&mut lines))?;
            }
            for (line, text) in lines.iter_mut().zip([bits, caption]) {
                *line += &text;
                *line += &" ".repeat(columns + 1 - text.width());
            }
        }
        self.lines(&lines)
    }
}

/// Fills lines of `columns` with `words`. A longer word gets a line to itself.
pub fn wrapped(words: impl IntoIterator<Item = impl AsRef<str>>, separator: &str, columns: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        let word = word.as_ref();
        match lines.last_mut().filter(|line| line.width() + separator.len() + word.width() <= columns) {
            Some(line) => line.extend([separator, word]),
            None => lines.push(word.to_owned()),
        }
    }
    lines
}
