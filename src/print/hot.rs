//! The hot loop of printing a tree: brackets, indentation, and scalars that print as their source text.
//!
//! It calls nothing, so its state stays in registers. At any other value, or when it runs out of
//! room, it stops, and the walk takes one general step.

#![allow(unsafe_code)]

use core::marker::PhantomData;

use smallvec::SmallVec;

use super::output::Output;
use super::style::Mode;
use crate::text;
use crate::tree::node::{Node, form};
use crate::tree::{Store, Value, unlikely};

/// Source text and indentation are written in moves of this size, whatever their length.
const STEP: usize = 32;

/// A container that is being printed.
#[derive(Clone, Copy, Default)]
pub(super) struct Frame {
    /// The slot of the next key or value.
    pub(super) next: u32,
    /// Its values that are not yet begun.
    pub(super) left: u32,
    /// `[` or `{`. It is a whole word, so that a frame has no padding to copy.
    opener: u32,
}

impl Frame {
    #[inline(always)]
    pub(super) fn new(container: &Node) -> Self {
        let opener = if container.is_object() { b'{' } else { b'[' };
        Self { next: container.first(), left: container.count(), opener: opener.into() }
    }

    #[inline(always)]
    pub(super) fn opener(self) -> u8 {
        self.opener as u8
    }
}

/// How far a walk has come.
pub(super) struct Progress {
    pub(super) frame: Frame,
    /// What goes before the next key or value. A container's own bracket serves for its first.
    pub(super) separator: u8,
    /// The first `depth` are the containers around `frame`.
    pub(super) outer: SmallVec<[Frame; 16]>,
    pub(super) depth: usize,
}

impl Progress {
    /// Whether the hot loop can take the next step.
    #[inline(always)]
    pub(super) fn suits_hot_loop(&self, store: &Store) -> bool {
        if self.frame.left == 0 {
            return self.depth != 0;
        }
        let node = store.node(self.frame.next);
        node.form() & form::NOT_VERBATIM == 0 || node.is_container()
    }
}

/// Starts to load the first nodes of a value and the first of the input. A small document that is not in
/// the cache would otherwise spend most of its time waiting for one line after another.
#[inline(always)]
pub(super) fn prefetch(value: Value<'_>) {
    for (start, lines) in
        [(core::ptr::from_ref(value.node).cast(), 4), (value.store.input().as_ptr(), 3)]
    {
        (0..lines).for_each(|line| text::prefetch(start.wrapping_add(64 * line)));
    }
}

/// Prints from `progress` on, in one of the two usual modes.
#[inline(always)]
pub(super) fn run<M: Mode>(store: &Store, progress: &mut Progress, output: &mut Output<'_>) {
    if M::INDENTED && (output.style.width > STEP || output.indentation() > 1 << 20) {
        return;
    }
    if store.has_links() {
        run_over::<M, false>(store, progress, output);
    } else {
        run_over::<M, true>(store, progress, output);
    }
}

/// `AS_PARSED` says that the store has no links, so that the sibling of a key or scalar is the next
/// slot, and no load waits for the one before.
#[inline(never)]
fn run_over<M: Mode, const AS_PARSED: bool>(
    store: &Store,
    progress: &mut Progress,
    output: &mut Output<'_>,
) {
    let (indent, width) = (output.style.indent & 0x7F, output.style.width);
    let indentation = output.indentation();
    // SAFETY: `Hot` writes only inside the room, and moves its start only over ASCII and over the
    // text of verbatim nodes, which by the store's invariants is UTF-8.
    let room = unsafe { output.room_mut() };
    let Frame { next, left, opener } = progress.frame;
    let mut hot = Hot::<M, AS_PARSED> {
        nodes: store.nodes.as_ptr(),
        input: store.input().as_ptr(),
        input_limit: store.input().len().saturating_sub(STEP),
        at: room.at,
        limit: room.end.addr().saturating_sub(STEP),
        next: store.nodes.as_ptr().wrapping_add(next as usize),
        left,
        opener,
        separator: progress.separator,
        indent,
        width,
        indentation,
        mode: PhantomData,
    };
    let mut depth = progress.depth;
    // SAFETY: the walk's frames name links of this store's chains, with their counts. `AS_PARSED` is
    // only set without links, when by invariant 1 the next slot is the next link.
    unsafe { hot.containers(&mut progress.outer, &mut depth) };
    room.at = hot.at;
    if M::INDENTED {
        output.depth = output.depth + depth - progress.depth;
    }
    let next = (hot.next.addr().wrapping_sub(hot.nodes.addr()) / size_of::<Node>()) as u32;
    progress.frame = Frame { next, left: hot.left, opener: hot.opener };
    (progress.separator, progress.depth) = (hot.separator, depth);
}

/// The fields of `Store`, `Progress` and `Output`, in the forms that take the fewest instructions.
struct Hot<M, const AS_PARSED: bool> {
    nodes: *const Node,
    input: *const u8,
    /// From any offset below this, a move can be read.
    input_limit: usize,
    at: *mut u8,
    /// At any address up to this, a move can be written.
    limit: usize,
    next: *const Node,
    left: u32,
    opener: u32,
    separator: u8,
    indent: u8,
    /// At most `STEP`.
    width: usize,
    /// Of the current container's children. It starts small, and grows by `width` only after a line
    /// has fitted the room, so it fits an `isize`.
    indentation: usize,
    mode: PhantomData<M>,
}

