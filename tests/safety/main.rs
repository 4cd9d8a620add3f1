//! Memory safety: no access beyond a buffer, and no race between readers.
//!
//! What must not compile is in `src/compile_fail.rs`.

#[path = "../common/mod.rs"]
mod common;

#[cfg(unix)]
mod fence;
#[cfg(unix)]
mod guard_pages;
mod threads;
