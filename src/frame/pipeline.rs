//! Works on blocks in parallel and writes them in order, in bounded memory.
//!
//! Every thread does all three steps: it takes the input's lock to read a block, works on it, and
//! writes it if its turn has come. So a block stays in one core's cache, and no thread is spent on
//! handing blocks about. One that is ready early is parked, for whoever writes the block before it.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope, ThreadId};

use crate::bits::HugePages;
use crate::error::Result;
use crate::platform;

/// An input shorter than this is done before a thread or a huge page could pay off.
const MIN_LONG_INPUT_BYTES: usize = 512 * 1024;
/// A second block lets a thread go on while its first is parked.
const BLOCKS_PER_THREAD: usize = 2;
/// Each thread holds a few blocks, so even a caller's own number is held to this.
const MAX_THREADS: usize = 256;
/// How often to try for the input's lock before sleeping. A read takes about as long as a wake-up.
const LOCK_ATTEMPTS: u32 = 200;

/// How the work on a block compares with reading it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    /// Reading is a quarter of the time, and only one thread reads at once.
    Fast,
    Moderate,
    /// So slow that huge pages would only take memory.
    Slow,
}

impl Pace {
    /// How many threads a caller's `requested` stands for: 0 is the cores, as far as more help.
    fn thread_count(self, requested: usize) -> usize {
        let useful_threads = if self == Self::Fast { 6 } else { 16 };
        match requested {
            0 => thread::available_parallelism().map_or(1, usize::from).min(useful_threads),
            _ => requested.min(MAX_THREADS),
        }
    }
}

/// The three steps.
pub struct Steps<Read, Work, Write> {
    /// Fills a block and gives the original bytes that it stands for, or 0 at the end; it is not called after that.
    pub read: Read,
    pub work: Work,
    pub write: Write,
}

/// Runs the steps until the input ends. The error returned is the first in the order of the input,
/// and every block before it has been written.
pub fn run<Block, Scratch, Read, Work, Write>(threads: usize, pace: Pace, steps: Steps<Read, Work, Write>) -> Result<()>
where
    Block: Default + Send,
    Scratch: Default,
    Read: FnMut(&mut Block) -> Result<usize> + Send,
    Work: Fn(&mut Block, &mut Scratch) -> Result<()> + Sync,
    Write: FnMut(&Block) -> Result<()> + Send,
{
    let pipeline = Pipeline {
        scratch: std::marker::PhantomData,
        threads,
        pace,
        is_long: AtomicBool::new(false),
        input: Mutex::new(Input { read: steps.read, next_index: 0, bytes: 0, ended: false, threads_to_start: None }),
        work: steps.work,
        write: Mutex::new(steps.write),
        queue: Mutex::new(Queue {
            next_index: 0,
            parked: BTreeMap::new(),
            free: Vec::new(),
            waiting: 0,
            outcome: None,
        }),
        block_freed: Condvar::new(),
    };
    thread::scope(|scope| pipeline.serve(scope));
    lock(&pipeline.queue).outcome.take().unwrap_or(Ok(()))
}

struct Pipeline<Block, Scratch, Read, Work, Write> {
    scratch: std::marker::PhantomData<fn() -> Scratch>,
    threads: usize,
    pace: Pace,
    is_long: AtomicBool,
    input: Mutex<Input<Read>>,
    work: Work,
    write: Mutex<Write>,
    queue: Mutex<Queue<Block>>,
    block_freed: Condvar,
}

struct Input<Read> {
    read: Read,
    next_index: u64,
    bytes: usize,
    ended: bool,
    /// Unknown until the input proves long enough, since even counting the cores takes time.
    threads_to_start: Option<usize>,
}

struct Done<Block> {
    owner: ThreadId,
    block: Block,
    result: Result<()>,
}

struct Queue<Block> {
    /// The block to write next. While it is being written it is not parked, so nobody else writes.
    next_index: u64,
    parked: BTreeMap<u64, Done<Block>>,
    free: Vec<(ThreadId, Block)>,
    waiting: usize,
    /// Set to stop every thread.
    outcome: Option<Result<()>>,
}