impl<M: Mode, const AS_PARSED: bool> Hot<M, AS_PARSED> {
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
                    self.value(next(self), Self::before_child)?;
                }
            } else if self.left != 0 {
                if self.separator != b':' {
                    self.key(next(self))?;
                }
                while next(self).form() & form::NOT_VERBATIM == 0 {
                    self.value(next(self), Self::colon)?;
                    if self.left == 0 {
                        break;
                    }
                    self.key(next(self))?;
                }
            }
            // In the compact mode, this one check serves for either bracket.
            self.fits(0)?;
            if self.left == 0 {
                // The walk closes the root, and a container that was empty when it opened it.
                if self.separator != b',' {
                    unlikely();
                    return None;
                }
                let parent = *outer.get(depth.wrapping_sub(1))?;
                let indentation = self.indentation.wrapping_sub(self.width);
                let to = if M::INDENTED { self.line(0, indentation) } else { self.fits(0) }?;
                // SAFETY: a move can be written at `to`.
                self.at = unsafe { put(to, [self.opener as u8 + 2]) };
                (*depth, self.indentation) = (*depth - 1, indentation);
                self.resume(parent);
                continue;
            }
            let container = next(self);
            if !container.is_container() {
                return None;
            }
            let saved = outer.get_mut(*depth)?;
            let after = Frame { next: container.next, left: self.left - 1, opener: self.opener };
            let child = Frame::new(container);
            let in_object = M::INDENTED && self.opener == u32::from(b'{');
            self.at = if in_object { self.colon() } else { self.before_child() }?;
            if child.left == 0 {
                // SAFETY: a move can be written at `at`.
                self.at = unsafe { put(self.at, [child.opener(), child.opener() + 2]) };
                self.separator = b',';
                self.resume(after);
            } else {
                (*saved, *depth, self.separator) = (after, *depth + 1, child.opener());
                self.indentation = self.indentation.wrapping_add(self.width);
                self.resume(child);
            }
        }
    }

    #[inline(always)]
    fn resume(&mut self, Frame { next, left, opener }: Frame) {
        (self.next, self.left, self.opener) =
            (self.nodes.wrapping_add(next as usize), left, opener);
    }

    /// `at`, if a move can be written one byte and `more` after it.
    #[inline(always)]
    fn fits(&self, more: usize) -> Option<*mut u8> {
        let fits = if M::INDENTED {
            self.limit.wrapping_sub(self.at.addr()) as isize > more as isize
        } else {
            self.at.addr() + more < self.limit
        };
        fits.then_some(self.at)
    }

    // The next three write from `at` without moving it, so that a step can still be given up. Each
    // returns the end of its text, where a move can be written.

    /// Writes what stands before an element or a key.
    #[inline(always)]
    fn before_child(&self) -> Option<*mut u8> {
        if M::INDENTED {
            return self.line(1, self.indentation);
        }
        // SAFETY: `fits` allows for one byte.
        Some(unsafe { put(self.fits(0)?, [self.separator]) })
    }

    #[inline(always)]
    fn colon(&self) -> Option<*mut u8> {
        // SAFETY: `fits` allows for one byte, and as many more as it is asked.
        Some(unsafe {
            if M::INDENTED { put(self.fits(1)?, *b": ") } else { put(self.fits(0)?, *b":") }
        })
    }

    /// Starts a new line, after the separator if `separators` is 1 and not 0.
    #[inline(always)]
    fn line(&self, separators: usize, indentation: usize) -> Option<*mut u8> {
        let at = self.fits(separators + indentation)?;
        // SAFETY: a move can be written at `end`, and so at any address from `at` to there.
        unsafe {
            let mut to = if separators == 1 { put(at, [self.separator]) } else { at };
            to = put(to, *b"\n");
            let end = to.add(indentation);
            to.write_bytes(self.indent, STEP);
            if indentation > STEP {
                // The last move overlaps, which also keeps the compiler from making this a call.
                let mut done = STEP;
                while done < indentation {
                    to.add(done.min(indentation - STEP)).write_bytes(self.indent, STEP);
                    done += STEP;
                }
            }
            Some(end)
        }
    }

    #[inline(always)]
    fn key(&mut self, key: &Node) -> Option<()> {
        (key.form() == form::STRING).then_some(())?;
        self.source(key, 1, Self::before_child).map(|()| self.separator = b':')
    }

    #[inline(always)]
    fn value(
        &mut self,
        value: &Node,
        separate: impl FnOnce(&Self) -> Option<*mut u8>,
    ) -> Option<()> {
        self.source(value, u32::from(value.form() == form::STRING), separate)?;
        (self.separator, self.left) = (b',', self.left - 1);
        Some(())
    }

    /// Prints the separator and a verbatim node with this many quotes on each side, and steps over it.
    /// `separate` is `before_child` or `colon`.
    #[inline(always)]
    fn source(
        &mut self,
        node: &Node,
        quotes: u32,
        separate: impl FnOnce(&Self) -> Option<*mut u8>,
    ) -> Option<()> {
        let start = node.first() - quotes;
        let (start, len) = (start as usize, (node.count() + quotes - start) as usize);
        let to = separate(self)?;
        // SAFETY: by invariant 2, `len` bytes at `start` are in the input, and `len` is not
        // zero. The limits allow for a whole move, or for the exact copy.
        unsafe {
            let from = self.input.add(start);
            let moved = start < self.input_limit && {
                to.copy_from_nonoverlapping(from, STEP);
                len <= STEP
            };
            if !moved {
                unlikely();
                (len <= self.limit - to.addr() + STEP).then_some(())?;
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

/// Writes `bytes`, and returns their end.
///
/// # Safety
/// There must be room for them.
#[inline(always)]
unsafe fn put<const N: usize>(to: *mut u8, bytes: [u8; N]) -> *mut u8 {
    // SAFETY: the caller's promise.
    unsafe {
        to.cast::<[u8; N]>().write(bytes);
        to.add(N)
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
