//! What each format and each source of a stream promises.

use bumpjson::ErrorKind::*;
use bumpjson::stream::{Format, PushStream, SliceStream};
use bumpjson::{Document, Error, Options};

use crate::drive::{FORMATS, Item, pushed, ready, sliced};

/// Each document's text, and each error's kind, offset, line and column.
fn brief(items: Vec<Item>) -> Vec<String> {
    let place = |e: Error| {
        format!("{:?} {} {}:{}", e.kind(), e.offset(), e.line().unwrap(), e.column().unwrap())
    };
    items.into_iter().map(|item| item.map_or_else(place, |(text, _)| text)).collect()
}

fn run(input: &str, format: Format) -> Vec<String> {
    brief(sliced(input, format, Options::new()))
}

#[test]
fn the_last_document_needs_nothing_after_it() {
    let items = sliced("[] 8 905", Format::Concatenated, Options::new());
    assert_eq!(items, [Ok(("[]".into(), 0..2)), Ok(("8".into(), 3..4)), Ok(("905".into(), 5..8))]);
}

#[test]
fn blank_lines_and_crlf_are_fine() {
    assert_eq!(run("\r\n1\r\n \t\n\n[2]\n\r\n3", Format::Lines), ["1", "[2]", "3"]);
}

#[test]
fn white_space_alone_is_an_empty_stream_but_not_an_array() {
    assert!(run(" \n", Format::Lines).is_empty() && run(" \n", Format::Concatenated).is_empty());
    assert!(run(" [\n] ", Format::ArrayElements).is_empty());
    assert_eq!(run(" \n", Format::ArrayElements), ["EmptyInput 2 2:1"]);
    assert_eq!(run(" {}", Format::ArrayElements), ["WrongType 1 1:2"]);
}

#[test]
fn a_bad_line_has_its_place_in_the_stream_and_the_next_is_read() {
    assert_eq!(
        run("1\r\n\n[\"é\",?]\n[2,\n3 4\n5", Format::Lines),
        ["1", "InvalidValue 10 3:6", "UnexpectedEnd 16 4:4", "TrailingBytes 19 5:3", "5"]
    );
}

#[test]
fn an_error_ends_a_stream_that_is_not_lines() {
    assert_eq!(run("1\n[?] 2", Format::Concatenated), ["1", "InvalidValue 3 2:2"]);
    assert_eq!(run("[1,\n[?], 2]", Format::ArrayElements), ["1", "InvalidValue 5 2:2"]);
    assert_eq!(run("[1] 2", Format::ArrayElements), ["1", "TrailingBytes 4 1:5"]);
}

