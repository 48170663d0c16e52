//! Writes a new version of a file as its difference from the old one, on all cores.
//!
//! ```sh
//! cargo run --release --example checkpoint old.bin new.bin new.huf
//! hufz expand --base old.bin new.huf -o again.bin
//! ```

use std::fs::File;

use hufz::{Base, Compressor, Method, Options};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [old, new, packed] = &Vec::from_iter(std::env::args_os().skip(1))[..] else {
        return Err("name the old version, the new version and the output".into());
    };
    let compressor = Compressor::new(&Options::new().method(Method::Auto).threads(0))?;
    let compressor = compressor.with_base(Base::new(File::open(old)?));
    let totals = compressor.compress_stream(File::open(new)?, File::create_new(packed)?)?;
    println!("{} bytes became {}", totals.original_bytes(), totals.compressed_bytes());
    Ok(())
}
