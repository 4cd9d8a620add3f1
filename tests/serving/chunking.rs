//! How a stream is cut into chunks changes nothing, and a stream agrees with `parse`.

use bumpjson::stream::{Format, PushStream};
use bumpjson::{Duplicates, Error, ErrorKind, Options};

use crate::common::damaged;
use crate::common::generate::{self, Rng, Shape, Style};
use crate::common::{corpus, files};
use crate::drive::{self, FORMATS, Item, pushed, ready, sliced};

const SAMPLES: &[&[u8]] = &[
    b"",
    b"[] 8 905",
    b"{\"a\":1}\r\n\r\n  \n[1, 2]\r\n\"x\"\n-1.5e+3\ntrue\rnull",
    "\u{FEFF}[\"żółć\", {\"k\\n\": [\"\\ud83d\\ude00\\\\\"]},\r\n 12.50, false, null]\n".as_bytes(),
    "\u{FEFF}\u{FEFF} 1\n\u{FEFF}{\"é\": True}\n2".as_bytes(),
    "\u{FEFF}\u{FEFF} ?".as_bytes(),
    b"// \"a\r\n[1, /* ] \xC3\xA9 **/ NaN, -Infinity, [\"\\ud800\",], // [\n 2 ,\n ] /**/ // z",
    b"{\"a\":1}{\"a\":1,\"a\":2}\"s\"\"t\"7[8]",
    b"[1e5,0,-0.25,1E-2 , [[[]]]]",
    b"[\"C:\\dir\", 'x']\n{a: 1}\n<html>\n\x1F\x8B\n",
    b"[\x001\x00]\x00\n\x00",
    b"]\x00\x00\x00",
    b"[1.e, 2]\n1e+x\n12px\ntruefalse",
];

fn damaged_samples(each: usize) -> Vec<Vec<u8>> {
    let mut rng = Rng::new(1);
    let samples = SAMPLES.iter().flat_map(|sample| std::iter::repeat_n(sample, each));
    samples.map(|sample| damaged(sample, &mut rng)).collect()
}

fn assert_chunking_changes_nothing(input: &[u8], options: Options) {
    for format in FORMATS {
        let whole = sliced(input, format, options);
        let case = format!("{format:?} {} {options:?}", input.escape_ascii());
        assert_eq!(pushed(input.chunks(1), format, options), whole, "bytes of {case}");
        for at in 0..=input.len() {
            let halves = [&input[..at], &input[at..]];
            assert_eq!(pushed(halves, format, options), whole, "at {at} of {case}");
        }
    }
}

#[test]
fn splitting_samples_anywhere_gives_the_same_documents_and_errors() {
    let valid = files(corpus("valid")).into_iter().chain(files(corpus("invalid")));
    for input in valid.map(|file| file.1).chain(SAMPLES.iter().map(|sample| sample.to_vec())) {
        assert_chunking_changes_nothing(&input, Options::new());
        assert_chunking_changes_nothing(&input, Options::new().lenient(true));
    }
}

#[test]
fn splitting_damaged_input_anywhere_gives_the_same_documents_and_errors() {
    for (case, input) in damaged_samples(60).iter().enumerate() {
        let policy = [Duplicates::Keep, Duplicates::LastWins, Duplicates::Refuse][case % 3];
        let options = Options::new().lenient(case % 2 == 0).duplicates(policy);
        assert_chunking_changes_nothing(input, options);
    }
}

#[test]
fn splitting_anywhere_meets_the_same_limits() {
    for (limit, input) in (0..14).flat_map(|limit| SAMPLES.iter().map(move |text| (limit, text))) {
        assert_chunking_changes_nothing(input, Options::new().lenient(true).max_size(limit));
    }
    for (case, input) in damaged_samples(20).iter().enumerate() {
        let options = Options::new().lenient(case % 2 == 0).max_size(case % 23).max_depth(2);
        assert_chunking_changes_nothing(input, options);
    }
}

#[test]
fn long_documents_in_any_size_of_chunk_give_the_same_documents_and_errors() {
    let mut rng = Rng::new(2);
    let config = std::fs::read_to_string(corpus("lenient/tsconfig.jsonc")).unwrap();
    let texts = Shape::ALL.map(|shape| generate::document(shape, Style::Pretty, 700, 3));
    for text in texts.iter().chain([&config]) {
        for case in 0..12 {
            let whole = format!("[{text},{text}]\n{text}");
            let input = if case == 0 { whole.into() } else { damaged(whole.as_bytes(), &mut rng) };
            let (options, format) = (Options::new().lenient(true), FORMATS[case % 3]);
            let expected = sliced(&input, format, options);
            for size in [1, 7, 200] {
                assert_eq!(pushed(input.chunks(size), format, options), expected);
            }
        }
    }
}

#[cfg(feature = "std")]
#[test]
fn a_reader_gives_what_a_slice_does() {
    // A reader would take these for UTF-16 or UTF-32, and convert them.
    let is_utf8 = |input: &&Vec<u8>| !input.iter().take(2).any(|byte| matches!(byte, 0 | 0xFF));
    for (case, input) in damaged_samples(8).iter().filter(is_utf8).enumerate() {
        let options = Options::new().lenient(case % 2 == 0);
        for format in FORMATS {
            let reader = drive::Trickle(input, [1, 3, 1000][case % 3]);
            assert_eq!(drive::read(reader, format, options), sliced(input, format, options));
        }
    }
}

