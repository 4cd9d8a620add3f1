//! How bumpjson's costs grow. The columns are sizes, and a cost that is linear is level.
//!
//! Each pass starts from a new document, so the time to build a lookup index is always included.

use std::hint::black_box;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use bumpjson::build::{EmptyArray, EmptyObject};
use bumpjson::{Document, Parser};

use super::{Heading, Run, huge};
use crate::generate::{self, Rng};
use crate::input::{Input, SEED};
use crate::libraries::{Bumpjson, Library};
use crate::table::{Row, Table, Unit};
use crate::timing::{Job, Score, median};

/// Makes its data for a number of members, and then gives a pass. A pass returns the time that
/// counts, and fails or panics if its result is wrong.
type Operation = fn(usize) -> Pass;
type Pass = Box<dyn FnMut() -> bumpjson::Result<Duration>>;

const OPERATIONS: [(&str, Operation); 13] = [
    ("append to an array", append),
    ("append to an object, `push_member`", append_members::<false>),
    ("append to an object, `insert`", append_members::<true>),
    ("`get(key)`, as parsed", by_key::<false>),
    ("`get(key)`, after edits", by_key::<true>),
    ("`get(i)`, as parsed", by_position::<false>),
    ("`get(i)`, after edits", by_position::<true>),
    ("equality, keys in opposite order", equality),
    ("sort keys", sort),
    ("diff objects, 1 in 100 changed", diff_objects),
    ("diff arrays, one added at the front", diff_arrays),
    ("`parse_prefix`, a small value", prefixes::<false>),
    ("`Parser::parse_prefix`, a small value", prefixes::<true>),
];

/// A job reports the time for this many members, because that for one is finer than a `Duration`.
const SCALE: usize = 1_000_000;

pub fn growth(run: &Run) -> Result<Vec<Table>> {
    let heading = Heading {
        name: "growth",
        title: "Nanoseconds for each member",
        unit: Unit::Growth,
        reference: "100,000",
    };
    let rows = || OPERATIONS.iter().map(|&(name, _)| Input::single(name, "")).collect();
    let mut tables = run.race_on(
        &run.own_set("generated", rows),
        &heading,
        &[("10,000", job::<10_000>), ("100,000", job::<100_000>), ("1,000,000", job::<1_000_000>)],
    )?;
    let rows = tables.iter_mut().flat_map(|table| &mut table.rows);
    for score in rows.flat_map(|row| &mut row.scores).flatten() {
        score.cost *= 1e9 / SCALE as f64;
    }
    if run.only.is_none() {
        tables.push(parsing(run)?);
    }
    Ok(tables)
}

/// Parsing records, in a new process for each figure.
fn parsing(run: &Run) -> Result<Table> {
    // A name, the bytes, and how many processes. The largest takes seconds to generate.
    let sizes = [("10 MB", 10_000_000, 5), ("100 MB", 100_000_000, 3), ("1 GB", 1_000_000_000, 1)];
    let sizes = &sizes[..if run.quick { 2 } else { 3 }];
    let mut columns = Vec::new();
    for &(_, bytes, processes) in sizes {
        let costs = (0..processes).map(|_| Ok(huge::spawn(Bumpjson::NAME, bytes)?.0));
        columns.push((bytes as f64, costs.collect::<Result<Vec<huge::Costs>>>()?));
    }
    let row = |name: &str, cost: usize, scale: f64| {
        let per_byte = |(bytes, runs): &(f64, Vec<huge::Costs>)| {
            median(runs.iter().map(|costs| costs[cost])) * scale / bytes
        };
        let first = per_byte(&columns[0]);
        let score = |cost| Some(Score { cost, ratio: cost / first });
        let scores = columns.iter().map(per_byte).map(score).collect();
        Row { name: name.into(), bytes: 0, documents: 1, scores }
    };
    Ok(Table {
        name: "growth",
        title: "Parsing, for each byte of input",
        set: "records".into(),
        unit: Unit::Growth,
        columns: sizes.iter().map(|&(name, ..)| name).collect(),
        rows: vec![
            row("first parse, ns", 0, 1e9),
            row("first parse and read, ns", 1, 1e9),
            row("parser reused, ns", 2, 1e9),
            row("peak resident bytes, input included", 3, 1.0),
        ],
    })
}

fn job<const MEMBERS: usize>(input: &Input) -> Result<Option<Job<'_>>> {
    let named = OPERATIONS.iter().find(|(name, _)| *name == input.name);
    let (_, operation) = named.context("no such operation")?;
    // Made on first use, so that a job which is handed to a worker does not make it twice.
    let mut pass = None;
    Ok(Some(Job::self_timed(move |passes| {
        let pass = pass.get_or_insert_with(|| operation(MEMBERS));
        let time: Duration = (0..passes).map(|_| pass().expect("bumpjson failed")).sum();
        time * (SCALE / MEMBERS) as u32
    })))
}

/// The numbers below `count` in an order that no cursor or prefetcher can follow.
fn shuffled(count: usize, seed: u64) -> Vec<usize> {
    let (mut numbers, mut rng): (Vec<_>, _) = ((0..count).collect(), Rng::new(seed));
    for last in 1..count {
        numbers.swap(last, rng.below(last + 1));
    }
    numbers
}

fn key(number: usize) -> String {
    format!("key{number:07}")
}

/// An object with a member for each pair of a key's number and a value.
fn object(members: impl Iterator<Item = (usize, usize)>) -> String {
    joined('{', members.map(|(number, value)| format!("\"{}\":{value}", key(number))), '}')
}