impl<Block, Scratch, Read, Work, Write> Pipeline<Block, Scratch, Read, Work, Write>
where
    Block: Default + Send,
    Scratch: Default,
    Read: FnMut(&mut Block) -> Result<usize> + Send,
    Work: Fn(&mut Block, &mut Scratch) -> Result<()> + Sync,
    Write: FnMut(&Block) -> Result<()> + Send,
{
    /// One thread's loop.
    fn serve<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>) {
        let _guard = StopOnPanic(&self.queue, &self.block_freed);
        let (owner, mut scratch) = (thread::current().id(), Scratch::default());
        lock(&self.queue).free.extend((0..BLOCKS_PER_THREAD).map(|_| (owner, Block::default())));
        let huge_pages_if_worthwhile =
            || (self.is_long.load(Ordering::Relaxed) && self.pace != Pace::Slow).then(HugePages::new);
        let mut huge_pages = huge_pages_if_worthwhile();
        while let Some(mut block) = self.free_block(owner)
            && let Some((index, result)) = self.read(&mut block, scope)
        {
            huge_pages = huge_pages.or_else(huge_pages_if_worthwhile);
            let result = result.and_then(|()| (self.work)(&mut block, &mut scratch));
            self.park_and_write(index, Done { owner, block, result });
        }
    }

    /// Of the thread's own blocks, the one freed last, which is the likeliest to be in its cache.
    fn free_block(&self, owner: ThreadId) -> Option<Block> {
        let mut queue = lock(&self.queue);
        while queue.outcome.is_none() {
            if let Some(place) = queue.free.iter().rposition(|(id, _)| *id == owner) {
                return Some(queue.free.remove(place).1);
            }
            queue.waiting += 1;
            queue = self.block_freed.wait(queue).unwrap_or_else(PoisonError::into_inner);
            queue.waiting -= 1;
        }
        None
    }

    fn read<'scope>(&'scope self, block: &mut Block, scope: &'scope Scope<'scope, '_>) -> Option<(u64, Result<()>)> {
        let mut input = lock_eagerly(&self.input);
        if input.ended {
            return None;
        }
        // Ended until proved otherwise, which also covers a panic in the caller's reader.
        input.ended = true;
        let result = match (input.read)(block) {
            Ok(0) => return None,
            Ok(bytes) => {
                (input.ended, input.bytes) = (false, input.bytes.saturating_add(bytes));
                Ok(())
            }
            Err(error) => Err(error),
        };
        if input.bytes >= MIN_LONG_INPUT_BYTES {
            self.is_long.store(true, Ordering::Relaxed);
            let to_start = input.threads_to_start.get_or_insert_with(|| self.pace.thread_count(self.threads) - 1);
            if *to_start > 0 {
                *to_start -= 1;
                platform::spawn_on_another_core(scope, || self.serve(scope));
            }
        }
        input.next_index += 1;
        Some((input.next_index - 1, result))
    }

    fn park_and_write(&self, index: u64, done: Done<Block>) {
        let mut queue = lock(&self.queue);
        queue.parked.insert(index, done);
        while queue.outcome.is_none() {
            let next_index = queue.next_index;
            let Some(Done { owner, block, result }) = queue.parked.remove(&next_index) else { break };
            drop(queue);
            let result = result.and_then(|()| lock(&self.write)(&block));
            queue = lock(&self.queue);
            queue.next_index += 1;
            queue.free.push((owner, block));
            if result.is_err() {
                queue.outcome = Some(result);
            }
            if queue.waiting > 0 {
                self.block_freed.notify_all();
            }
        }
    }
}

/// Keeps the other threads from waiting for ever when the caller's reader or writer panics.
struct StopOnPanic<'a, Block>(&'a Mutex<Queue<Block>>, &'a Condvar);

impl<Block> Drop for StopOnPanic<'_, Block> {
    fn drop(&mut self) {
        if thread::panicking() {
            lock(self.0).outcome.get_or_insert(Ok(()));
            self.1.notify_all();
        }
    }
}

/// A poisoned lock is taken all the same: the scope passes the panic on when the threads have ended.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn lock_eagerly<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    for _ in 0..LOCK_ATTEMPTS {
        match mutex.try_lock() {
            Ok(guard) => return guard,
            Err(_) => thread::yield_now(),
        }
    }
    lock(mutex)
}
