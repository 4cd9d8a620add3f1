//! The elements of an array inside a document.

use bumpjson::ErrorKind::*;
use bumpjson::stream::{Format, PushStream, SliceStream};
use bumpjson::{Duplicates, Error, Hint, Options};

use crate::checks::{self, array_at, array_in_chunks};
use crate::common::backends;
use crate::common::damaged;
use crate::common::generate::{self, Rng, Shape, Style};
use crate::inputs::{LENIENT, STRICT, damaged_samples, lenient};

fn elements(input: &str, pointer: &str, options: Options) -> Vec<Result<String, Error>> {
    let items = array_in_chunks(input.as_bytes(), pointer, &[1], options);
    items.into_iter().map(|item| item.map(|(text, _)| text)).collect()
}

fn last_error(input: &str, pointer: &str, options: Options) -> Error {
    elements(input, pointer, options).pop().unwrap().unwrap_err()
}

#[test]
fn the_features_of_a_collection_are_its_documents() {
    let input = r#"{"type":"FeatureCollection","features":[{"id":1},{"id":2}],"crs":null}"#;
    let expected = [r#"{"id":1}"#, r#"{"id":2}"#].map(|text| Ok(text.into()));
    assert_eq!(elements(input, "/features", Options::new()), expected);
    #[cfg(feature = "std")]
    {
        let utf16 = Vec::from_iter(input.encode_utf16().flat_map(u16::to_le_bytes));
        let stream =
            bumpjson::stream::ReadStream::array_at(&utf16[..], "/features", Options::new());
        let mut stream = stream.unwrap();
        let found = std::iter::from_fn(|| Some(stream.next_document()?.map(|doc| doc.to_string())));
        assert_eq!(Vec::from_iter(found), expected);
    }
}

#[test]
fn a_pointer_means_what_it_does_in_a_tree() {
    let input =
        r#"[{"a/b":[[0],[1]],"~":{"":[2]},"0":[3],"01":[4]},[[5],[]],{"a":{},"a":{"b":[6]}},7]"#;
    for pointer in [
        "",
        "/0",
        "/0/a~1b",
        "/0/a~1b/1",
        "/0/a~1b/2",
        "/0/~0/",
        "/0/0",
        "/0/01",
        "/1",
        "/01",
        "/-",
        "/1/0",
        "/1/1",
        "/1/1/0",
        "/1/0/0",
        "/1/0/0/0",
        "/2/a/b",
        "/3",
        "/3/0",
        "/4",
        "/x",
    ] {
        for size in [1, 5] {
            assert!(array_at(input.as_bytes(), pointer, &[size], Options::new()));
        }
    }
    for value in ["1", "-1.5", "\"a\"", "\"\\n\"", "null", "{}"] {
        let input = format!(r#"{{"a":{{"r":{value},"s":[]}},"b":{{"r":{value}}}}}"#);
        for pointer in ["/a/r", "/b/r"] {
            assert!(array_at(input.as_bytes(), pointer, &[1], Options::new()));
        }
    }
    for root in ["1", "\"a\"", "null", "{}", "[]"] {
        assert!(array_at(root.as_bytes(), "/0", &[1], Options::new()));
    }
    assert_eq!(PushStream::array_at("rows", Options::new()).unwrap_err().kind(), InvalidPointer);
}

#[test]
fn samples_split_or_cut_anywhere_agree_with_parse() {
    for text in STRICT.iter().chain(&LENIENT).map(|text| text.as_bytes()) {
        for at in 1..text.len() {
            for pointer in ["/r", "/r/1", "/none"] {
                assert!(array_at(text, pointer, &[at, 1000], lenient()));
                array_at(&text[..at], pointer, &[2], lenient());
            }
        }
    }
}

#[test]
fn damage_anywhere_is_the_error_of_parse_with_the_path_from_the_root() {
    let mut counts = [0, 0];
    for (case, (input, options, sizes)) in damaged_samples(200).enumerate() {
        let pointer = ["/r", "/r", "/r/0", "/none"][case % 4];
        counts[usize::from(array_at(&input, pointer, &sizes, options))] += 1;
        let limited = options.duplicates(Duplicates::Refuse).max_depth(2).max_size(case % 30);
        array_in_chunks(&input, pointer, &sizes, limited);
    }
    assert!(counts[0] > 1500 && counts[1] > 200, "{counts:?}");
}

#[test]
fn long_documents_agree_with_parse_on_every_backend() {
    let mut rng = Rng::new(4);
    for (options, shape) in Vec::from_iter(backends()).into_iter().cycle().zip(Shape::ALL) {
        let other = generate::document(shape, Style::Pretty, 20_000, 1);
        let rows = generate::small_documents(120, 60, 2).join([",", " ,\n"][rng.below(2)]);
        let input = format!(r#"{{"a":{other},"r":[{rows},7,{other},{rows}],"z":{other}}}"#);
        assert!(array_at(input.as_bytes(), "/r", &[5000, 37], options));
        array_at(&damaged(input.as_bytes(), &mut rng), "/r", &[9000, 1], options);
    }
}

#[test]
fn an_odd_document_among_many_reads_as_it_does_alone() {
    let (usual, mut rng) = (generate::small_documents(150, 60, 1), Rng::new(5));
    let options = Options::new().max_size(200).max_depth(8).duplicates(Duplicates::Refuse);
    let long = format!("[{}1]", "1,".repeat(100));
    for odd in [
        "",
        "7",
        "\"s\"",
        "[1\n]",
        "[1,]",
        "[] []",
        "]",
        "{\"a\":1,\"a\":2}",
        "[[[[[[[[[]]]]]]]]]",
        &long,
    ] {
        let mut documents = Vec::from_iter(usual.iter().map(String::as_str));
        documents.insert(rng.below(usual.len()), odd);
        for (format, input) in [
            (Format::ArrayElements, format!("[{}]", documents.join(",\n"))),
            (Format::Concatenated, documents.join("\n")),
        ] {
            let pushed = |size| {
                checks::feed(PushStream::with_options(format, options), input.as_bytes(), &[size])
            };
            // Chunks this small never leave enough at hand to scan together.
            let alone = pushed(50);
            assert_eq!(checks::drain(SliceStream::with_options(&input, format, options)), alone);
            assert_eq!(pushed(3000), alone);
        }
    }
}

#[test]
fn an_error_about_a_value_is_located_among_many_elements() {
    let input = format!("{{\"r\": [{} {{\"n\": true}}]}}", "{\"n\": 1},\n".repeat(500));
    let mut stream = SliceStream::array_at(&input, "/r", Options::new()).unwrap();
    let mut errors =
        std::iter::from_fn(|| Some(stream.next_document()?.unwrap().root().require::<u8>("/n")));
    let error = errors.find_map(Result::err).unwrap();
    let error = stream.locate(error);
    assert_eq!((error.line(), error.column()), (Some(501), Some(8)));
    assert_eq!(error.excerpt(), Some("{\"n\": true}\n      ^"));
}

#[test]
fn the_size_limit_is_for_each_element_and_the_depth_limit_is_for_the_rest_too() {
    let input = r#"{"a long key": "and a long string", "r": [[1], [1, 2, 3]]}"#;
    let items = elements(input, "/r", Options::new().max_size(5));
    assert!(matches!(&items[..], [Ok(_), Err(error)] if error.kind() == SizeLimit));
    let error = last_error(r#"{"r": [], "z": [[[]]]}"#, "/r", Options::new().max_depth(3));
    assert_eq!((error.kind(), error.pointer()), (DepthLimit, Some("/z/0/0")));
}

#[test]
fn a_second_member_on_the_path_is_refused_unless_duplicates_are_kept() {
    let input = r#"{"d": {"r": [1], "x": 0, "x": 0, "\u0072": [2]}}"#;
    assert_eq!(elements(input, "/d/r", Options::new()), [Ok("1".into())]);
    for policy in [Duplicates::Refuse, Duplicates::LastWins] {
        let error = last_error(input, "/d/r", Options::new().duplicates(policy));
        assert_eq!(
            (error.kind(), error.column(), error.pointer()),
            (DuplicateKey, Some(34), Some("/d"))
        );
    }
}

#[test]
fn a_huge_key_is_cut_in_a_pointer_and_still_told_from_the_one_wanted() {
    let key = "€".repeat(1000);
    let error = last_error(&format!("{{\"{key}\": [?]}}"), "/r", Options::new());
    assert_eq!(error.pointer(), Some(&*format!("/{}.../0", "€".repeat(341))));
    let input = format!("{{\"{key}x\": [1], \"{key}\": [2]}}");
    assert_eq!(elements(&input, &format!("/{key}"), Options::new()), [Ok("2".into())]);
}

#[test]
fn junk_is_named_before_the_document_and_not_guessed_inside_it() {
    let error = |input| last_error(input, "/r", Options::new());
    assert!(error("\n<html>").to_string().contains("HTML"));
    assert!(error(")]}'\n{}").to_string().contains("script inclusion"));
    assert_eq!(error("{\"a\": <b>}").to_string(), "expected a value at line 1, column 7");
    assert_eq!(error("{\"a\": \0\0\0{}}").hint(), Some(Hint::NulBytes));
}

#[test]
fn nothing_around_the_array_is_held_whatever_keeps_growing() {
    for (start, unit, end) in [
        ("{\"a\":\"", "é\\n\\ud83d\\ude00", "\","),
        ("{\"", "k\\\"", "\":0,"),
        ("{\"a\":-1", "0", ".5,"),
        ("{\"a\":1e", "1", ","),
        ("{\"a\":[", "{\"b\":[1]},", "0],"),
        ("{\"a\"", " \n", ":0,"),
        ("{\"a\":0,", " ", ""),
        ("{\"a\":0,/*", "* /€", "*/"),
        ("{//", "\"*/", "\n"),
    ] {
        let input = format!("{start}{}{end}\"r\":[7]}}", unit.repeat(5000 / unit.len()));
        let mut stream = PushStream::array_at("/r", Options::new().comments(true)).unwrap();
        let mut found = Vec::new();
        for chunk in input.as_bytes().chunks(7) {
            stream.push(chunk).unwrap();
            found.extend(std::iter::from_fn(|| Some(stream.next_document()?.unwrap().to_string())));
            assert!(stream.remaining().len() < 12, "{start}");
        }
        assert_eq!(found, ["7"], "{start}");
    }
}

#[test]
fn a_value_that_is_no_array_is_named_with_its_pointer() {
    for (value, found) in [
        ("null", ", found null"),
        ("false", ", found a boolean"),
        ("-1", ", found a number"),
        ("\"\"", ", found a string"),
        ("{}", ", found an object"),
        ("nope", ""),
    ] {
        let error = last_error(&format!("{{\"f\":{value}}}"), "/f", Options::new());
        assert_eq!(error.to_string(), format!("/f: expected an array{found} at line 1, column 6"));
    }
}
