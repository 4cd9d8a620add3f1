use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::NonNull;

use super::Library;
use crate::checksum::Checksum;
use crate::input::{Input, Text};

unsafe extern "C" {
    fn cJSON_Version() -> *const c_char;
    fn cJSON_ParseWithLength(text: *const u8, length: usize) -> Option<NonNull<c_void>>;
    fn cJSON_PrintBuffered(root: NonNull<c_void>, capacity: c_int, indent: c_int) -> *mut c_char;
    fn cJSON_Delete(root: NonNull<c_void>);
    fn cJSON_free(block: *mut c_void);
    fn cj_read(root: NonNull<c_void>) -> Checksum;
}

pub struct Cjson;

pub struct Tree(NonNull<c_void>);

impl Drop for Tree {
    fn drop(&mut self) {
        // SAFETY: this is the tree's only owner.
        unsafe { cJSON_Delete(self.0) }
    }
}

impl Library for Cjson {
    const NAME: &str = "cJSON";
    // It prints 15 digits if they read back as nearly the same number.
    const EXACT_FLOATS: bool = false;

    type Tree<'a> = Tree;

    fn version() -> String {
        // SAFETY: the pointer is to a static string, which only another such call rewrites.
        unsafe { CStr::from_ptr(cJSON_Version()) }.to_string_lossy().into()
    }

    fn settings() -> String {
        "The system's shared library; walked in C. It does not check UTF-8. It cuts a string short \
         at `\\u0000`, so it sits out inputs that have one."
            .into()
    }

    fn supports(input: &Input) -> bool {
        let has_nul = |text: &Text| text.bytes().windows(6).any(|six| six == br"\u0000");
        !input.texts.iter().any(has_nul)
    }

    #[inline]
    fn parse(text: &Text) -> Tree {
        // SAFETY: the text is only read, and is not kept.
        let root = unsafe { cJSON_ParseWithLength(text.padded().as_ptr(), text.len()) };
        Tree(root.expect("cJSON refused the input"))
    }

    fn read(tree: &Tree) -> Checksum {
        // SAFETY: the tree is live.
        unsafe { cj_read(tree.0) }
    }

    fn print(tree: &Tree, capacity: usize, mut consume: impl FnMut(&[u8])) {
        let capacity = c_int::try_from(capacity).unwrap_or(c_int::MAX);
        // SAFETY: the tree is live. A result that is not null ends in NUL, and is ours to free.
        unsafe {
            let json = cJSON_PrintBuffered(tree.0, capacity, 0);
            assert!(!json.is_null(), "cJSON could not print");
            consume(CStr::from_ptr(json).to_bytes());
            cJSON_free(json.cast());
        }
    }
}
