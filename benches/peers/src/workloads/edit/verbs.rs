//! One edit verb over a freshly parsed array of records. Parsing and dropping are not timed, so
//! bumpjson's time includes the pass that its first edit makes.

use std::hint::black_box;
use std::time::Instant;

use anyhow::{Result, ensure};
use bumpjson::Document;
use serde_json::Value;

use crate::generate::{self, Shape, Style};
use crate::input::{Input, SEED};
use crate::libraries::{Bumpjson, Library, SerdeJson};
use crate::table::{Table, Unit};
use crate::timing::Job;
use crate::workloads::{Entry, Heading, Run, verify};

type Ours = fn(&mut Document<'_>) -> bumpjson::Result<()>;
type Theirs = fn(&mut Vec<Value>);

const VERBS: &[(&str, Ours, Theirs)] = &[
    (
        "for_each_descendant",
        |doc| {
            doc.root_mut().for_each_descendant(|mut value| match value.key() {
                Some("url") => value.set("[redacted]"),
                _ => Ok(()),
            })
        },
        |records| records.iter_mut().for_each(redact),
    ),
    (
        "remove_all",
        |doc| doc.root_mut().for_each_child(|mut record| record.remove_all("url").map(drop)),
        |records| records.iter_mut().for_each(|record| drop(members(record).remove("url"))),
    ),
    (
        "get_or_insert",
        |doc| doc.root_mut().for_each_child(|mut record| record.get_or_insert("seen", 0).map(drop)),
        |records| {
            for record in records {
                members(record).entry("seen").or_insert(0.into());
            }
        },
    ),
    (
        "set_pointer",
        |doc| doc.root_mut().for_each_child(|mut record| record.set_pointer("/m/n", 1).map(drop)),
        |records| records.iter_mut().for_each(|record| record["m"]["n"] = 1.into()),
    ),
    (
        "sort_by",
        |doc| doc.root_mut().sort_by(|a, b| a.at("name").as_str().cmp(&b.at("name").as_str())),
        |records| records.sort_by(|a, b| a["name"].as_str().cmp(&b["name"].as_str())),
    ),
    (
        "extend",
        |doc| doc.root_mut().extend(["more"; 1000]),
        |records| records.extend(["more"; 1000].map(Value::from)),
    ),
    (
        "pop",
        |doc| {
            while black_box(doc.root_mut().pop()?).is_some() {}
            Ok(())
        },
        |records| while black_box(records.pop()).is_some() {},
    ),
    (
        "take",
        |doc| {
            doc.root_mut()
                .for_each_child(|mut record| black_box(record.get_mut("name")?.take()).map(drop))
        },
        |records| records.iter_mut().for_each(|record| drop(black_box(record["name"].take()))),
    ),
];

fn members(record: &mut Value) -> &mut serde_json::Map<String, Value> {
    record.as_object_mut().expect("a record is an object")
}

fn redact(value: &mut Value) {
    match value {
        Value::Array(elements) => elements.iter_mut().for_each(redact),
        Value::Object(map) => map.iter_mut().for_each(|(key, value)| match key.as_str() {
            "url" => *value = "[redacted]".into(),
            _ => redact(value),
        }),
        _ => {}
    }
}

pub fn verbs(run: &Run) -> Result<Vec<Table>> {
    let heading = Heading {
        name: "verbs",
        title: "One edit verb over 100 kB of records",
        unit: Unit::Time,
        reference: SerdeJson::NAME,
    };
    let inputs = || {
        let records = generate::document(Shape::Records, Style::Compact, 100_000, SEED);
        // A worker is sent only the texts, so the first of them names the verb.
        VERBS.iter().map(|verb| Input::many(verb.0, [verb.0, &records])).collect()
    };
    let entries = [(Bumpjson::NAME, ours as Entry), (SerdeJson::NAME, theirs)];
    run.race_on(&run.own_set("generated", inputs), &heading, &entries)
}

fn plan(input: &Input) -> (Ours, Theirs, &[u8]) {
    let verb = VERBS.iter().find(|verb| verb.0.as_bytes() == input.texts[0].bytes());
    let &(_, ours, theirs) = verb.expect("the input names a verb");
    (ours, theirs, input.texts[1].bytes())
}

fn ours(input: &Input) -> Result<Option<Job<'_>>> {
    let (edit, their_edit, json) = plan(input);
    verify(|| {
        let (mut doc, mut expected) = (bumpjson::parse(json)?, serde_json::from_slice(json)?);
        edit(&mut doc)?;
        their_edit(&mut expected);
        let found: Vec<Value> = serde_json::from_str(&doc.to_json())?;
        ensure!(found == expected, "the libraries made different edits");
        Ok(())
    })?;
    let parse = move || bumpjson::parse(json).expect("it is valid");
    Ok(Some(timed(parse, move |doc| edit(doc).expect("the edit is possible"))))
}

fn theirs(input: &Input) -> Result<Option<Job<'_>>> {
    let (_, edit, json) = plan(input);
    Ok(Some(timed(move || serde_json::from_slice(json).expect("it is valid"), edit)))
}

fn timed<'a, T>(parse: impl Fn() -> T + 'a, edit: impl Fn(&mut T) + 'a) -> Job<'a> {
    Job::self_timed(move |passes| {
        let pass = |_| {
            let mut tree = parse();
            let start = Instant::now();
            edit(black_box(&mut tree));
            start.elapsed()
        };
        (0..passes).map(pass).sum()
    })
}
