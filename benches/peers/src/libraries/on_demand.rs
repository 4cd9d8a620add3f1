//! simdjson's On-Demand interface. It builds no tree, and does not validate what it skips.

use std::ffi::{CStr, c_char, c_void};
use std::marker::PhantomData;
use std::ptr::NonNull;

use crate::input::Text;

pub const NAME: &str = "simdjson On-Demand";

#[repr(C)]
struct Bytes<'t>(*const u8, usize, PhantomData<&'t [u8]>);

impl<'t> Bytes<'t> {
    fn new(bytes: &'t [u8]) -> Self {
        Self(bytes.as_ptr(), bytes.len(), PhantomData)
    }

    fn padded(text: &'t Text) -> Self {
        Self(text.padded().as_ptr(), text.len(), PhantomData)
    }
}

/// A key, and whether its value is a string or else an integer.
#[repr(C)]
pub struct Field<'t>(Bytes<'t>, bool);

impl<'t> Field<'t> {
    pub fn new(key: &'t str, is_string: bool) -> Self {
        Self(Bytes::new(key.as_bytes()), is_string)
    }
}

// The calls are in `native/on_demand_calls.cpp`.
unsafe extern "C" {
    safe fn od_kernel() -> *const c_char;
    safe fn od_new() -> NonNull<c_void>;
    fn od_free(parser: NonNull<c_void>);
    fn od_event(parser: NonNull<c_void>, padded: Bytes<'_>, sum: &mut u64) -> bool;
    fn od_records(
        parser: NonNull<c_void>,
        padded: Bytes<'_>,
        pointer: Bytes<'_>,
        fields: &[Field<'_>; 2],
        sum: &mut u64,
    ) -> bool;
}

/// Whether the front end was compiled with vector instructions.
pub fn is_at_its_best() -> bool {
    // SAFETY: the pointer is to a string literal.
    c"fallback" != unsafe { CStr::from_ptr(od_kernel()) }
}

/// An `ondemand::parser`. Its calls add up the integers, and the lengths of the strings, that they read.
pub struct Parser(NonNull<c_void>);

impl Parser {
    pub fn new() -> Self {
        Self(od_new())
    }

    /// Reads `/repository/full_name` and `/sender/id`.
    #[inline]
    pub fn event(&mut self, text: &Text) -> u64 {
        let mut sum = 0;
        // SAFETY: the parser is live, and `Text` supplies the padding that simdjson reads.
        let read = unsafe { od_event(self.0, Bytes::padded(text), &mut sum) };
        assert!(read, "On-Demand missed a field");
        sum
    }

    /// Reads two fields, which come in this order, of each element of the array at `pointer`.
    #[inline]
    pub fn records(&mut self, text: &Text, pointer: &str, fields: &[Field<'_>; 2]) -> u64 {
        let (pointer, mut sum) = (Bytes::new(pointer.as_bytes()), 0);
        // SAFETY: as above; the pointer and the keys are only read.
        let read = unsafe { od_records(self.0, Bytes::padded(text), pointer, fields, &mut sum) };
        assert!(read, "On-Demand missed a field");
        sum
    }
}

impl Drop for Parser {
    fn drop(&mut self) {
        // SAFETY: this is the parser's only owner.
        unsafe { od_free(self.0) }
    }
}
