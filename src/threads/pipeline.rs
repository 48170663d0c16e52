//! Reads, works on and writes blocks until the input ends.
//!
//! Every thread does all three steps: it takes the input's lock to read a block, works on it, and
//! writes it if its turn has come. So a block stays in one core's cache, and no thread is spent on
//! handing blocks about. One that is ready early is parked, for whoever writes the block before it.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope, ThreadId};
use std::time::Duration;

use super::{MIN_LONG_INPUT_BYTES, Pace};
use crate::bits::HugePages;
use crate::error::Result;

/// A second block lets a thread go on while its first is parked.
const BLOCKS_PER_THREAD: usize = 2;
/// How often to try for the input's lock before sleeping. A read takes about as long as a wake-up.
const LOCK_ATTEMPTS: u32 = 200;

/// The three steps.
pub struct Steps<Read, Work, Write> {
    /// Fills a block and gives the original bytes that it stands for, or 0 at the end; it is not called after that.
    pub read: Read,
    pub work: Work,
    pub write: Write,
}

/// Runs the steps until the input ends, and gives `output` back. The error returned is the first in the
/// order of the input, and every block before it has been written.
///
/// On a failure `output` is dropped at once, so that its owner can wake a `read` that another thread waits in.
pub fn run<Block: Default + Send, Memory: Default, Output: Send>(
    threads: usize,
    pace: Pace,
    output: Output,
    steps: Steps<
        impl FnMut(&mut Block) -> Result<usize> + Send,
        impl Fn(&mut Block, &mut Memory) -> Result<()> + Sync,
        impl FnMut(&mut Output, &Block) -> Result<()> + Send,
    >,
) -> Result<Output> {
    let Steps { mut read, work, mut write } = steps;
    let pipeline = Pipeline {
        threads,
        pace,
        is_long: AtomicBool::new(false),
        input: Mutex::new(Input { read: &mut read, next_index: 0, bytes: 0, ended: false, threads_to_start: None }),
        work: &work,
        output: Mutex::new((&mut write, Ok(output))),
        queue: Mutex::new(Queue {
            next_index: 0,
            parked: BTreeMap::new(),
            free: Vec::new(),
            waiting: 0,
            stopped: false,
        }),
        block_freed: Condvar::new(),
    };
    thread::scope(|scope| pipeline.serve(scope));
    pipeline.output.into_inner().unwrap_or_else(PoisonError::into_inner).1
}

type ReadStep<'a, Block> = &'a mut (dyn FnMut(&mut Block) -> Result<usize> + Send);
type WorkStep<'a, Block, Memory> = &'a (dyn Fn(&mut Block, &mut Memory) -> Result<()> + Sync);
type WriteStep<'a, Block, Output> = &'a mut (dyn FnMut(&mut Output, &Block) -> Result<()> + Send);

struct Pipeline<'a, Block, Memory, Output> {
    threads: usize,
    pace: Pace,
    is_long: AtomicBool,
    input: Mutex<Input<'a, Block>>,
    work: WorkStep<'a, Block, Memory>,
    /// The first error takes the output's place.
    output: Mutex<(WriteStep<'a, Block, Output>, Result<Output>)>,
    queue: Mutex<Queue<Block>>,
    block_freed: Condvar,
}

struct Input<'a, Block> {
    read: ReadStep<'a, Block>,
    next_index: u64,
    bytes: usize,
    ended: bool,
    /// Unknown until the input proves long enough, since even counting the cores takes time.
    threads_to_start: Option<usize>,
}

/// What came of reading a block.
struct Taken {
    index: u64,
    result: Result<()>,
    /// Whether the input has proved long enough for one more.
    wants_thread: bool,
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
    stopped: bool,
}

