//! The pipeline's promises, with jobs that do nothing but take their time or fail.

use std::collections::HashSet;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::SeqCst};
use std::thread::{self, ThreadId};
use std::time::Duration;

use super::pipeline::{Job, Pipeline};
use crate::error::Error;
use crate::options::Options;
use crate::samples::Rng;
use crate::simd::Tier;

const JOBS: u64 = 100;

#[derive(Clone, Copy, Default, PartialEq)]
enum Fault {
    #[default]
    None,
    Reading,
    Working,
    Writing,
    Panic,
}

#[derive(Default)]
struct TestJob {
    number: u64,
    is_large: bool,
    fault: Fault,
    thread: Option<ThreadId>,
}

impl TestJob {
    fn fail_at(&self, stage: Fault) -> Result<(), Error> {
        if self.fault == stage { Err(Error::Truncated { offset: self.number, position: 0 }) } else { Ok(()) }
    }
}

impl Job for TestJob {
    type Worker = ();

    fn new_worker(_: Tier, _: Options) {}

    fn is_large(&self) -> bool {
        self.is_large
    }

    fn work(&mut self, (): &mut ()) -> Result<(), Error> {
        self.thread = Some(thread::current().id());
        thread::sleep(Duration::from_micros(Rng(self.number).skewed(2000) as u64));
        assert!(self.fault != Fault::Panic, "as planned");
        self.fail_at(Fault::Working)
    }
}

#[derive(Default)]
struct Record {
    read: u64,
    written: Vec<u64>,
    most_in_flight: u64,
    threads: HashSet<Option<ThreadId>>,
}

fn run(threads: usize, is_large: bool, fault: impl Fn(u64) -> Fault + Sync) -> (Record, Result<(), Error>) {
    let mut record = Record::default();
    let written = AtomicU64::new(0);
    let read = |job: &mut TestJob| {
        *job = TestJob { number: record.read, is_large, fault: fault(record.read), thread: None };
        record.read += 1;
        record.most_in_flight = record.most_in_flight.max(record.read - written.load(SeqCst));
        job.fail_at(Fault::Reading).map(|()| job.number < JOBS)
    };
    let write = |job: &mut TestJob| {
        job.fail_at(Fault::Writing)?;
        record.written.push(job.number);
        record.threads.insert(job.thread);
        written.fetch_add(1, SeqCst);
        Ok(())
    };
    let outcome =
        Pipeline::new(Options::new().threads(threads)).unwrap().run(&AtomicBool::new(false), read, write);
    (record, outcome)
}

#[test]
fn jobs_come_out_in_order_with_few_in_flight() {
    for threads in [1, 2, 3, 8] {
        let (record, outcome) = run(threads, true, |_| Fault::None);
        assert!(outcome.is_ok() && record.written.into_iter().eq(0..JOBS));
        assert!(record.most_in_flight <= 2 * threads as u64);
        assert!((threads.min(2)..=threads).contains(&record.threads.len()));
    }
}

#[test]
fn small_jobs_start_no_thread() {
    assert_eq!(run(8, false, |_| Fault::None).0.threads, HashSet::from([Some(thread::current().id())]));
}

#[test]
fn the_first_error_in_line_stops_everything_after_it() {
    for stage in [Fault::Reading, Fault::Working, Fault::Writing] {
        for first in [0, 1, 7, 30] {
            let (record, outcome) = run(4, true, |number| if number >= first { stage } else { Fault::None });
            assert!(matches!(outcome, Err(Error::Truncated { offset, .. }) if offset == first));
            assert!(record.written.into_iter().eq(0..first) && record.read <= first + 8);
        }
    }
}

#[test]
#[should_panic]
fn a_panic_reaches_the_caller_rather_than_hang() {
    _ = run(4, true, |number| if number == 20 { Fault::Panic } else { Fault::None });
}

#[test]
fn no_thread_outlives_the_run() {
    static ALIVE: AtomicU64 = AtomicU64::new(0);
    struct Lingering;
    impl Drop for Lingering {
        fn drop(&mut self) {
            thread::sleep(Duration::from_millis(50));
            ALIVE.fetch_sub(1, SeqCst);
        }
    }
    thread_local!(static MARK: Lingering = {
        ALIVE.fetch_add(1, SeqCst);
        Lingering
    });
    let (record, _) = run(4, true, |_| MARK.with(|_| Fault::None));
    assert!(record.threads.len() > 1);
    assert_eq!(ALIVE.load(SeqCst), 1, "only this thread should be left");
}
