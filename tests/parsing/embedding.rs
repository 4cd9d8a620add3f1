//! Values inside a larger text: prefixes, spans and the caller's arena.

use bumpjson::bumpalo::Bump;
use bumpjson::{ErrorKind, Parser, parse, parse_prefix};
use proptest::prelude::*;

use crate::common::{any_json, backends, seeded, to_oracle};
use crate::descendants;

#[test]
fn a_prefix_ends_with_its_value_whatever_follows() {
    let values =
        ["[1, 2]", " {\"a\": {}}", "\"é\\n\"", "true", "null", "-1.5e3", "0", "\u{FEFF}[]"];
    let tails: [&[u8]; 10] =
        [b"", b" 1", b"\xFF", b"\x80", b"\"open", b"\\", b"]", b",", b"\0\0", b"x"];
    for mut parser in backends().map(Parser::with_options) {
        for value in values {
            for tail in tails {
                let input = [value.as_bytes(), tail].concat();
                assert_eq!(parser.parse_prefix(&input), Ok((parse(value).unwrap(), value.len())));
                assert_eq!(parser.skip(&input, 0), Ok(value.len()));
            }
        }
    }
}

#[test]
fn a_number_takes_as_many_bytes_as_keep_it_valid() {
    for (input, used) in
        [("1..5", 1), ("1.5.x", 3), ("12em", 2), ("1e+x", 1), ("3-4", 1), ("1e5e", 3)]
    {
        assert_eq!(parse_prefix(input).unwrap().1, used, "{input}");
    }
}

#[test]
fn a_prefix_that_more_bytes_could_finish_is_cut_short() {
    for input in ["[1", "\"a", "tru", "-", "1.", "1e", "1e-"] {
        assert_eq!(parse_prefix(input).unwrap_err().kind(), ErrorKind::UnexpectedEnd, "{input}");
    }
}

#[test]
fn a_start_at_or_past_the_end_is_an_empty_input() {
    for start in [3, 4, usize::MAX] {
        let error = Parser::new().parse_at("[1]", start).unwrap_err();
        assert_eq!((error.kind(), error.offset()), (ErrorKind::EmptyInput, 3));
    }
}

#[test]
fn many_values_come_out_of_one_buffer_in_linear_time() {
    let _cap = crate::common::cpu::CpuCap::start();
    let host: String = (0..400_000).map(|n| format!("{{\"n\": {n}}} \"; ")).collect();
    let (mut parser, mut at) = (Parser::new(), 0);
    for n in 0..400_000 {
        let (doc, used) = parse_prefix(&host[at..]).unwrap();
        assert_eq!(doc.root().require("/n"), Ok(n));
        assert!(doc.memory_used() < 4096);
        assert_eq!(parser.parse_at(&host, at).unwrap().1, at + used);
        at += used + 4;
    }
    assert_eq!(at, host.len());
}

#[test]
fn errors_are_in_the_coordinates_of_the_host() {
    let host = "first line\nlet é = {\"a\": [1, ?]};";
    let (mut parser, start) = (Parser::new(), host.find('{').unwrap());
    let error = parser.parse_at(host, start).unwrap_err();
    assert_eq!(parser.skip(host, start), Err(error.clone()));
    let error = error.locate(host);
    assert_eq!(
        (Some(error.offset()), error.line(), error.column()),
        (host.find('?'), Some(2), Some(19))
    );
    assert_eq!(error.pointer(), Some("/a/1"));

    let host = host.replace('?', "2");
    let (doc, _) = parser.parse_at(&host, start).unwrap();
    let error = doc.root().require::<&str>("/a/1").unwrap_err().locate(&host);
    assert_eq!(error.to_string(), "/a/1: expected a string, found a number at line 2, column 19");
}

#[test]
fn source_text_outlives_its_document() {
    let input = String::from("\u{FEFF}{\"k\\n\" : [1,  2.0] }");
    let (key, value) = {
        let doc = parse(&input).unwrap();
        let (key, value) = doc.root().entries().next().unwrap();
        assert_eq!(doc.source(0..input.len() + 1), None);
        (doc.source(key.span().unwrap()), doc.source(value.span().unwrap()))
    };
    assert_eq!((key, value), (Some("\"k\\n\""), Some("[1,  2.0]")));
}

