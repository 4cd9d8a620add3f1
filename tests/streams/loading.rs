//! What readers add: repaired UTF-8, the encoding, and the bytes that no document used.

use std::io::{self, Read};

use bumpjson::stream::{Format, ReadStream};
use bumpjson::{ErrorKind, Options};

use crate::checks::{Item, item};
use crate::common::generate::Rng;

/// A reader that gives at most this many bytes at a time.
struct Trickle<'i>(&'i [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let len = out.len().min(self.1);
        self.0.read(&mut out[..len])
    }
}

pub fn read(input: &[u8], size: usize, format: Format, options: Options) -> Vec<Item> {
    let mut stream = ReadStream::with_options(Trickle(input, size), format, options);
    std::iter::from_fn(|| stream.next_document().map(item)).collect()
}

fn encodings(text: &str) -> [(&'static str, Vec<u8>); 5] {
    [
        ("UTF-8", text.into()),
        ("UTF-16LE", text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE", text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("UTF-32LE", text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect()),
        ("UTF-32BE", text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect()),
    ]
}

fn repairing() -> Options {
    Options::new().replace_invalid_utf8(true)
}

fn noise(len: usize, rng: &mut Rng) -> Vec<u8> {
    const BYTES: &[u8] = b"aa\x80\x9F\xA0\xBD\xBF\xC0\xC3\xD8\xDC\xE0\xE2\xED\xEF\xF0\xF4\xFF";
    (0..len).map(|_| BYTES[rng.below(BYTES.len())]).collect()
}

#[test]
fn invalid_utf8_is_replaced_on_request_as_the_standard_library_does() {
    let mut rng = Rng::new(7);
    for len in (0..60).chain([9000]) {
        let bytes = noise(len, &mut rng);
        let input = [b"\"", &bytes[..], b"\""].concat();
        let expected = String::from_utf8_lossy(&bytes);
        for size in [1, 3, 5000] {
            let doc = repairing().parse_reader(Trickle(&input, size)).unwrap();
            assert_eq!(doc.root().as_str(), Some(&*expected));
            let lines = read(&input, size, Format::Lines, repairing());
            assert_eq!(lines, [Ok((format!("\"{expected}\""), 0..expected.len() + 2))]);
        }
    }
}

#[test]
fn replacing_mends_nothing_else() {
    let kind = |options: Options, input: &[u8]| options.parse_reader(input).unwrap_err().kind();
    assert_eq!(kind(Options::new().lenient(true), b"\"\xE9\""), ErrorKind::InvalidUtf8);
    assert_eq!(kind(repairing(), b"[\xE9]"), ErrorKind::InvalidValue);
    assert_eq!(kind(repairing(), b"[] \xE2\x82"), ErrorKind::TrailingBytes);
    assert_eq!(kind(repairing(), b"\"\0\0\xD8\"\0"), ErrorKind::Encoding);
    assert_eq!(kind(repairing().max_size(4), b"\"\xE9\""), ErrorKind::SizeLimit);
    assert_eq!(repairing().parse(b"\"\xE9\"").unwrap_err().kind(), ErrorKind::InvalidUtf8);
}

#[test]
fn the_bytes_after_a_header_come_back_as_they_were_in_any_encoding() {
    let mut rng = Rng::new(8);
    for (header, format) in [
        ("{\"len\":3}", Format::Concatenated),
        ("\u{FEFF}[\"é😀\"]\r\n", Format::Lines),
        ("\x1E{}\n", Format::Sequence),
    ] {
        for ((name, header), len) in
            encodings(header).iter().flat_map(|h| [0, 1, 7, 5001].map(|n| (h, n)))
        {
            let body = noise(len, &mut rng);
            let input = [&header[..], &body].concat();
            for (size, options) in
                [(1, repairing()), (7, Options::new()), (9000, repairing()), (9000, Options::new())]
            {
                let mut stream = ReadStream::with_options(Trickle(&input, size), format, options);
                assert_eq!(stream.encoding().unwrap().to_string(), *name);
                stream.next_document().unwrap().unwrap();
                let (reader, unused) = stream.into_parts();
                assert!([&unused, reader.0].concat() == body, "{name} {len} {size}");
            }
        }
    }
}

#[test]
fn documents_and_the_text_between_them_make_up_the_input() {
    let many = "{\"a\": 1} \r\n\n".repeat(500);
    for (input, format, pointer) in [
        (format!("\u{FEFF} 1\n{{oops\n{many}[2]  "), Format::Lines, None),
        (format!("/* a */ 1 {many} // b"), Format::Concatenated, None),
        ("\x1E [1] \n\x1E?\n\x1E2\n".into(), Format::Sequence, None),
        (
            format!("{{\"a\": [0], \"r\": [ {}2 ] }}\n", many.replace('}', "},")),
            Format::ArrayElements,
            Some("/r"),
        ),
    ] {
        for (size, comments) in [(1, true), (3000, true), (3000, format == Format::Concatenated)] {
            let (reader, options) =
                (Trickle(input.as_bytes(), size), Options::new().comments(comments));
            let mut stream = match pointer {
                Some(pointer) => ReadStream::array_at(reader, pointer, options).unwrap(),
                None => ReadStream::with_options(reader, format, options),
            };
            let mut out = Vec::new();
            while let Some(result) = stream.next_document_keeping(&mut out) {
                out.extend(result.iter().flat_map(|doc| doc.root().source().unwrap().bytes()));
            }
            assert!(out == input.as_bytes(), "{format:?}");
        }
    }
}

#[test]
fn a_failure_to_write_the_text_between_ends_the_stream() {
    let mut stream = ReadStream::new(&b"1 2 3"[..], Format::Concatenated);
    let mut full = &mut [][..];
    assert!(stream.next_document_keeping(&mut full).unwrap().is_ok());
    assert_eq!(stream.next_document_keeping(&mut full).unwrap().unwrap_err().kind(), ErrorKind::Io);
    assert!(stream.next_document().is_none());
}

#[test]
fn a_file_that_is_cut_inside_a_character_shows_the_whole_ones() {
    for (name, bytes) in encodings("[\"aé😀") {
        for options in [Options::new(), repairing()] {
            for (cut, expected) in [(0, "aé😀"), (1, "aé"), (2, "aé"), (3, "aé")] {
                let partial = options.parse_partial_reader(&bytes[..bytes.len() - cut]).unwrap();
                assert_eq!(partial.root().unwrap().require::<&str>("/0"), Ok(expected), "{name}");
            }
        }
    }
}
