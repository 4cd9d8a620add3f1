//! Tiny chunks take linear time, whatever keeps growing.

use bumpjson::stream::{Format, PartialDocument, PushStream};
use bumpjson::{Duplicates, Options};

use crate::checks::feed;
use crate::common::cpu::CpuCap;

/// Objects in which one thing is long.
fn long_objects() -> Vec<String> {
    let long = |unit: &str| unit.repeat((1 << 19) / unit.len());
    vec![
        format!("{{\"a\":\"{}\"}}", long("plain é")),
        format!("{{\"a\":\"{}\"}}", long("\\n\\\"]")),
        format!("{{\"{}\":1}}", long("k\\t")),
        format!("{{\"{}\"{}:1}}", long("k"), long(" \n")),
        format!("{{\"a\":1{0}.{0}}}", long("7")),
        format!("{{\"a\":1,{}\"b\":2}}", long("\n")),
        format!("{{\"a\"/*{}*/:1}}", long("* /]\"")),
        format!("{{//{}\n}}", long("*/ }")),
        format!("{{\"a\":[{}1]}}", long("[1234567],")),
    ]
}

#[test]
fn a_partial_document_with_a_look_after_each_chunk_takes_linear_time() {
    let _cap = CpuCap::start();
    for input in long_objects() {
        let (mut partial, mut seen) =
            (PartialDocument::with_options(Options::new().comments(true)), 0);
        for chunk in input.as_bytes().chunks(5) {
            partial.push(chunk).unwrap();
            let Some(value) = partial.root().unwrap().get("a") else { continue };
            let len = value.as_str().map_or(value.len(), str::len);
            let last = value.len().checked_sub(1).and_then(|last| value.get(last));
            assert!(len >= seen && last.is_some() != value.is_empty());
            seen = len;
        }
        assert!(partial.is_complete());
    }
}

#[test]
fn checking_the_keys_of_a_growing_object_takes_linear_time() {
    let _cap = CpuCap::start();
    for (policy, distinct) in [(Duplicates::Refuse, 60_000), (Duplicates::LastWins, 30_000)] {
        let mut partial = Options::new().duplicates(policy).parse_partial("{").unwrap();
        (0..60_000).for_each(|n| partial.push(format!("\"{}\":0,", n % distinct)).unwrap());
        assert_eq!(partial.root().unwrap().len(), distinct);
    }
}

#[test]
fn the_text_around_an_array_takes_linear_time() {
    let _cap = CpuCap::start();
    let deep = "{\"k\":".repeat(100_000) + "0" + &"}".repeat(100_000);
    for before in long_objects().into_iter().chain([deep]) {
        let options = Options::new().comments(true).max_depth(usize::MAX);
        let stream = PushStream::array_at("/1", options).unwrap();
        assert!(matches!(feed(stream, format!("[{before},[7]]").as_bytes(), &[5])[..], [Ok(_)]));
    }
}

#[test]
fn a_long_record_takes_linear_time() {
    let _cap = CpuCap::start();
    for record in long_objects() {
        let stream = PushStream::with_options(Format::Sequence, Options::new().comments(true));
        assert!(matches!(feed(stream, format!("\x1E{record}\n").as_bytes(), &[5])[..], [Ok(_)]));
    }
}