#[test]
fn an_edit_takes_the_spans_of_the_containers_around_it_and_no_others() {
    let mut doc = parse(r#"{"a": [1, 2], "b": [3]}"#).unwrap();
    doc.pointer_mut("/a/0").unwrap().set(9).unwrap();
    let sources =
        ["", "/a", "/a/0", "/a/1", "/b"].map(|at| doc.root().pointer(at).unwrap().source());
    assert_eq!(sources, [None, None, None, Some("2"), Some("[3]")]);
}

#[test]
fn many_documents_share_an_arena_and_outlive_the_parser() {
    let arena = Bump::new();
    let texts: Vec<_> = (0..200).map(|n| format!(r#"{{"n": [{n}], "s": "\t{n}"}}"#)).collect();
    let mut parser = Parser::new();
    let docs: Vec<_> =
        texts.iter().map(|text| &*arena.alloc(parser.parse_in(&arena, text).unwrap())).collect();
    drop(parser);
    for (doc, text) in docs.into_iter().zip(&texts) {
        assert_eq!(*doc, parse(text).unwrap());
        assert_eq!(doc.memory_used(), 0);
    }
}

#[test]
fn a_large_document_in_an_arena_is_looked_up_in_near_linear_time() {
    let _cap = crate::common::cpu::CpuCap::start();
    let members: Vec<_> = (0..100_000).map(|n| format!("\"{n}\":{n}")).collect();
    let (arena, text) = (Bump::new(), format!("{{{}}}", members.join(",")));
    let doc = arena.alloc(Parser::new().parse_in(&arena, &text).unwrap());
    assert!((0..100_000).all(|n| doc.root().get(n.to_string()).unwrap().as_u64() == Some(n)));
    assert_eq!(doc.memory_used(), 0);
}

#[test]
fn a_document_in_an_arena_can_be_edited_without_touching_its_neighbour() {
    let (arena, mut parser) = (Bump::new(), Parser::new());
    let [mut a, b] = [r#"["\n"]"#; 2].map(|text| parser.parse_in(&arena, text).unwrap());
    for _ in 0..100 {
        a.root_mut().push("more").unwrap();
    }
    assert_eq!((a.root().len(), a.root().require("/0")), (101, Ok("\n")));
    assert_eq!(b.to_string(), r#"["\n"]"#);
}

#[test]
fn an_arena_at_its_limit_gives_an_error() {
    let (arena, mut parser) = (Bump::new(), Parser::new());
    arena.set_allocation_limit(Some(4096));
    let text = format!("[{}0]", "0,".repeat(1000));
    assert_eq!(parser.parse_in(&arena, &text).unwrap_err().kind(), ErrorKind::OutOfMemory);
    assert_eq!(parser.parse_in(&arena, "[0]").unwrap().to_string(), "[0]");
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn every_span_parses_again_to_an_equal_value(json in any_json(), before: Vec<u8>, after: Vec<u8>) {
        let text = format!("{json:#}");
        let host = [&before, text.as_bytes(), b";", &after].concat();
        let (arena, mut parser) = (Bump::new(), Parser::new());
        let (in_arena, end) = parser.parse_at_in(&arena, &host, before.len()).unwrap();
        prop_assert_eq!(end, before.len() + text.len());
        prop_assert_eq!(parser.skip(&host, before.len()), Ok(end));

        for doc in [in_arena, parser.parse_at(&host, before.len()).unwrap().0] {
            prop_assert_eq!(&to_oracle(doc.root()), &json);
            prop_assert_eq!(doc.root().span(), Some(before.len()..end));
            for value in descendants(doc.root()) {
                let source = str::from_utf8(&host[value.span().unwrap()]).unwrap();
                prop_assert_eq!([value.source(), doc.source(value.span().unwrap())], [Some(source.trim()); 2]);
                prop_assert!(parse(source).unwrap().root() == value);
                for (key, _) in value.entries() {
                    let source = &host[key.span().unwrap()];
                    prop_assert_eq!(key.source().unwrap().as_bytes(), source);
                    prop_assert_eq!(serde_json::from_slice::<String>(source).unwrap(), key.as_str());
                }
            }
        }
    }
}
