//! Texts that are very deep, long or dense, or that never end.

use std::io::{self, Read};

use bumpjson::stream::{Format, PushStream, ReadStream};
use bumpjson::{Document, Duplicates, ErrorKind, Options, Parser, Printer, Value};

use crate::{MILLION, common, object, refusal};

fn deep_arrays(core: &str) -> String {
    ["[".repeat(MILLION), core.into(), "]".repeat(MILLION)].concat()
}

fn deep_objects(core: &str) -> String {
    [r#"{"a":"#.repeat(MILLION), core.into(), "}".repeat(MILLION)].concat()
}

confined!(a_million_levels_are_refused_by_default, || {
    for options in common::backends() {
        assert_eq!(refusal(options.parse(&deep_arrays("0"))), (ErrorKind::DepthLimit, 1024));
        assert_eq!(refusal(options.parse(&deep_objects("0"))), (ErrorKind::DepthLimit, 5 * 1024));
    }
    assert_eq!(refusal(bumpjson::validate(deep_arrays("0"))), (ErrorKind::DepthLimit, 1024));
});

fn use_deep_documents(nest: fn(&str) -> String) {
    let (text, other_text) = (nest("0"), nest("1"));
    let options = Options::new().max_depth(MILLION);
    let [doc, other] = [&text, &other_text].map(|text| options.parse(text).unwrap());
    assert!(doc.to_string() == text);
    assert!(Printer::compact().sort_keys(true).to_string(doc.root()).unwrap() == text);
    assert!(doc != other);

    let mut copy = Document::new(doc.root()).unwrap();
    copy.root_mut().sort_all_objects().unwrap();
    assert!(copy == doc);
    let patch = doc.root().diff(other.root()).unwrap();
    assert_eq!(patch.root().len(), 1);
    copy.apply_patch(patch.root()).unwrap();
    assert!(copy.to_string() == other_text);
    drop(copy);

    let mut clone = doc.clone();
    clone.apply_merge_patch(doc.root().merge_diff(other.root()).unwrap().root()).unwrap();
    assert!(clone == other);

    let cut = &text[..text.len() - MILLION];
    let error = options.parse(cut).map(drop).unwrap_err().locate(cut);
    assert_eq!((error.kind(), error.column()), (ErrorKind::UnexpectedEnd, Some(cut.len() + 1)));
}

confined!(
    a_million_levels_parse_print_compare_copy_and_diff,
    [deep_arrays, deep_objects],
    use_deep_documents
);

confined!(indenting_a_million_levels_runs_out_of_memory_with_an_error, || {
    let text = deep_arrays("0");
    let doc = Options::new().max_depth(MILLION).parse(&text).unwrap();
    assert_eq!(refusal(Printer::indented(2).to_string(doc.root())).0, ErrorKind::OutOfMemory);
});

confined!(numbers_of_ten_million_digits_are_exact, || {
    let zeros = "0".repeat(10 * MILLION);
    // Only its last digit lifts this above the midpoint of two floats.
    let above_midpoint = format!("9007199254740993.{zeros}1");
    let cases = [
        ("7".repeat(10 * MILLION), None),
        (format!("0.{}", "3".repeat(10 * MILLION)), Some(1.0 / 3.0)),
        (above_midpoint, Some(9007199254740994.0)),
        (format!("1{zeros}e-10000000"), Some(1.0)),
        (format!("0.{zeros}1e10000001"), Some(1.0)),
    ];
    let one = bumpjson::parse("1").unwrap();
    for (case, (text, float)) in cases.iter().enumerate() {
        for options in common::backends() {
            let doc = options.parse(text).unwrap();
            assert_eq!(doc.root().as_f64(), *float, "case {case}");
            assert!(doc.root().as_u64().is_none_or(|n| n == 1 && *float == Some(1.0)));
            assert_eq!(doc == one, *float == Some(1.0), "case {case}");
            assert!(doc.to_string() == *text && doc == doc.clone());
        }
    }
});

confined!(huge_exponents_are_kept_and_never_expanded, || {
    for nines in ["9".repeat(9), "9".repeat(20), "9".repeat(10 * MILLION)] {
        let zeros = "0".repeat(nines.len());
        let text = format!("[1e{nines},-1e-{nines},0e{nines},0.1e1{zeros},1e1{zeros}]");
        let doc = bumpjson::parse(&text).unwrap();
        let [huge, tiny, zero, same, larger] =
            [0, 1, 2, 3, 4].map(|at| doc.root().get(at).unwrap());
        assert_eq!((huge.as_f64(), huge.as_i64(), huge.as_u64()), (None, None, None));
        assert_eq!(tiny.as_f64().map(f64::to_bits), Some((-0.0f64).to_bits()));
        assert_eq!((tiny.as_i64(), zero.as_f64()), (None, Some(0.0)));
        assert!(huge == same && huge != larger && tiny != zero);
        assert!(doc.to_string() == text);
    }
});

const ESCAPES: [(&str, &str); 3] = [("\\n", "\n"), ("\\\\", "\\"), ("\\u0001", "\x01")];

confined!(a_string_of_twenty_million_escapes_parses_and_prints, ESCAPES, |(escape, meaning)| {
    let text = ["\"", &escape.repeat(20 * MILLION), "\""].concat();
    let expected = meaning.repeat(20 * MILLION);
    for options in common::backends() {
        assert!(options.parse(&text).unwrap().root().as_str() == Some(&expected));
    }
    assert!(bumpjson::parse(&text).unwrap().root().to_json() == text);
});

confined!(an_array_of_ten_million_zeros_parses_prints_and_is_indexed, || {
    let text = ["[", &"0,".repeat(10 * MILLION - 1), "0]"].concat();
    for options in common::backends() {
        assert_eq!(options.parse(&text).unwrap().root().len(), 10 * MILLION);
    }
    let doc = bumpjson::parse(&text).unwrap();
    assert!((0..10 * MILLION).all(|at| doc.root().get(at).and_then(Value::as_u64) == Some(0)));
    assert!(doc.to_string() == text);
    let capped = Options::new().max_memory(16 << 20);
    assert_eq!(refusal(capped.parse(&text)).0, ErrorKind::MemoryLimit);
});

confined!(more_zeros_than_memory_can_hold_are_refused, || {
    let text = ["[", &"0,".repeat(100 * MILLION), "0]"].concat();
    assert_eq!(refusal(bumpjson::parse(&text)).0, ErrorKind::OutOfMemory);
    bumpjson::validate(&text).unwrap();
});

confined!(a_million_equal_keys_are_kept_merged_or_refused, || {
    let text = object(0..MILLION, |_| "k".into());
    let parse = |policy| Options::new().duplicates(policy).parse(&text);
    let kept = parse(Duplicates::Keep).unwrap();
    assert_eq!(kept.root().len(), MILLION);
    for _ in 0..MILLION {
        assert_eq!(kept.root().get("k").and_then(Value::as_u64), Some(0));
        assert!(kept.root().get("absent").is_none());
    }
    assert!(kept == kept.clone());
    assert!(parse(Duplicates::LastWins).unwrap().to_string() == r#"{"k":999999}"#);
    assert_eq!(refusal(parse(Duplicates::Refuse)), (ErrorKind::DuplicateKey, 7));
});

const POLICIES: [Duplicates; 3] = [Duplicates::Keep, Duplicates::LastWins, Duplicates::Refuse];

confined!(a_million_distinct_keys_are_found_under_each_policy, POLICIES, |policy| {
    let key = |n| format!("a common prefix {n:07}");
    let (text, reversed) = (object(0..MILLION, key), object((0..MILLION).rev(), key));
    let doc = Options::new().duplicates(policy).parse(&text).unwrap();
    assert!((0..MILLION).all(|n| doc.root().get(key(n)).and_then(Value::as_u64) == Some(n as u64)));
    assert!(doc.to_string() == text);
    assert!(doc == bumpjson::parse(&reversed).unwrap());
});

confined!(a_patch_that_doubles_the_document_sixty_times_is_refused_and_undone, || {
    let doubling = format!("[{}]", [r#"{"op":"copy","from":"","path":"/-"}"#; 60].join(","));
    let patch = bumpjson::parse(&doubling).unwrap();
    for text in ["[]".into(), "[0]".into(), format!("[\"{}\"]", "a".repeat(MILLION))] {
        let mut doc = bumpjson::parse(&text).unwrap();
        assert_eq!(refusal(doc.apply_patch(patch.root())).0, ErrorKind::ExpansionLimit);
        assert!(doc.to_string() == text);
    }
});

const FORMATS: [Format; 3] = [Format::Lines, Format::Concatenated, Format::ArrayElements];

confined!(a_line_that_never_ends_is_refused_by_a_reader, FORMATS, |format| {
    for (start, filler) in [("[\"", b'a'), ("[[", b' '), ("[", b'1')] {
        let mut stream = ReadStream::new(start.as_bytes().chain(io::repeat(filler)), format);
        assert_eq!(refusal(stream.next_document().unwrap()).0, ErrorKind::SizeLimit);
    }
});

confined!(a_pushed_line_longer_than_memory_is_refused_once_and_skipped, || {
    let (mut stream, mut refusals) = (PushStream::new(Format::Lines), Vec::new());
    stream.push("\"").unwrap();
    let chunk = [b'a'; 1 << 10];
    for _ in 0..2 << 20 {
        stream.push(chunk).unwrap();
        refusals.extend(std::iter::from_fn(|| stream.next_document().map(refusal)));
    }
    assert_eq!(refusals, [(ErrorKind::SizeLimit, 128 << 20)]);
    stream.push("\n[1]\n").unwrap();
    assert_eq!(stream.next_document().unwrap().unwrap().to_string(), "[1]");
});

#[test]
#[ignore = "needs 4 GiB of address space"]
fn input_past_the_32_bit_limit_is_refused_and_never_wrapped() {
    // Zeroed pages that are never written take no memory.
    let mut input = vec![0u8; (1 << 32) + 6];
    // If a length wrapped, it would be the first of these values, and if an offset did, the second.
    input[..3].copy_from_slice(b"[1]");
    input[1 << 32..][..3].copy_from_slice(b"[2]");
    for options in common::backends() {
        let mut parser = Parser::with_options(options.max_size(usize::MAX));
        for input in [&input[..1 << 32], &input[..(1 << 32) + 3]] {
            let expected = (ErrorKind::SizeLimit, u32::MAX as usize);
            assert_eq!(refusal(parser.parse(input)), expected);
            assert_eq!(refusal(parser.validate(input)), expected);
            assert_eq!(refusal(parser.extract(input, &["/0"])), expected);
        }
        // The limit is on a document, not on the text around it.
        assert_eq!(parser.parse_prefix(&input).unwrap().1, 3);
        let (doc, end) = parser.parse_at(&input, 1 << 32).unwrap();
        assert_eq!((doc.to_string(), doc.root().span()), ("[2]".into(), Some(1 << 32..end)));
        assert_eq!(end, (1 << 32) + 3);
    }
}

#[test]
#[ignore = "needs 3 GB of memory"]
fn memory_is_linear_from_ten_megabytes_to_a_gigabyte() {
    let record = format!(r#"{{"id":12345,"note":"a\nb","text":"{}"}},"#, "x".repeat(100));
    let per_byte = [10, 100, 1000].map(|megabytes| {
        let count = megabytes * MILLION / record.len();
        let mut text = String::from("[");
        text.extend(std::iter::repeat_n(record.as_str(), count).chain(["0]"]));
        let doc = bumpjson::parse(&text).unwrap();
        assert_eq!(doc.root().len(), count + 1);
        doc.memory_used() as f64 / text.len() as f64
    });
    // Tables grow in steps, so the ratio varies with how full the last one is.
    assert!(per_byte.iter().all(|ratio| *ratio < 2.0), "{per_byte:?}");
}
