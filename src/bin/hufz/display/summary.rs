//! What `info` says of compressed files, as a table or as JSON.

use hufz::Info;

use super::size::{self, Sizes};

const HEADINGS: [&str; 7] = ["compressed", "original", "ratio", "blocks", "format", "methods", "file"];

/// What one file holds.
pub struct Summary {
    pub format: &'static str,
    pub sizes: Sizes,
    pub frames: u64,
    /// Each method's name and number of blocks.
    pub methods: Vec<(String, u64)>,
    /// What the numbers method found, in words.
    pub numbers: Option<String>,
    pub needs_base: bool,
}

impl Summary {
    /// That of a .huf file.
    pub fn of(info: &Info) -> Self {
        Self {
            format: "huf",
            sizes: info.totals().into(),
            frames: info.frames(),
            methods: info.methods().map(|(name, blocks)| (name.to_owned(), blocks)).collect(),
            numbers: info.description().map(str::to_owned),
            needs_base: info.needs_base(),
        }
    }

    fn blocks(&self) -> u64 {
        self.methods.iter().map(|(_, blocks)| blocks).sum()
    }

    /// One object, and a newline.
    pub fn json_line(&self, file: &str) -> String {
        let object = serde_json::json!({
            "file": file,
            "format": self.format,
            "methods": Vec::from_iter(self.methods.iter().map(|(name, _)| name)),
            "frames": self.frames,
            "blocks": self.blocks(),
            "original_bytes": self.sizes.original_bytes,
            "compressed_bytes": self.sizes.compressed_bytes,
            "numbers_found": self.numbers,
            "needs_base": self.needs_base,
        });
        format!("{object}\n")
    }
}

type Row = [String; HEADINGS.len()];

/// A row for each file, and remarks below them.
#[derive(Default)]
pub struct Table {
    rows: Vec<Row>,
    remarks: Vec<String>,
    sizes: Sizes,
    blocks: u64,
}

impl Table {
    /// Adds a file.
    pub fn add(&mut self, file: String, summary: &Summary) {
        let methods = match &summary.methods[..] {
            [] => "-".to_owned(),
            [(name, _)] => name.clone(),
            mixed => mixed.iter().map(|(name, blocks)| format!("{name}:{blocks}")).collect::<Vec<_>>().join(","),
        };
        let base = summary.needs_base.then_some("expanding needs --base");
        self.remarks
            .extend(summary.numbers.as_deref().into_iter().chain(base).map(|words| format!("{file}: {words}\n")));
        self.rows.push(row(summary.sizes, summary.blocks(), [summary.format.to_owned(), methods, file]));
        self.sizes = self.sizes.plus(summary.sizes);
        self.blocks += summary.blocks();
    }

    /// The text, unless there were no files.
    pub fn render(mut self) -> Option<String> {
        match self.rows.len() {
            0 => return None,
            1 => {}
            _ => self.rows.push(row(self.sizes, self.blocks, ["", "", "(total)"].map(str::to_owned))),
        }
        self.rows.insert(0, HEADINGS.map(str::to_owned));
        // The name comes last, so every cell that is padded is ASCII.
        let [a, b, c, d, e, f] =
            std::array::from_fn(|column| self.rows.iter().map(|row| row[column].len()).max().unwrap_or(0));
        let line = |[compressed, original, ratio, blocks, format, methods, file]: &Row| {
            format!("{compressed:>a$}  {original:>b$}  {ratio:>c$}  {blocks:>d$}  {format:e$}  {methods:f$}  {file}\n")
        };
        let gap = (!self.remarks.is_empty()).then(|| "\n".to_owned());
        Some(self.rows.iter().map(line).chain(gap).chain(self.remarks).collect())
    }
}

fn row(sizes: Sizes, blocks: u64, [format, methods, file]: [String; 3]) -> Row {
    let Sizes { original_bytes, compressed_bytes } = sizes;
    let ratio = size::ratio(compressed_bytes, original_bytes);
    [size::format(compressed_bytes), size::format(original_bytes), ratio, blocks.to_string(), format, methods, file]
}
