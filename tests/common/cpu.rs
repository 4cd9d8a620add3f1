//! A hard cap on the CPU time of a test, for those that show a cost to be near-linear.

use std::io::Write;
use std::sync::LazyLock;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

/// The cap is this many times a parse by serde_json in the same build. So it follows the optimisation
/// level of the libraries, the sanitizer and the emulator. A capped test should need under a tenth of it,
/// and over five times it if its cost goes quadratic.
const YARDSTICKS: u32 = 1000;

static CAP: LazyLock<Duration> = LazyLock::new(|| {
    let members = Vec::from_iter((0..20_000).map(|n| format!("\"k{n}\":[{n}]")));
    let (text, clock) = (format!("{{{}}}", members.join(",")), Clock::of_this_thread());
    let (start, mut parsed) = (clock.now(), Vec::new());
    // Some clocks move in ticks of 10 ms, and would give one parse no time at all. Only code that is
    // compiled in serde_json is timed, since the tests may be optimised less; a drop is not such code.
    while parsed.is_empty() || clock.now() - start < Duration::from_millis(30) {
        parsed.push(text.parse::<serde_json::Value>().unwrap());
    }
    (clock.now() - start) * YARDSTICKS / parsed.len() as u32
});

/// The CPU time of one thread, which a busy machine does not add to.
#[cfg(target_os = "linux")]
#[derive(Clone, Copy)]
pub struct Clock(libc::clockid_t);

#[cfg(target_os = "linux")]
impl Clock {
    pub fn of_this_thread() -> Self {
        let mut id = 0;
        // SAFETY: the thread is alive, and `id` can be written.
        assert_eq!(unsafe { libc::pthread_getcpuclockid(libc::pthread_self(), &mut id) }, 0);
        Self(id)
    }

    pub fn now(self) -> Duration {
        // SAFETY: a `timespec` is only integers.
        let mut time: libc::timespec = unsafe { std::mem::zeroed() };
        // SAFETY: `time` can be written.
        assert_eq!(unsafe { libc::clock_gettime(self.0, &mut time) }, 0);
        Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
    }
}

/// Where a thread's CPU time is not at hand, the time that has passed stands in for it.
#[cfg(not(target_os = "linux"))]
#[derive(Clone, Copy)]
pub struct Clock(std::time::Instant);

#[cfg(not(target_os = "linux"))]
impl Clock {
    pub fn of_this_thread() -> Self {
        Self(std::time::Instant::now())
    }

    pub fn now(self) -> Duration {
        self.0.elapsed()
    }
}

/// Ends the process with a failure if this thread passes the cap before the value is dropped. With
/// `--nocapture`, the drop shows how much of the cap was used.
#[must_use = "the cap ends when this is dropped"]
pub struct CpuCap(Option<(Sender<()>, JoinHandle<()>)>);

impl CpuCap {
    #[track_caller]
    pub fn start() -> Self {
        let (cap, clock, place) = (*CAP, Clock::of_this_thread(), std::panic::Location::caller());
        let (start, (sender, dropped)) = (clock.now(), mpsc::channel());
        let watch = move || {
            while dropped.recv_timeout(Duration::from_millis(50)) == Err(RecvTimeoutError::Timeout)
            {
                if clock.now() - start > cap {
                    // A thread cannot be stopped alone, and `eprintln` would be captured and lost.
                    let _ = writeln!(std::io::stderr(), "{place}: passed its CPU cap of {cap:.1?}");
                    std::process::exit(101);
                }
            }
            println!("{place}: used {:.2?} of {cap:.1?}", clock.now() - start);
        };
        Self(Some((sender, thread::spawn(watch))))
    }
}

impl Drop for CpuCap {
    fn drop(&mut self) {
        if let Some((sender, watcher)) = self.0.take() {
            drop(sender);
            watcher.join().unwrap();
        }
    }
}
