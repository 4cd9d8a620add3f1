//! The hot side of compact printing: brackets, and scalars that print as their source text.
//!
//! It calls nothing, so its state stays in registers. At any other value, or when it runs out of
//! room, it stops, and the walk takes one general step.

#![allow(unsafe_code)]

use super::output::{Output, Room};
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
    let mut sprint = Sprint::<AS_PARSED> {
        nodes: store.nodes.as_ptr(),
        input: store.input(),
        at: room.at,
        end: room.end,
        frame: progress.frame,
        separator: progress.separator,
    };
    let mut depth = progress.depth;
    // SAFETY: the walk's frames name links of this store's chains, with their counts.
    unsafe { sprint.containers(&mut progress.outer, &mut depth) };
    (progress.frame, progress.separator, progress.depth) = (sprint.frame, sprint.separator, depth);
    *room = Room { at: sprint.at, end: sprint.end };
}

struct Sprint<'s, const AS_PARSED: bool> {
    nodes: *const Node,
    input: &'s [u8],
    at: *mut u8,
    end: *mut u8,
    frame: Frame,
    separator: u8,
}

impl<const AS_PARSED: bool> Sprint<'_, AS_PARSED> {
    /// # Safety
    /// Each frame's `next` must be a link of a chain that has `left` more elements or members.
    #[inline(always)]
    unsafe fn containers(&mut self, outer: &mut [Frame], depth: &mut usize) -> Option<()> {
        // SAFETY: a node is only read while the frame's count says that there is one.
        let node = |this: &Self| unsafe { &*this.nodes.add(this.frame.next as usize) };
        loop {
            let container = 'items: {
                if self.frame.object {
                    if self.frame.left != 0 {
                        if self.separator != b':' {
                            let key = Some(node(self)).filter(|key| key.form() == form::STRING)?;
                            self.scalar(key, 1, b':')?;
                        }
                        loop {
                            let value = node(self);
                            if value.form() & form::NOT_VERBATIM != 0 {
                                break 'items Some(value);
                            }
                            self.scalar(value, quotes(value), b',')?;
                            self.frame.left -= 1;
                            if self.frame.left == 0 {
                                break 'items None;
                            }
                            let key = Some(node(self)).filter(|key| key.form() == form::STRING)?;
                            self.scalar(key, 1, b':')?;
                        }
                    }
                } else {
                    while self.frame.left != 0 {
                        let value = node(self);
                        if value.form() & form::NOT_VERBATIM != 0 {
                            break 'items Some(value);
                        }
                        self.scalar(value, quotes(value), b',')?;
                        self.frame.left -= 1;
                    }
                }
                None
            };
            if self.room() < 3 {
                return None;
            }
            let Some(container) = container else {
                // The walk closes the root, and a container that was empty when it opened it.
                let parent = outer.get(depth.wrapping_sub(1)).filter(|_| self.separator == b',')?;
                self.put(self.frame.opener() + 2);
                (self.frame, *depth) = (*parent, *depth - 1);
                continue;
            };
            let saved = outer.get_mut(*depth).filter(|_| container.is_container())?;
            let child = Frame::new(container);
            self.put(self.separator);
            self.frame = Frame { next: container.next, left: self.frame.left - 1, ..self.frame };
            if child.left == 0 {
                self.put(child.opener());
                self.put(child.opener() + 2);
                self.separator = b',';
            } else {
                (*saved, *depth) = (self.frame, *depth + 1);
                (self.frame, self.separator) = (child, child.opener());
            }
        }
    }

    #[inline(always)]
    fn room(&self) -> usize {
        self.end.addr() - self.at.addr()
    }

    /// Only after a check of the room.
    #[inline(always)]
    fn put(&mut self, byte: u8) {
        debug_assert!(self.room() != 0);
        // SAFETY: each caller has checked the room.
        unsafe {
            self.at.write(byte);
            self.at = self.at.add(1);
        }
    }

    /// Prints the separator and a verbatim node with this many quotes on each side, and steps over it.
    #[inline(always)]
    fn scalar(&mut self, node: &Node, quotes: usize, then: u8) -> Option<()> {
        let (start, end) = (node.range().start - quotes, node.range().end + quotes);
        let len = end - start;
        if self.room() <= len + STEP {
            return None;
        }
        self.put(self.separator);
        // SAFETY: by the store's invariants `start..end` is in the input. The moves read and write
        // fewer than `STEP` bytes beyond `len`, and the checks allow for that.
        unsafe {
            let from = self.input.as_ptr().add(start);
            if end + STEP > self.input.len() {
                unlikely();
                copy_exactly(from, self.at, len);
            } else {
                self.at.copy_from_nonoverlapping(from, STEP);
                if len > STEP {
                    copy_exactly(from, self.at, len);
                }
            }
            self.at = self.at.add(len);
        }
        self.frame.next = if AS_PARSED { self.frame.next + 1 } else { node.next };
        self.separator = then;
        Some(())
    }
}

/// 1 for a verbatim string, and 0 for any other verbatim node, with no branch.
#[inline(always)]
fn quotes(node: &Node) -> usize {
    usize::from(node.form() == form::STRING)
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
