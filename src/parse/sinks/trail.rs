//! The sink that follows a document up to a fault, to tell the path there.

use alloc::string::String;
use alloc::vec::Vec;

use crate::error::ErrorKind;
use crate::parse::grammar::{self, Discard, Extent, Scalar, Sink, Text, decoded};
use crate::parse::options::Options;
use crate::tree::{Step, pointer};

/// The JSON Pointer of the value in which `document` has a fault of this kind at this offset.
pub(crate) fn pointer_at(document: &[u8], fault: usize, kind: ErrorKind) -> String {
    let mut trail = Trail { open: Vec::new(), fault, child_end: None };
    let options = Options::new().lenient(true).control_characters(true).max_depth(usize::MAX);
    // This fails at the fault or just after it, and leaves the trail there.
    let _ = grammar::run(
        document,
        grammar::after_mark(document),
        Extent::Prefix,
        &options,
        Follower,
        &mut trail,
    );
    // With no comma after its last child, the container is at fault, not a child that never began.
    let stops_after_child = kind == ErrorKind::UnexpectedEnd
        && trail.child_end.is_some_and(|end| document[end as usize..].trim_ascii().is_empty());
    if stops_after_child
        || matches!(kind, ErrorKind::ExpectedCommaOrBracket | ErrorKind::TrailingComma)
    {
        trail.open.pop();
    }
    let mut path = String::new();
    for level in trail.open {
        match level {
            Level::Array(position) => pointer::push(&mut path, Step::Position(position)),
            Level::Object(Some(key)) => {
                let key: Vec<u8> = decoded(document, key.start).collect();
                pointer::push(&mut path, Step::Key(&String::from_utf8_lossy(&key)));
            }
            Level::Object(None) => {}
        }
    }
    path
}

/// An open container, and the child of it that is being read.
enum Level {
    Array(usize),
    Object(Option<Scalar>),
}

/// The path so far. Whatever reaches the fault is left out.
struct Trail {
    open: Vec<Level>,
    fault: usize,
    /// Where the last whole value ends.
    child_end: Option<u32>,
}

impl Trail {
    fn before_fault(&self, end: u32) -> bool {
        end as usize <= self.fault
    }

    fn finish_child(&mut self, end: u32) {
        self.child_end = Some(end);
        match self.open.last_mut() {
            Some(Level::Array(position)) => *position += 1,
            Some(Level::Object(key)) => *key = None,
            None => {}
        }
    }
}

/// The sink that keeps a `Trail`.
#[derive(Clone, Copy)]
struct Follower;

impl Sink for Follower {
    type Context = Trail;

    fn text(_: &mut Trail) -> impl Text {
        Discard
    }

    fn key(&mut self, trail: &mut Trail, key: Scalar) {
        if trail.before_fault(key.end)
            && let Some(level) = trail.open.last_mut()
        {
            *level = Level::Object(Some(key));
        }
    }

    fn scalar(&mut self, trail: &mut Trail, value: Scalar) {
        if trail.before_fault(value.end) {
            trail.finish_child(value.end);
        }
    }

    fn open(&mut self, trail: &mut Trail, object: bool, _: bool, at: u32, _: usize) {
        if trail.before_fault(at + 1) {
            trail.open.push(if object { Level::Object(None) } else { Level::Array(0) });
        }
    }

    fn close(&mut self, trail: &mut Trail, end: u32, depth: usize) -> bool {
        if trail.before_fault(end) {
            trail.open.pop();
            trail.finish_child(end);
        }
        matches!(trail.open.get(depth.wrapping_sub(1)), Some(Level::Object(_)))
    }
}
