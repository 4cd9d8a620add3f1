//! The policies for a key that an object has more than once.

use bumpjson::bumpalo::Bump;
use bumpjson::{Duplicates, ErrorKind, Options, Parser, parse};

use crate::common::cpu::CpuCap;
use crate::common::generate::Rng;
use crate::common::to_oracle;

const LAST_WINS: Options = Options::new().duplicates(Duplicates::LastWins);
const REFUSE: Options = Options::new().duplicates(Duplicates::Refuse);

#[test]
fn by_default_all_are_kept_and_lookup_finds_the_first() {
    let doc = parse(r#"{"k":1,"k":2}"#).unwrap();
    assert_eq!((doc.root().require("/k"), doc.root().len()), (Ok(1), 2));
}

#[test]
fn the_last_value_wins_in_the_place_of_the_first() {
    let input = r#"[{"a":{"x":1,"x":2},"b":0,"\u0061":[],"a":{"y":1,"y":{}}}]"#;
    let mut doc = LAST_WINS.parse(input).unwrap();
    assert_eq!(doc.to_string(), r#"[{"a":{"y":{}},"b":0}]"#);
    let winner = doc.root().pointer("/0/a/y").unwrap();
    assert_eq!((winner.to_pointer().as_deref(), winner.span()), (Some("/0/a/y"), Some(53..55)));
    doc.pointer_mut("/0").unwrap().insert("c", 1).unwrap();
    assert_eq!(doc.to_string(), r#"[{"a":{"y":{}},"b":0,"c":1}]"#);
}

#[test]
fn refusing_blames_the_earliest_repeat_however_it_is_spelled() {
    let input = r#"{"a":{"k":1,"\u006b":2},"a":3}"#;
    let error = REFUSE.parse(input).unwrap_err();
    assert_eq!((error.kind(), error.offset()), (ErrorKind::DuplicateKey, 12));
    let mut parser = Parser::with_options(REFUSE);
    assert_eq!(parser.validate(input), Err(error.clone()));
    assert_eq!(parser.extract(input, &["/b"]).unwrap_err(), error);
    assert_eq!(error.locate(input).pointer(), Some("/a"));
}

#[test]
fn keys_of_other_objects_or_in_another_case_are_not_duplicates() {
    assert!(REFUSE.parse(r#"[{"k":{"k":1},"K":"k"},{"k":2}]"#).is_ok());
}

fn random_object(rng: &mut Rng, depth: usize) -> String {
    let keys = [3, 40, 5000][rng.below(3)];
    let members =
        (0..[0, 4, 33, 90][rng.below(4)]).map(|n| match (rng.below(keys), rng.below(20)) {
            (key, 0) if depth > 0 => format!("\"{key}\":[{}]", random_object(rng, depth - 1)),
            (key, _) => format!("\"{key}\":{n}"),
        });
    format!("{{{}}}", Vec::from_iter(members).join(","))
}

#[test]
fn random_objects_agree_with_serde_json() {
    let (mut rng, mut parser) = (Rng::new(1), Parser::with_options(LAST_WINS));
    for _ in 0..300 {
        let (input, arena) = (random_object(&mut rng, 2), Bump::new());
        let expected: serde_json::Value = serde_json::from_str(&input).unwrap();
        for doc in [parser.parse_in(&arena, &input).unwrap(), parser.parse(&input).unwrap()] {
            assert_eq!(doc.to_string().len(), expected.to_string().len());
            for (key, value) in expected.as_object().unwrap() {
                assert_eq!(&to_oracle(doc.root().get(key.as_str()).unwrap()), value);
            }
            assert_eq!(REFUSE.parse(&input).is_ok(), doc.to_string() == input);
        }
    }
}

#[test]
fn huge_objects_take_linear_time() {
    let _cap = CpuCap::start();
    let object = |keys: usize| {
        let members = Vec::from_iter((0..200_000).map(|n| format!("\"{}\":{n}", n % keys)));
        format!("{{{}}}", members.join(","))
    };
    assert!(REFUSE.parse(&object(200_000)).is_ok());
    for keys in [1, 100_000] {
        let doc = LAST_WINS.parse_owned(object(keys)).unwrap();
        assert_eq!((doc.root().len(), doc.root().require("/0")), (keys, Ok(200_000 - keys)));
    }
}

fn object_of(keys: &[String]) -> String {
    format!("{{{}}}", Vec::from_iter(keys.iter().map(|key| format!("\"{key}\":[{{}}]"))).join(","))
}

#[test]
fn a_repeat_is_found_at_every_length_of_key_and_size_of_object() {
    let mut parser = Parser::with_options(REFUSE);
    let letters = "abcdefghijklmnopqrst".repeat(13);
    for len in (0..11).chain([17, 257]) {
        let key = &letters[..len];
        let escaped = String::from_iter(key.bytes().map(|byte| format!("\\u{byte:04x}")));
        for others in [0, 1, 5, 63, 64, 200, 1022, 1023, 1500] {
            for (first, twin) in [(key, key), (key, &escaped), (&escaped, key)] {
                let mut keys = vec![first.to_string()];
                keys.extend((0..others).map(|n| format!("{n}{key}")));
                assert_eq!(parser.validate(object_of(&keys)), Ok(()));
                let offset = object_of(&keys).len();
                keys.push(twin.into());
                let error = parser.validate(object_of(&keys)).unwrap_err();
                assert_eq!((error.kind(), error.offset()), (ErrorKind::DuplicateKey, offset));
            }
        }
    }
}

#[test]
fn the_keys_of_nested_objects_hide_no_repeat_around_them() {
    let inner = object_of(&Vec::from_iter((0..900).map(|n| n.to_string())));
    let input = format!(r#"{{"7":{inner},"a":[0,0,0,0,0,{inner},[],0,{{"b":1,"b":2}}],"7":0}}"#);
    let doc = LAST_WINS.parse(&input).unwrap();
    assert_eq!(doc.to_string(), format!(r#"{{"7":0,"a":[0,0,0,0,0,{inner},[],0,{{"b":2}}]}}"#));
    assert_eq!(doc.root().span(), Some(0..input.len()));
    assert_eq!(REFUSE.parse(&input).unwrap_err().offset(), input.rfind(r#""b""#).unwrap());
}

/// `1 << bits` keys that the quick check cannot tell apart. `stir` is that of `duplicates/sieve.rs`.
fn colliding_keys(bits: usize) -> Vec<String> {
    let stir =
        |hash: u64, word: u64| (hash.rotate_left(29) ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let text = |words: [u64; 2]| {
        let bytes = words.map(u64::to_le_bytes).concat();
        let plain = bytes.iter().all(|byte| matches!(byte, b'#'..=b'[' | b']'..=b'~'));
        plain.then(|| String::from_utf8(bytes).unwrap())
    };
    let (usual, mut rng) = (u64::from_le_bytes(*b"aaaaaaaa"), Rng::new(1));
    let (mut keys, mut hash) = (vec![String::new()], 0);
    for _ in 0..bits {
        // Another first word, and a second that undoes the difference.
        let other = std::iter::repeat_with(|| usual ^ rng.next_u64() & 0x1F1F_1F1F_1F1F_1F1F)
            .take(1 << 20)
            .find_map(|word| {
                text([word, usual ^ (stir(hash, usual) ^ stir(hash, word)).rotate_left(29)])
                    .filter(|_| word != usual)
            });
        let blocks = [text([usual; 2]).unwrap(), other.unwrap()];
        keys = keys
            .iter()
            .flat_map(|key| blocks.iter().map(move |block| format!("{key}{block}")))
            .collect();
        hash = stir(stir(hash, usual), usual);
    }
    keys.into_iter().map(|key| key + "the end.").collect()
}

#[test]
fn keys_chosen_to_collide_in_the_quick_check_take_linear_time() {
    let mut keys = colliding_keys(15);
    let distinct = object_of(&keys);
    let len = keys[0].len();
    let ordinary = object_of(&Vec::from_iter((0..keys.len()).map(|n| format!("{n:0len$}"))));
    keys.push(keys[20_000].clone());
    let repeated = object_of(&keys);
    let _cap = CpuCap::start();
    let [doc, ordinary] = [&distinct, &ordinary].map(|text| REFUSE.parse(text).unwrap());
    assert_eq!(doc.root().len(), 1 << 15);
    // Only the exact check builds an index, which takes several words a key.
    assert!(
        doc.memory_used() > ordinary.memory_used() + 8 * doc.root().len(),
        "the keys passed the quick check: `colliding_keys` must follow its hash"
    );
    assert_eq!(REFUSE.parse(&repeated).unwrap_err().offset(), distinct.len());
}
