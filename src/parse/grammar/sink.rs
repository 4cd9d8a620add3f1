//! What the grammar hands a document to.

use core::ops::Range;

use super::escape::Decoded;
use super::fault::Fault;
use crate::error::ErrorKind;
use crate::scan::Backend;
use crate::tree::node::{form, pair};

/// A string, number or literal, and the bytes that it was read from.
#[derive(Clone, Copy)]
pub(crate) struct Scalar {
    pub(crate) tag: u32,
    pub(crate) payload: u64,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Scalar {
    /// One whose text is all of `start..end`.
    #[inline(always)]
    pub(crate) fn bare(tag: u32, start: u32, end: u32) -> Self {
        Self { tag, payload: pair(start, end), start, end }
    }

    /// A string that was decoded to this range of the text table.
    #[inline(always)]
    pub(crate) fn decoded_string(open: u32, close: u32, text: u64) -> Self {
        Self { tag: form::UNESCAPED.into(), payload: text, start: open, end: close + 1 }
    }

    /// A string with no escapes, from the positions of its quotes.
    #[inline(always)]
    pub(crate) fn plain_string(open: u32, close: u32) -> Self {
        Self {
            tag: form::STRING.into(),
            payload: pair(open, close) + 1,
            start: open,
            end: close + 1,
        }
    }
}

/// Where one decoded string goes.
pub(crate) trait Text {
    /// Begins the string that has this quote and these contents.
    fn start(&mut self, open: u32, contents: Range<usize>) -> Result<(), ErrorKind>;

    /// Appends what [`Backend::unescape`] makes of `range`, and returns the offset that it reached.
    fn append_blocks(&mut self, backend: Backend, input: &[u8], range: Range<usize>) -> usize;

    /// Appends `input[plain]`, then `decoded`.
    fn append(
        &mut self,
        input: &[u8],
        plain: Range<usize>,
        decoded: Decoded,
    ) -> Result<(), ErrorKind>;

    /// Takes back a string that was started.
    fn abandon(self);

    /// Keeps what was appended, and returns the offsets of its start and end, as a pair.
    fn finish(self) -> u64;
}

/// For sinks that keep no strings.
pub(crate) struct Discard;

impl Text for Discard {
    #[inline(always)]
    fn start(&mut self, _: u32, _: Range<usize>) -> Result<(), ErrorKind> {
        Ok(())
    }

    #[inline(always)]
    fn append_blocks(&mut self, backend: Backend, input: &[u8], range: Range<usize>) -> usize {
        backend.unescape::<false>(input, range, &mut []).0
    }

    #[inline(always)]
    fn append(&mut self, _: &[u8], _: Range<usize>, _: Decoded) -> Result<(), ErrorKind> {
        Ok(())
    }

    #[inline(always)]
    fn abandon(self) {}

    #[inline(always)]
    fn finish(self) -> u64 {
        0
    }
}

/// Receives a document in order.
///
/// A sink is the few words that change at every value; the grammar keeps them in registers. All else
/// is its context. Only the `make_` methods can fail, and the grammar calls them outside its hot loop.
pub(crate) trait Sink: Copy {
    type Context;

    /// Where decoded strings go.
    fn text(context: &mut Self::Context) -> impl Text;

    /// Whether it can take one more key, scalar, member or container.
    #[inline(always)]
    fn has_room(&self) -> bool {
        true
    }

    /// Makes `has_room` true, for the value at `at`.
    #[inline(always)]
    fn make_room(&mut self, _: &mut Self::Context, _at: u32) -> Result<(), Fault> {
        Ok(())
    }

    /// Called at the root's bracket, with the kinds of the tokens up to the offset `scanned`.
    #[inline(always)]
    fn prepare(
        &mut self,
        _: &mut Self::Context,
        _at: u32,
        _kinds: &[u8],
        _scanned: usize,
    ) -> Result<(), Fault> {
        Ok(())
    }

    /// Whether it can take a container inside this many others.
    #[inline(always)]
    fn has_depth(&self, _depth: usize) -> bool {
        true
    }

    /// Makes `has_depth` true, for the container at `at`.
    #[inline(always)]
    fn make_depth(&mut self, _: &mut Self::Context, _at: u32, _depth: usize) -> Result<(), Fault> {
        Ok(())
    }

    fn key(&mut self, context: &mut Self::Context, key: Scalar);

    fn scalar(&mut self, context: &mut Self::Context, value: Scalar);

    /// A key and its value, for which one check of `has_room` is enough.
    #[inline(always)]
    fn member(&mut self, context: &mut Self::Context, key: Scalar, value: Scalar) {
        self.key(context, key);
        self.scalar(context, value);
    }

    /// `in_object` is for the sink to hand back at the matching `close`. `depth` counts the
    /// containers that are already open.
    fn open(
        &mut self,
        context: &mut Self::Context,
        object: bool,
        in_object: bool,
        at: u32,
        depth: usize,
    );

    /// `end` is after the bracket, and `depth` counts the containers that stay open.
    fn close(&mut self, context: &mut Self::Context, end: u32, depth: usize) -> bool;
}
