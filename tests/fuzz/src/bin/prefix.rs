//! A prefix parse agrees with a whole parse of the bytes that it used, whatever surrounds them.

#![no_main]

use bumpjson::{Document, ErrorKind, Parser};
use bumpjson_fuzz::text;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (input, mut choices) = bumpjson_fuzz::split(data);
    let options = choices.options();
    let observe = |(doc, end): (Document<'_>, usize), start: usize| {
        let span = doc.root().span().unwrap();
        assert_eq!(span.end, end);
        (text(doc.root()), span.start - start, end - start)
    };
    let prefix = options.parse_prefix(&input).map(|found| observe(found, 0));

    let mut parser = Parser::with_options(options);
    assert_eq!(parser.skip(&input, 0), prefix.clone().map(|(_, _, used)| used));

    let start = choices.below(130);
    let host = [&b"\"\\\xFF".repeat(start)[..start], &input].concat();
    let embedded = parser.parse_at(&host, start).map(|found| observe(found, start));
    assert_eq!(
        embedded.map_err(|error| (error.kind(), error.offset() - start)),
        prefix.clone().map_err(|error| (error.kind(), error.offset()))
    );

    let whole = options.parse(&input).map(|doc| text(doc.root()));
    let Ok(found @ (printed, _, used)) = &prefix else {
        assert!(whole.is_err(), "only the prefix parse failed: {prefix:?}");
        return;
    };
    assert!(whole.is_err() || whole.as_ref() == Ok(printed));
    let value: Box<[u8]> = input[..*used].into();
    assert_eq!(&text(options.parse(&value).unwrap().root()), printed);

    let followed = [&*value, choices.pick(&[&b" \xFF"[..], b"\"", b"]", b",\\", b"\0"])].concat();
    assert_eq!(&observe(options.parse_prefix(&followed).unwrap(), 0), found);

    // Any start of a valid value is valid itself, or is known to be cut short. Part of a
    // byte-order mark is not the start of a value.
    let cut = &value[..choices.below(*used)];
    if !matches!(cut, b"\xEF" | b"\xEF\xBB")
        && let Err(error) = options.parse_prefix(cut)
    {
        assert!(
            matches!(error.kind(), ErrorKind::UnexpectedEnd | ErrorKind::EmptyInput),
            "{error}"
        );
    }
});
