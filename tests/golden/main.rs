//! Files that hufz once wrote, and that every later version must expand to exactly their originals.
//!
//! They pin the decoder, never the encoder: nothing compares them with what hufz writes today. So a file in `files/`
//! is never changed or removed. The reference tests check that the `.huf` files reach all of the format.
//!
//! To add a file, add its case to `cases/` and run
//!
//! ```sh
//! HUFZ_ADD_GOLDEN=1 cargo test --test golden
//! ```
//!
//! That writes the files that are missing, overwrites none, and fails with their names. Run the tests again without
//! the variable, and commit the files.
//!
//! Those in `rare/` are as permanent. `tests/reference/rare_paths.rs` builds them, and adds them in the same way.

mod built;
mod cases;
mod originals;

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use cases::{Case, Recipe};

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden/files")
}

fn read(case: &Case) -> Vec<u8> {
    fs::read(folder().join(&case.name)).unwrap_or_else(|error| panic!("{}: {error}", case.name))
}

#[cfg(feature = "cli")]
fn run_hufz(arguments: &str, input: Vec<u8>) -> Vec<u8> {
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_hufz"));
    command.args(arguments.split_whitespace()).write_stdin(input).assert().success().get_output().stdout.clone()
}

fn add(case: &Case) {
    let bytes = match &case.recipe {
        #[cfg(feature = "cli")]
        Recipe::Foreign { format, flags } => {
            run_hufz(&format!("compress --format {format} {flags}"), case.original.clone())
        }
        _ => case.compress().expect("a foreign format needs the cli feature"),
    };
    File::create_new(folder().join(&case.name)).unwrap().write_all(&bytes).unwrap();
}

#[test]
fn the_folder_holds_one_file_for_each_case() {
    let entries = fs::read_dir(folder()).unwrap();
    let mut unclaimed: BTreeSet<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    let mut missing = Vec::new();
    for case in cases::all() {
        if !unclaimed.remove(&case.name) {
            if std::env::var_os("HUFZ_ADD_GOLDEN").is_some() {
                add(&case);
            }
            missing.push(case.name);
        }
    }
    assert!(missing.is_empty(), "cases that had no file: {missing:?}");
    assert!(unclaimed.is_empty(), "files that have no case: {unclaimed:?}");
}

#[test]
fn huf_files_expand_to_their_originals() {
    let base = cases::base().leak();
    for case in cases::all().iter().filter(|case| !matches!(case.recipe, Recipe::Foreign { .. })) {
        let expanded =
            cases::expand_against(&read(case), base).unwrap_or_else(|error| panic!("{}: {error}", case.name));
        assert!(expanded == case.original, "{} expands to other bytes", case.name);
    }
}

/// The reference decoder gave their originals, which their checksums pin.
#[test]
fn files_of_rare_paths_expand() {
    let base = cases::base().leak();
    let paths =
        Vec::from_iter(fs::read_dir(folder().with_file_name("rare")).unwrap().map(|entry| entry.unwrap().path()));
    assert!(!paths.is_empty());
    for path in paths {
        let result = cases::expand_against(&fs::read(&path).unwrap(), base);
        assert!(result.is_ok(), "{}: {result:?}", path.display());
    }
}

#[cfg(feature = "cli")]
#[test]
fn foreign_files_expand_to_their_originals() {
    for case in cases::all() {
        if let Recipe::Foreign { format, .. } = case.recipe {
            // A `.Z` file is known by its first bytes.
            let arguments = if format == "plain" { "expand --format plain" } else { "expand" };
            assert!(run_hufz(arguments, read(&case)) == case.original, "{} expands to other bytes", case.name);
        }
    }
}