/// An object whose keys are out of order, and whose values are their keys' numbers.
fn plain_object(count: usize) -> String {
    object(shuffled(count, 0).into_iter().map(|number| (number, number)))
}

fn array(numbers: impl Iterator<Item = usize>) -> String {
    joined('[', numbers.map(|number| number.to_string()), ']')
}

fn joined(open: char, items: impl Iterator<Item = String>, close: char) -> String {
    let mut json = String::from(open);
    items.for_each(|item| json.extend([item.as_str(), ","]));
    json.pop();
    json.push(close);
    json
}

fn append(count: usize) -> Pass {
    Box::new(move || {
        let mut document = Document::new(EmptyArray)?;
        let (mut array, start) = (document.root_mut(), Instant::now());
        for number in 0..count {
            array.push(number)?;
        }
        assert_eq!(array.as_value().len(), count);
        Ok(start.elapsed())
    })
}

fn append_members<const LOOK_FIRST: bool>(count: usize) -> Pass {
    let keys: Vec<_> = shuffled(count, 0).into_iter().map(key).collect();
    Box::new(move || {
        let mut document = Document::new(EmptyObject)?;
        let (mut object, start) = (document.root_mut(), Instant::now());
        for key in &keys {
            if LOOK_FIRST { object.insert(key, 0) } else { object.push_member(key, 0) }?;
        }
        assert_eq!(object.as_value().len(), count);
        Ok(start.elapsed())
    })
}

/// The edits, which are not timed, take out one member in a hundred and put it back at the end.
fn by_key<const EDITED: bool>(count: usize) -> Pass {
    let json = plain_object(count);
    let keys: Vec<_> = shuffled(count, 1).into_iter().map(|number| (key(number), number)).collect();
    Box::new(move || {
        let mut document = bumpjson::parse(&json)?;
        if EDITED {
            let moved = || keys.iter().filter(|(_, number)| number % 100 == 0);
            let mut root = document.root_mut();
            root.retain_members(|_, value| value.as_u64().is_some_and(|n| n % 100 != 0))?;
            moved().try_for_each(|(key, number)| root.push_member(key, number).map(drop))?;
        }
        let (root, start) = (document.root(), Instant::now());
        for (key, number) in &keys {
            assert_eq!(root.get(key).and_then(|value| value.as_u64()), Some(*number as u64));
        }
        Ok(start.elapsed())
    })
}

/// The edits are those of [`by_key`].
fn by_position<const EDITED: bool>(count: usize) -> Pass {
    let (json, positions) = (array(0..count), shuffled(count, 1));
    Box::new(move || {
        let mut document = bumpjson::parse(&json)?;
        if EDITED {
            let mut root = document.root_mut();
            root.retain_elements(|value| value.as_u64().is_some_and(|n| n % 100 != 0))?;
            (0..count).step_by(100).try_for_each(|number| root.push(number).map(drop))?;
        }
        let (root, start) = (document.root(), Instant::now());
        let total: u64 = positions.iter().filter_map(|&at| root.get(at)?.as_u64()).sum();
        assert_eq!(total, (count * (count - 1) / 2) as u64);
        Ok(start.elapsed())
    })
}

fn equality(count: usize) -> Pass {
    let forward = plain_object(count);
    let backward = object(shuffled(count, 0).into_iter().rev().map(|number| (number, number)));
    Box::new(move || {
        let (a, b) = (bumpjson::parse(&forward)?, bumpjson::parse(&backward)?);
        let start = Instant::now();
        assert!(a == b);
        Ok(start.elapsed())
    })
}

fn sort(count: usize) -> Pass {
    let json = plain_object(count);
    Box::new(move || {
        let mut document = bumpjson::parse(&json)?;
        let start = Instant::now();
        document.root_mut().sort_keys()?;
        let time = start.elapsed();
        assert!(document.root().members().take(1000).map(|(key, _)| key).is_sorted());
        Ok(time)
    })
}

fn diff_objects(count: usize) -> Pass {
    let changed = |number| (number, number + usize::from(number % 100 == 0));
    diff(plain_object(count), object(shuffled(count, 0).into_iter().map(changed)), count / 100)
}

fn diff_arrays(count: usize) -> Pass {
    diff(array(1..=count), array(0..=count), 1)
}

fn diff(old: String, new: String, operations: usize) -> Pass {
    Box::new(move || {
        let (old, new) = (bumpjson::parse(&old)?, bumpjson::parse(&new)?);
        let start = Instant::now();
        let patch = old.root().diff(new.root())?;
        assert_eq!(patch.root().len(), operations);
        Ok(start.elapsed())
    })
}

fn prefixes<const REUSED: bool>(count: usize) -> Pass {
    // The same values at every size, and too many for a branch predictor to learn.
    let values = generate::small_documents(10_000, 50, SEED);
    let buffer: String = values.iter().cycle().take(count).flat_map(|json| [" ", json]).collect();
    let mut parser = Parser::new();
    Box::new(move || {
        let (mut rest, start) = (buffer.as_bytes(), Instant::now());
        for _ in 0..count {
            let parsed =
                if REUSED { parser.parse_prefix(rest) } else { bumpjson::parse_prefix(rest) }?;
            rest = &rest[black_box(&parsed).1..];
        }
        assert!(rest.is_empty());
        Ok(start.elapsed())
    })
}
