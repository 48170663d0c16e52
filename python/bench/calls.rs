//! The Rust side of `overhead.py`. For each line `compress LEN` or `decompress LEN` on its input, it makes that call
//! on the front of a file for a moment, and prints the best time in nanoseconds.

use std::error::Error;
use std::hint::black_box;
use std::time::{Duration, Instant};

const ROUND: Duration = Duration::from_millis(20);

fn main() -> Result<(), Box<dyn Error>> {
    let [path, method] = &Vec::from_iter(std::env::args().skip(1))[..] else {
        return Err("usage: calls FILE METHOD".into());
    };
    let (file, options) = (std::fs::read(path)?, hufz::Options::new().method(method.parse()?));
    for line in std::io::stdin().lines() {
        let line = line?;
        let (call, len) = line.split_once(' ').ok_or("a line needs a call and a length")?;
        let original = file.get(..len.parse()?).ok_or("the file is too short")?;
        let packed = hufz::compress(original, &options)?;
        let (round_start, mut best) = (Instant::now(), Duration::MAX);
        while round_start.elapsed() < ROUND {
            let start = Instant::now();
            black_box(if call == "compress" { hufz::compress(original, &options)? } else { hufz::expand(&packed)? });
            best = best.min(start.elapsed());
        }
        println!("{}", best.as_nanos());
    }
    Ok(())
}
