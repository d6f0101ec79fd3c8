//! Runs jobs on several threads, and delivers them in order.
//!
//! There is no reading thread and no writing thread. Each worker reads a job, works on it while it is still
//! in that core's cache, and writes it too if it is next in line. One that finishes out of turn leaves its
//! job for whoever finishes the one before, and goes on to another.
//!
//! Reading and writing each take a lock, which limits the speed on many cores. Positioned writes would not lift
//! that, as Linux locks a file for each buffered write, and reading is seldom the slower of the two.
//!
//! An error takes its job's place in the line. So everything before it is written, nothing after it is, and
//! which error is reported does not depend on timing.

use std::collections::BTreeMap;
use std::mem;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope, ScopedJoinHandle};

use super::exclusive::Exclusive;
use crate::error::Error;
use crate::options::Options;
use crate::simd::Tier;

/// A batch of quick jobs grows by one job each time the stream has done this many more bytes.
const BYTES_PER_BATCHED_JOB: u64 = 8 << 20;

/// A unit of work, with the buffers that it needs. It is reused.
pub trait Job: Default + Send {
    /// What a thread keeps from one job to the next.
    type Worker: Send;

    fn new_worker(tier: Tier, options: Options) -> Self::Worker;

    /// Whether this job is so large that another is likely to follow, and to be worth a thread.
    fn is_large(&self) -> bool;

    fn work(&mut self, worker: &mut Self::Worker) -> Result<(), Error>;
}

/// Keeps buffers from one run to the next. It has no threads between runs.
pub struct Pipeline<J: Job> {
    tier: Tier,
    options: Options,
    spare_jobs: Vec<J>,
    spare_workers: Exclusive<Vec<J::Worker>>,
}

impl<J: Job> Pipeline<J> {
    pub fn new(options: Options) -> Result<Self, Error> {
        Ok(Self {
            tier: Tier::selected()?,
            options,
            spare_jobs: Vec::new(),
            spare_workers: Exclusive::default(),
        })
    }

    /// Has `read` fill jobs until it returns false, works on them, and gives them to `write` in the same
    /// order. `closed` is set when no more jobs are wanted; `read` may set it along with the last.
    pub fn run(
        &mut self,
        closed: &AtomicBool,
        mut read: impl FnMut(&mut J) -> Result<bool, Error> + Send,
        mut write: impl FnMut(&mut J) -> Result<(), Error> + Send,
    ) -> Result<(), Error> {
        let crew = Crew {
            closed,
            reading: Mutex::new(Reading { read: &mut read, next: 0 }),
            schedule: Mutex::new(Schedule {
                pipeline: self,
                write: Some(&mut write),
                finished: BTreeMap::new(),
                next_to_write: 0,
                jobs_out: 0,
                threads: 1,
                idle_threads: 0,
                outcome: Ok(()),
            }),
            job_returned: Condvar::new(),
        };
        thread::scope(|scope| crew.serve(scope));
        crew.schedule.into_inner().unwrap_or_else(PoisonError::into_inner).outcome
    }

    /// The most jobs worth gathering for [`Self::work_on`]. Two for each thread even out unequal jobs.
    pub fn full_batch_len(&self) -> usize {
        match self.options.thread_limit() {
            1 => 1,
            threads => 2 * threads,
        }
    }

    /// How many quick jobs to gather, once `bytes` have been done. It grows slowly, or a short stream would pay
    /// more for buffers and threads than they save.
    pub fn batch_len_after(&self, bytes: u64) -> usize {
        match bytes / BYTES_PER_BATCHED_JOB {
            0 | 1 => 1,
            len => len.min(self.full_batch_len() as u64) as usize,
        }
    }

    /// Works on jobs that are filled already. Returns how many are done, and why not all.
    pub fn work_on(&mut self, jobs: &mut [J]) -> (usize, Result<(), Error>) {
        let count = jobs.len();
        let jobs = Mutex::new(jobs);
        let closed = AtomicBool::new(count == 0);
        let mut started = 0;
        let take = |job: &mut J| {
            mem::swap(job, &mut lock(&jobs)[started]);
            started += 1;
            // Closing with the last job spares it a thread that would find nothing to do.
            closed.fetch_or(started == count, Ordering::Relaxed);
            Ok(true)
        };
        let mut done = 0;
        let put_back = |job: &mut J| {
            mem::swap(job, &mut lock(&jobs)[done]);
            done += 1;
            Ok(())
        };
        let outcome = self.run(&closed, take, put_back);
        (done, outcome)
    }
}

struct Reading<'a, J> {
    read: &'a mut (dyn FnMut(&mut J) -> Result<bool, Error> + Send),
    /// The number of the next job.
    next: u64,
}

type Write<'a, J> = &'a mut (dyn FnMut(&mut J) -> Result<(), Error> + Send);

struct Schedule<'a, J: Job> {
    pipeline: &'a mut Pipeline<J>,
    /// `None` while a thread is writing, and for good after an error.
    write: Option<Write<'a, J>>,
    /// By number, the jobs that wait for their turn.
    finished: BTreeMap<u64, Result<J, Error>>,
    next_to_write: u64,
    /// Jobs taken and not yet written. Limiting them is what keeps memory constant.
    jobs_out: usize,
    threads: usize,
    /// Threads that wait for a job or for their turn to read.
    idle_threads: usize,
    outcome: Result<(), Error>,
}

