//! Each case slid across the places where the scanner stops and starts: a 64-byte block, a full
//! buffer of 2,048 tokens, and a window of up to 16 KiB.

use std::ops::Range;

use bumpjson::{ErrorKind, Options, Parser};

use crate::common::backends;
use crate::shown;

/// Elements of an array, valid and not.
const CASES: &[&[u8]] = &[
    b"5200417.0000000000000000",
    b"-12.5e+10,0,-0.1E-2,7e3",
    b"true,false,null",
    b"{\"a\":{},\"b\" : [ ] }",
    b"{\"k\\n\":\"\",\"\":\"x\"}",
    br#""\\\\\\\"\\","\/""#,
    br#""\u00e9\ud83d\ude00\t""#,
    "\"é€😀\"".as_bytes(),
    br#"{"a":"\u0416\u0436\u4e16\"","b":false,"c":-7,"d":"\\"}"#,
    b"1 \t\r\n, 2",
    b"1/* \" */,2// \"\n",
    b"[1,],{\"a\":1, }",
    b"NaN,-Infinity",
    b"01",
    b"1.e5",
    b"1e+ 5",
    b"12 34",
    b"1.5.5",
    b"- 1",
    b"truex",
    b"nul l",
    b"f alse",
    b"fals e",
    b"alse",
    b"ftrue",
    b"\"a\"1",
    b"\\\"a\"",
    b"{\"a\" 1}",
    b"{\"a\":1]",
    br#""\q""#,
    br#""\u12G4""#,
    br#""\ud83d\u0041""#,
    b"\"a\nb\"",
    b"\"\xF0\x9F\x98\"",
    b"\"\xC3\xA9\xA9\"",
    b"\"\xF0\x9F\x98\x80\x80\"",
    b"\"\xED\xA0\x80\"",
    b"\xC3\xA9",
    b"\"open",
];

/// The elements after the first `skipped` as text, or the error. Offsets count from `start`.
fn tail(
    result: bumpjson::Result<bumpjson::Document<'_>>,
    start: usize,
    skipped: usize,
) -> Result<String, (ErrorKind, usize)> {
    let doc = result.map_err(|error| (error.kind(), error.offset() - start))?;
    let element = |at| doc.root().get(at).unwrap();
    let describe = |value: bumpjson::Value| {
        format!("{value:?} {:?} {}", value.as_f64(), value.span().unwrap().start - start)
    };
    Ok((skipped..doc.root().len()).map(element).map(describe).collect())
}

/// `padding` gives the text to put before a case, and how many elements that text holds.
fn slide(lengths: Range<usize>, padding: impl Fn(usize) -> (String, usize)) {
    for lenient in [false, true] {
        let options = Options::new().lenient(lenient);
        let mut parsers: Vec<_> =
            backends().map(|o| Parser::with_options(o.lenient(lenient))).collect();
        for case in CASES {
            let alone = [b"[", *case, b"]"].concat();
            let expected = tail(options.parse(&alone), 0, 0);
            if lenient && expected == tail(bumpjson::parse(&alone), 0, 0) {
                continue;
            }
            for (padding, skipped) in lengths.clone().map(&padding) {
                let (input, start) =
                    ([b"[", padding.as_bytes(), case, b"]"].concat(), padding.len());
                for parser in &mut parsers {
                    assert_eq!(
                        tail(parser.parse(&input), start, skipped),
                        expected,
                        "{}",
                        shown(&input)
                    );
                    let prefix = parser.parse_prefix(&input).map(|(doc, _)| doc);
                    assert_eq!(tail(prefix, start, skipped), expected, "{}", shown(&input));
                    let fault =
                        parser.validate(&input).err().map(|e| (e.kind(), e.offset() - start));
                    assert_eq!(fault, expected.clone().err(), "{}", shown(&input));
                }
            }
        }
    }
}

fn spaces(len: usize) -> (String, usize) {
    (" ".repeat(len), 0)
}

