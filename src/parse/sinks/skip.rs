//! The sink that keeps nothing, for validating and skipping.

use super::tree;
use crate::error::Result;
use crate::parse::grammar::{self, Discard, Extent, Fault, Scalar, Sink, Text};
use crate::parse::options::{Duplicates, Options};
use crate::tree::Store;

/// Checks `input` as `tree::document` would, and returns where the value ends.
pub(crate) fn document(
    scratch: &mut Store,
    input: &[u8],
    origin: usize,
    extent: Extent,
    options: &Options,
) -> Result<usize> {
    if options.duplicates == Duplicates::Refuse {
        // Finding a duplicate takes every key of the object.
        return tree::document(scratch, input, origin, extent, options);
    }
    scratch.reset(input, origin);
    grammar::run(input, grammar::after_mark(input), extent, options, Skipper::new(), scratch)
        .map(|(end, _)| end)
        .map_err(|fault| fault.report_for(extent, input, origin))
}

/// One bit for each open container. Every 64 levels, the bits move to the store's text table.
#[derive(Clone, Copy)]
pub(crate) struct Skipper {
    in_object: u64,
    /// The least depth whose bits have no place there yet.
    too_deep: usize,
}

impl Skipper {
    pub(crate) fn new() -> Self {
        Self { in_object: 0, too_deep: 63 }
    }
}

/// Where the bits around a container at `depth` wait, if they must make way for its own.
#[inline(always)]
fn spill(scratch: &mut Store, depth: usize) -> Option<&mut [u8; 8]> {
    (depth % 64 == 63).then(|| &mut scratch.text.as_mut_slice().as_chunks_mut().0[depth / 64])
}

impl Sink for Skipper {
    type Context = Store;

    #[inline(always)]
    fn text(_: &mut Store) -> impl Text {
        Discard
    }

    #[inline(always)]
    fn has_depth(&self, depth: usize) -> bool {
        depth < self.too_deep
    }

    fn make_depth(&mut self, scratch: &mut Store, at: u32, depth: usize) -> Result<(), Fault> {
        if !self.has_depth(depth) {
            scratch.push_text(&[0; 8]).map_err(|kind| Fault::new(kind, at as usize))?;
            self.too_deep += 64;
        }
        Ok(())
    }

    #[inline(always)]
    fn key(&mut self, _: &mut Store, _: Scalar) {}

    #[inline(always)]
    fn scalar(&mut self, _: &mut Store, _: Scalar) {}

    #[inline(always)]
    fn open(&mut self, scratch: &mut Store, _: bool, in_object: bool, _: u32, depth: usize) {
        if let Some(bits) = spill(scratch, depth) {
            *bits = self.in_object.to_ne_bytes();
        }
        self.in_object = self.in_object << 1 | u64::from(in_object);
    }

    #[inline(always)]
    fn close(&mut self, scratch: &mut Store, _: u32, depth: usize) -> bool {
        let bits = self.in_object;
        self.in_object = spill(scratch, depth).map_or(bits >> 1, |bits| u64::from_ne_bytes(*bits));
        bits & 1 == 1
    }
}
