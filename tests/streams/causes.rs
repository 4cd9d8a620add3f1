//! An error's class, place and hint.

use bumpjson::stream::{Format, PushStream, SliceStream};
use bumpjson::{Category, Duplicates, Error, ErrorKind, Hint, Options, parse};

use crate::checks::{Item, drain, feed};

fn stream(input: &[u8], format: Format) -> Vec<Item> {
    let items = drain(SliceStream::new(input, format));
    assert_eq!(feed(PushStream::new(format), input, &[1]), items);
    items
}

fn first_error(input: impl AsRef<[u8]>, format: Format) -> Error {
    stream(input.as_ref(), format).into_iter().find_map(Result::err).unwrap()
}

#[test]
fn each_error_has_its_class() {
    let strict = Options::new().max_depth(1).max_size(20).duplicates(Duplicates::Refuse);
    for (input, class) in [
        ("", Category::Eof),
        ("[1,", Category::Eof),
        ("[1,]", Category::Syntax),
        ("[\0]\0", Category::Syntax),
        ("{\"a\":1,\"a\":1}", Category::Data),
        ("[[]]", Category::Limit),
        ("123456789012345678901", Category::Limit),
    ] {
        assert_eq!(strict.parse(input).unwrap_err().classify(), class, "{input}");
    }
    let doc = parse("[true]").unwrap();
    assert_eq!(doc.root().require::<u8>("/0").unwrap_err().classify(), Category::Data);
    #[cfg(feature = "std")]
    assert_eq!(Error::from(std::io::Error::other("")).classify(), Category::Io);
}

#[test]
fn a_cause_that_a_program_can_act_on_has_a_hint() {
    for (input, hint) in [
        (&b"[1 // a\n]"[..], Some(Hint::Comment)),
        (b"[-Infinity]", Some(Hint::NonFinite)),
        (b"[inf]", None),
        (b"\"caf\xE9\"", Some(Hint::NotUtf8)),
        (b"\xFF\xFE1\0", Some(Hint::WideEncoding)),
        (b"\x28\xB5\x2F\xFD", Some(Hint::Compressed)),
        (b"{} {}", Some(Hint::SeveralDocuments)),
        (b"\x1E{}\n", Some(Hint::RecordSeparator)),
        (b"{}\0", Some(Hint::NulBytes)),
        (b"[\"a\0\0\0", Some(Hint::NulBytes)),
        (b"[tr\0\0\0", Some(Hint::NulBytes)),
        (b"{\0\0\0\0\0\0\0\0", Some(Hint::NulBytes)),
        (b"['a']", None),
    ] {
        let error = parse(input).unwrap_err();
        assert_eq!(error.hint(), hint, "{}", input.escape_ascii());
        let plain = error.plain_message().to_string();
        assert!(!plain.contains("parse_") && !plain.contains("::"), "{plain}");
        assert!(error.message().to_string().starts_with(plain.trim_end_matches(')')));
    }
}

#[test]
fn known_junk_before_a_document_is_named_in_every_framing() {
    for (junk, words) in [
        (&b")]}',\n"[..], "script inclusion"),
        (b"while(1);", "script inclusion"),
        (b"for (;;);", "script inclusion"),
        (b"jQuery1102_17.done(", "JSONP"),
        (b"var data = ", "JavaScript"),
        (b"data: ", "server-sent event"),
        (b"HTTP/1.1 200 OK\r\n\r\n", "HTTP headers"),
        (b"b'", "Python"),
        ("ï»¿".as_bytes(), "encoded twice"),
        (b"<<<<<<< HEAD\n", "merge conflict"),
        (b"<!DOCTYPE", "HTML"),
        (b"\x1F\x8B\x08", "gzip"),
        (b"\x28\xB5\x2F\xFD", "Zstandard"),
        (b"BZh9", "bzip2"),
        (b"\xFD7zXZ", "xz"),
        (b"PK\x03\x04", "zip archive"),
        (b"\x1E", "record separator"),
        (b"\0", "NUL"),
        (b"\0\0\0", "NUL"),
    ] {
        let input = [junk, b"[{\"a\": 1}]\n"].concat();
        let formats = [Format::Lines, Format::Concatenated, Format::ArrayElements];
        let streamed = formats.map(|format| first_error(&input, format));
        for error in streamed.into_iter().chain(parse(&input).err()) {
            assert!(error.plain_message().to_string().contains(words), "{words}: {error}");
        }
    }
    assert_eq!(parse("[data: 1]").unwrap_err().message().to_string(), "expected a value");
}

#[test]
fn a_line_that_stops_too_soon_says_why() {
    for (input, hint) in [
        ("{\"a\":1}\n{\"a\":\"x", Some(Hint::LastLineCutShort)),
        ("[1,\r", Some(Hint::LastLineCutShort)),
        ("[\n  {\n    \"a\": 1\n  }\n]\n", Some(Hint::MultilineArray)),
        ("\u{FEFF}[{\"a\": 1},\r\n {\"a\": 2}]", Some(Hint::MultilineArray)),
        ("{\n  \"a\": 1\n}\n", Some(Hint::MultilineObject)),
        ("{\"a\":\"x,\n{}\n", None),
        ("{\"a\":12\n{}\n", None),
    ] {
        let error = first_error(input, Format::Lines);
        assert_eq!((error.kind(), error.hint()), (ErrorKind::UnexpectedEnd, hint), "{input}");
    }
    assert_eq!(
        first_error("1\n[2", Format::Lines).to_string(),
        "the input is cut short at line 2, column 3; the last line is unfinished"
    );
}

#[test]
fn a_log_with_stray_nuls_loses_only_their_line() {
    let short = ["{\"a\":1}", "[\"é\"]", "[1]", "\"text\"", "\"\"", "\"a\" ", "12", "1", "true"];
    // Strings that end around the last byte that is looked at, and long after it.
    let long = (250..256).map(|len| "a".repeat(len)).chain(["a", "é", "€"].map(|c| c.repeat(300)));
    let lines = short.map(String::from).into_iter().chain(long.map(|text| format!("\"{text}\"")));
    for (line, count) in lines.flat_map(|line| (1..10).map(move |n| (line.clone(), n))) {
        for (before, ending) in [(0, "\n"), (0, "\r\n"), (2, "\n")] {
            let whole = format!("{line}{ending}");
            let log = whole.repeat(before) + &"\0".repeat(count) + &whole.repeat(4 - before);
            let items = stream(log.as_bytes(), Format::Lines);
            #[cfg(feature = "std")]
            assert_eq!(
                crate::loading::read(log.as_bytes(), 1, Format::Lines, Options::new()),
                items
            );
            let bad = Vec::from_iter(items.iter().filter_map(|item| item.as_ref().err()));
            let found = (items.len(), bad.len(), bad[0].line(), bad[0].hint());
            assert_eq!(found, (4, 1, Some(before + 1), Some(Hint::NulBytes)), "{log:?}");
        }
    }
}

#[test]
fn a_short_line_is_called_wide_only_if_what_follows_is_wide_too() {
    for (input, hint) in [
        ("\x001\n2\n", Hint::NulBytes),
        ("1\0\n2\n", Hint::NulBytes),
        ("0\n\x001\n", Hint::NulBytes),
        ("\x001\0\n\x002\0\n", Hint::WideEncoding),
        ("1\0\n\x002\0\n\0", Hint::WideEncoding),
    ] {
        assert_eq!(first_error(input, Format::Lines).hint(), Some(hint), "{input:?}");
    }
}
