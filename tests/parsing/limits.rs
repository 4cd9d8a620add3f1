//! Each limit holds exactly, and its error names it.

use bumpjson::ErrorKind::{DepthLimit, MemoryLimit, SizeLimit};
use bumpjson::{Duplicates, Options, Parser, Printer};

use crate::common::generate::Rng;
use crate::common::on_small_stack;
use crate::{outcome, outcome_with, refusal};

fn arrays(depth: usize) -> String {
    "[".repeat(depth) + &"]".repeat(depth)
}

#[test]
fn the_default_depth_limit_is_1024() {
    assert_eq!(outcome(arrays(1024)), Ok(arrays(1024)));
    let error = refusal(arrays(1025));
    assert_eq!((error.kind(), error.offset()), (DepthLimit, 1024));
    assert!(error.to_string().contains("depth limit"));
}

#[test]
fn the_depth_limit_counts_open_containers() {
    let depth = |levels, input| outcome_with(Options::new().max_depth(levels), input);
    assert_eq!(depth(0, "1").unwrap(), "1");
    assert_eq!(depth(0, "{}").unwrap_err().kind(), DepthLimit);
    assert!(depth(2, r#"[[], {}, [1], {"a": "[["}]"#).is_ok());
    assert_eq!(depth(2, r#"[[], {"a": {}}]"#).unwrap_err().offset(), 11);
}

#[test]
fn each_bracket_must_match_at_any_depth() {
    let mut rng = Rng::new(1);
    let objects: Vec<bool> = (0..200).map(|_| rng.below(2) == 0).collect();
    let open: String = objects.iter().map(|&object| if object { "{\"a\":" } else { "[" }).collect();
    let close: String =
        objects.iter().rev().map(|&object| if object { '}' } else { ']' }).collect();
    let text = format!("{open}1{close}");
    assert_eq!(outcome(format!("[{text},{text}]")), Ok(format!("[{text},{text}]")));
    for at in open.len() + 1..text.len() {
        let mut bytes = text.clone().into_bytes();
        bytes[at] ^= b']' ^ b'}';
        assert_eq!(outcome(bytes).unwrap_err().offset(), at);
    }
}

#[test]
fn a_million_levels_need_no_stack() {
    on_small_stack(|| {
        let text = "[{\"a\":".repeat(500_000) + "1" + &"}]".repeat(500_000);
        let options = Options::new().max_depth(usize::MAX);
        let (doc, mut parser) = (options.parse(&text).unwrap(), Parser::with_options(options));
        assert!(doc.root().to_json() == text);
        assert!(Printer::compact().sort_keys(true).to_string(doc.root()).unwrap() == text);
        assert!(parser.parse(&text).unwrap() == doc);
        assert_eq!(parser.skip(&text, 0), Ok(text.len()));

        let pointer = "/0/a".repeat(500_000);
        assert!(doc.root().pointer(&pointer).unwrap().to_pointer().unwrap() == pointer);
        assert_eq!(
            parser.extract(&text, &[&pointer]).unwrap().next().unwrap().unwrap().as_u64(),
            Some(1)
        );
        let damaged = text.replace('1', "?");
        assert!(
            parser.validate(&damaged).unwrap_err().locate(&damaged).pointer() == Some(&pointer)
        );
    });
}

#[test]
fn the_size_limit_counts_every_byte_of_a_document() {
    let options = Options::new().max_size(5);
    assert_eq!(outcome_with(options, "[1,2]").unwrap(), "[1,2]");
    let error = outcome_with(options, "[1,2] ").unwrap_err();
    assert_eq!((error.kind(), error.offset()), (SizeLimit, 5));
    assert!(error.to_string().contains("size limit"));
}

#[test]
fn the_size_limit_of_a_prefix_counts_the_value_and_not_what_follows() {
    let mut parser = Parser::with_options(Options::new().max_size(5));
    for value in ["[1,2]", "12345", "\"abc\"", "false", "1.5e3"] {
        assert_eq!(parser.skip(format!("....{value} and much more"), 4), Ok(9), "{value}");
    }
    for value in ["[1,22]", "123456", "12345.6", "12345e+1", "\"abcdefghijk\"", "      1"] {
        let error = parser.parse_at(&format!("....{value} and much more"), 4).unwrap_err();
        assert_eq!((error.kind(), error.offset()), (SizeLimit, 9), "{value}");
    }
}

#[test]
fn the_memory_limit_is_named_and_leaves_the_parser_usable() {
    let mut parser = Parser::with_options(Options::new().max_memory(20_000));
    let nodes = format!("[{}0]", "0,".repeat(10_000));
    let escapes = format!("\"{}\"", "\\n".repeat(30_000));
    for text in [nodes, escapes] {
        let error = parser.parse(&text).unwrap_err();
        assert!(error.kind() == MemoryLimit && error.to_string().contains("memory limit"));
        assert!(parser.memory_used() <= 20_000);
        assert_eq!(parser.validate(&text), Ok(()));
        assert_eq!(parser.parse("[1]").unwrap().to_string(), "[1]");
    }
}

#[test]
fn what_an_earlier_document_left_does_not_count_against_the_memory_limit() {
    let options = Options::new().max_memory(100_000).duplicates(Duplicates::Refuse);
    let nodes = format!("[{}0]", "0,".repeat(3000));
    let escapes = format!("\"{}\\n\"", "x".repeat(70_000));
    let warm = || {
        let mut parser = Parser::with_options(options);
        parser.parse(&nodes).unwrap();
        parser
    };
    assert_eq!(warm().parse(&escapes).err(), None);
    assert_eq!(warm().validate(&escapes).err(), None);
    assert_eq!(warm().extract(&escapes, &[""]).err(), None);
}
