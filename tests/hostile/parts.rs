//! Work on a small part of a large input, which must cost as much as the part.

use std::iter::repeat_n;

use bumpjson::stream::{Format, SliceStream};
use bumpjson::{Document, Parser, Printer, Value, parse};

use crate::heap::peak_of;
use crate::{MILLION, SCALES, array, object};

/// More than any buffer for a value of a few bytes.
const SMALL: usize = 64 << 10;

confined!(many_pointers_are_extracted_from_as_many_keys, SCALES, |scale| {
    let count = 10_000 * scale;
    let text = object(0..2 * count, |n| format!("k{n:07}"));
    let pointers = Vec::from_iter((0..count).rev().map(|n| format!("/k{:07}", 2 * n + 1)));
    let mut parser = Parser::new();
    let found =
        parser.extract(&text, &pointers).unwrap().map(|value| value.and_then(Value::as_u64));
    assert!(found.eq((0..count as u64).rev().map(|n| Some(2 * n + 1))));
});

confined!(each_of_many_lines_is_edited_and_printed, SCALES, |scale| {
    let text = "{\"id\":1}\n".repeat(300_000 * scale);
    let peak = peak_of(|| {
        let (mut stream, mut count) = (SliceStream::new(&text, Format::Lines), 0);
        while let Some(doc) = stream.next_document() {
            let mut doc = doc.unwrap();
            doc.root_mut().insert("seen", true).unwrap();
            assert_eq!(doc.root().to_json(), r#"{"id":1,"seen":true}"#);
            count += 1;
        }
        assert_eq!(count, 300_000 * scale);
    });
    assert!(peak < SMALL, "{peak}");
});

/// Does all that makes a buffer to the value `{"id":1}`.
fn use_part(part: Value<'_>) {
    for printer in [Printer::compact(), Printer::indented(2).sort_keys(true), Printer::cjson()] {
        assert!(parse(&printer.to_string(part).unwrap()).unwrap().root() == part);
    }
    let mut copy = Document::new(part).unwrap();
    copy.root_mut().insert("part", part).unwrap();
    assert_eq!(part.diff(copy.root()).unwrap().root().len(), 1);
    assert_eq!(part.merge_diff(copy.root()).unwrap().to_string(), r#"{"part":{"id":1}}"#);
}

/// As [`use_part`], for a document that is that value.
fn use_document(mut doc: Document<'_>) {
    use_part(doc.root());
    doc.root_mut().insert("id", [1]).unwrap();
    doc.root_mut().insert("id", 1).unwrap();
    assert_eq!(Printer::preserving().to_string(doc.root()).unwrap(), r#"{"id":1}"#);
    use_part(doc.root());
    use_part(doc.clone().root());
    doc.compact().unwrap();
    use_part(doc.into_owned().unwrap().root());
}

confined!(no_buffer_for_a_part_is_sized_from_the_whole, || {
    let list = array(repeat_n(r#"{"id":1}"#, MILLION));
    let (lines, mut doc) = ("{\"id\":1}\n".repeat(MILLION), parse(&list).unwrap());
    let peaks = [
        peak_of(|| use_part(doc.root().get(0).unwrap())),
        {
            doc.pointer_mut("/0").unwrap().insert("id", 1).unwrap();
            doc.pointer_mut("/1").unwrap().delete().unwrap();
            peak_of(|| use_part(doc.root().get(0).unwrap()))
        },
        peak_of(|| use_document(bumpjson::parse_prefix(&lines).unwrap().0)),
        peak_of(|| use_document(Parser::new().parse_at(&lines, lines.len() - 9).unwrap().0)),
        peak_of(|| {
            let mut parser = Parser::new();
            use_part(parser.extract(&list, &["/999999"]).unwrap().next().unwrap().unwrap());
        }),
    ];
    assert!(peaks.iter().all(|&peak| peak < SMALL), "{peaks:?}");

    let framings =
        [(&lines, Format::Lines), (&lines, Format::Concatenated), (&list, Format::ArrayElements)];
    for (text, format) in framings {
        let mut stream = SliceStream::new(text, format);
        (1..MILLION).for_each(|_| drop(stream.next_document()));
        let peak = peak_of(|| use_document(stream.next_document().unwrap().unwrap()));
        assert!(peak < SMALL, "{format:?}: {peak}");
    }
});
