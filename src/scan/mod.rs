//! Bytes to tokens, and strings to escaped text: the work that is done 64 bytes at a time.
//!
//! `tokenize` and `escape` are each written once over the `Vector` trait. The file for an
//! instruction set supplies that trait and nothing else.

#![allow(unsafe_code)]

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx512;
mod backend;
mod escape;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
mod portable;
mod scanner;
mod tokenize;
mod tokens;
mod vector;

pub use backend::Backend;
pub(crate) use escape::{escaped_room, unicode_escape};
pub(crate) use scanner::{Scan, Scanner};
pub(crate) use tokens::{BAD_UTF8, Cursor, END, Tokens};
