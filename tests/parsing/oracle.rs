//! Agreement with serde_json, on valid and on damaged input.

use bumpjson::{ErrorKind, Options, Parser};
use proptest::prelude::*;
use serde_json::Value as Json;

use crate::common::generate::{self, Rng, Shape, Style};
use crate::common::{any_json, backends, corpus, files, seeded, to_oracle};
use crate::{descendants, outcome, outcome_with, shown};

/// Bytes that mean something to the grammar or to UTF-8.
const TELLING: &[u8] =
    b"\"\"\\\\{}[],,::0019-+.eEtfnu/*dD \t\n\r\0\x1F\x7F\x80\xBF\xC2\xE0\xED\xF0\xF4\xFF";

fn damage(bytes: &mut Vec<u8>, rng: &mut Rng) {
    for _ in 0..=rng.below(2) {
        let (at, byte) = (rng.below(bytes.len()), TELLING[rng.below(TELLING.len())]);
        match rng.below(8) {
            _ if bytes.is_empty() => bytes.push(byte),
            0 => bytes.truncate(at),
            1 | 2 => drop(bytes.remove(at)),
            3 | 4 => bytes.insert(at, byte),
            5 => bytes[at] = rng.next_u64() as u8,
            _ => bytes[at] = byte,
        }
    }
}

#[track_caller]
fn assert_agrees(input: &[u8]) {
    match (outcome(input), serde_json::from_slice::<Json>(input)) {
        (Ok(printed), Ok(expected)) => {
            let doc = bumpjson::parse(input).unwrap();
            assert_eq!(to_oracle(doc.root()), expected, "{}", shown(input));
            assert_eq!(outcome_with(Options::new().lenient(true), input), Ok(printed));
        }
        // serde_json refuses a number that no float can hold.
        (Ok(_), Err(error)) => {
            assert!(error.to_string().contains("out of range"), "{error}: {}", shown(input));
            let doc = bumpjson::parse(input).unwrap();
            let huge =
                |v: &bumpjson::Value| v.kind() == bumpjson::Kind::Number && v.as_f64().is_none();
            assert!(descendants(doc.root()).iter().any(huge));
        }
        (Err(error), Ok(_)) => panic!("{error}: {}", shown(input)),
        (Err(error), Err(_)) => {
            // Nothing before the fault is wrong.
            let before = bumpjson::validate(&input[..error.offset()]).map_err(|error| error.kind());
            let fine =
                matches!(before, Ok(()) | Err(ErrorKind::UnexpectedEnd | ErrorKind::EmptyInput));
            assert!(fine, "{error}, but {before:?} earlier: {}", shown(input));
            assert!(error.locate(input).excerpt().is_some());
            // Leniency has no oracle, but the backends must still agree.
            let _ = outcome_with(Options::new().lenient(true), input);
        }
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn random_trees_read_as_they_were_written(json in any_json()) {
        for text in [format!("{json}"), format!("{json:#}")] {
            for options in backends() {
                prop_assert_eq!(&to_oracle(options.parse(&text).unwrap().root()), &json);
            }
        }
    }

    #[test]
    fn damaged_trees_are_judged_as_serde_json_judges_them(json in any_json(), seed: u64) {
        let mut rng = Rng::new(seed);
        for text in [format!("{json}"), format!("{json:#}")].iter().cycle().take(16) {
            let mut bytes = text.clone().into_bytes();
            damage(&mut bytes, &mut rng);
            assert_agrees(&bytes);
        }
    }
}

#[test]
fn random_runs_of_tokens_are_judged_as_serde_json_judges_them() {
    let pieces = [
        "[", "]", "{", "}", ",", ",", ":", " ", "\n", "\"", "\"a\"", "\"a\":", "\\", "0", "1",
        "23", "-", "+", ".", "e", "E", "true", "null", "fals", "é", "\\ud83d", "\\ude00", "/",
    ];
    let mut rng = Rng::new(1);
    for _ in 0..20_000 {
        let run: String = (0..=rng.below(6)).map(|_| pieces[rng.below(pieces.len())]).collect();
        let (open, close) = [("", ""), ("[", "]"), ("{\"k\":", "}"), ("\"", "\"")][rng.below(4)];
        assert_agrees(format!("{open}{run}{close}").as_bytes());
    }
}

#[test]
fn every_short_spelling_of_a_number_is_judged_as_serde_json_judges_it() {
    let alphabet = b"01-+.e ";
    for len in 1..=5 {
        for code in 0..alphabet.len().pow(len) {
            let letter = |place| alphabet[code / alphabet.len().pow(place) % alphabet.len()];
            let text: Vec<u8> = (0..len).map(letter).collect();
            assert_agrees(&[b"[", &text[..], b",0]"].concat());
        }
    }
}

#[test]
fn large_documents_agree_whole_and_damaged() {
    let mut rng = Rng::new(2);
    for shape in Shape::ALL {
        for style in Style::ALL {
            let text = generate::document(shape, style, 40_000, 3);
            if serde_json::from_str::<Json>(&text).is_err() {
                // It nests deeper than serde_json goes.
                assert!(outcome(&text).is_ok());
                continue;
            }
            assert_agrees(text.as_bytes());
            for _ in 0..6 {
                let mut bytes = text.clone().into_bytes();
                damage(&mut bytes, &mut rng);
                assert_agrees(&bytes);
            }
        }
    }
}

#[test]
fn every_proper_prefix_of_a_document_is_cut_short() {
    for (name, bytes) in files(corpus("documents")) {
        let bytes = bytes.trim_ascii();
        for mut parser in backends().map(Parser::with_options) {
            for len in 1..bytes.len() {
                let error = parser.parse(&bytes[..len]).unwrap_err();
                assert_eq!(
                    (error.kind(), error.offset()),
                    (ErrorKind::UnexpectedEnd, len),
                    "{name}"
                );
            }
        }
    }
}

#[test]
fn a_reused_parser_gives_what_a_new_one_gives() {
    let (mut parser, mut rng) = (Parser::new(), Rng::new(3));
    for text in generate::small_documents(500, 300, 4) {
        let mut bytes = text.into_bytes();
        if rng.below(2) == 0 {
            damage(&mut bytes, &mut rng);
        }
        assert_eq!(parser.parse(&bytes), bumpjson::parse(&bytes), "{}", shown(&bytes));
    }
}
