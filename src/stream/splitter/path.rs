//! Keeps the path to where a document is being read, and stops at the value that a pointer names.

use alloc::string::String;
use alloc::vec::Vec;

use crate::error::{Error, ErrorKind, Result};
use crate::parse::grammar::resume::Listener;
use crate::parse::grammar::{Fault, Scalar, decoded};
use crate::tree::node::form;
use crate::tree::{Step, pointer};

/// Of a key whose text is gone, this many bytes are kept for an error's pointer.
const LONGEST_NAME: usize = 1024;

/// One step of the pointer, for either kind of container.
struct Turn {
    key: String,
    position: Option<usize>,
}

/// An open container, and the child of it that is being read.
#[derive(Clone, Copy)]
struct Level {
    object: bool,
    key: Key,
    position: usize,
    /// Where the names of this level and those around it end, once it is saved.
    names_end: usize,
}

#[derive(Clone, Copy)]
enum Key {
    None,
    /// It opens at this offset of the text.
    At(u32),
    /// It is in `names`.
    Saved,
}

pub(super) struct Path {
    turns: Vec<Turn>,
    /// Whether a second member with a key of the pointer is an error.
    refuses_twins: bool,
    levels: Vec<Level>,
    /// The keys of the first `saved` levels, end to end, each cut to `longest_name` bytes.
    names: Vec<u8>,
    saved: usize,
    longest_name: usize,
    /// How many of the open containers the pointer leads through.
    entered: usize,
    /// How many turns have been taken. Only the first member with a key counts.
    taken: usize,
    /// Whether the pointer leads to or through the next value.
    chosen: bool,
    fault: Option<Fault>,
}

impl Path {
    pub(super) fn new(target: &str, refuses_twins: bool) -> Result<Self> {
        let mut turns = Vec::new();
        for token in pointer::tokens(target).ok_or_else(|| pointer::malformed(target))? {
            turns.try_reserve(1).map_err(ErrorKind::from)?;
            turns.push(Turn { key: owned(&token.key()?)?, position: token.position() });
        }
        Ok(Self {
            turns,
            refuses_twins,
            levels: Vec::new(),
            names: Vec::new(),
            saved: 0,
            // A key that was cut is longer than any of the pointer's.
            longest_name: LONGEST_NAME.max(target.len()),
            entered: 0,
            taken: 0,
            chosen: true,
            fault: None,
        })
    }

    /// The error for a document that has ended, if the pointer named nothing in it.
    pub(super) fn missed(&self) -> Option<Error> {
        (self.taken < self.turns.len()).then_some(())?;
        let mut target = String::new();
        self.turns.iter().for_each(|turn| pointer::push(&mut target, Step::Key(&turn.key)));
        Some(Error::new(ErrorKind::NotFound).with_pointer(target))
    }

    pub(super) fn is_inside(&self) -> bool {
        !self.levels.is_empty()
    }

    /// Copies the keys of the path out of `text`, which is about to go.
    pub(super) fn save(&mut self, text: &[u8]) -> Result<(), ErrorKind> {
        self.names.truncate(self.saved.checked_sub(1).map_or(0, |at| self.levels[at].names_end));
        for level in &mut self.levels[self.saved..] {
            if let Key::At(open) = level.key {
                for byte in decoded(text, open).take(self.longest_name) {
                    self.names.try_reserve(1)?;
                    self.names.push(byte);
                }
                level.key = Key::Saved;
            }
            level.names_end = self.names.len();
            self.saved += 1;
        }
        Ok(())
    }

    /// The pointer of the child that is being read or, if `between` two, of their container. The path
    /// must be saved.
    pub(super) fn pointer(&self, between: bool) -> String {
        let (mut path, mut start) = (String::new(), 0);
        for level in &self.levels[..self.saved.saturating_sub(between.into())] {
            let name = &self.names[start..level.names_end];
            match level.key {
                _ if !level.object => pointer::push(&mut path, Step::Position(level.position)),
                Key::Saved => {
                    let whole = name.utf8_chunks().next().map_or("", |chunk| chunk.valid());
                    pointer::push(&mut path, Step::Key(whole));
                    path.push_str(if name.len() == self.longest_name { "..." } else { "" });
                }
                Key::At(_) | Key::None => {}
            }
            start = level.names_end;
        }
        path
    }

    /// A scalar has been read, or the value that the pointer names.
    #[inline(always)]
    pub(super) fn pass_value(&mut self) {
        self.begin_child();
        self.end_child();
    }

    /// Returns whether the pointer leads through it.
    #[inline(always)]
    fn begin_child(&mut self) -> bool {
        let chosen = self.chosen;
        if chosen {
            (self.taken, self.chosen) = (self.levels.len(), false);
        }
        chosen
    }

