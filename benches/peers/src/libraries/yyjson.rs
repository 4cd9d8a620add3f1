use std::ffi::{CStr, c_char, c_void};
use std::marker::PhantomData;
use std::ptr::NonNull;
use std::slice;

// Linked for the compiled library; the calls are in `native/yyjson_*.c`.
use yyjson_sys as _;

use super::{Library, finish};
use crate::checksum::Checksum;
use crate::input::{Input, Text};

type Handle = NonNull<c_void>;

unsafe extern "C" {
    safe fn yy_version() -> *const c_char;
    safe fn yy_new_pool(length: usize) -> Option<Handle>;
    fn yy_parse(text: *const u8, length: usize, raw: bool, pool: Option<Handle>) -> Option<Handle>;
    fn yy_free(doc: Handle);
    fn yy_read(doc: Handle) -> Checksum;
    fn yy_print(doc: Handle, indented: bool, length: &mut usize) -> *mut u8;
    fn yy_at(doc: Handle, pointer: *const u8, length: usize) -> Option<Handle>;
    fn yy_get_each(lookups: *const Lookup, count: usize, found: *mut Option<Handle>);
    fn yy_pointer_each(lookups: *const Lookup, count: usize, found: *mut Option<Handle>);
    fn yy_is_string(value: Option<Handle>) -> bool;
}

pub type Yyjson = Variant<false>;
/// yyjson keeping the text of each number, which puts off the same work that bumpjson puts off.
pub type YyjsonRawNumbers = Variant<true>;

pub struct Variant<const RAW_NUMBERS: bool>;

struct Pool(Handle);

impl Drop for Pool {
    fn drop(&mut self) {
        // SAFETY: the pool came from `malloc`, and each `Tree` in it has ended its borrow.
        unsafe { libc::free(self.0.as_ptr()) }
    }
}

pub struct Tree<'pool>(Handle, PhantomData<&'pool ()>);

impl<'pool> Tree<'pool> {
    #[inline]
    fn parse(text: &Text, raw_numbers: bool, pool: Option<&'pool Pool>) -> Self {
        let pool = pool.map(|pool| pool.0);
        // SAFETY: the text is only read, and is not kept. The pool outlives the tree.
        let doc = unsafe { yy_parse(text.bytes().as_ptr(), text.len(), raw_numbers, pool) };
        Self(doc.expect("yyjson refused the input"), PhantomData)
    }

    fn print(&self, indented: bool, mut consume: impl FnMut(&[u8])) {
        let mut length = 0;
        // SAFETY: the document is live. A result that is not null is `length` bytes from `malloc`,
        // which are ours to free.
        unsafe {
            let json = yy_print(self.0, indented, &mut length);
            assert!(!json.is_null(), "yyjson could not print");
            consume(slice::from_raw_parts(json, length));
            libc::free(json.cast());
        }
    }
}

impl<const RAW_NUMBERS: bool> Variant<RAW_NUMBERS> {
    /// Like [`Library::print`], with two spaces a level.
    pub fn print_indented(tree: &Tree<'_>, consume: impl FnMut(&[u8])) {
        tree.print(true, consume);
    }
}

#[repr(C)]
struct Lookup {
    from: Handle,
    text: *const u8,
    length: usize,
}

/// Keys or pointers, each with a value to start from, for a loop in C to look up.
#[derive(Default)]
pub struct Lookups<'t> {
    trees: Vec<Tree<'static>>,
    lookups: Vec<Lookup>,
    /// The result of each.
    found: Vec<Option<Handle>>,
    texts: PhantomData<&'t str>,
}

impl<'t> Lookups<'t> {
    /// Parses the document that the next lookups are in.
    pub fn add_document(&mut self, text: &Text) {
        self.trees.push(Tree::parse(text, false, None));
    }

    /// Adds a lookup of each of `texts`, which start from the value at the pointer `from`.
    pub fn add(&mut self, from: &str, texts: impl Iterator<Item = &'t str>) {
        let tree = self.trees.last().expect("a document comes first");
        // SAFETY: the document is live, and the pointer is only read.
        let from =
            unsafe { yy_at(tree.0, from.as_ptr(), from.len()) }.expect("yyjson missed a value");
        self.lookups.extend(texts.map(|text| Lookup {
            from,
            text: text.as_ptr(),
            length: text.len(),
        }));
        self.found.resize(self.lookups.len(), None);
    }

    /// Looks up each text as a pointer, or else as a key.
    pub fn run(&mut self, pointers: bool) {
        let each = if pointers { yy_pointer_each } else { yy_get_each };
        // SAFETY: `self` owns the documents, borrows the texts, and has room for each result.
        unsafe { each(self.lookups.as_ptr(), self.lookups.len(), self.found.as_mut_ptr()) }
    }

    /// For each lookup of the last run, whether it found a string, if it found anything.
    pub fn found(&self) -> impl Iterator<Item = Option<bool>> {
        // SAFETY: the value is in a document that `self` owns.
        self.found.iter().map(|&value| value.map(|_| unsafe { yy_is_string(value) }))
    }
}

impl Drop for Tree<'_> {
    fn drop(&mut self) {
        // SAFETY: this is the document's only owner.
        unsafe { yy_free(self.0) }
    }
}

impl<const RAW_NUMBERS: bool> Library for Variant<RAW_NUMBERS> {
    const NAME: &'static str = if RAW_NUMBERS { "yyjson, raw numbers" } else { "yyjson" };

    type Tree<'a> = Tree<'a>;

    fn version() -> String {
        // SAFETY: the pointer is to a string literal.
        unsafe { CStr::from_ptr(yy_version()) }.to_string_lossy().into()
    }

    fn settings() -> String {
        if RAW_NUMBERS {
            "The same with `YYJSON_READ_NUMBER_AS_RAW`: like bumpjson, it neither converts numbers \
             when it parses nor formats them when it prints."
        } else {
            "Default flags; walked in C. Its pool allocator where parsers are reused, and its \
             default allocator elsewhere."
        }
        .into()
    }

    #[inline]
    fn parse(text: &Text) -> Tree<'_> {
        Tree::parse(text, RAW_NUMBERS, None)
    }

    fn read(tree: &Tree<'_>) -> Checksum {
        // SAFETY: the document is live.
        unsafe { yy_read(tree.0) }
    }

    fn print(tree: &Tree<'_>, _: usize, consume: impl FnMut(&[u8])) {
        tree.print(false, consume);
    }

    fn reused<'a, const READ: bool>(input: &'a Input) -> impl FnMut(&'a Text) -> Checksum {
        let pool = Pool(yy_new_pool(input.longest()).expect("no memory for yyjson's pool"));
        move |text| finish::<READ, _>(&Tree::parse(text, RAW_NUMBERS, Some(&pool)), Self::read)
    }
}
