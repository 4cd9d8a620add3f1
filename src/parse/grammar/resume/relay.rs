//! Who hears a document that is read in pieces, and the sink that passes it on.

use core::marker::PhantomData;

use crate::parse::grammar::{Discard, Fault, Scalar, Sink, Text};

/// Hears a document in order. Offsets are in the text that is being read; a string with escapes comes
/// checked, but not decoded.
///
/// A key whose colon has not arrived may be heard a second time, in pieces.
pub(crate) trait Listener {
    fn key(&mut self, text: &[u8], key: Scalar);

    /// A number that came in pieces has a start of [`GONE`](super::GONE) if its text was forgotten.
    fn scalar(&mut self, text: &[u8], value: Scalar);

    fn open(&mut self, object: bool, at: u32);

    /// `end` is after the bracket. Returns whether the container that is now innermost is an object.
    fn close(&mut self, end: u32) -> bool;

    /// A key or a string value opens at `at`, and comes in pieces.
    fn begin_string(&mut self, text: &[u8], key: bool, at: u32);

    /// More of that string, decoded. It is whole characters of UTF-8.
    fn extend_string(&mut self, key: bool, piece: &[u8]);

    /// That string opened at `start`, and `end` is after its closing quote.
    fn end_string(&mut self, key: bool, start: u32, end: u32);

    /// Whether to stop before the next value. A scalar that the grammar took with its key is heard anyway.
    fn waits(&self) -> bool;

    /// Why it cannot go on. It must bear with the few calls that still follow.
    fn fault(&self) -> Option<Fault>;
}

/// The sink for a listener, which stops the hot loop by having no room.
pub(super) struct Relay<'c, L> {
    stops: bool,
    context: PhantomData<&'c L>,
}

impl<L> Clone for Relay<'_, L> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<L> Copy for Relay<'_, L> {}

impl<L: Listener> Relay<'_, L> {
    #[inline(always)]
    pub(super) fn to(listener: &L) -> Self {
        Self { stops: listener.waits() | listener.fault().is_some(), context: PhantomData }
    }
}

impl<'c, L: Listener> Sink for Relay<'c, L> {
    type Context = (&'c [u8], &'c mut L);

    #[inline(always)]
    fn text(_: &mut Self::Context) -> impl Text {
        Discard
    }

    #[inline(always)]
    fn has_room(&self) -> bool {
        !self.stops
    }

    #[inline(always)]
    fn key(&mut self, (text, listener): &mut Self::Context, key: Scalar) {
        listener.key(text, key);
        *self = Self::to(listener);
    }

    #[inline(always)]
    fn scalar(&mut self, (text, listener): &mut Self::Context, value: Scalar) {
        listener.scalar(text, value);
        *self = Self::to(listener);
    }

    #[inline(always)]
    fn open(
        &mut self,
        (_, listener): &mut Self::Context,
        object: bool,
        _: bool,
        at: u32,
        _: usize,
    ) {
        listener.open(object, at);
        *self = Self::to(listener);
    }

    #[inline(always)]
    fn close(&mut self, (_, listener): &mut Self::Context, end: u32, _: usize) -> bool {
        let in_object = listener.close(end);
        *self = Self::to(listener);
        in_object
    }
}
