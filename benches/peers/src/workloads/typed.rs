//! `from_slice` into types with derived `Deserialize`, and dropping the result. The inputs and their
//! types also serve for typed writing.

mod types;

use anyhow::{Result, bail};
use serde::{Deserialize, Serialize};

pub use self::types::Record;
use self::types::*;
use super::{Entry, Heading, Run, check, sum_of, verify};
use crate::generate::{self, Shape, Style};
use crate::input::{GENERATED_BYTES, Input, SEED, Text};
use crate::libraries::{Bumpjson, Jiter, Library, SerdeJson, SonicRs};
use crate::table::{Table, Unit};
use crate::timing::Job;

const BORROWED: &str = "records, `&str` fields";
const OWNED: &str = "records, `String` fields";
const PRETTY: &str = "records, `&str` fields, pretty";
const NON_LATIN: &str = "non-latin, `&str` fields";
const ESCAPES: &str = "escapes, `Vec<String>`";
const FLOATS: &str = "floats, `Vec<[f64; 2]>`";
const INTEGERS: &str = "small-integers, `Vec<Vec<u16>>`";
const LOG: &str = "log entries, a call for each";
const REPLIES: &str = "100-byte replies, a call for each";

/// The public files that have types, each in full and in part.
const FILES: [&str; 3] = ["twitter.json", "citm_catalog.json", "canada.json"];

/// Work that can be done with any type.
pub trait Task {
    fn job<'a, T: Serialize + Deserialize<'a> + 'a>(input: &'a Input) -> Result<Option<Job<'a>>>;
}

/// The task's job, with the type that goes with the input.
pub fn entry<K: Task>(input: &Input) -> Result<Option<Job<'_>>> {
    match input.name.as_str() {
        BORROWED | PRETTY => K::job::<Vec<Record<&str>>>(input),
        OWNED => K::job::<Vec<Record<String>>>(input),
        NON_LATIN => K::job::<Vec<Message<'_>>>(input),
        ESCAPES => K::job::<Vec<String>>(input),
        FLOATS => K::job::<Vec<[f64; 2]>>(input),
        INTEGERS => K::job::<Vec<Vec<u16>>>(input),
        LOG => K::job::<LogEntry<'_>>(input),
        REPLIES => K::job::<Reply<'_>>(input),
        "twitter.json, full" => K::job::<Twitter>(input),
        "twitter.json, partial" => K::job::<PartialTwitter<'_>>(input),
        "citm_catalog.json, full" => K::job::<Citm>(input),
        "citm_catalog.json, partial" => K::job::<PartialCitm<'_>>(input),
        "canada.json, full" => K::job::<Canada>(input),
        "canada.json, partial" => K::job::<PartialCanada<'_>>(input),
        _ => bail!("this input has no type"),
    }
}

/// Times the entries on the generated inputs and on those of [`FILES`] that the run has.
pub(super) fn race(
    run: &Run,
    heading: &Heading,
    entries: &[(&'static str, Entry)],
) -> Result<Vec<Table>> {
    run.race_on(&run.own_set("typed", || inputs(run)), heading, entries)
}

pub fn records() -> String {
    generate::document(Shape::Records, Style::Compact, GENERATED_BYTES, SEED)
}

fn inputs(run: &Run) -> Vec<Input> {
    let input = |name, shape, style| {
        Input::single(name, generate::document(shape, style, GENERATED_BYTES, SEED))
    };
    let records = records();
    let replies: Vec<Reply<'_>> =
        serde_json::from_str(&records).expect("a reply is part of a record");
    let replies = replies.iter().map(|reply| serde_json::to_vec(reply).expect("it is plain data"));
    let mut inputs = vec![
        Input::single(BORROWED, records.clone()),
        Input::single(OWNED, records.clone()),
        input(PRETTY, Shape::Records, Style::Pretty),
        input(NON_LATIN, Shape::NonLatin, Style::Compact),
        input(ESCAPES, Shape::Escapes, Style::Compact),
        input(FLOATS, Shape::Floats, Style::Compact),
        input(INTEGERS, Shape::SmallIntegers, Style::Compact),
        Input::many(LOG, generate::lines(GENERATED_BYTES, SEED).lines()),
        Input::many(REPLIES, replies),
    ];
    let files = run.sets.iter().flat_map(|set| &set.inputs);
    for file in files.filter(|file| FILES.contains(&&*file.name)) {
        let named = |part| Input { name: format!("{}, {part}", file.name), ..file.clone() };
        inputs.extend(["full", "partial"].map(named));
    }
    inputs
}

pub fn typed(run: &Run) -> Result<Vec<Table>> {
    let heading = Heading {
        name: "typed",
        title: "Typed `from_slice`",
        unit: Unit::Speed,
        reference: SerdeJson::NAME,
    };
    race(
        run,
        &heading,
        &[
            (Bumpjson::NAME, entry::<Read<Bumpjson>>),
            (SerdeJson::NAME, entry::<Read<SerdeJson>>),
            ("serde_json, simdutf8", entry::<Read<SerdeJsonFromStr>>),
            (SonicRs::NAME, entry::<Read<SonicRs>>),
            (Jiter::NAME, entry::<Read<Jiter>>),
        ],
    )
}

struct Read<D>(D);

impl<D: Decode> Task for Read<D> {
    fn job<'a, T: Serialize + Deserialize<'a> + 'a>(input: &'a Input) -> Result<Option<Job<'a>>> {
        verify(|| {
            let json = |value: T| serde_json::to_vec(&value).expect("it is plain data");
            // sonic-rs sets the standard here, because serde_json rounds some floats wrongly.
            let expected = input.texts.iter().map(SonicRs::decode).map(json);
            let found = input.texts.iter().map(|text| sum_of(&json(D::decode(text)))).sum();
            check::<D::Library>(&Input::many("", expected), found)
        })?;
        Ok(Some(Job::each_text(input, D::decode::<T>)))
    }
}

pub trait Decode: 'static {
    type Library: Library;

    fn decode<'a, T: Deserialize<'a>>(text: &'a Text) -> T;
}

impl Decode for Bumpjson {
    type Library = Self;

    fn decode<'a, T: Deserialize<'a>>(text: &'a Text) -> T {
        bumpjson::from_slice(text.bytes()).expect("bumpjson refused the input")
    }
}

impl Decode for SerdeJson {
    type Library = Self;

    fn decode<'a, T: Deserialize<'a>>(text: &'a Text) -> T {
        serde_json::from_slice(text.bytes()).expect("serde_json refused the input")
    }
}

/// serde_json at its fastest, with UTF-8 checked in one pass beforehand.
struct SerdeJsonFromStr;

impl Decode for SerdeJsonFromStr {
    type Library = SerdeJson;

    fn decode<'a, T: Deserialize<'a>>(text: &'a Text) -> T {
        let text = simdutf8::basic::from_utf8(text.bytes()).expect("the input is not UTF-8");
        serde_json::from_str(text).expect("serde_json refused the input")
    }
}

impl Decode for SonicRs {
    type Library = Self;

    fn decode<'a, T: Deserialize<'a>>(text: &'a Text) -> T {
        sonic_rs::from_slice(text.bytes()).expect("sonic-rs refused the input")
    }
}

impl Decode for Jiter {
    type Library = Self;

    fn decode<'a, T: Deserialize<'a>>(text: &'a Text) -> T {
        jiter::serde::from_slice(text.bytes()).expect("jiter refused the input")
    }
}
