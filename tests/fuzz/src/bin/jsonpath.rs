//! Any text is a query or an error with a place, and a query's values, paths and ids agree.
//!
//! The input is a query, then optionally a zero byte and a document.

#![no_main]

#[path = "../../../jsonpath/laws.rs"]
mod laws;

const DOCUMENT: &[u8] = br#"{"a": [1, 2.5, "ab", null, {"a": {"b": true}, "a": []}], "b": "a.*"}"#;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (input, _) = bumpjson_fuzz::split(data);
    let mut parts = input.splitn(2, |&byte| byte == 0);
    let query = String::from_utf8_lossy(parts.next().unwrap_or_default());
    let document = parts.next().unwrap_or(DOCUMENT);
    // The corpus holds JSON, not queries. These frames lead it into each part of the grammar.
    for (before, after) in
        [("", ""), ("$", ""), ("$..[?", "]"), ("$..[?@ <= ", "]"), ("$..[?search(@, ", ")]")]
    {
        laws::check(&format!("{before}{query}{after}"), document);
    }
});
