//! A document that is still arriving, or was cut off.

use bumpjson::ErrorKind::*;
use bumpjson::stream::{PartialDocument, parse_partial};
use bumpjson::{Duplicates, Kind, Options, Value};

use crate::checks;
use crate::common::generate::{self, Rng, Shape, Style};
use crate::common::{backends, corpus, files};
use crate::inputs::{LENIENT, STRICT, damaged_samples, lenient, sizes};

const POLICIES: [Duplicates; 3] = [Duplicates::Keep, Duplicates::LastWins, Duplicates::Refuse];

fn shown(partial: &PartialDocument) -> Option<String> {
    partial.root().map(checks::text)
}

#[test]
fn a_cut_off_document_shows_only_what_is_certain() {
    for (input, expected) in [
        (r#"{"a":[1,2"#, Some(r#"{"a":[1]}"#)),
        (r#"{"a":[true"#, Some(r#"{"a":[true]}"#)),
        (r#"{"a":[tru"#, Some(r#"{"a":[]}"#)),
        (r#"{"a":1,"b"#, Some(r#"{"a":1}"#)),
        (r#"{"a":1,"b":"#, Some(r#"{"a":1}"#)),
        (r#"{"a":"caf\u00"#, Some(r#"{"a":"caf"}"#)),
        (r#"["\ud83d"#, Some(r#"[""]"#)),
        (r#"{"a":[{"#, Some(r#"{"a":[{}]}"#)),
        ("[1.5 ", Some("[1.5]")),
        ("12", None),
        (" ", None),
    ] {
        let partial = parse_partial(input).unwrap();
        assert_eq!((shown(&partial).as_deref(), partial.is_complete()), (expected, false));
    }
    assert_eq!(parse_partial(r#"{"a":1,]"#).unwrap_err().kind(), ExpectedKey);
}

/// What the first `len` bytes of its input must show of `value`, worked out from spans alone.
fn expected(value: Value<'_>, input: &[u8], len: usize) -> Option<String> {
    let span = value.span().unwrap();
    let list = |items: Vec<String>| items.join(",");
    match value.kind() {
        _ if span.start >= len => None,
        Kind::Array => {
            let elements = value.elements().map_while(|element| expected(element, input, len));
            Some(format!("[{}]", list(elements.collect())))
        }
        Kind::Object => {
            let members = value.members().map_while(|(key, member)| {
                let member = expected(member, input, len)?;
                Some(format!("{}:{member}", serde_json::Value::from(key)))
            });
            Some(format!("{{{}}}", list(members.collect())))
        }
        Kind::String if span.end > len => (span.start + 1..=len).rev().find_map(|end| {
            let closed = [&input[span.start..end], b"\""].concat();
            Some(checks::text(bumpjson::parse(&closed).ok()?.root()))
        }),
        kind => (span.end + usize::from(kind == Kind::Number) <= len).then(|| checks::text(value)),
    }
}

#[test]
fn every_prefix_shows_all_that_is_certain_whether_it_came_at_once_or_by_the_byte() {
    let generated = Shape::ALL.into_iter().zip(Style::ALL.into_iter().cycle());
    let generated = generated.map(|(shape, style)| generate::document(shape, style, 300, 1));
    for input in generated.chain(STRICT.map(String::from)) {
        let (doc, mut by_byte) = (bumpjson::parse(&input).unwrap(), PartialDocument::new());
        let input = input.as_bytes();
        for len in 1..=input.len().min(700) {
            by_byte.push([input[len - 1]]).unwrap();
            let expected = expected(doc.root(), input, len);
            assert_eq!(shown(&by_byte), expected, "{}", input[..len].escape_ascii());
            assert_eq!(shown(&parse_partial(&input[..len]).unwrap()), expected);
            assert_eq!(by_byte.is_complete(), len >= doc.root().span().unwrap().end);
        }
    }
}

#[test]
fn generated_documents_only_grow_and_end_as_parse_does() {
    let mut rng = Rng::new(3);
    for (options, shape) in Vec::from_iter(backends()).into_iter().cycle().zip(Shape::ALL) {
        for style in Style::ALL {
            let input = generate::document(shape, style, 600, 2);
            let sizes = sizes(&mut rng).map(|size| size * input.len().div_ceil(600));
            assert!(checks::partial(input.as_bytes(), &sizes, options, Duplicates::Keep));
        }
        let input = generate::document(shape, Style::Pretty, 40_000, 2);
        assert!(checks::partial(input.as_bytes(), &[19_001, 3], options, Duplicates::Refuse));
    }
}

#[test]
fn samples_split_anywhere_only_grow_and_end_as_parse_does() {
    for (text, policy) in STRICT.iter().chain(&LENIENT).flat_map(|text| POLICIES.map(|p| (text, p)))
    {
        let valid = policy != Duplicates::Refuse || *text != STRICT[2];
        for sizes in (1..text.len()).map(|at| [at, 1000]).chain([[1, 1]]) {
            assert_eq!(checks::partial(text.as_bytes(), &sizes, lenient(), policy), valid);
        }
    }
    for (folder, valid) in [("valid", true), ("invalid", false)] {
        for (name, input) in files(corpus(folder)) {
            let found = checks::partial(&input, &[1], Options::new(), Duplicates::Keep);
            assert_eq!(found, valid, "{name}");
        }
    }
}

#[test]
fn damage_is_an_error_as_soon_as_parse_would_say_so() {
    let mut counts = [0, 0];
    for (case, (input, options, sizes)) in damaged_samples(120).enumerate() {
        let options = match case % 10 {
            0 => options.max_depth(2),
            1 => options.max_size(case % 90),
            _ => options,
        };
        counts[usize::from(checks::partial(&input, &sizes, options, POLICIES[case % 3]))] += 1;
    }
    assert!(counts[0] > 800 && counts[1] > 80, "{counts:?}");
}

#[test]
fn the_unfinished_values_are_those_on_the_way_to_the_end() {
    let partial = parse_partial(r#"{"a": ["x"], "b": [{}, "y", "z"#).unwrap();
    let root = partial.root().unwrap();
    let pointers = ["", "/a", "/a/0", "/b", "/b/0", "/b/1", "/b/2"];
    let unfinished =
        pointers.into_iter().filter(|p| partial.is_unfinished(root.pointer(p).unwrap()));
    assert_eq!(Vec::from_iter(unfinished), ["", "/b", "/b/2"]);
    assert!(!partial.is_unfinished(parse_partial("[").unwrap().root().unwrap()));
    let error = root.require::<u8>("/b/1").unwrap_err();
    assert_eq!((error.pointer(), error.offset()), (Some("/b/1"), 23));
}

#[test]
fn an_error_stays_and_so_does_the_tree() {
    let mut partial = parse_partial("[1,\n [2").unwrap();
    let error = partial.push(", T").unwrap_err();
    assert_eq!((error.line(), error.pointer()), (Some(2), Some("/1/1")));
    assert_eq!(partial.push("rue]]"), Err(error));
    assert_eq!(shown(&partial).unwrap(), "[1,[2]]");
    assert!(partial.finish().unwrap_err().to_string().contains("Python"));
}

#[test]
fn a_duplicate_key_is_refused_or_replaced_as_soon_as_it_shows() {
    let members = String::from_iter((0..300).map(|n| format!("\"k{n}\":{n},")));
    let with = |policy| Options::new().duplicates(policy);
    let error = with(Duplicates::Refuse).parse_partial(format!("{{{members}\"k7\"")).unwrap_err();
    assert_eq!((error.kind(), error.offset()), (DuplicateKey, members.len() + 1));
    let partial =
        with(Duplicates::LastWins).parse_partial(format!("{{{members}\"k7\":[\"a")).unwrap();
    let root = partial.root().unwrap();
    assert_eq!((root.len(), root.get("k7").unwrap().to_json()), (300, r#"["a"]"#.into()));
}

#[test]
fn lookups_in_a_large_container_keep_up_as_it_grows() {
    let mut partial = parse_partial(r#"[{"first":0"#).unwrap();
    for n in 0..2000 {
        partial.push(format!(",\"k{n}\":{n} ")).unwrap();
        let root = partial.root().unwrap();
        assert_eq!(root.require::<usize>(&format!("/0/k{n}")), Ok(n));
        assert_eq!(root.require::<usize>(&format!("/0/k{}", n / 2)), Ok(n / 2));
    }
    partial.push("}").unwrap();
    for n in 1..2000_usize {
        partial.push(format!(",{n} ")).unwrap();
        let at = n.div_ceil(2);
        assert_eq!(partial.root().unwrap().get(at).unwrap().as_u64(), Some(at as u64));
    }
}

#[test]
fn each_limit_applies() {
    let refusal = |options: Options, input: &str| options.parse_partial(input).unwrap_err().kind();
    assert_eq!(refusal(Options::new().max_depth(3), "[[[["), DepthLimit);
    assert_eq!(refusal(Options::new().max_size(3), "[1, "), SizeLimit);
    let tight = Options::new().max_memory(8192);
    for input in [format!("[{}", "1,".repeat(9000)), format!("\"{}", "x".repeat(9000))] {
        assert_eq!(refusal(tight, &input), MemoryLimit);
        let mut partial = PartialDocument::with_options(tight);
        assert!(input.bytes().any(|byte| partial.push([byte]).is_err()));
        assert!(partial.into_document().unwrap().memory_used() <= 8192);
    }
}

#[test]
fn deep_nesting_needs_no_stack() {
    crate::common::on_small_stack(|| {
        let mut partial = Options::new().max_depth(usize::MAX).parse_partial("").unwrap();
        for bracket in ["[", "]"] {
            (0..30_000).for_each(|_| partial.push(bracket).unwrap());
        }
        assert_eq!(shown(&partial).unwrap().len(), 60_000);
    });
}

#[test]
fn a_cut_off_document_can_be_kept_edited_and_compacted() {
    let partial = parse_partial(r#"{"a": [1.50, "\n"], "b": ["c", "d"#).unwrap();
    let mut doc = partial.into_document().unwrap();
    doc.pointer_mut("/b").unwrap().push(7).unwrap();
    doc.pointer_mut("/a").unwrap().remove(0).unwrap();
    doc.compact().unwrap();
    assert_eq!(doc.clone().to_string(), r#"{"a":["\n"],"b":["c","d",7]}"#);
    assert!(parse_partial("-").unwrap().into_document().is_none());
}

#[test]
fn an_escape_that_can_only_become_a_lone_surrogate_is_an_error_at_once() {
    let replacing = Options::new().replace_lone_surrogates(true);
    for start in ["\"", "{\"", "[1,\"a\\\\"] {
        for lone in [r"\udc", r"\uDF0", r"\ud83d\u0", r"\ud83d\ue", r"\uD83D\uDB", r"\ud83d\ud7f"] {
            let input = format!("{start}{lone}");
            let error = parse_partial(&input).unwrap_err();
            assert_eq!((error.kind(), error.offset()), (LoneSurrogate, start.len()), "{input}");
            assert!(replacing.parse_partial(&input).is_ok(), "{input}");
            for end in ["", "00\"", "z"] {
                let input = format!("{input}{end}");
                assert!(!checks::partial(input.as_bytes(), &[1], Options::new(), Duplicates::Keep));
            }
        }
        for open in [r"\ud", r"\udb", r"\\udc", r"\ud83d\u", r"\ud83d\uD", r"\ud83d\udC0"] {
            assert!(parse_partial(format!("{start}{open}")).is_ok(), "{start}{open}");
        }
    }
}

#[test]
fn a_lone_surrogate_in_a_string_that_starts_like_utf16_gets_the_error_of_parse() {
    let (input, options) = (b"\"\0\0m\\ude00\"", Options::new().control_characters(true));
    assert!(options.parse_partial(&input[..7]).is_ok());
    let early = options.parse_partial(&input[..8]).unwrap_err();
    let whole = options.parse(input).unwrap_err();
    for error in [early, whole] {
        assert_eq!((error.kind(), error.offset()), (Encoding, 0));
    }
    assert!(!checks::partial(input, &[1], options, Duplicates::Keep));
}
