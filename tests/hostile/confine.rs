//! Runs a test in a process of its own, under hard limits.

use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Command;

use crate::common::cpu::Clock;

/// Tells a child process which case of its test to run.
const CASE: &str = "BUMPJSON_HOSTILE_CASE";

/// Starts a line of a child's output that is passed on.
pub const NOTE: &str = "note: ";

/// Runs `test`, which is called `name`, on each case in a new process with 1 GiB of address space,
/// a 256 KiB stack and ten seconds. They are seconds of CPU time, so that a busy machine fails no
/// test; an alarm ends a process that hangs without using any.
pub fn confine<T: Copy + Send + 'static>(name: &str, cases: &[T], test: fn(T)) {
    let Ok(index) = std::env::var(CASE) else {
        return (0..cases.len()).for_each(|index| run_child(name, index));
    };
    assert!(Vec::<u8>::new().try_reserve(1 << 30).is_err(), "the limit is not in force");
    let case = cases[index.parse::<usize>().unwrap()];
    crate::common::on_small_stack(move || {
        test(case);
        println!("{NOTE}{:.2?} of CPU time", Clock::of_this_thread().now());
    });
}

fn run_child(name: &str, index: usize) {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args(["--ignored", "--exact", "--nocapture", name]).env(CASE, index.to_string());
    // SAFETY: these are plain system calls, which take no lock and do not allocate.
    unsafe {
        command.pre_exec(|| {
            libc::alarm(900);
            for (resource, limit) in [(libc::RLIMIT_AS, 1 << 30), (libc::RLIMIT_CPU, 10)] {
                let limits = libc::rlimit { rlim_cur: limit, rlim_max: limit + 1 };
                if libc::setrlimit(resource, &limits) != 0 {
                    return Err(io::Error::last_os_error());
                }
            }
            Ok(())
        });
    }
    let output = command.output().unwrap();
    let late = matches!(output.status.signal(), Some(libc::SIGXCPU | libc::SIGALRM));
    let report = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(!late, "case {index} ran out of time\n{report}");
    assert!(output.status.success() && report.contains(" 1 passed"), "{}\n{report}", output.status);
    // With `--nocapture`, this shows how far each case is from its cap.
    let lines = report.lines().filter_map(|line| line.split_once(NOTE));
    lines.for_each(|(_, note)| println!("{name} {index}: {note}"));
}

/// Declares a test that runs under [`confine`].
macro_rules! confined {
    ($name:ident, $test:expr) => {
        confined!($name, [$test], |test| test());
    };
    ($name:ident, $cases:expr, $test:expr) => {
        #[test]
        #[ignore = "needs a release build, with no sanitizer or emulator"]
        fn $name() {
            let path = concat!(module_path!(), "::", stringify!($name));
            $crate::confine::confine(path.split_once("::").unwrap().1, &$cases, $test);
        }
    };
}
