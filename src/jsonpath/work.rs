//! The count of steps that stops a query whose work explodes.

use alloc::vec::Vec;

use crate::error::{Error, ErrorKind};
use crate::tree::Store;

/// What any call may take, and what each slot and each byte of its document adds.
const BASE: u64 = 1 << 24;
const PER_SLOT: u64 = 64;
const PER_BYTE: u64 = 8;

/// The price of keeping one value in a list. It is what bounds the memory of a call.
const KEEP: u64 = 8;

/// Bytes that are compared or counted in one step.
const BYTES_PER_STEP: usize = 16;

/// Why a call stops early.
#[derive(Clone, Copy)]
pub(super) enum Halt {
    Work,
    LargePattern,
    Memory,
}

impl From<Halt> for Error {
    #[cold]
    fn from(halt: Halt) -> Self {
        let limit = |message| Self::new(ErrorKind::WorkLimit).with_message(message);
        match halt {
            Halt::Work => limit("the query takes more work than its limit allows"),
            Halt::LargePattern => limit("a regular expression in the document is too large"),
            Halt::Memory => ErrorKind::OutOfMemory.into(),
        }
    }
}

impl From<alloc::collections::TryReserveError> for Halt {
    fn from(_: alloc::collections::TryReserveError) -> Self {
        Self::Memory
    }
}

/// The steps that are left.
pub(super) struct Work(u64);

impl Work {
    pub(super) fn new(steps: u64) -> Self {
        Self(steps)
    }

    #[inline]
    pub(super) fn for_document(store: &Store) -> Self {
        let bytes = store.input().len() as u64 + store.text.len() as u64 + store.shown;
        Self(BASE + PER_SLOT * store.nodes.len() as u64 + PER_BYTE * bytes)
    }

    #[inline]
    pub(super) fn spend(&mut self, steps: u64) -> Result<(), Halt> {
        self.0 = self.0.checked_sub(steps).ok_or(Halt::Work)?;
        Ok(())
    }

    #[inline]
    pub(super) fn read(&mut self, bytes: usize) -> Result<(), Halt> {
        self.spend((bytes / BYTES_PER_STEP) as u64)
    }

    /// Pays for comparing `name` with this many keys.
    #[inline]
    pub(super) fn compare_keys(&mut self, keys: usize, name: &str) -> Result<(), Halt> {
        // Few keys have the length of a name, and fewer still start as it does.
        self.spend(keys as u64 * (1 + name.len() / (8 * BYTES_PER_STEP)) as u64)
    }

    /// Makes room in `list` for `more` items, and pays for them.
    #[inline]
    pub(super) fn reserve<T>(&mut self, list: &mut Vec<T>, more: usize) -> Result<(), Halt> {
        self.spend(KEEP * more as u64)?;
        Ok(list.try_reserve(more)?)
    }

    #[inline]
    pub(super) fn keep<T>(&mut self, list: &mut Vec<T>, item: T) -> Result<(), Halt> {
        self.reserve(list, 1)?;
        list.push(item);
        Ok(())
    }
}
