//! The hot side of compact printing: brackets, and scalars that print as their source text.
//!
//! It calls nothing, so its state stays in registers. At any other value, or when it runs out of
//! room, it stops, and the walk takes one general step.

#![allow(unsafe_code)]

use super::output::Output;
use super::walk::{Frame, Progress};
use crate::tree::node::{Node, form};
use crate::tree::{Store, unlikely};

/// Source text is copied in moves of this size, whatever its length.
const STEP: usize = 32;

/// Prints from `progress` on. `AS_PARSED` says that the store has no links, so that the sibling of a
/// key or scalar is the next slot, and no load waits for the one before.
#[inline(never)]
pub(super) fn run<const AS_PARSED: bool>(
    store: &Store,
    progress: &mut Progress,
    output: &mut Output<'_>,
) {
    // SAFETY: `Sprint` writes only inside the room, and moves its start only over ASCII and over the
    // text of verbatim nodes, which by the store's invariants is UTF-8.
    let room = unsafe { output.room_mut() };
    let Frame { next, left, opener } = progress.frame;
    let mut sprint = Sprint::<AS_PARSED> {
        nodes: store.nodes.as_ptr(),
        input: store.input(),
        input_limit: store.input().len().saturating_sub(STEP),
        at: room.at,
        limit: room.end.addr().saturating_sub(STEP),
        next: store.nodes.as_ptr().wrapping_add(next as usize),
        left,
        opener,
        separator: progress.separator,
    };
    let mut depth = progress.depth;
    // SAFETY: the walk's frames name links of this store's chains, with their counts. It only asks for
    // `AS_PARSED` without links, when by invariant 1 the next slot is the next link.
    unsafe { sprint.containers(&mut progress.outer, &mut depth) };
    let next = (sprint.next.addr().wrapping_sub(sprint.nodes.addr()) / size_of::<Node>()) as u32;
    progress.frame = Frame { next, left: sprint.left, opener: sprint.opener };
    (progress.separator, progress.depth, room.at) = (sprint.separator, depth, sprint.at);
}

/// The fields of `Progress` and of `Room`, in the forms that take the fewest instructions.
struct Sprint<'s, const AS_PARSED: bool> {
    nodes: *const Node,
    input: &'s [u8],
    /// From any offset below this, a move can be read.
    input_limit: usize,
    at: *mut u8,
    /// At any address below this, one byte and a move can be written.
    limit: usize,
    next: *const Node,
    left: u32,
    opener: u32,
    separator: u8,
}

impl<const AS_PARSED: bool> Sprint<'_, AS_PARSED> {
    /// # Safety
    /// Each frame's `next` must be a link of a chain that has `left` more values.
    #[inline(always)]
    unsafe fn containers(&mut self, outer: &mut [Frame], depth: &mut usize) -> Option<()> {
        // SAFETY: a node is only read while the frame's count says that there is one.
        let next = |this: &Self| unsafe { &*this.next };
        loop {
            // Runs to the end of the container, or to a value that is not verbatim.
            if self.opener == u32::from(b'[') {
                while self.left != 0 && next(self).form() & form::NOT_VERBATIM == 0 {
                    self.value(next(self))?;
                }
            } else if self.left != 0 {
                if self.separator != b':' {
                    self.key(next(self))?;
                }
                while next(self).form() & form::NOT_VERBATIM == 0 {
                    self.value(next(self))?;
                    if self.left == 0 {
                        break;
                    }
                    self.key(next(self))?;
                }
            }
            if self.at.addr() >= self.limit {
                return None;
            }
            if self.left == 0 {
                // The walk closes the root, and a container that was empty when it opened it.
                let parent =
                    *outer.get(depth.wrapping_sub(1)).filter(|_| self.separator == b',')?;
                self.put(self.opener as u8 + 2);
                *depth -= 1;
                self.resume(parent);
                continue;
            }
            let container = next(self);
            let saved = outer.get_mut(*depth).filter(|_| container.is_container())?;
            let after = Frame { next: container.next, left: self.left - 1, opener: self.opener };
            let child = Frame::new(container);
            self.put(self.separator);
            if child.left == 0 {
                self.put(child.opener as u8);
                self.put(child.opener as u8 + 2);
                self.separator = b',';
                self.resume(after);
            } else {
                (*saved, *depth, self.separator) = (after, *depth + 1, child.opener as u8);
                self.resume(child);
            }
        }
    }

    #[inline(always)]
    fn resume(&mut self, Frame { next, left, opener }: Frame) {
        (self.next, self.left, self.opener) =
            (self.nodes.wrapping_add(next as usize), left, opener);
    }

    /// Only a few times after a check against `limit`.
    #[inline(always)]
    fn put(&mut self, byte: u8) {
        debug_assert!(self.at.addr() < self.limit + STEP);
        // SAFETY: there were more than `STEP` bytes of room at the check.
        unsafe {
            self.at.write(byte);
            self.at = self.at.add(1);
        }
    }

    #[inline(always)]
    fn key(&mut self, key: &Node) -> Option<()> {
        (key.form() == form::STRING).then_some(())?;
        self.source(key, 1).map(|()| self.separator = b':')
    }

    #[inline(always)]
    fn value(&mut self, value: &Node) -> Option<()> {
        self.source(value, u32::from(value.form() == form::STRING))?;
        (self.separator, self.left) = (b',', self.left - 1);
        Some(())
    }

    /// Prints the separator and a verbatim node with this many quotes on each side, and steps over it.
    #[inline(always)]
    fn source(&mut self, node: &Node, quotes: u32) -> Option<()> {
        let start = node.first() - quotes;
        let (start, len) = (start as usize, (node.count() + quotes - start) as usize);
        (self.at.addr() < self.limit).then_some(())?;
        // SAFETY: by invariant 2, `len` bytes at `start` are in the input, and `len` is not
        // zero. The limits allow for the separator and a whole move, or for the exact copy.
        unsafe {
            let (from, to) = (self.input.as_ptr().add(start), self.at.add(1));
            self.at.write(self.separator);
            let moved = start < self.input_limit && {
                to.copy_from_nonoverlapping(from, STEP);
                len <= STEP
            };
            if !moved {
                unlikely();
                (len < self.limit - self.at.addr() + STEP).then_some(())?;
                copy_exactly(from, to, len);
            }
            self.at = to.add(len);
        }
        self.next = if AS_PARSED {
            self.next.wrapping_add(1)
        } else {
            self.nodes.wrapping_add(node.next as usize)
        };
        Some(())
    }
}

/// `memcpy` without the call, by moves that overlap where they must.
///
/// # Safety
/// As for `copy_nonoverlapping`, and `len` is not zero.
#[inline(always)]
unsafe fn copy_exactly(from: *const u8, to: *mut u8, len: usize) {
    // SAFETY: each move is `size` bytes at an offset of at most `len - size`.
    let copy =
        |at: usize, size: usize| unsafe { to.add(at).copy_from_nonoverlapping(from.add(at), size) };
    if len >= STEP {
        let mut at = 0;
        loop {
            copy(at, STEP);
            if at == len - STEP {
                break;
            }
            at = (at + STEP).min(len - STEP);
        }
    } else if len >= 4 {
        let size_of_moves = |size: usize| (copy(0, size), copy(len - size, size));
        match len {
            16.. => size_of_moves(16),
            8.. => size_of_moves(8),
            _ => size_of_moves(4),
        };
    } else {
        [0, len / 2, len - 1].into_iter().for_each(|at| copy(at, 1));
    }
}
