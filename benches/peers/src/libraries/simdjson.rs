use std::ffi::{CStr, c_char, c_void};
use std::ptr::NonNull;
use std::slice;

// Linked for the compiled library; the calls are in `native/simdjson_calls.cpp`.
use simdjson_sys as _;

use super::{Library, finish};
use crate::checksum::Checksum;
use crate::input::{Input, Text};

type Consumer = unsafe extern "C" fn(*mut c_void, *const u8, usize);

unsafe extern "C" {
    safe fn sj_version() -> *const c_char;
    safe fn sj_kernel() -> *const c_char;
    safe fn sj_new() -> NonNull<c_void>;
    fn sj_new_with_kernel(name: *const c_char) -> Option<NonNull<c_void>>;
    fn sj_free(parser: NonNull<c_void>);
    fn sj_parse(parser: NonNull<c_void>, padded: *const u8, length: usize) -> bool;
    fn sj_parse_many(
        parser: NonNull<c_void>,
        padded: *const u8,
        length: usize,
        batch: usize,
        sum: Option<&mut Checksum>,
    ) -> bool;
    fn sj_read(parser: NonNull<c_void>) -> Checksum;
    fn sj_print(parser: NonNull<c_void>, consume: Consumer, context: *mut c_void);
}

pub struct Simdjson;

/// A `dom::parser`, which owns the last document that it parsed. One that leaves this file, or
/// reaches `read`, always holds a document.
pub struct Parser(NonNull<c_void>);

impl Parser {
    fn on_kernel(name: &CStr) -> Option<Self> {
        // SAFETY: the name ends in NUL, and is not kept.
        unsafe { sj_new_with_kernel(name.as_ptr()) }.map(Self)
    }

    #[inline]
    fn parse(&mut self, text: &Text) {
        // SAFETY: the parser is live, and `Text` supplies the padding that simdjson reads.
        let parsed = unsafe { sj_parse(self.0, text.padded().as_ptr(), text.len()) };
        assert!(parsed, "simdjson refused the input");
    }

    fn reuse<const READ: bool>(mut self) -> impl FnMut(&Text) -> Checksum {
        move |text| {
            self.parse(text);
            finish::<READ, _>(&self, Simdjson::read)
        }
    }
}

impl Drop for Parser {
    fn drop(&mut self) {
        // SAFETY: this is the parser's only owner.
        unsafe { sj_free(self.0) }
    }
}

impl Simdjson {
    /// Like [`Library::reused`], for a stream of documents, none of them longer than `batch`.
    pub fn many<const READ: bool>(batch: usize) -> impl FnMut(&Text) -> Checksum {
        Self::many_with::<READ>(Parser(sj_new()), batch)
    }

    /// [`many`](Self::many) on one kernel. `None` if this processor cannot run it.
    pub fn many_on_kernel<const READ: bool>(
        name: &CStr,
        batch: usize,
    ) -> Option<impl FnMut(&Text) -> Checksum + use<READ>> {
        Some(Self::many_with::<READ>(Parser::on_kernel(name)?, batch))
    }

    fn many_with<const READ: bool>(parser: Parser, batch: usize) -> impl FnMut(&Text) -> Checksum {
        move |text| {
            // Naming the whole parser moves it into the closure, where a field would be copied.
            let (parser, mut sum) = (&parser, Checksum::default());
            let (padded, wanted) = (text.padded().as_ptr(), READ.then_some(&mut sum));
            // SAFETY: the parser is live, and `Text` supplies the padding that simdjson reads.
            let parsed = unsafe { sj_parse_many(parser.0, padded, text.len(), batch, wanted) };
            assert!(parsed, "simdjson refused the input");
            sum
        }
    }

    /// Like [`Library::reused`], on one kernel. `None` if this processor cannot run it.
    pub fn on_kernel<const READ: bool>(
        name: &CStr,
    ) -> Option<impl FnMut(&Text) -> Checksum + use<READ>> {
        Some(Parser::on_kernel(name)?.reuse::<READ>())
    }
}

impl Library for Simdjson {
    const NAME: &str = "simdjson";

    type Tree<'a> = Parser;

    fn version() -> String {
        // SAFETY: the pointer is to a string literal.
        unsafe { CStr::from_ptr(sj_version()) }.to_string_lossy().into()
    }

    fn settings() -> String {
        // SAFETY: the pointer is into a static `std::string`.
        let kernel = unsafe { CStr::from_ptr(sj_kernel()) }.to_string_lossy();
        format!(
            "DOM, called and walked in C++ with `-DNDEBUG`; parser reused; input padded outside \
             the timing; `{kernel}` kernel, chosen at run time."
        )
    }

    #[inline]
    fn parse(text: &Text) -> Parser {
        let mut parser = Parser(sj_new());
        parser.parse(text);
        parser
    }

    fn read(tree: &Parser) -> Checksum {
        // SAFETY: the parser is live and holds a document.
        unsafe { sj_read(tree.0) }
    }

    fn print(tree: &Parser, _: usize, mut consume: impl FnMut(&[u8])) {
        type Context<'a> = &'a mut dyn FnMut(&[u8]);

        unsafe extern "C" fn forward(context: *mut c_void, json: *const u8, length: usize) {
            // SAFETY: `sj_print` passes back the context given below, with a live string's bytes.
            unsafe { (*context.cast::<Context<'_>>())(slice::from_raw_parts(json, length)) }
        }

        let mut context: Context<'_> = &mut consume;
        // SAFETY: the parser is live and holds a document, and the context outlives the call.
        unsafe { sj_print(tree.0, forward, (&raw mut context).cast()) }
    }

    fn reused<'a, const READ: bool>(_: &'a Input) -> impl FnMut(&'a Text) -> Checksum {
        Parser(sj_new()).reuse::<READ>()
    }
}