#[test]
fn only_brackets_and_quotes_part_documents_without_white_space() {
    assert_eq!(run(r#"{}[]"a"1"b"null[]"#, Format::Concatenated).len(), 7);
    assert_eq!(run("1-2", Format::Concatenated), ["InvalidNumber 1 1:2"]);
    assert_eq!(run("12px", Format::Concatenated), ["InvalidNumber 2 1:3"]);
    assert_eq!(run("truefalse", Format::Concatenated), ["InvalidValue 0 1:1"]);
    assert_eq!(run("1}", Format::Concatenated), ["1", "InvalidValue 1 1:2"]);
}

#[test]
fn a_number_that_may_have_been_cut_short_is_not_an_element() {
    assert_eq!(run("[1, 23", Format::ArrayElements), ["1", "UnexpectedEnd 6 1:7"]);
}

#[test]
fn a_trailing_comma_is_blamed_even_when_its_chunk_is_gone() {
    let items = pushed(b"[1,\n 2,\n\n]".chunks(1), Format::ArrayElements, Options::new());
    assert_eq!(brief(items), ["1", "2", "TrailingComma 6 2:3"]);
}

#[test]
fn a_syntax_error_points_into_its_element() {
    let items = sliced(r#"[0, 1, {"a": [tru]}]"#, Format::ArrayElements, Options::new());
    assert_eq!(items[2].as_ref().unwrap_err().pointer(), Some("/2/a/0"));
}

#[test]
fn needing_more_is_not_an_error_until_the_stream_is_finished() {
    for (format, start) in FORMATS.into_iter().zip(["", "", "["]) {
        for cut in ["[7.", "[fal", "{\"a\"", "\"\\u12", "-"] {
            let mut stream = PushStream::new(format);
            stream.push(format!("{start}{cut}")).unwrap();
            assert_eq!(ready(&mut stream), []);
            stream.finish();
            assert!(matches!(&ready(&mut stream)[..], [Err(e)] if e.kind() == UnexpectedEnd));
        }
    }
}

#[test]
fn invalid_input_is_an_error_before_the_stream_is_finished() {
    for format in FORMATS {
        let mut stream = PushStream::new(format);
        stream.push("[[7.]\n").unwrap();
        assert!(matches!(&ready(&mut stream)[..], [Err(e)] if e.kind() == InvalidNumber));
    }
}

#[test]
fn a_fault_in_a_document_that_never_closes_does_not_wait_for_the_limit() {
    let mut stream = PushStream::new(Format::Concatenated);
    let input = format!("[{}?{}", "1,".repeat(500), "1,".repeat(600));
    let error = input.bytes().find_map(|byte| {
        stream.push([byte]).unwrap();
        ready(&mut stream).pop()
    });
    assert_eq!(error.unwrap().unwrap_err().offset(), 1001);
}

#[test]
fn pushing_after_the_finish_is_an_error() {
    let mut stream = PushStream::new(Format::Lines);
    stream.finish();
    assert_eq!(stream.push("1").unwrap_err().kind(), TrailingBytes);
}

#[test]
fn the_size_limit_is_for_each_document_and_leaves_out_the_line_break() {
    let options = Options::new().max_size(4);
    assert_eq!(
        brief(sliced("1234\r\n12345\n[10]", Format::Lines, options)),
        ["1234", "SizeLimit 10 2:5", "[10]"]
    );
    assert_eq!(
        brief(sliced("[1234,     [10], 12345]", Format::ArrayElements, options)),
        ["1234", "[10]", "SizeLimit 21 1:22"]
    );
}

#[test]
fn a_line_over_the_memory_limit_is_named_and_the_next_is_read() {
    let input = format!("1\n[{}1]\n2", "1,".repeat(5000));
    let items = sliced(input, Format::Lines, Options::new().max_memory(8192));
    let [Ok(_), Err(error), Ok(_)] = &items[..] else { panic!("{items:?}") };
    assert_eq!((error.kind(), error.line()), (MemoryLimit, Some(2)));
}

#[test]
fn an_error_about_a_value_can_be_located_in_the_stream() {
    let mut stream = PushStream::new(Format::Lines);
    let mut errors = Vec::new();
    for chunk in b"{\"n\": 1}\r\n\n{\"n\": \"2\"}\n{}\n".chunks(3) {
        stream.push(chunk).unwrap();
        while let Some(doc) = stream.next_document() {
            let error = doc.unwrap().root().require::<u8>("/n").err();
            errors.extend(error.map(|error| stream.locate(error).to_string()));
        }
    }
    let wrong = "/n: expected a number, found a string at line 3, column 7";
    assert_eq!(errors, [wrong, "/n: not found at line 4, column 1"]);
}

#[test]
fn a_document_can_be_edited_and_kept() {
    let mut stream = SliceStream::new("[1]\n[2]", Format::Lines);
    let mut kept: Vec<Document<'static>> = Vec::new();
    while let Some(doc) = stream.next_document() {
        let mut doc = doc.unwrap();
        doc.root_mut().push("x").unwrap();
        kept.push(Document::new(doc.root()).unwrap());
    }
    assert_eq!(Vec::from_iter(kept.iter().map(Document::to_string)), [r#"[1,"x"]"#, r#"[2,"x"]"#]);
}

#[cfg(feature = "std")]
mod readers {
    use std::io::{self, Read};

    use super::*;
    use crate::drive::{Trickle, read};

    struct Script(std::vec::IntoIter<Result<&'static str, io::ErrorKind>>);

    impl Read for Script {
        fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
            self.0.next().unwrap_or(Ok(""))?.as_bytes().read(out)
        }
    }

    fn play(
        script: Vec<Result<&'static str, io::ErrorKind>>,
    ) -> Vec<Result<String, io::ErrorKind>> {
        let items = read(Script(script.into_iter()), Format::Lines, Options::new()).into_iter();
        items.map(|item| item.map(|doc| doc.0).map_err(|e| io::Error::from(e).kind())).collect()
    }

    #[test]
    fn reading_goes_on_after_an_interruption_or_a_timeout() {
        use io::ErrorKind::{Interrupted, TimedOut, WouldBlock};
        let script =
            vec![Ok("["), Err(WouldBlock), Ok("1"), Err(Interrupted), Err(TimedOut), Ok("]\n")];
        assert_eq!(play(script), [Err(WouldBlock), Err(TimedOut), Ok("[1]".into())]);
    }

    #[test]
    fn a_failure_to_read_comes_after_the_whole_documents_and_ends_the_stream() {
        let reset = io::ErrorKind::ConnectionReset;
        assert_eq!(play(vec![Ok("1\n2"), Err(reset), Ok("3\n")]), [Ok("1".into()), Err(reset)]);
    }

    #[test]
    fn utf16_lines_are_converted() {
        let text = "\u{FEFF}\"é😀\"\r\n2\n";
        let input = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
        assert_eq!(
            brief(read(Trickle(&input, 1), Format::Lines, Options::new())),
            ["\"é😀\"", "2"]
        );
    }

    #[test]
    fn documents_across_many_reads_match_a_slice() {
        let input = crate::common::generate::lines(600_000, 5) + "{oops}\n";
        for format in [Format::Lines, Format::Concatenated] {
            let expected = sliced(&input, format, Options::new());
            assert!(read(input.as_bytes(), format, Options::new()) == expected);
        }
    }
}

#[cfg(feature = "std")]
#[test]
fn a_reader_that_claims_too_many_bytes_gets_an_error() {
    struct Boastful;
    impl std::io::Read for Boastful {
        fn read(&mut self, out: &mut [u8]) -> std::io::Result<usize> {
            out.fill(b'x');
            Ok(usize::MAX)
        }
    }
    let error = Options::new().max_size(100_000).parse_reader(Boastful).unwrap_err();
    assert_eq!(error.kind(), bumpjson::ErrorKind::SizeLimit);
}