fn place(error: &Error) -> (ErrorKind, usize, Option<usize>, Option<usize>) {
    (error.kind(), error.offset(), error.line(), error.column())
}

#[test]
fn each_line_gives_what_parse_gives() {
    for (case, input) in damaged_samples(100).iter().enumerate() {
        let (options, mut start) = (Options::new().lenient(case % 2 == 0), 0);
        let mut expected = Vec::new();
        for whole in input.split(|&byte| byte == b'\n') {
            let line = whole.strip_suffix(b"\r").unwrap_or(whole);
            match drive::item(options.parse(line)) {
                Ok((text, span)) => expected.push(Ok((text, start + span.start..start + span.end))),
                Err(error) if error.kind() == ErrorKind::EmptyInput => {}
                Err(mut error) => {
                    // A short line can pass for UTF-16 or UTF-32 by itself, so what follows it decides.
                    if error.kind() == ErrorKind::Encoding {
                        let with_rest = bumpjson::validate(&input[start..]).err();
                        error =
                            with_rest.filter(|e| e.kind() != ErrorKind::Encoding).unwrap_or(error);
                    }
                    expected.push(Err((error.message().to_string(), start + error.offset())));
                }
            }
            start += whole.len() + 1;
        }
        let brief = |item: Item| item.map_err(|e| (e.message().to_string(), e.offset()));
        let found = Vec::from_iter(sliced(input, Format::Lines, options).into_iter().map(brief));
        assert_eq!(found, expected, "{}", input.escape_ascii());
    }
}

#[test]
fn the_elements_of_an_array_and_its_first_error_are_those_of_parse() {
    let (mut valid, mut invalid) = (0, 0);
    for (case, input) in damaged_samples(400).iter().enumerate() {
        let options = Options::new().lenient(case % 2 == 0);
        let items = sliced(input, Format::ArrayElements, options);
        let shown = input.escape_ascii();
        match (options.parse(input), items.last().and_then(|item| item.as_ref().err())) {
            // `parse` takes any value, and only looks for UTF-16 at the very start.
            (_, Some(error)) if error.kind() == ErrorKind::WrongType => {}
            (Err(a), Some(b)) if [a.kind(), b.kind()].contains(&ErrorKind::Encoding) => {}
            (Ok(doc), None) => {
                let spans = Vec::from_iter(items.into_iter().map(|item| item.unwrap().1));
                assert!(doc.root().elements().map(|value| value.span().unwrap()).eq(spans));
                valid += 1;
            }
            (Err(expected), Some(found)) => {
                assert_eq!(place(found), place(&expected.locate(input)), "{shown}");
                invalid += 1;
            }
            (expected, found) => panic!("{shown}: {expected:?}, but {found:?}"),
        }
    }
    assert!(valid > 50 && invalid > 500, "{valid} {invalid}");
}

#[test]
fn a_document_is_given_as_soon_as_its_last_byte_is_pushed() {
    let mut texts =
        Shape::ALL.map(|shape| generate::document(shape, Style::Pretty, 900, 4)).to_vec();
    texts.push(format!("\"{}\\\\\"", "]\\\" // ".repeat(60)));
    texts.push(format!("[{} 1]", "/* \" ] **/ // [ \"\n".repeat(30)));
    let mut stream = PushStream::with_options(Format::Concatenated, Options::new().comments(true));
    for text in &texts {
        let (last, rest) = text.trim_end().as_bytes().split_last().unwrap();
        for byte in rest {
            stream.push([*byte]).unwrap();
            assert_eq!(ready(&mut stream), []);
        }
        stream.push([*last]).unwrap();
        assert!(matches!(ready(&mut stream)[..], [Ok(_)]));
    }
}

#[test]
fn huge_values_and_comments_in_tiny_chunks_take_linear_time() {
    let _cap = crate::common::cpu::CpuCap::start();
    let long = |unit: &str| unit.repeat((1 << 20) / unit.len());
    let values = [
        format!("[{}1]", long("[1],")),
        format!("\"{}\"", long("a\\\"]")),
        format!("1{0}.{0}", long("7")),
        format!("/*{}*/1", long("* /]\"")),
        format!("[/*{}*/1]", long("]]")),
        format!("[{}1]", long(" ")),
    ];
    let options = Options::new().comments(true);
    for (value, format) in values.iter().flat_map(|value| FORMATS.map(|format| (value, format))) {
        let input = if format == Format::ArrayElements { &format!("[{value}]") } else { value };
        assert!(matches!(pushed(input.as_bytes().chunks(5), format, options)[..], [Ok(_)]));
    }
    let input = format!("//{}\n1", long("*/ ]"));
    assert!(matches!(pushed(input.as_bytes().chunks(1), FORMATS[1], options)[..], [Ok(_)]));
}

#[test]
fn many_bad_lines_take_linear_time() {
    let _cap = crate::common::cpu::CpuCap::start();
    let items =
        sliced(format!("{}?\n", " ".repeat(100)).repeat(200_000), FORMATS[0], Options::new());
    assert!(items.iter().map(|item| item.as_ref().unwrap_err().line().unwrap()).eq(1..=200_000));
}
