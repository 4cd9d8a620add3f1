//! Raw control characters in strings.

use bumpjson::stream::{Format, PushStream, SliceStream};
use bumpjson::{ErrorKind, Options, Parser};

use crate::checks::{drain, feed};
use crate::common::backends;

#[test]
fn a_raw_control_character_is_accepted_only_on_request_and_prints_escaped() {
    let input = "{\"a\":\"x\ty\"}";
    let doc = Options::new().control_characters(true).parse(input).unwrap();
    assert_eq!(doc.to_string(), r#"{"a":"x\ty"}"#);
    assert_eq!(
        Options::new().lenient(true).parse(input).unwrap_err().kind(),
        ErrorKind::ControlCharacter
    );
    let both = Options::new().control_characters(true).replace_invalid_utf8(true);
    assert_eq!(both.lenient(false), both);
    assert_eq!(both.parse("[1,\x011]").unwrap_err().kind(), ErrorKind::InvalidValue);
    assert_eq!(both.parse("\"\\\t\"").unwrap_err().kind(), ErrorKind::InvalidEscape);
}

#[test]
fn each_control_character_stands_for_itself_at_any_place_of_a_key_or_string() {
    for options in backends().map(|options| options.control_characters(true)) {
        let mut parser = Parser::with_options(options);
        for (at, control) in (0..140).chain(16_370..16_390).zip(('\0'..' ').cycle()) {
            let plain = "x".repeat(at);
            for (raw, text) in [
                (format!("{plain}{control}"), format!("{plain}{control}")),
                (
                    format!("\\n{plain}{control}{control}\\té{plain}"),
                    format!("\n{plain}{control}{control}\té{plain}"),
                ),
            ] {
                let input = format!("{{\"{raw}\": \"{raw}\"}}");
                assert_eq!(parser.validate(&input), Ok(()));
                let doc = parser.parse(&input).unwrap();
                assert_eq!(doc.root().get(&text).unwrap().source(), Some(&*format!("\"{raw}\"")));
                assert_eq!(doc.to_string(), serde_json::json!({ &text: text }).to_string());
            }
        }
    }
}

#[test]
fn a_raw_line_feed_ends_a_line_but_no_other_document() {
    let options = Options::new().control_characters(true);
    let run = |input: &str, format| {
        let items = drain(SliceStream::with_options(input, format, options));
        assert_eq!(feed(PushStream::with_options(format, options), input.as_bytes(), &[3]), items);
        Vec::from_iter(items.into_iter().map(|item| item.ok().map(|(text, _)| text)))
    };
    // Enough of them to be scanned together.
    let (usual, printed) = (["[\"a\t\r\0b\"]"; 400], Some(String::from(r#"["a\t\r\u0000b"]"#)));
    let documents = [&usual[..], &["[\"c\nd\"]"], &usual[..]].concat();
    let expected = |odd: &[Option<String>]| {
        [&vec![printed.clone(); 400], odd, &vec![printed.clone(); 400]].concat()
    };
    let whole = expected(&[Some(r#"["c\nd"]"#.into())]);
    assert!(run(&documents.join("\n"), Format::Lines) == expected(&[None, None]));
    assert!(run(&documents.join("\n"), Format::Concatenated) == whole);
    assert!(run(&format!("[{}]", documents.join(",")), Format::ArrayElements) == whole);
    assert!(run(&format!("\x1E{}", documents.join("\n\x1E")), Format::Sequence) == whole);
}

#[test]
fn an_unfinished_string_that_starts_with_a_nul_is_cut_short_and_not_utf_16() {
    let options = Options::new().control_characters(true);
    let input = format!("\"\0{}\"", "a".repeat(600));
    for len in [2, 3, 4, 300, 602] {
        assert_eq!(options.parse(&input[..len]).unwrap_err().kind(), ErrorKind::UnexpectedEnd);
    }
    for size in [1, 7, 300] {
        let stream = PushStream::with_options(Format::Concatenated, options);
        let expected = format!("\"\\u0000{}\"", "a".repeat(600));
        assert_eq!(feed(stream, input.as_bytes(), &[size]), [Ok((expected, 0..603))]);
    }
    assert_eq!(options.parse("\"\0a\0\"\0").unwrap_err().kind(), ErrorKind::Encoding);
}
