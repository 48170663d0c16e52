//! Symbols and their numbers, found but not yet read.

/// A symbol and its count or probability, as they were written.
pub struct Entry {
    pub symbol: String,
    pub number: String,
    /// Where it lies, if it is from a file.
    pub line: Option<usize>,
}

impl Entry {
    /// The message for something that is wrong with it.
    pub fn fault(&self, words: &str) -> String {
        self.line.map_or_else(|| words.to_owned(), |line| format!("line {line}: {words}"))
    }
}

/// All of a list or a file.
pub struct Sheet {
    pub entries: Vec<Entry>,
    /// Where commas separate the entries, nobody sets off thousands with points.
    pub is_comma_separated: bool,
    /// What the user should know about how it was read.
    pub notes: Vec<String>,
}
