//! What the test files share.

#![allow(dead_code, reason = "each test file uses its own part")]

#[path = "../../corpus/generate.rs"]
pub mod generate;

pub mod cpu;

use std::path::{Path, PathBuf};

use bumpjson::{Backend, Kind, Options, Value};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// The name and bytes of each file in `folder`, in order of name.
pub fn files(folder: impl AsRef<Path>) -> Vec<(String, Vec<u8>)> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap());
    let mut files: Vec<_> = entries
        .map(|entry| {
            (entry.file_name().into_string().unwrap(), std::fs::read(entry.path()).unwrap())
        })
        .collect();
    assert!(!files.is_empty());
    files.sort();
    files
}

/// A file or folder of the corpus.
pub fn corpus(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(path)
}

/// A folder of the public suites, for tests that are `#[ignore]`d because they need them.
pub fn conformance(suite: &str) -> PathBuf {
    let folder = std::env::var_os("BUMPJSON_CONFORMANCE");
    Path::new(&folder.expect("set BUMPJSON_CONFORMANCE to the folder of the suites")).join(suite)
}

/// Default options for each backend that this CPU has.
pub fn backends() -> impl Iterator<Item = Options> {
    Backend::available().map(|backend| Options::new().backend(backend))
}

/// The same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// The bytes that damage is made of.
const DAMAGE: &[u8] = b"\"\\[]{},:/*\n\r -+.e01tNu\0\x1E\xEF\xBB\xC3\xFF";

/// `text` cut short, or with a byte or two lost, changed or added.
pub fn damaged(text: &[u8], rng: &mut generate::Rng) -> Vec<u8> {
    let mut text = text.to_vec();
    for _ in 0..1 + rng.below(2) {
        let (at, byte) = (rng.below(text.len() + 1), DAMAGE[rng.below(DAMAGE.len())]);
        match rng.below(7) {
            0 => text.truncate(at),
            1 | 2 if at < text.len() => drop(text.remove(at)),
            3 | 4 if at < text.len() => text[at] = byte,
            _ => text.insert(at, byte),
        }
    }
    text
}

/// Whether this was built for AddressSanitizer.
pub fn is_sanitized() -> bool {
    option_env!("RUSTFLAGS").is_some_and(|flags| flags.contains("sanitizer=address"))
}

/// Runs `test` on a thread with a 256 KiB stack, or 1 MiB under AddressSanitizer, which pads each frame.
pub fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    let size = if is_sanitized() { 1 << 20 } else { 256 << 10 };
    std::thread::Builder::new().stack_size(size).spawn(test).unwrap().join().unwrap();
}

/// Reads `value` through its accessors alone. The last of duplicate keys wins, as in serde_json.
pub fn to_oracle(value: Value<'_>) -> serde_json::Value {
    match value.kind() {
        Kind::Null => serde_json::Value::Null,
        Kind::Bool => value.as_bool().unwrap().into(),
        Kind::String => value.as_str().unwrap().into(),
        Kind::Number => match (value.as_f64().unwrap(), value.as_i64(), value.as_u64()) {
            // serde_json reads `-0` as a float.
            (float, Some(0), _) if float.is_sign_negative() => float.into(),
            (_, Some(integer), _) => integer.into(),
            (_, _, Some(integer)) => integer.into(),
            (float, ..) => float.into(),
        },
        Kind::Array => value.elements().map(to_oracle).collect(),
        Kind::Object => value.members().map(|(key, value)| (key, to_oracle(value))).collect(),
    }
}

/// Random trees. Keys and strings come from a small alphabet as often as not, so that they repeat.
pub fn any_json() -> impl Strategy<Value = serde_json::Value> {
    use serde_json::Value as Json;
    let text = || prop_oneof!["[ab~/]{0,2}", "[a-c\"\\\\\\x00-\\x1Fé€😀]{0,90}", any::<String>()];
    let leaf = prop_oneof![
        Just(Json::Null),
        any::<bool>().prop_map(Json::from),
        (-3..4).prop_map(Json::from),
        any::<i64>().prop_map(Json::from),
        any::<u64>().prop_map(Json::from),
        (-1e6..1e6).prop_map(Json::from),
        any::<f64>().prop_map(Json::from),
        text().prop_map(Json::from),
    ];
    leaf.prop_recursive(5, 80, 8, move |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..8).prop_map(Json::from),
            prop::collection::vec((text(), inner), 0..8).prop_map(Json::from_iter),
        ]
    })
}
