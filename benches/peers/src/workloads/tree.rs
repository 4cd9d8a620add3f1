//! Comparing, hashing and copying trees of about 100 kB.

use std::hash::{BuildHasher, Hash, RandomState};
use std::hint::black_box;

use anyhow::{Result, ensure};

use super::{Entry, Heading, Run, Workload, check, verify};
use crate::generate::{self, Shape, Style};
use crate::input::{Input, Text};
use crate::libraries::{Bumpjson, Library, SerdeJson, each_library};
use crate::table::{Table, Unit};
use crate::timing::Job;

pub const WORKLOADS: &[(&str, Workload)] = &[("equal", equal), ("hash", hash), ("copy", copy)];

const BYTES: usize = 100_000;

/// Each input holds one document in each of the `styles`.
fn race(
    run: &Run,
    (name, title): (&'static str, &'static str),
    styles: &[Style],
    entries: &[(&'static str, Entry)],
) -> Result<Vec<Table>> {
    let input = |shape: Shape| {
        let compact = generate::document(shape, Style::Compact, BYTES, 1);
        let styled = |style: &Style| match style {
            Style::Compact => compact.clone(),
            Style::Pretty => bumpjson::parse(&compact).expect("it is valid").to_json_pretty(),
        };
        Input::many(shape.name(), styles.iter().map(styled))
    };
    let heading = Heading { name, title, unit: Unit::Speed, reference: SerdeJson::NAME };
    run.race_on(&run.own_set("100 kB", || Shape::ALL.map(input).into()), &heading, entries)
}

/// Two tables, because bumpjson compares the text of containers that were parsed from the same.
fn equal(run: &Run) -> Result<Vec<Table>> {
    let entries = each_library!(L in [Bumpjson, SerdeJson, SerdeJsonBorrow, SonicRs] => (L::NAME, compare::<L> as Entry));
    let same = ("equal", "Compare two trees from the same text");
    let other = ("equal", "Compare a tree from compact text with one from indented text");
    let mut tables = race(run, same, &[Style::Compact; 2], &entries)?;
    tables.extend(race(run, other, &Style::ALL, &entries)?);
    Ok(tables)
}

fn compare<L: Library>(input: &Input) -> Result<Option<Job<'_>>>
where
    for<'a> L::Tree<'a>: PartialEq,
{
    let [a, b] = [0, 1].map(|at| L::parse(&input.texts[at]));
    ensure!(a == b, "{} finds equal documents unequal", L::NAME);
    Ok(Some(Job::each(vec![(a, b)], |(a, b)| black_box(a) == black_box(b))))
}

fn hash(run: &Run) -> Result<Vec<Table>> {
    let entries = each_library!(L in [Bumpjson, SerdeJson] => (L::NAME, digest::<L> as Entry));
    race(run, ("hash", "Hash a tree with the standard hasher"), &[Style::Compact], &entries)
}

fn digest<L: Library>(input: &Input) -> Result<Option<Job<'_>>>
where
    for<'a> L::Tree<'a>: Hash,
{
    let (tree, hasher) = (L::parse(&input.texts[0]), RandomState::new());
    verify(|| {
        let hash_of = |text| hasher.hash_one(L::parse(text));
        let (hash, other) = (hasher.hash_one(&tree), Text::new("[]"));
        ensure!(hash == hash_of(&input.texts[0]) && hash != hash_of(&other), "a wrong hash");
        Ok(())
    })?;
    Ok(Some(Job::each(vec![tree], move |tree| hasher.hash_one(tree))))
}

/// sonic-rs sits out: its `clone` counts one more reference to the same tree.
fn copy(run: &Run) -> Result<Vec<Table>> {
    let entries: [(_, Entry); 2] = [
        (Bumpjson::NAME, |input| {
            duplicate::<Bumpjson>(input, |doc| bumpjson::Document::new(doc).expect("it fits"))
        }),
        (SerdeJson::NAME, |input| duplicate::<SerdeJson>(input, Clone::clone)),
    ];
    let heading = ("copy", "Copy a tree into one that borrows nothing, and drop that");
    race(run, heading, &[Style::Compact], &entries)
}

fn duplicate<'a, L: Library>(
    input: &'a Input,
    copy: impl Fn(&L::Tree<'a>) -> L::Tree<'a> + 'a,
) -> Result<Option<Job<'a>>> {
    let tree = L::parse(&input.texts[0]);
    verify(|| check::<L>(input, L::read(&copy(&tree))))?;
    Ok(Some(Job::each(vec![tree], copy)))
}