impl<J: Job> Schedule<'_, J> {
    /// Whether another thread may be waiting for a job. Waking is a system call even if none is.
    fn has_sleepers(&self) -> bool {
        self.threads > 1 && self.idle_threads > 0
    }
}

struct Crew<'a, J: Job> {
    closed: &'a AtomicBool,
    reading: Mutex<Reading<'a, J>>,
    schedule: Mutex<Schedule<'a, J>>,
    job_returned: Condvar,
}

impl<J: Job> Crew<'_, J> {
    /// What each worker thread does, the caller's included.
    fn serve<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>) {
        // However this thread ends, even by a panic, the others must not wait for it.
        let _closer = Closer(self);
        let mut spawned = Vec::new();
        let mut worker = {
            let Pipeline { tier, options, spare_workers, .. } = &mut *lock(&self.schedule).pipeline;
            spare_workers.get_mut().pop().unwrap_or_else(|| J::new_worker(*tier, *options))
        };
        while let Some((number, job)) = self.read_job() {
            if job.as_ref().is_ok_and(J::is_large) && !self.is_closed() {
                spawned.extend(self.spawn_if_needed(scope));
            }
            let job = job.and_then(|mut job| job.work(&mut worker).map(|()| job));
            if job.is_err() {
                self.close();
            }
            self.deliver(number, job);
        }
        lock(&self.schedule).pipeline.spare_workers.get_mut().push(worker);
        // A scope waits only for a thread's work. This waits for its end, so that none outlives the run.
        for thread in spawned {
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        }
    }

    fn read_job(&self) -> Option<(u64, Result<J, Error>)> {
        let mut schedule = lock(&self.schedule);
        schedule.idle_threads += 1;
        // A few more jobs than threads let the others go on while one is slow.
        let exhausted = |schedule: &mut Schedule<J>| {
            schedule.jobs_out > schedule.threads + schedule.threads / 4 && !self.is_closed()
        };
        schedule = self.job_returned.wait_while(schedule, exhausted).unwrap_or_else(PoisonError::into_inner);
        schedule.jobs_out += 1;
        let mut job = schedule.pipeline.spare_jobs.pop().unwrap_or_default();
        drop(schedule);

        let mut reading = lock(&self.reading);
        let filled = if self.is_closed() { Ok(false) } else { (reading.read)(&mut job) };
        if !matches!(filled, Ok(true)) {
            self.close();
        }
        let number = reading.next;
        reading.next += 1;
        drop(reading);

        let mut schedule = lock(&self.schedule);
        schedule.idle_threads -= 1;
        if let Ok(false) = filled {
            schedule.pipeline.spare_jobs.push(job);
            return None;
        }
        Some((number, filled.map(|_| job)))
    }

    /// Starts another thread, if all are busy and there may be more.
    fn spawn_if_needed<'scope>(
        &'scope self,
        scope: &'scope Scope<'scope, '_>,
    ) -> Option<ScopedJoinHandle<'scope, ()>> {
        let mut schedule = lock(&self.schedule);
        if schedule.idle_threads > 0 || schedule.threads >= schedule.pipeline.options.thread_limit() {
            return None;
        }
        let spawned = thread::Builder::new().spawn_scoped(scope, move || self.serve(scope)).ok();
        match spawned {
            Some(_) => schedule.threads += 1,
            // The threads that exist can do all the work.
            None => schedule.pipeline.options = schedule.pipeline.options.threads(schedule.threads),
        }
        spawned
    }

    /// Puts a job in line, and writes all that are due, unless another thread is doing so.
    fn deliver(&self, number: u64, job: Result<J, Error>) {
        let mut schedule = lock(&self.schedule);
        schedule.finished.insert(number, job);
        let Some(write) = schedule.write.take() else { return };
        loop {
            let next = schedule.next_to_write;
            let Some(job) = schedule.finished.remove(&next) else { break };
            drop(schedule);
            let written = job.and_then(|mut job| write(&mut job).map(|()| job));
            schedule = lock(&self.schedule);
            match written {
                Ok(job) => schedule.pipeline.spare_jobs.push(job),
                Err(error) => {
                    schedule.outcome = Err(error);
                    drop(schedule);
                    return self.close();
                }
            }
            schedule.next_to_write += 1;
            schedule.jobs_out -= 1;
            if schedule.has_sleepers() {
                self.job_returned.notify_one();
            }
        }
        schedule.write = Some(write);
    }

    fn is_closed(&self) -> bool {
        self.closed.load(Ordering::Relaxed)
    }

    fn close(&self) {
        // Under the lock, so that no thread can be between seeing the flag clear and going to sleep.
        let schedule = lock(&self.schedule);
        self.closed.store(true, Ordering::Relaxed);
        if schedule.has_sleepers() {
            self.job_returned.notify_all();
        }
    }
}

struct Closer<'r, 'a, J: Job>(&'r Crew<'a, J>);

impl<J: Job> Drop for Closer<'_, '_, J> {
    fn drop(&mut self) {
        self.0.close();
    }
}

/// A panic reaches the caller when the threads are joined, so there is no need to spread it by poison.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
