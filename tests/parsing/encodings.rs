//! Files as editors save them.

use std::io::{self, Read};

use bumpjson::{ErrorKind, Options, parse_path, parse_reader};

use crate::common::{corpus, files};
use crate::refusal;

const WIDE: [&str; 4] = ["UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"];

fn encode(text: &str, encoding: &str) -> Vec<u8> {
    match encoding {
        "UTF-16LE" => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        "UTF-16BE" => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        "UTF-32LE" => text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
        "UTF-32BE" => text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
        _ => text.into(),
    }
}

/// `text` in every encoding, with a byte-order mark and without.
fn saved(text: &str) -> Vec<Vec<u8>> {
    let both = |encoding| [encode(text, encoding), encode(&format!("\u{FEFF}{text}"), encoding)];
    WIDE.into_iter().chain(["UTF-8"]).flat_map(both).collect()
}

/// Gives one byte at a time, and is interrupted before each.
struct Trickle<'b>(&'b [u8], bool);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1 = !self.1;
        if self.1 {
            Err(io::ErrorKind::Interrupted.into())
        } else {
            (&mut self.0).take(1).read(buffer)
        }
    }
}

#[test]
fn corpus_files_give_the_clean_result_in_every_encoding_and_line_ending() {
    for (name, bytes) in files(corpus("documents")).into_iter().chain(files(corpus("valid"))) {
        let clean = bumpjson::parse(&bytes).unwrap().to_string();
        let text = str::from_utf8(&bytes).unwrap().trim_start_matches('\u{FEFF}');
        for ending in ["\n", "\r\n", "\r"] {
            for bytes in saved(&text.replace('\n', ending)) {
                assert_eq!(parse_reader(&bytes[..]).expect(&name).to_string(), clean);
            }
        }
    }
}

#[test]
fn short_texts_are_recognised_however_slowly_they_come() {
    for text in ["1", "12", "[]", "\"一\"", "\"Ā\"", "\"😀é\""] {
        for bytes in saved(text) {
            assert_eq!(parse_reader(&bytes[..]).unwrap().to_string(), text);
            assert_eq!(parse_reader(Trickle(&bytes, false)).unwrap().to_string(), text);
        }
    }
    for bytes in saved("") {
        assert_eq!(parse_reader(&bytes[..]).unwrap_err().kind(), ErrorKind::EmptyInput);
    }
}

#[test]
fn a_root_string_with_no_zero_byte_in_it_is_still_told_from_utf8() {
    for words in ["中文的句子。", "ひらがなもある", "предложение", "ਕਢਕਢ", "കഢഊ"]
    {
        for text in [1, 100].map(|times| format!("\"{}\"", words.repeat(times))) {
            for bytes in saved(&text) {
                assert_eq!(parse_reader(&bytes[..]).unwrap().to_string(), text);
                assert_eq!(parse_reader(Trickle(&bytes, false)).unwrap().to_string(), text);
            }
        }
    }
}

#[test]
fn characters_survive_the_ends_of_buffers() {
    for shift in 0..4 {
        let text = format!("\"{}{}\"", "x".repeat(shift), "😀".repeat(5000));
        for bytes in saved(&text) {
            assert!(parse_reader(&bytes[..]).unwrap().to_string() == text);
        }
    }
}

#[test]
fn an_error_has_the_same_line_and_column_in_every_encoding() {
    for bytes in saved("{\r\n \"é😀\": ?}") {
        let error = parse_reader(&bytes[..]).unwrap_err();
        assert_eq!(error.to_string(), "expected a value at line 2, column 8");
        assert_eq!(error.pointer(), Some("/é😀"));
    }
}

#[test]
fn damaged_wide_text_is_named_and_placed() {
    for (bytes, message) in [
        (&b"\"\0\0\xD8\"\0"[..], "invalid UTF-16LE at line 1, column 2"),
        (b"\0\"\0a\xDC\0\0\"", "invalid UTF-16BE at line 1, column 3"),
        (b"\"\0\0\xD8", "invalid UTF-16LE at line 1, column 2"),
        (b"[\0]\0\n", "invalid UTF-16LE at line 1, column 3"),
        (b"\"\0\0\0\0\0\x11\0\"\0\0\0", "invalid UTF-32LE at line 1, column 2"),
        (b"\0\0\0\"\0\0\xD8\0\0\0\0\"", "invalid UTF-32BE at line 1, column 2"),
    ] {
        let error = parse_reader(bytes).unwrap_err();
        assert_eq!((error.kind(), &*error.to_string()), (ErrorKind::Encoding, message));
    }
}

#[test]
fn parse_names_the_encoding_and_the_call_that_converts_it() {
    for encoding in WIDE {
        for text in ["{\"a\": 1}", "\u{FEFF}[]", "1", "\"一\"", "\n[]"] {
            let error = refusal(encode(text, encoding));
            assert_eq!(error.kind(), ErrorKind::Encoding);
            let message = error.to_string();
            assert!(message.contains(encoding) && message.contains("parse_reader"), "{message}");
        }
    }
}

#[test]
fn a_path_loads_what_its_bytes_parse_to() {
    let path = corpus("documents/scripts.json");
    let bytes = std::fs::read(&path).unwrap();
    assert_eq!(parse_path(&path).unwrap(), bumpjson::parse(&bytes).unwrap());
    assert!(Options::new().max_size(bytes.len()).parse_path(&path).is_ok());
    for limit in [0, bytes.len() - 1] {
        let error = Options::new().max_size(limit).parse_path(&path).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::SizeLimit);
    }
}

#[test]
fn an_endless_reader_stops_at_the_size_limit() {
    let error = Options::new().max_size(10_000).parse_reader(io::repeat(b' ')).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::SizeLimit);
}

#[test]
fn a_failed_read_is_an_error_even_after_a_whole_value() {
    struct Failing;
    impl Read for Failing {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("unplugged"))
        }
    }
    for bytes in saved("[1]") {
        let error = parse_reader(bytes.chain(Failing)).unwrap_err();
        assert_eq!((error.kind(), &*error.to_string()), (ErrorKind::Io, "unplugged"));
    }
}
