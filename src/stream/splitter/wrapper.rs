//! Validates the document around an array whose elements are streamed, and keeps none of it.

use alloc::string::String;

use super::path::Path;
use super::{Expect, Progress, Splitter, Window};
use crate::error::{Error, ErrorKind, Result};
use crate::parse::grammar::Fault;
use crate::parse::grammar::resume::{Bookmark, GONE};
use crate::parse::{Duplicates, Options};
use crate::stream::Format;
use crate::tree::try_box;

/// The most bytes that are read in one go, so that offsets fit 32 bits.
const PIECE: usize = 1 << 30;

pub(super) struct Wrapper {
    bookmark: Bookmark,
    path: Path,
    /// The fault that the pending bytes start with, which may wait for more of them to describe it.
    fault: Option<ErrorKind>,
}

impl Wrapper {
    /// The pointer of the array, while that is being read, or else of the value at fault.
    pub(super) fn pointer(&self) -> String {
        self.path.pointer(match self.fault {
            Some(ErrorKind::WrongType) => false,
            fault => fault.is_some_and(blames_earlier_token) || self.bookmark.is_after_value(),
        })
    }

    /// Whether the pending bytes are in the middle of the document, or after it.
    pub(super) fn has_begun(&self) -> bool {
        self.path.is_inside() || self.bookmark.is_after_root()
    }

    /// The array has ended.
    pub(super) fn pass_array(&mut self) {
        self.bookmark.pass_value();
        self.path.pass_value();
    }

    pub(super) fn missed(&self) -> Option<Error> {
        self.path.missed()
    }
}

/// Whether such a fault is at a comma or key that is already read, and may be gone.
fn blames_earlier_token(kind: ErrorKind) -> bool {
    matches!(kind, ErrorKind::TrailingComma | ErrorKind::DuplicateKey)
}

impl Splitter {
    /// For the elements of the array at `pointer`.
    pub(in crate::stream) fn array_at(pointer: &str, options: Options) -> Result<Self> {
        let splitter = Self::new(Format::ArrayElements, options);
        if pointer.is_empty() {
            return Ok(splitter);
        }
        // It is too late to let the last one win.
        let path = Path::new(pointer, options.duplicates != Duplicates::Keep)?;
        let wrapper = try_box(|| Wrapper { bookmark: Bookmark::START, path, fault: None })?;
        Ok(Self { expect: Expect::Wrapper, wrapper: Some(wrapper), ..splitter })
    }

    /// Reads on before the array, or after it.
    pub(super) fn around_array(&mut self, window: Window<'_>, origin: usize) -> Option<Progress> {
        let Wrapper { bookmark, path, fault } = &mut **self.wrapper.as_mut()?;
        if let Some(kind) = *fault {
            return Some(Progress::Fault(kind, 0));
        }
        let pending = &window.bytes[self.consumed..];
        let text = &pending[..pending.len().min(PIECE)];
        let mut result = bookmark.read(text, &self.parser.options, path);
        let (arrived, last) = (bookmark.waiting, window.last && text.len() == pending.len());
        if last && !arrived {
            result = result.and_then(|()| bookmark.finish(text, path));
        }
        let saved = path.save(text).map_err(|kind| Fault::new(kind, bookmark.at));
        let result = saved.and(result);
        let blamed = result.err().filter(|fault| blames_earlier_token(fault.kind));
        let anchor = blamed.map(|fault| fault.at).or(bookmark.anchor);
        if let Some(at) = anchor.filter(|&at| at != GONE) {
            self.marked = origin.saturating_add(at as usize);
            self.counter.mark(self.consumed + at as usize);
        }
        let used = bookmark.at;
        bookmark.forget_text();
        *fault = result.err().map(|fault| fault.kind);
        Some(match result {
            Err(fault) if blames_earlier_token(fault.kind) => Progress::MarkedFault(fault.kind),
            // What an error shows must not depend on how much of the text before it is still at hand.
            Err(fault) => Progress::Skip(if fault.at == GONE { used } else { fault.at as usize }),
            Ok(()) if arrived => {
                self.expect = Expect::Array;
                Progress::Skip(used)
            }
            Ok(()) if used != 0 && !last => Progress::Skip(used),
            Ok(()) if !last => Progress::NeedMore,
            Ok(()) => {
                self.expect = Expect::WrapperEnd;
                Progress::Skip(used)
            }
        })
    }
}
