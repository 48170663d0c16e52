//! Times rivals in turns, so that a machine whose speed drifts treats all alike.

use std::io;
use std::time::{Duration, Instant};

const ROUNDS: u32 = 15;

/// One rival's results on one sample.
pub struct Row {
    pub label: &'static str,
    pub size_percent: f64,
    pub compress_mb_per_second: f64,
    pub expand_mb_per_second: f64,
}

/// A rival whose round trip has been checked.
pub struct Rival<'a> {
    pub label: &'static str,
    pub packed_bytes: usize,
    /// Compressing, then expanding.
    pub jobs: [Job<'a>; 2],
}

/// Some work, and how long it has taken each time.
pub struct Job<'a> {
    work: Box<dyn FnMut() -> io::Result<()> + 'a>,
    /// What it took when its output was kept and checked. That counts only if it is too slow to be run again.
    checked_time: Duration,
    times: Vec<Duration>,
}

impl<'a> Job<'a> {
    pub fn new(checked_time: Duration, work: impl FnMut() -> io::Result<()> + 'a) -> Self {
        Self { work: Box::new(work), checked_time, times: Vec::new() }
    }

    fn median_mb_per_second(mut self, original_bytes: usize) -> f64 {
        self.times.sort();
        let median = self.times.get(self.times.len() / 2).unwrap_or(&self.checked_time);
        original_bytes as f64 / 1e6 / median.as_secs_f64()
    }
}

/// What `work` gives, and how long it takes.
pub fn timed<T>(work: impl FnOnce() -> io::Result<T>) -> io::Result<(T, Duration)> {
    let start = Instant::now();
    Ok((work()?, start.elapsed()))
}

/// Runs each job once a round. A slow one runs in fewer rounds, spread evenly, to keep within about `time_per_job`.
pub fn race(mut rivals: Vec<Rival<'_>>, original_bytes: usize, time_per_job: Duration) -> io::Result<Vec<Row>> {
    for round in 1..=ROUNDS {
        for job in rivals.iter_mut().flat_map(|rival| &mut rival.jobs) {
            if job.checked_time * (job.times.len() as u32 + 1) <= time_per_job * round / ROUNDS {
                job.times.push(timed(&mut job.work)?.1);
            }
        }
    }
    let rows = rivals.into_iter().map(|Rival { label, packed_bytes, jobs: [compress, expand] }| Row {
        label,
        size_percent: 100.0 * packed_bytes as f64 / original_bytes as f64,
        compress_mb_per_second: compress.median_mb_per_second(original_bytes),
        expand_mb_per_second: expand.median_mb_per_second(original_bytes),
    });
    Ok(rows.collect())
}
