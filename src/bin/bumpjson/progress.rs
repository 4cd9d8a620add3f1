//! A status line for a file that takes long.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::terminal;

const QUIET: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(200);

/// A line that wraps cannot be erased.
const LONGEST_NAME: usize = 24;

/// Shows until it is dropped. A thread draws it, so that it moves during one long parse too.
pub struct Progress {
    read: Arc<AtomicU64>,
    painter: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    /// `None` if no thread can be started.
    pub fn start(path: &Path) -> Option<Self> {
        let size = path.metadata().map_or(0, |metadata| metadata.len());
        let name = terminal::name_of(path.file_name().map_or(path, Path::new));
        let name: String = name.chars().take(LONGEST_NAME).collect();
        let (read, (stop, stopped)) = (Arc::new(AtomicU64::new(0)), mpsc::channel());
        let (counter, start) = (Arc::clone(&read), Instant::now());
        let paint = move || {
            let mut wait = QUIET;
            while stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                let read = counter.load(Relaxed);
                let amount = match read.saturating_mul(100).checked_div(size) {
                    Some(percent) => format!("{}%", percent.min(100)),
                    None => format!("{} MB", read / 1_000_000),
                };
                let seconds = start.elapsed().as_secs();
                terminal::show_status(&format!("{name}: {amount} read, {seconds} s"));
                wait = TICK;
            }
            terminal::show_status("");
        };
        let painter = thread::Builder::new().spawn(paint).ok()?;
        Some(Self { read, painter: Some((stop, painter)) })
    }

    pub fn add(&self, bytes: usize) {
        self.read.fetch_add(bytes as u64, Relaxed);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, painter)) = self.painter.take() {
            drop(stop);
            let _ = painter.join();
        }
    }
}
