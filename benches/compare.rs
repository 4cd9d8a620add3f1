//! bumpjson against serde_json, under criterion.
//!
//! The inputs are the corpus and the generated shapes, or the `.json` files in the folder that
//! `BUMPJSON_BENCH_DIR` names. serde_json has `float_roundtrip` here, because the tests need it;
//! `benches/peers` times it without.

#[path = "../corpus/generate.rs"]
mod generate;

use std::hint::black_box;
use std::path::Path;
use std::time::Duration;
use std::{env, fs};

use bumpjson::{Kind, Parser, Value};
use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, Throughput, criterion_group, criterion_main};
use generate::{Shape, Style};

type Group<'a> = BenchmarkGroup<'a, WallTime>;

fn compare(criterion: &mut Criterion) {
    let workloads =
        [("parse", parse as fn(&mut Group<'_>, &[u8])), ("read", read), ("print", print)];
    let inputs = inputs();
    for (workload, add_benchmarks) in workloads {
        for (name, json) in &inputs {
            let mut group = criterion.benchmark_group(format!("{workload}/{name}"));
            group.throughput(Throughput::BytesDecimal(json.len() as u64));
            add_benchmarks(&mut group, json);
            group.finish();
        }
    }
}

/// Parses, and frees the tree.
fn parse(group: &mut Group<'_>, json: &[u8]) {
    let mut parser = Parser::new();
    group.bench_function("bumpjson-reused", |b| {
        b.iter(|| {
            black_box(&parser.parse(black_box(json)).unwrap());
        });
    });
    group.bench_function("bumpjson", |b| b.iter(|| ours(json)));
    group.bench_function("serde_json", |b| b.iter(|| theirs(json)));
}

/// Parses, and reads every key and value. bumpjson converts a number only now.
fn read(group: &mut Group<'_>, json: &[u8]) {
    assert_eq!(
        walk_ours(ours(json).root()),
        walk_theirs(&theirs(json)),
        "the libraries read different values; does an object repeat a key?"
    );
    let mut parser = Parser::new();
    group.bench_function("bumpjson-reused", |b| {
        b.iter(|| walk_ours(parser.parse(black_box(json)).unwrap().root()));
    });
    group.bench_function("bumpjson", |b| b.iter(|| walk_ours(ours(json).root())));
    group.bench_function("serde_json", |b| b.iter(|| walk_theirs(&theirs(json))));
}

/// Prints compactly to a new string.
fn print(group: &mut Group<'_>, json: &[u8]) {
    let (document, value) = (ours(json), theirs(json));
    group.bench_function("bumpjson", |b| b.iter(|| black_box(document.root()).to_json()));
    group.bench_function("serde_json", |b| {
        b.iter(|| serde_json::to_string(black_box(&value)).unwrap());
    });
}

fn ours(json: &[u8]) -> bumpjson::Document<'_> {
    bumpjson::parse(black_box(json)).unwrap()
}

fn theirs(json: &[u8]) -> serde_json::Value {
    serde_json::from_slice(black_box(json)).unwrap()
}

fn walk_ours(value: Value<'_>) -> u64 {
    match value.kind() {
        Kind::Null => 1,
        Kind::Bool => 2 + u64::from(value.as_bool().unwrap()),
        Kind::Number => value.as_f64().unwrap().to_bits(),
        Kind::String => weigh(value.as_str().unwrap()),
        Kind::Array => total(value.elements().map(walk_ours)),
        Kind::Object => total(value.members().map(|(k, v)| weigh(k) ^ walk_ours(v))),
    }
}

fn walk_theirs(value: &serde_json::Value) -> u64 {
    use serde_json::Value;
    match value {
        Value::Null => 1,
        Value::Bool(value) => 2 + u64::from(*value),
        Value::Number(number) => number.as_f64().unwrap().to_bits(),
        Value::String(text) => weigh(text),
        Value::Array(elements) => total(elements.iter().map(walk_theirs)),
        Value::Object(members) => total(members.iter().map(|(k, v)| weigh(k) ^ walk_theirs(v))),
    }
}

fn weigh(text: &str) -> u64 {
    text.len() as u64 + u64::from(text.bytes().next().unwrap_or(0))
}

/// The order of the parts must not matter, because serde_json sorts keys.
fn total(parts: impl Iterator<Item = u64>) -> u64 {
    parts.fold(5, u64::wrapping_add)
}

fn inputs() -> Vec<(String, Vec<u8>)> {
    if let Some(folder) = env::var_os("BUMPJSON_BENCH_DIR") {
        return files_in(Path::new(&folder));
    }
    let mut inputs = files_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus/documents"));
    for shape in Shape::ALL {
        for style in Style::ALL {
            let json = generate::document(shape, style, 250_000, 8259);
            inputs.push((format!("{}-{}", shape.name(), style.name()), json.into()));
        }
    }
    inputs
}

fn files_in(folder: &Path) -> Vec<(String, Vec<u8>)> {
    let mut files: Vec<_> = fs::read_dir(folder)
        .unwrap_or_else(|error| panic!("cannot read {}: {error}", folder.display()))
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|end| end == "json"))
        .map(|path| {
            let name = path.file_name().unwrap().to_string_lossy().into_owned();
            (name, fs::read(path).unwrap())
        })
        .collect();
    assert!(!files.is_empty(), "{} has no .json files", folder.display());
    files.sort();
    files
}

criterion_group! {
    name = benches;
    // With criterion's own eight seconds each, these many benchmarks would take over twenty minutes.
    config = Criterion::default()
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_millis(800))
        .sample_size(20);
    targets = compare
}
criterion_main!(benches);
