//! Every method tried on the same data.

use std::io::Cursor;
use std::time::{Duration, Instant};

use super::sample::Sample;
use crate::explanation::{Census, Error, Reading, Result, Source, ratio};
use hufz::{ExpandOptions, Method, Options, compress_stream, expand_stream, info};

/// A quick job is repeated for this long and its best time taken, since the first run finds cold caches.
const MEASURING_TIME: Duration = Duration::from_millis(25);
/// The methods worth recommending, fastest first. Measured speeds would make the advice vary between runs.
const PREFERENCE: [Method; 7] =
    [Method::Huffman, Method::Rle, Method::Lz77, Method::Numbers, Method::Auto, Method::Lzw, Method::Bwt];
/// A slower method is recommended only if it saves more than this share of the size.
pub const WORTHWHILE_SAVING: f64 = 0.02;

/// How one method did at one level, on one thread.
pub struct Trial {
    pub method: Method,
    /// For the whole input: an estimate, if only a sample was tried.
    pub compressed_bytes: u64,
    pub ratio: Option<f64>,
    pub compress_bytes_per_second: f64,
    pub expand_bytes_per_second: f64,
    /// What it found in the first block that it took for an array.
    description: Option<String>,
}

/// How all the methods did on one input.
pub struct Comparison {
    pub original_bytes: u64,
    /// How much was tried, if that is not everything.
    pub sampled_bytes: Option<u64>,
    pub entropy_bits_per_byte: f64,
    /// Every method, at the default level.
    pub trials: Vec<Trial>,
    /// What `--best` gives.
    pub best: Trial,
}

impl Comparison {
    /// Fails if a method does not give the data back.
    pub fn of(sample: &Sample) -> Result<Self> {
        let census = Census::take(Source { bytes: &mut &sample.bytes[..], reading: Reading::Packed(u8::BITS) }, 0)?;
        Ok(Self {
            original_bytes: sample.original_bytes,
            sampled_bytes: sample.is_partial().then_some(sample.bytes.len() as u64),
            entropy_bits_per_byte: census.entropy(),
            trials: Method::ALL
                .iter()
                .map(|&method| try_method(method, Options::new(), sample))
                .collect::<Result<_>>()?,
            best: try_method(Method::Auto, Options::new().level(*Options::LEVELS.end()), sample)?,
        })
    }

    /// The size below which no single code for single bytes can go.
    pub fn entropy_bytes(&self) -> u64 {
        (self.entropy_bits_per_byte / 8.0 * self.original_bytes as f64).ceil() as u64
    }

    /// What `numbers` took the data for, in words. It takes anything for some array, so that is believed
    /// only if it beats the methods that know of none.
    pub fn numbers_found(&self) -> Option<&str> {
        let numbers = self.trial(Method::Numbers)?;
        let mut rivals = [Method::Huffman, Method::Lz77].into_iter().filter_map(|method| self.trial(method));
        numbers.description.as_deref().filter(|_| rivals.all(|rival| numbers.compressed_bytes < rival.compressed_bytes))
    }

    /// The fastest of the methods that come close to the smallest size at the default level.
    pub fn recommended(&self) -> Method {
        self.fastest_close_to_smallest(|_| true)
    }

    /// The same without `bwt`, if that is the one: it expands several times slower than the rest.
    pub fn quicker_to_expand(&self) -> Option<Method> {
        (self.recommended() == Method::Bwt).then(|| self.fastest_close_to_smallest(|method| method != Method::Bwt))
    }

    /// The share of the recommended method's size that `--best` saves, if it is worth the time.
    pub fn saving_of_best(&self) -> Option<f64> {
        let recommended = self.trial(self.recommended())?;
        let saving = 1.0 - self.best.compressed_bytes as f64 / recommended.compressed_bytes as f64;
        (saving > WORTHWHILE_SAVING).then_some(saving)
    }

    /// Whether any method saves enough to be worth running.
    pub fn is_compressible(&self) -> bool {
        let worthwhile_bytes = self.original_bytes as f64 * (1.0 - WORTHWHILE_SAVING);
        self.candidates().chain([&self.best]).any(|trial| (trial.compressed_bytes as f64) < worthwhile_bytes)
    }

    fn fastest_close_to_smallest(&self, is_allowed: fn(Method) -> bool) -> Method {
        let allowed = || self.candidates().filter(|trial| is_allowed(trial.method));
        let smallest_bytes = allowed().map(|trial| trial.compressed_bytes).min().unwrap_or(0) as f64;
        let is_close = |trial: &&Trial| trial.compressed_bytes as f64 * (1.0 - WORTHWHILE_SAVING) <= smallest_bytes;
        allowed().find(is_close).map(|trial| trial.method).unwrap_or_default()
    }

    /// The trials that may be recommended, fastest first.
    fn candidates(&self) -> impl Iterator<Item = &Trial> {
        PREFERENCE.iter().filter_map(|&method| self.trial(method))
    }

    fn trial(&self, method: Method) -> Option<&Trial> {
        self.trials.iter().find(|trial| trial.method == method)
    }
}

fn try_method(method: Method, options: Options, sample: &Sample) -> Result<Trial> {
    let (original, options) = (&sample.bytes[..], options.method(method));
    let (packed, compress_time) = timed(original.len(), |out| compress_stream(original, out, &options))?;
    let expanded = timed(original.len(), |out| expand_stream(&packed[..], out, &ExpandOptions::new()));
    let Some((_, expand_time)) = expanded.ok().filter(|(restored, _)| restored == original) else {
        return Err(Error::Input(format!("{method} does not give this data back; that is a bug, please report it")));
    };
    let speed = |time: Duration| original.len() as f64 / time.max(Duration::from_nanos(1)).as_secs_f64();
    let compressed_bytes = sample.scaled(packed.len() as u64);
    Ok(Trial {
        method,
        compressed_bytes,
        ratio: ratio(compressed_bytes, sample.original_bytes),
        compress_bytes_per_second: speed(compress_time),
        expand_bytes_per_second: speed(expand_time),
        description: info(Cursor::new(&packed))?.description().map(str::to_owned),
    })
}

/// What `job` writes, and the shortest time it took.
fn timed<T>(room_bytes: usize, job: impl Fn(&mut Vec<u8>) -> hufz::Result<T>) -> Result<(Vec<u8>, Duration)> {
    // Not zeros, so that the pages are mapped before the clock starts.
    let mut output = vec![1; room_bytes];
    let (began, mut best) = (Instant::now(), Duration::MAX);
    while best == Duration::MAX || began.elapsed() < MEASURING_TIME {
        output.clear();
        let start = Instant::now();
        job(&mut output)?;
        best = best.min(start.elapsed());
    }
    Ok((output, best))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_method_for_learning_is_not_advised_even_where_it_wins() {
        let trial = |(method, compressed_bytes)| Trial {
            method,
            compressed_bytes,
            ratio: None,
            compress_bytes_per_second: 1.0,
            expand_bytes_per_second: 1.0,
            description: None,
        };
        let sizes = [(Method::Huffman, 900), (Method::ShannonFano, 10), (Method::Adaptive, 10), (Method::Bwt, 800)];
        let (trials, best) = (sizes.map(trial).into(), trial((Method::Auto, 800)));
        let comparison =
            Comparison { original_bytes: 1000, sampled_bytes: None, entropy_bits_per_byte: 8.0, trials, best };
        assert_eq!(comparison.recommended(), Method::Bwt);
    }
}
