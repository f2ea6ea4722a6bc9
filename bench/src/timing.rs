//! Clocks, and taking turns.

use nix::sched::{CpuSet, sched_getaffinity, sched_setaffinity};
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use nix::time::{ClockId, clock_gettime};
use nix::unistd::Pid;

/// The CPU seconds that this thread spends in `work`.
pub fn thread_seconds(work: impl FnOnce()) -> f64 {
    let now = || clock_gettime(ClockId::CLOCK_THREAD_CPUTIME_ID).unwrap().num_nanoseconds();
    let start = now();
    work();
    (now() - start) as f64 / 1e9
}

/// The CPU seconds that all of this process's threads spend during `work`.
pub fn process_seconds(work: impl FnOnce()) -> f64 {
    let now = || clock_gettime(ClockId::CLOCK_PROCESS_CPUTIME_ID).unwrap().num_nanoseconds();
    let start = now();
    work();
    (now() - start) as f64 / 1e9
}

/// The CPU seconds, user and system, of the processes that `work` runs and waits for.
pub fn child_seconds(work: impl FnOnce()) -> f64 {
    let now = || {
        let usage = getrusage(UsageWho::RUSAGE_CHILDREN).unwrap();
        (usage.user_time() + usage.system_time()).num_microseconds()
    };
    let start = now();
    work();
    (now() - start) as f64 / 1e6
}

/// The cores that a thread may use. Threads that it starts keep to the same ones.
#[derive(Clone, Copy)]
pub struct Cores(CpuSet);

impl Cores {
    const THIS_THREAD: Pid = Pid::from_raw(0);

    pub fn of_this_thread() -> Self {
        Self(sched_getaffinity(Self::THIS_THREAD).unwrap())
    }

    fn each(self) -> impl DoubleEndedIterator<Item = usize> {
        (0..CpuSet::count()).filter(move |&core| self.0.is_set(core).unwrap())
    }

    fn keep_to(core: Option<usize>) {
        let mut only = CpuSet::new();
        only.set(core.unwrap()).unwrap();
        sched_setaffinity(Self::THIS_THREAD, &only).unwrap();
    }

    pub fn keep_to_first(self) {
        Self::keep_to(self.each().next());
    }

    pub fn keep_to_last(self) {
        Self::keep_to(self.each().next_back());
    }

    pub fn release(self) {
        sched_setaffinity(Self::THIS_THREAD, &self.0).unwrap();
    }
}

/// Runs the contestants in turns, so that a slow moment hits them all. Gives each one's median.
pub fn in_turns(rounds: usize, contestants: usize, mut run: impl FnMut(usize) -> f64) -> Vec<f64> {
    let mut results = vec![Vec::new(); contestants];
    for turn in 0..rounds * contestants {
        results[turn % contestants].push(run(turn % contestants));
    }
    results.iter_mut().map(|results| quantile(results, 0.5)).collect()
}

pub fn quantile(values: &mut [f64], share: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * share).round() as usize]
}