impl<Block: Default + Send, Memory: Default, Output: Send> Pipeline<'_, Block, Memory, Output> {
    /// One thread's loop.
    fn serve<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>) {
        let _guard = StopOnPanic(&self.queue, &self.block_freed);
        let (owner, mut memory) = (thread::current().id(), Memory::default());
        lock(&self.queue).free.extend((0..BLOCKS_PER_THREAD).map(|_| (owner, Block::default())));
        let huge_pages_if_worthwhile =
            || (self.is_long.load(Ordering::Relaxed) && self.pace != Pace::Slow).then(HugePages::new);
        let mut huge_pages = huge_pages_if_worthwhile();
        while let Some(mut block) = self.free_block(owner)
            && let Some(Taken { index, result, wants_thread }) = self.read(&mut block)
        {
            if wants_thread {
                self.start_thread(scope);
            }
            huge_pages = huge_pages.or_else(huge_pages_if_worthwhile);
            let result = result.and_then(|()| (self.work)(&mut block, &mut memory));
            self.park_and_write(index, Done { owner, block, result });
            if wants_thread {
                thread::yield_now();
            }
        }
    }

    /// Linux often queues a new thread behind its parent, and takes milliseconds to move either to an idle core. It does
    /// look for one when a thread wakes that has had to wait. So the parent does one block and then yields, and the new
    /// thread begins with the shortest of sleeps.
    fn start_thread<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>) {
        let serve = || {
            thread::park_timeout(Duration::from_micros(1));
            self.serve(scope);
        };
        // If the system has no thread to give, those that run do the work.
        drop(thread::Builder::new().spawn_scoped(scope, serve));
    }

    /// Of the thread's own blocks, the one freed last, which is the likeliest to be in its cache.
    fn free_block(&self, owner: ThreadId) -> Option<Block> {
        let mut queue = lock(&self.queue);
        while !queue.stopped {
            if let Some(place) = queue.free.iter().rposition(|(id, _)| *id == owner) {
                return Some(queue.free.remove(place).1);
            }
            queue.waiting += 1;
            queue = self.block_freed.wait(queue).unwrap_or_else(PoisonError::into_inner);
            queue.waiting -= 1;
        }
        None
    }

    fn read(&self, block: &mut Block) -> Option<Taken> {
        let mut input = lock_eagerly(&self.input);
        if input.ended || lock(&self.queue).stopped {
            return None;
        }
        // Ended until proved otherwise, which also covers a panic in the caller's reader.
        input.ended = true;
        let result = match (input.read)(block) {
            Ok(0) => return None,
            result => result,
        };
        let (index, mut wants_thread) = (input.next_index, false);
        input.next_index += 1;
        if let Ok(bytes) = result {
            (input.ended, input.bytes) = (false, input.bytes.saturating_add(bytes));
            if input.bytes >= MIN_LONG_INPUT_BYTES {
                self.is_long.store(true, Ordering::Relaxed);
                let to_start =
                    input.threads_to_start.get_or_insert_with(|| self.pace.thread_count(self.threads, bytes) - 1);
                wants_thread = *to_start > 0;
                *to_start = to_start.saturating_sub(1);
            }
        }
        Some(Taken { index, result: result.map(drop), wants_thread })
    }

    fn park_and_write(&self, index: u64, done: Done<Block>) {
        let mut queue = lock(&self.queue);
        queue.parked.insert(index, done);
        while !queue.stopped {
            let next_index = queue.next_index;
            let Some(Done { owner, block, result }) = queue.parked.remove(&next_index) else { break };
            drop(queue);
            let is_written = self.write(&block, result);
            queue = lock(&self.queue);
            queue.next_index += 1;
            queue.free.push((owner, block));
            queue.stopped |= !is_written;
            if queue.waiting > 0 {
                self.block_freed.notify_all();
            }
        }
    }

    fn write(&self, block: &Block, result: Result<()>) -> bool {
        let (write, outcome) = &mut *lock(&self.output);
        if let Ok(output) = outcome
            && let Err(error) = result.and_then(|()| write(output, block))
        {
            *outcome = Err(error);
        }
        outcome.is_ok()
    }
}

/// Keeps the other threads from waiting for ever when the caller's reader or writer panics.
struct StopOnPanic<'a, Block>(&'a Mutex<Queue<Block>>, &'a Condvar);

impl<Block> Drop for StopOnPanic<'_, Block> {
    fn drop(&mut self) {
        if thread::panicking() {
            lock(self.0).stopped = true;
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
