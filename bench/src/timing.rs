//! Clocks, and taking turns.

use nix::sched::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};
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

/// Where work is done, as seen from the thread that is being timed.
#[derive(Clone, Copy, PartialEq)]
pub enum Core {
    Same,
    Other,
}

impl Core {
    /// Threads that the work starts stay there too. Afterwards this thread is back where it was.
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        let this_thread = Pid::from_raw(0);
        let allowed = sched_getaffinity(this_thread).unwrap();
        let core = sched_getcpu().unwrap();
        let mut others = allowed;
        others.unset(core).unwrap();
        let mut home = CpuSet::new();
        home.set(core).unwrap();

        // With only one core this may be refused, and the work is done here.
        sched_setaffinity(this_thread, if self == Self::Same { &home } else { &others }).ok();
        let result = work();
        sched_setaffinity(this_thread, &home).unwrap();
        sched_setaffinity(this_thread, &allowed).unwrap();
        result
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
