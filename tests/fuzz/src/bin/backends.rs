//! Every backend, and every way to parse, gives the portable backend's result or its error.

#![no_main]

use bumpjson::{Backend, Document, Parser};
use bumpjson_fuzz::text;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (input, mut choices) = bumpjson_fuzz::split(data);
    let options = choices.options().control_characters(choices.byte() & 1 == 1);
    let reference = options.backend(Backend::available().last().unwrap()).parse(&input);
    let expected = reference.as_ref().map(observe).map_err(Clone::clone);
    for backend in Backend::available() {
        let mut parser = Parser::with_options(options.backend(backend));
        // What a failed parse leaves behind must not matter.
        let _ = parser.parse(&input[..input.len() / 2]);
        assert_eq!(parser.parse(&input).map(|doc| observe(&doc)), expected, "{backend}");
        assert_eq!(parser.validate(&input).err().as_ref(), expected.as_ref().err(), "{backend}");
    }

    let mut parser = Parser::with_options(options);
    let arena = bumpjson::bumpalo::Bump::new();
    assert_eq!(parser.parse_in(&arena, &input).map(|doc| observe(&doc)), expected);

    let pointers = ["/0", "/1/0", "/a", "/a/b", "/id", "/"];
    let looked_up =
        reference.map(|doc| pointers.map(|pointer| doc.root().pointer(pointer).map(text)).to_vec());
    // With a memory limit, even a short text is searched.
    for mut parser in [parser, Parser::with_options(options.max_memory(1 << 30))] {
        let extracted = parser.extract(&input, &pointers);
        assert_eq!(extracted.map(|found| found.map(|value| value.map(text)).collect()), looked_up);
    }
});

/// The text of a document, and the span of each value.
fn observe(doc: &Document<'_>) -> (String, Vec<Option<std::ops::Range<usize>>>) {
    let (mut pending, mut spans) = (vec![doc.root()], Vec::new());
    while let Some(value) = pending.pop() {
        spans.push(value.span());
        pending.extend(value.elements().chain(value.members().map(|member| member.1)));
    }
    (text(doc.root()), spans)
}
