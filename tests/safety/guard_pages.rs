//! Inputs and outputs of every length, against unreadable pages. A stray access ends the process.
//!
//! The optimiser is free to widen and to drop loads, so these matter most in release mode.

use bumpjson::build::Borrowed;
use bumpjson::stream::{Format, SliceStream};
use bumpjson::{Backend, Document, ErrorKind, Options, Parser, Printer};

use crate::common;
use crate::fence::{Fence, SIDES};

/// Four of the scanner's blocks, and a little more.
const LONGEST: usize = 4 * 64 + 8;

/// As many of `piece` as make exactly `len` bytes between `open` and `close`, after a few spaces.
fn stretch((open, piece, close): (&str, &str, &str), len: usize) -> Option<String> {
    let room = len.checked_sub(open.len() + close.len())?;
    Some([&" ".repeat(room % piece.len()), open, &piece.repeat(room / piece.len()), close].concat())
}

/// Valid documents of `len` bytes, which between them start and end with each kind of token.
fn documents(len: usize) -> impl Iterator<Item = String> {
    let shapes = [
        ("", " ", "true"),
        ("", " ", "false"),
        ("", "\n", "null"),
        ("0", " ", ""),
        ("-0.", "3", "1"),
        ("\"", "a", "\""),
        ("\"", "é", "\""),
        ("\"", "😀", "\""),
        ("\"", "\\\\", "\""),
        ("\"\\n", "a", "\""),
        ("\"", "a", "\\u20ac\""),
        ("\"", "\\ud83d\\ude00", "\""),
        ("\"", "\\u0416", "\""),
        ("[\"", "\\\"é", "\"]"),
        ("[\"\\t", "€", "\\ud83d\\ude00\"]"),
        ("[", "1,", "2.5]"),
        ("[", "[],", "null]"),
        ("{\"", "k", "\":1}"),
        ("{", "\"k\":\"v\",", "\"\":\"\"}"),
    ];
    shapes.into_iter().filter_map(move |shape| stretch(shape, len))
}

fn printers(backend: Backend) -> [Printer; 4] {
    let strict = Printer::compact().ascii_only(true).html_safe(true).sort_keys(true);
    [Printer::compact(), Printer::indented(3), Printer::cjson(), strict].map(|p| p.backend(backend))
}

fn check_document(fence: &mut Fence, text: &str) {
    let expected: serde_json::Value = serde_json::from_str(text).unwrap();
    let reference = bumpjson::parse(text).unwrap();
    let printed = printers(Backend::default()).map(|printer| printer.to_string(reference.root()));
    for side in SIDES {
        let input = fence.place(side, text.as_bytes());
        for backend in Backend::available() {
            let doc = Options::new().backend(backend).parse(input).unwrap();
            assert_eq!(common::to_oracle(doc.root()), expected, "{backend} {side:?}");
            assert_eq!(doc, reference);
            assert_eq!(printers(backend).map(|printer| printer.to_string(doc.root())), printed);
        }
    }
}

#[test]
fn documents_of_every_length_parse_read_and_print() {
    let mut fence = Fence::new();
    (0..=LONGEST).flat_map(documents).for_each(|text| check_document(&mut fence, &text));
}

#[test]
fn documents_that_end_near_the_end_of_a_scan_window_parse_read_and_print() {
    let mut fence = Fence::new();
    // A window ends after 16 KiB, or on a block's edge within three blocks of 2,048 tokens.
    let ends = (0..=3).map(|blocks| 2048 - 64 * blocks).chain([16 << 10]);
    let lengths = ends.flat_map(|end| [end - 1, end, end + 1, end + 63, end + 65]);
    lengths.flat_map(documents).for_each(|text| check_document(&mut fence, &text));
}