/// Padding in which each byte is a token.
fn dense(len: usize) -> (String, usize) {
    (format!("[{}1],{}", "1,".repeat(len / 2 - 2), " ".repeat(len % 2)), 1)
}

#[test]
fn a_number_is_the_same_after_any_number_of_spaces() {
    for options in backends() {
        for len in 0..=130 {
            let text = " ".repeat(len) + "[5200417.0000000000000000]";
            assert_eq!(options.parse(&text).unwrap().root().require("/0"), Ok(5200417.0));
        }
    }
}

#[test]
fn cases_are_the_same_across_blocks() {
    slide(0..131, spaces);
    slide(4..131, dense);
}

#[test]
fn cases_are_the_same_across_the_growing_windows_of_a_prefix() {
    slide(350..390, spaces);
    slide(860..900, dense);
}

#[test]
fn cases_are_the_same_across_a_full_token_buffer() {
    slide(1950..2120, dense);
}

#[test]
fn cases_are_the_same_across_a_window() {
    slide(16_355..16_387, |len| (format!("\"{}\",", "x".repeat(len - 3)), 1));
}

/// The vector pass packs tokens by table, 16 bytes at a time.
#[test]
fn every_pattern_of_tokens_in_sixteen_bytes_keeps_its_positions() {
    for mut parser in backends().map(Parser::with_options) {
        for pattern in 1..=u16::MAX {
            let starts: Vec<usize> = (0..64).filter(|at| pattern >> (at % 16) & 1 == 1).collect();
            let mut text = [vec![b' '; 64], vec![b']'; starts.len()]].concat();
            starts.iter().for_each(|&at| text[at] = b'[');
            let doc = parser.parse(&text).unwrap();
            let nested = std::iter::successors(Some(doc.root()), |array| array.get(0));
            assert!(nested.map(|array| array.span().unwrap().start).eq(starts), "{pattern:#b}");
        }
    }
}

#[test]
fn one_token_can_span_many_windows() {
    for options in backends() {
        for shift in 0..13 {
            let pad = "x".repeat(shift);
            for (written, read) in [("é€😀", "é€😀"), (r"\\", "\\"), (r"\ud83d\ude00", "😀")]
            {
                let text = format!("[\"{pad}{}\"]", written.repeat(9000));
                let doc = options.parse(&text).unwrap();
                assert!(doc.root().require("/0") == Ok(pad.clone() + &read.repeat(9000)));
            }
        }
        let (long, gap) = ("7".repeat(40_000), " ".repeat(40_000));
        let text = format!("{gap}{{{gap}\"a\"{gap}:{gap}[{long}.{long}{gap},{gap}1]{gap}}}{gap}");
        assert!(
            options.parse(&text).unwrap().to_string() == format!("{{\"a\":[{long}.{long},1]}}")
        );
        let error = options.parse(&format!("[1,{gap}]")).unwrap_err();
        assert_eq!((error.kind(), error.offset()), (ErrorKind::TrailingComma, 2));
    }
}

/// A long window is scanned as if it had no control characters, until one comes.
#[test]
fn the_first_control_character_of_a_long_compact_text_may_come_anywhere() {
    let item = format!(r#"{{"é":-12.5,"b\n":[true, 7],"text":"{}"}},"#, "x".repeat(150));
    let text = format!("[{}0]", item.repeat(24)).into_bytes();
    let places = (0..200).chain(900..1200).chain(text.len() - 200..=text.len());
    for (at, control) in places.flat_map(|at| [(at, b'\n'), (at, 1)]) {
        let text = [&text[..at], &[control], &text[at..]].concat();
        let expected = serde_json::from_slice::<serde_json::Value>(&text).is_ok();
        let results =
            Vec::from_iter(bumpjson::Backend::available().map(|backend| {
                Options::new().backend(backend).parse(&text).map(|doc| doc.to_json())
            }));
        assert!(results.iter().all(|result| *result == results[0]), "{control} at {at}");
        assert_eq!(results[0].is_ok(), expected, "{control} at {at}");
    }
}
