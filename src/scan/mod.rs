//! Bytes to tokens, and strings to and from escaped text: the work that is done 64 bytes at a time.
//!
//! `tokenize`, `escape` and `unescape` are each written once over the traits of `vector` and `lanes`.
//! The file for an instruction set supplies those traits and nothing else. `backend` chooses among them,
//! and `tokens` and `scanner` are what the grammar sees.

#![allow(unsafe_code)]

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx512;
mod backend;
mod escape;
#[cfg(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
))]
mod kernels;
#[cfg(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
))]
mod lanes;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
mod portable;
mod scanner;
mod tokenize;
mod tokens;
#[cfg(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
))]
mod unescape;
mod vector;

pub use backend::Backend;
pub(crate) use escape::{escaped_room, unicode_escape};
pub(crate) use scanner::{Scan, Scanner};
pub(crate) use tokens::{BAD_UTF8, Cursor, END, Tokens};
