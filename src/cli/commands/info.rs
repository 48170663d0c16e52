//! `hufz info`.

use std::io;

use anyhow::Result;

use crate::cli::args::batch::{Inputs, Wanted};
use crate::cli::args::format::{Format, Reading};
use crate::cli::display::report::Reporter;
use crate::cli::display::{names, size};
use crate::cli::files::input::Input;
use crate::cli::files::output;
use crate::{ExpandOptions, Method, Totals};

/// The end of the subcommand's help.
pub const EXAMPLES: &str = "\
Examples:
  hufz info *.huf                                 Show a table, from headers
  hufz info --json big.huf | jq .original_bytes   Get the exact original size";

const HEADINGS: [&str; 7] = ["compressed", "original", "ratio", "blocks", "format", "methods", "file"];

/// The arguments of `hufz info`.
#[derive(clap::Args)]
pub struct Args {
    /// Print a JSON object for each file, one to a line, with exact sizes
    #[arg(long)]
    pub json: bool,

    #[command(flatten)]
    pub inputs: Inputs,

    #[command(flatten)]
    pub reading: Reading,
}

struct Summary {
    totals: Totals,
    frames: u64,
    blocks: u64,
    methods: Vec<(&'static str, u64)>,
}

/// Describes each input.
pub fn run(args: Args) -> Result<()> {
    let mut reporter = Reporter::new(args.inputs.verbosity);
    let mut table = Table::default();
    args.inputs.for_each(Wanted::Compressed, &mut reporter, |mut input, reporter| {
        let format = args.reading.detect(&mut input, false)?;
        if !args.json {
            reporter.follow(&mut input);
        }
        let summary = read(&mut input, format, reporter).map_err(|error| format.blame(error, input.name(), ""))?;
        let file = input.path().map_or("-".as_ref(), |path| path.as_os_str());
        if args.json {
            return output::print(json_line(&names::to_unicode(file), format, &summary));
        }
        table.add(names::escape(file), format, &summary);
        Ok(())
    });
    let outcome = reporter.finish(None);
    output::print(table.render()).and(outcome)
}

/// The formats without headers tell their length only by being decoded, and count as one block.
fn read(input: &mut Input, format: Format, reporter: &Reporter) -> crate::Result<Summary> {
    let method = match format {
        Format::Huf => {
            let info = crate::info(input.expect_hopping())?;
            return Ok(Summary {
                totals: info.totals(),
                frames: info.frames(),
                blocks: info.blocks(),
                methods: info.methods().collect(),
            });
        }
        Format::Z => Method::Lzw,
        Format::Plain => Method::Huffman,
    };
    let name = input.name().to_owned();
    let totals = format.expand(input, io::sink(), &ExpandOptions::new(), |warning| reporter.warn(&name, warning))?;
    Ok(Summary { totals, frames: 1, blocks: 1, methods: vec![(method.name(), 1)] })
}

fn json_line(file: &str, format: Format, summary: &Summary) -> String {
    let object = serde_json::json!({
        "file": file,
        "format": format.name(),
        "methods": summary.methods.iter().map(|(name, _)| name).collect::<Vec<_>>(),
        "frames": summary.frames,
        "blocks": summary.blocks,
        "original_bytes": summary.totals.original_bytes,
        "compressed_bytes": summary.totals.compressed_bytes,
    });
    format!("{object}\n")
}

type Row = [String; HEADINGS.len()];

#[derive(Default)]
struct Table {
    rows: Vec<Row>,
    totals: Totals,
    blocks: u64,
}

impl Table {
    fn add(&mut self, file: String, format: Format, summary: &Summary) {
        let methods = match &summary.methods[..] {
            [] => "-".to_owned(),
            [(name, _)] => (*name).to_owned(),
            mixed => mixed.iter().map(|(name, blocks)| format!("{name}:{blocks}")).collect::<Vec<_>>().join(","),
        };
        self.rows.push(row(summary.totals, summary.blocks, [format.name().to_owned(), methods, file]));
        self.totals = size::sum(self.totals, summary.totals);
        self.blocks += summary.blocks;
    }

    fn render(mut self) -> String {
        match self.rows.len() {
            0 => return String::new(),
            1 => {}
            _ => self.rows.push(row(self.totals, self.blocks, ["", "", "(total)"].map(str::to_owned))),
        }
        self.rows.insert(0, HEADINGS.map(str::to_owned));
        // The name comes last, so every cell that is padded is ASCII.
        let [a, b, c, d, e, f] =
            std::array::from_fn(|column| self.rows.iter().map(|row| row[column].len()).max().unwrap_or(0));
        let line = |[compressed, original, ratio, blocks, format, methods, file]: &Row| {
            format!("{compressed:>a$}  {original:>b$}  {ratio:>c$}  {blocks:>d$}  {format:e$}  {methods:f$}  {file}\n")
        };
        self.rows.iter().map(line).collect()
    }
}

fn row(totals: Totals, blocks: u64, [format, methods, file]: [String; 3]) -> Row {
    let Totals { original_bytes, compressed_bytes } = totals;
    let ratio = size::ratio(compressed_bytes, original_bytes);
    [size::format(compressed_bytes), size::format(original_bytes), ratio, blocks.to_string(), format, methods, file]
}
