//! Threads that outlive a call, and give back their jobs in the order in which they got them.

use std::collections::VecDeque;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, JoinHandle};

use super::{MIN_LONG_INPUT_BYTES, Pace};
use crate::error::Result;

/// A second job lets a thread go on while the caller deals with its first.
const JOBS_PER_THREAD: usize = 2;

type Done<Job> = (Job, Result<()>);

/// Does `work` on each job that is handed in: at once on the calling thread, or on others when the input proves long.
pub struct Crew<Job, Settings, Memory> {
    work: fn(&mut Job, &Settings, &mut Memory) -> Result<()>,
    settings: Settings,
    memory: Memory,
    /// The caller's number of threads, until they are started.
    requested: Option<(usize, Pace)>,
    handed_in_bytes: usize,
    /// The lock is never contended. It makes the crew `Sync` and unwind-safe, as a reader or writer should be.
    workers: Mutex<Vec<Worker<Job>>>,
    worker_count: usize,
    next_worker: usize,
    /// Oldest first.
    turns: VecDeque<Turn<Job>>,
}

enum Turn<Job> {
    /// The lock is there for the same reason.
    Done(Mutex<Done<Job>>),
    AtWorker(usize),
}

struct Worker<Job> {
    jobs: Sender<Job>,
    done: Receiver<Done<Job>>,
    thread: JoinHandle<()>,
}

impl<Job: Send + 'static, Settings: Clone + Send + 'static, Memory: Default + 'static> Crew<Job, Settings, Memory> {
    /// Starts no thread yet.
    pub fn new(
        threads: usize,
        pace: Pace,
        settings: Settings,
        work: fn(&mut Job, &Settings, &mut Memory) -> Result<()>,
    ) -> Self {
        Self {
            work,
            settings,
            memory: Memory::default(),
            requested: Some((threads, pace)),
            handed_in_bytes: 0,
            workers: Mutex::default(),
            worker_count: 0,
            next_worker: 0,
            turns: VecDeque::new(),
        }
    }

    /// What the work is done with.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Threads that have started keep the settings that they had.
    pub fn settings_mut(&mut self) -> &mut Settings {
        &mut self.settings
    }

    /// Whether a job should be taken back before another is handed in.
    pub fn is_full(&self) -> bool {
        self.turns.len() >= (JOBS_PER_THREAD * self.worker_count).max(1)
    }

    /// Hands in a job that stands for `block_bytes` of original data.
    pub fn hand_in(&mut self, mut job: Job, block_bytes: usize) {
        if self.handed_in_bytes >= MIN_LONG_INPUT_BYTES || block_bytes >= MIN_LONG_INPUT_BYTES {
            self.start_workers(block_bytes);
        }
        self.handed_in_bytes = self.handed_in_bytes.saturating_add(block_bytes);
        let index = self.next_worker;
        if let Some(worker) = self.workers().get(index) {
            // A worker is gone only after a panic, which `take_back` passes on.
            drop(worker.jobs.send(job));
            self.turns.push_back(Turn::AtWorker(index));
            self.next_worker = (index + 1) % self.worker_count;
        } else {
            let result = (self.work)(&mut job, &self.settings, &mut self.memory);
            self.turns.push_back(Turn::Done(Mutex::new((job, result))));
        }
    }

    /// Waits for the oldest job, if any is out.
    pub fn take_back(&mut self) -> Option<Done<Job>> {
        Some(match self.turns.pop_front()? {
            Turn::Done(done) => done.into_inner().unwrap_or_else(PoisonError::into_inner),
            Turn::AtWorker(index) => self.workers()[index].done.recv().expect("a worker thread panicked"),
        })
    }

    fn start_workers(&mut self, block_bytes: usize) {
        let count = self.requested.take().map_or(1, |(threads, pace)| pace.thread_count(threads, block_bytes));
        if count > 1 {
            // If the system has fewer threads to give, those do the work.
            let workers = Vec::from_iter((0..count).map_while(|_| self.spawn()));
            self.worker_count = workers.len();
            *self.workers() = workers;
        }
    }

    fn spawn(&self) -> Option<Worker<Job>> {
        let ((jobs, incoming), (outgoing, done)) = (mpsc::channel(), mpsc::channel());
        let (work, settings) = (self.work, self.settings.clone());
        let serve = move || {
            let mut memory = Memory::default();
            for mut job in incoming {
                let result = work(&mut job, &settings, &mut memory);
                if outgoing.send((job, result)).is_err() {
                    break;
                }
            }
        };
        Some(Worker { jobs, done, thread: thread::Builder::new().spawn(serve).ok()? })
    }
}

impl<Job, Settings, Memory> Crew<Job, Settings, Memory> {
    fn workers(&mut self) -> &mut Vec<Worker<Job>> {
        self.workers.get_mut().unwrap_or_else(PoisonError::into_inner)
    }
}

/// No thread outlives its crew. Each stops after the job that it is on.
impl<Job, Settings, Memory> Drop for Crew<Job, Settings, Memory> {
    fn drop(&mut self) {
        let threads = Vec::from_iter(self.workers().drain(..).map(|worker| worker.thread));
        threads.into_iter().for_each(|thread| drop(thread.join()));
    }
}
