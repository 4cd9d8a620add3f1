//! Printed text parses again to an equal value, in every style and to every destination.

#![no_main]

use bumpjson::{Backend, Document, ErrorKind, Options, Printer};
use bumpjson_fuzz::Model;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (input, mut choices) = bumpjson_fuzz::split(data);
    // What is not JSON still serves as the contents of a string.
    let doc = Options::new().max_depth(100).parse(&input);
    let doc = doc.or_else(|_| Document::new(&*String::from_utf8_lossy(&input))).unwrap();
    let value = doc.root();
    assert_eq!(value.to_json(), Model::of(value).to_string());

    let layouts = [Printer::compact(), Printer::indented(choices.below(9)), Printer::cjson()];
    let (ascii_only, html_safe) = (choices.flag(), choices.flag());
    let printer = choices.pick(&layouts);
    let printer = printer.sort_keys(choices.flag()).ascii_only(ascii_only).html_safe(html_safe);
    let printed = printer.to_string(value).unwrap();
    assert!(str::from_utf8(printed.as_bytes()).is_ok());
    assert!(!ascii_only || printed.is_ascii());
    assert!(!html_safe || !printed.contains(['<', '>', '&', '\'', '\u{2028}', '\u{2029}']));
    serde_json::from_str::<serde::de::IgnoredAny>(&printed).unwrap();
    let again = bumpjson::parse(&printed).unwrap();
    assert_eq!(again.root(), value);
    assert_eq!(printer.to_string(again.root()).unwrap(), printed);

    for backend in Backend::available() {
        let mut exact = vec![0; printed.len()];
        assert_eq!(printer.backend(backend).to_slice(&mut exact, value), Ok(printed.len()));
        assert_eq!(exact, printed.as_bytes(), "{backend}");
    }
    let printer = printer.backend(choices.backend());
    let mut short = vec![0; printed.len() - 1 - choices.below(printed.len())];
    assert_eq!(printer.to_slice(&mut short, value).unwrap_err().kind(), ErrorKind::BufferTooSmall);
    let mut written = Vec::new();
    printer.to_writer(&mut written, value).unwrap();
    assert_eq!(written, printed.as_bytes());

    let mut minified = printed.clone();
    bumpjson::minify(&mut minified).unwrap();
    assert_eq!(bumpjson::parse(&minified).unwrap().to_string(), again.to_string());
});