#[test]
fn input_cut_anywhere_gives_the_same_result_from_every_entry_point() {
    let sample = concat!(
        "\u{FEFF}",
        r#"{"id":-12.5e+10,"text":"é€😀 \n\u00e9\ud83d\ude00\\","flags":[true,false,null],"#,
        "/* a \" */ \"odd\":[NaN,-Infinity,\"\\ud800\",], // é\r\n \"n\":12345678901234567890}\n7",
    );
    let outcomes = |options: Options, input: &[u8]| {
        let mut parser = Parser::with_options(options);
        let text = |doc: Document<'_>| doc.to_string();
        let mut seen = vec![
            parser.parse(input).map(text).map_err(|error| error.locate(input)),
            parser.parse_prefix(input).map(|(doc, _)| text(doc)),
            parser.validate(input).map(|()| String::new()),
            // With a memory limit, even a short text is searched.
            Parser::with_options(options.max_memory(1 << 30))
                .extract(input, &["/n", "/text"])
                .map(|found| format!("{:?}", Vec::from_iter(found))),
        ];
        for format in [Format::Lines, Format::Concatenated] {
            let mut stream = SliceStream::with_options(input, format, options);
            seen.extend(std::iter::from_fn(|| Some(stream.next_document()?.map(text))));
        }
        seen
    };
    let mut fence = Fence::new();
    for indent in [0, 31, 63] {
        let text = sample.replacen('{', &format!("{{{:indent$}", ""), 1).into_bytes();
        for cut in (0..=text.len()).flat_map(|at| [&text[..at], &text[at..]]) {
            for lenient in [false, true] {
                let expected = outcomes(Options::new().lenient(lenient), cut);
                for side in SIDES {
                    let input = fence.place(side, cut);
                    for options in common::backends() {
                        assert_eq!(outcomes(options.lenient(lenient), input), expected);
                    }
                }
            }
        }
    }
}

#[test]
fn numbers_of_every_length_read_exactly() {
    let digits = |len| "9182736450".chars().cycle().take(len).collect::<String>();
    let mut fence = Fence::new();
    for (whole, fraction) in (1..=40).flat_map(|whole| (0..=40).map(move |n| (whole, n))) {
        let point = if fraction == 0 { "" } else { "." };
        for (sign, exponent) in [("", ""), ("-", ""), ("", "e-7")] {
            let text = format!("{sign}{}{point}{}{exponent}", digits(whole), digits(fraction));
            for side in SIDES {
                let input = fence.place(side, text.as_bytes());
                for options in common::backends() {
                    let doc = options.parse(input).unwrap();
                    let number = doc.root();
                    assert_eq!(number.as_f64(), text.parse().ok(), "{text}");
                    let integers = (number.as_i64(), number.as_u64());
                    if fraction == 0 && exponent.is_empty() {
                        assert_eq!(integers, (text.parse().ok(), text.parse().ok()), "{text}");
                    }
                    assert_eq!(number.to_json(), text);
                }
            }
        }
    }
}

#[test]
fn borrowed_strings_and_keys_of_every_length_print() {
    let shapes = [("", "a", ""), ("", "a", "\""), ("\n", "a", ""), ("", "\x01", ""), ("", "€", "")];
    let mut fence = Fence::new();
    // The printer escapes a long string in pieces of 1 KiB.
    for len in (0..=LONGEST).chain(1020..1030) {
        for text in shapes.into_iter().filter_map(|shape| stretch(shape, len)) {
            let expected = serde_json::json!({ &text: text });
            for side in SIDES {
                let placed = str::from_utf8(fence.place(side, text.as_bytes())).unwrap();
                let mut doc = bumpjson::parse("{}").unwrap();
                doc.root_mut().push_member(Borrowed(placed), Borrowed(placed)).unwrap();
                let stored = doc.root().get(&text).unwrap().as_str().unwrap();
                assert!(text.is_empty() || stored.as_ptr() == placed.as_ptr());
                for printer in Backend::available().flat_map(printers) {
                    let printed = printer.to_string(doc.root()).unwrap();
                    assert_eq!(printed.parse::<serde_json::Value>().unwrap(), expected);
                }
            }
        }
    }
}

#[test]
fn printing_to_a_slice_stays_within_it() {
    let mut fence = Fence::new();
    for text in (0..=LONGEST).flat_map(documents) {
        let doc = bumpjson::parse(&text).unwrap();
        for printer in Backend::available().flat_map(printers) {
            let expected = printer.to_string(doc.root()).unwrap();
            for side in SIDES {
                let exact = fence.buffer(side, expected.len());
                assert_eq!(printer.to_slice(exact, doc.root()), Ok(expected.len()));
                assert_eq!(exact, expected.as_bytes());
                let error = printer.to_slice(fence.buffer(side, expected.len() - 1), doc.root());
                assert_eq!(error.unwrap_err().kind(), ErrorKind::BufferTooSmall);
            }
        }
    }
}
