//! The sink that keeps nothing, for validating and skipping.

use super::grammar::{self, Extent, Scalar, Sink};
use super::string::Discard;
use super::{Duplicates, Fault, Options, build};
use crate::error::Result;
use crate::tree::Store;

/// Checks `input` as `build::document` would, and returns where the value ends.
pub(super) fn document(
    scratch: &mut Store,
    input: &[u8],
    origin: usize,
    extent: Extent,
    options: &Options,
) -> Result<usize> {
    if options.duplicates == Duplicates::Refuse {
        // Finding a duplicate takes every key of the object.
        return build::document(scratch, input, origin, extent, options);
    }
    scratch.reset(input, origin);
    grammar::run(input, grammar::after_mark(input), extent, options, &mut Skipper::new(scratch))
        .map_err(|fault| fault.report(input, origin))
}

/// One bit for each open container. Every 64 levels, the bits move to the store's text table.
pub(super) struct Skipper<'s> {
    in_object: u64,
    scratch: &'s mut Store,
}

impl<'s> Skipper<'s> {
    pub(super) fn new(scratch: &'s mut Store) -> Self {
        Self { in_object: 0, scratch }
    }
}

#[cold]
fn spill(scratch: &mut Store, bits: u64, at: u32) -> Result<(), Fault> {
    scratch.push_text(&bits.to_ne_bytes()).map(drop).map_err(|kind| Fault::new(kind, at as usize))
}

#[cold]
fn unspill(scratch: &mut Store) -> u64 {
    let bits = scratch.text_table().last_chunk().map_or(0, |bytes| u64::from_ne_bytes(*bytes));
    scratch.text.truncate(scratch.text.len() - size_of::<u64>());
    bits
}

impl Sink for Skipper<'_> {
    type Text = Discard;

    #[inline(always)]
    fn text(&mut self) -> &mut Discard {
        Discard::get()
    }

    #[inline(always)]
    fn key(&mut self, _: Scalar) -> Result<(), Fault> {
        Ok(())
    }

    #[inline(always)]
    fn scalar(&mut self, _: Scalar) -> Result<(), Fault> {
        Ok(())
    }

    #[inline(always)]
    fn open(&mut self, _: bool, in_object: bool, at: u32, depth: usize) -> Result<(), Fault> {
        if depth % 64 == 63 {
            spill(self.scratch, self.in_object, at)?;
        }
        self.in_object = self.in_object << 1 | u64::from(in_object);
        Ok(())
    }

    #[inline(always)]
    fn close(&mut self, _: u32, depth: usize) -> bool {
        let in_object = self.in_object & 1 == 1;
        self.in_object = if depth % 64 == 63 { unspill(self.scratch) } else { self.in_object >> 1 };
        in_object
    }
}
