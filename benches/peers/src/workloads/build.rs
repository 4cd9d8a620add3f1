//! Building a document from Rust values, and dropping it. Every library copies keys and strings,
//! and is told the size in advance where it has a way to be.

use anyhow::Result;
use bumpjson::Document;
use bumpjson::build::{EmptyArray, EmptyObject};

use super::{Entry, Heading, Run, check, typed, verify};
use crate::generate::{self, Shape, Style};
use crate::input::{Input, SEED};
use crate::libraries::{Bumpjson, Library, SerdeJson, SonicRs, each_library};
use crate::table::{Table, Unit};
use crate::timing::Job;

type Record<'a> = typed::Record<&'a str>;

const FIELDS: usize = 8;
/// With the array that holds them, these make 100,000 values. Keys are not counted.
const RECORDS: usize = 99_999 / (1 + FIELDS);

pub fn build(run: &Run) -> Result<Vec<Table>> {
    let heading = Heading {
        name: "build",
        title: "Build and drop 100,000 nodes",
        unit: Unit::Time,
        reference: SerdeJson::NAME,
    };
    let entries =
        each_library!(L in [Bumpjson, SerdeJson, SonicRs] => (L::NAME, job::<L> as Entry));
    let mut entries = entries.to_vec();
    entries.push(("bumpjson, no `reserve`", unreserved));
    run.race_on(&run.own_set("generated", || vec![records()]), &heading, &entries)
}

fn records() -> Input {
    let json = generate::document(Shape::Records, Style::Compact, 400 * RECORDS, SEED);
    let records: Vec<Record<'_>> = serde_json::from_str(&json).expect("these are records");
    Input::single("records", serde_json::to_vec(&records[..RECORDS]).expect("they are plain data"))
}

fn job<L: Build>(input: &Input) -> Result<Option<Job<'_>>> {
    let records: Vec<Record<'_>> = serde_json::from_slice(input.texts[0].bytes())?;
    verify(|| check::<L>(input, L::read(&L::build(&records))))?;
    Ok(Some(Job::each(vec![records], |records| L::build(records))))
}

fn unreserved(input: &Input) -> Result<Option<Job<'_>>> {
    let records: Vec<Record<'_>> = serde_json::from_slice(input.texts[0].bytes())?;
    verify(|| check::<Bumpjson>(input, Bumpjson::read(&ours(&records, false))))?;
    Ok(Some(Job::each(vec![records], |records| ours(records, false))))
}

trait Build: Library {
    fn build(records: &[Record<'_>]) -> Self::Tree<'static>;
}

impl Build for Bumpjson {
    fn build(records: &[Record<'_>]) -> Document<'static> {
        ours(records, true)
    }
}

fn ours(records: &[Record<'_>], reserve: bool) -> Document<'static> {
    let build = || -> bumpjson::Result<_> {
        let mut document = Document::new(EmptyArray)?;
        if reserve {
            let keys = "id name url created_at active quantity price note".len();
            let text = |r: &Record<'_>| {
                keys + r.name.len() + r.url.len() + r.created_at.len() + r.note.map_or(0, str::len)
            };
            document.reserve(records.len() * (2 + 2 * FIELDS), records.iter().map(text).sum())?;
        }
        let mut array = document.root_mut();
        for record in records {
            let mut object = array.push(EmptyObject)?;
            object.push_member("id", record.id)?;
            object.push_member("name", record.name)?;
            object.push_member("url", record.url)?;
            object.push_member("created_at", record.created_at)?;
            object.push_member("active", record.active)?;
            object.push_member("quantity", record.quantity)?;
            object.push_member("price", record.price)?;
            object.push_member("note", record.note)?;
        }
        Ok(document)
    };
    build().expect("bumpjson refused a value")
}

impl Build for SerdeJson {
    fn build(records: &[Record<'_>]) -> serde_json::Value {
        let object = |record: &Record<'_>| {
            let mut object = serde_json::Map::with_capacity(FIELDS);
            object.insert("id".into(), record.id.into());
            object.insert("name".into(), record.name.into());
            object.insert("url".into(), record.url.into());
            object.insert("created_at".into(), record.created_at.into());
            object.insert("active".into(), record.active.into());
            object.insert("quantity".into(), record.quantity.into());
            object.insert("price".into(), record.price.into());
            object.insert("note".into(), record.note.into());
            serde_json::Value::Object(object)
        };
        serde_json::Value::Array(records.iter().map(object).collect())
    }
}

impl Build for SonicRs {
    fn build(records: &[Record<'_>]) -> sonic_rs::Value {
        let mut array = sonic_rs::Array::with_capacity(records.len());
        for record in records {
            let mut object = sonic_rs::Object::with_capacity(FIELDS);
            object.insert("id", record.id);
            object.insert("name", record.name);
            object.insert("url", record.url);
            object.insert("created_at", record.created_at);
            object.insert("active", record.active);
            object.insert("quantity", record.quantity);
            object.insert("price", sonic_rs::Value::new_f64(record.price));
            object.insert("note", record.note);
            array.push(object);
        }
        array.into_value()
    }
}