    #[inline(always)]
    fn end_child(&mut self) {
        if let Some(level) = self.levels.last_mut() {
            (level.key, level.position) = (Key::None, level.position.wrapping_add(1));
            self.moved();
        }
    }

    /// The innermost container is at another child.
    #[inline(always)]
    fn moved(&mut self) {
        let top = self.levels.len() - 1;
        self.saved = self.saved.min(top);
        if top < self.entered && !self.levels[top].object {
            self.chosen = self.turns[top].position == Some(self.levels[top].position);
        }
    }

    /// Where the name of the innermost level starts, once the path is saved.
    fn last_name_start(&self) -> usize {
        self.saved.checked_sub(2).map_or(0, |at| self.levels[at].names_end)
    }

    /// The key that the pointer has for the innermost container, if it leads through that.
    #[inline(always)]
    fn wanted(&self) -> Option<&[u8]> {
        let top = self.levels.len().wrapping_sub(1);
        (top < self.entered).then(|| self.turns[top].key.as_bytes())
    }

    #[cold]
    fn found_key(&mut self, at: u32) {
        if self.taken < self.levels.len() {
            self.chosen = true;
        } else if self.refuses_twins {
            self.fail(ErrorKind::DuplicateKey, at);
        }
    }

    #[cold]
    fn fail(&mut self, kind: ErrorKind, at: u32) {
        self.fault.get_or_insert(Fault { kind, at });
    }
}

impl Listener for Path {
    #[inline(always)]
    fn key(&mut self, text: &[u8], key: Scalar) {
        let Some(level) = self.levels.last_mut() else { return };
        level.key = Key::At(key.start);
        self.saved = self.saved.min(self.levels.len() - 1);
        if self.wanted().is_some_and(|wanted| spells(text, key, wanted)) {
            self.found_key(key.start);
        }
    }

    #[inline(always)]
    fn scalar(&mut self, _: &[u8], value: Scalar) {
        if self.waits() {
            self.fail(ErrorKind::WrongType, value.start);
        } else {
            self.pass_value();
        }
    }

    #[inline(always)]
    fn open(&mut self, object: bool, at: u32) {
        if self.levels.try_reserve(1).is_err() {
            return self.fail(ErrorKind::OutOfMemory, at);
        }
        self.entered += usize::from(self.begin_child());
        self.levels.push(Level { object, key: Key::None, position: 0, names_end: 0 });
        self.moved();
    }

    #[inline(always)]
    fn close(&mut self, _: u32) -> bool {
        if self.fault.is_some() {
            return false;
        }
        self.levels.pop();
        let depth = self.levels.len();
        (self.entered, self.saved) = (self.entered.min(depth), self.saved.min(depth));
        self.chosen = false;
        self.end_child();
        self.levels.last().is_some_and(|level| level.object)
    }

    fn begin_string(&mut self, text: &[u8], key: bool, at: u32) {
        let Some(level) = self.levels.last_mut().filter(|_| key) else { return };
        // The pieces go at the end of the names.
        level.key = Key::None;
        self.chosen = false;
        self.moved();
        if let Err(kind) = self.save(text) {
            self.fail(kind, at);
        }
    }

    fn extend_string(&mut self, key: bool, piece: &[u8]) {
        if key && self.fault.is_none() {
            let room = self.longest_name - (self.names.len() - self.last_name_start());
            let piece = &piece[..piece.len().min(room)];
            if self.names.try_reserve(piece.len()).is_err() {
                return self.fail(ErrorKind::OutOfMemory, 0);
            }
            self.names.extend_from_slice(piece);
            self.levels[self.saved - 1].names_end = self.names.len();
        }
    }

    fn end_string(&mut self, key: bool, start: u32, _: u32) {
        if !key {
            self.pass_value();
        } else if self.fault.is_none() {
            self.levels[self.saved - 1].key = Key::Saved;
            if self.wanted() == Some(&self.names[self.last_name_start()..]) {
                self.found_key(start);
            }
        }
    }

    #[inline(always)]
    fn waits(&self) -> bool {
        self.chosen && self.levels.len() == self.turns.len()
    }

    #[inline(always)]
    fn fault(&self) -> Option<Fault> {
        self.fault
    }
}

fn owned(text: &str) -> Result<String, ErrorKind> {
    let mut copy = String::new();
    copy.try_reserve_exact(text.len())?;
    copy.push_str(text);
    Ok(copy)
}

/// Whether `key` decodes to `wanted`.
#[inline(never)]
fn spells(text: &[u8], key: Scalar, wanted: &[u8]) -> bool {
    match key.tag as u8 {
        form::STRING => text[key.start as usize + 1..key.end as usize - 1] == *wanted,
        _ => decoded(text, key.start).eq(wanted.iter().copied()),
    }
}
