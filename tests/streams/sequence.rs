//! RFC 7464 sequences.

use bumpjson::Options;
use bumpjson::stream::{Format, PushStream, SliceStream};

use crate::checks::{Item, drain, feed};
use crate::common::damaged;
use crate::common::generate::Rng;
use crate::inputs::{lenient, sizes};

fn records(input: &[u8], sizes: &[usize], options: Options) -> Vec<Item> {
    let items = drain(SliceStream::with_options(input, Format::Sequence, options));
    let pushed = feed(PushStream::with_options(Format::Sequence, options), input, sizes);
    assert_eq!(pushed, items, "{}", input.escape_ascii());
    items
}

/// Each document's text, and each error's kind and offset. `|` stands for the separator.
fn brief(input: &str, options: Options) -> Vec<String> {
    let items = records(input.replace('|', "\x1E").as_bytes(), &[1], options).into_iter();
    items
        .map(|item| item.map_or_else(|e| format!("{:?} {}", e.kind(), e.offset()), |d| d.0))
        .collect()
}

#[test]
fn a_record_may_span_lines_and_empty_ones_are_skipped() {
    let input = "\u{FEFF} \n|{\"a\":1}\n|| \n|\n[\r\n 1\r\n]\r\n\n|\"s\"|7\n|null |[]";
    assert_eq!(brief(input, Options::new()), ["{\"a\":1}", "[1]", "\"s\"", "7", "null", "[]"]);
}

#[test]
fn the_stream_goes_on_after_a_bad_record() {
    for (bad, error) in [
        ("{\"a\":", "UnexpectedEnd 6"),
        ("\"open\n", "ControlCharacter 6"),
        ("[?,\n1]\n2\n", "InvalidValue 2"),
        ("[] []\n", "TrailingBytes 4"),
        ("[1, 2, 3, 4, 5]\n", "SizeLimit 13"),
    ] {
        assert_eq!(brief(&format!("|{bad}|1\n"), Options::new().max_size(12)), [error, "1"]);
    }
}

#[test]
fn a_number_or_word_with_no_white_space_after_it_may_have_been_cut() {
    let errors = ["UnexpectedEnd 4", "UnexpectedEnd 9", "UnexpectedEnd 11"];
    assert_eq!(brief("|123|true|4", Options::new()), errors);
}

#[test]
fn text_outside_a_record_is_an_error_and_never_a_document() {
    let expected = ["InvalidValue 0", "\"a\"", "TrailingBytes 10", "2"];
    assert_eq!(brief("{}\n1\n|\"a\"\n456\n|2\n", Options::new()), expected);
    let error = records(b"{}\n", &[1], Options::new()).remove(0).unwrap_err();
    assert_eq!(error.to_string(), "expected a record separator at line 1, column 1");
}

#[test]
fn a_record_is_given_at_its_line_feed() {
    let mut stream = PushStream::new(Format::Sequence);
    for record in ["\x1E[1]", "\x1E[\n\"]\"\n]", "\x1E12"] {
        stream.push(record).unwrap();
        assert!(stream.next_document().is_none());
        stream.push("\n").unwrap();
        assert!(stream.next_document().unwrap().is_ok());
    }
}

#[test]
fn lenient_records_hold_comments_and_line_feeds_but_no_separator() {
    let expected = ["[1]", "\"a\\nb\"", "UnexpectedEnd 35", "2"];
    assert_eq!(brief("|/* \"\n*/[1,] // ]\n// z\n|\"a\nb\"\n|\"cut|2\n", lenient()), expected);
}

#[test]
fn damage_reads_the_same_in_any_chunks_and_spares_the_next_record() {
    let sample = "\x1E{\"a\":[1,\n\"é\\\"\"]}\r\n\x1E-2.5\n\x1E /**/ true \n\n\x1E\"s\"\x1E[[]]\n";
    let mut rng = Rng::new(6);
    for case in 0..1500 {
        let input = [&damaged(sample.as_bytes(), &mut rng)[..], b"\x1E[9]\n"].concat();
        let options = [Options::new(), lenient()][case % 2].max_size(3 + case % 40);
        let last = records(&input, &sizes(&mut rng), options).pop().unwrap();
        assert_eq!(last.unwrap().0, "[9]");
    }
}
