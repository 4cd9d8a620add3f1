//! `from_slice` into types with derived `Deserialize`, and dropping the result.

use anyhow::{Result, bail};
use serde::{Deserialize, Serialize};

use super::{Heading, Run, check, sum_of, verify};
use crate::generate::{self, Shape, Style};
use crate::input::{GENERATED_BYTES, Input, SEED, Text};
use crate::libraries::{Bumpjson, Library, SerdeJson, SonicRs};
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

#[derive(Serialize, Deserialize)]
pub struct Record<S> {
    pub id: u64,
    pub name: S,
    pub url: S,
    pub created_at: S,
    pub active: bool,
    pub quantity: u32,
    pub price: f64,
    pub note: Option<S>,
}

#[derive(Serialize, Deserialize)]
struct Message<'a> {
    id: u64,
    #[serde(rename = "тема")]
    subject: &'a str,
    #[serde(rename = "本文")]
    body: &'a str,
}

/// Some entries also have a `context`, which is skipped.
#[derive(Serialize, Deserialize)]
struct LogEntry<'a> {
    seq: u64,
    time: &'a str,
    level: Level,
    message: &'a str,
    request: Option<Request<'a>>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Level {
    Debug,
    Info,
    Warn,
    Error,
}

#[derive(Serialize, Deserialize)]
struct Request<'a> {
    url: &'a str,
    status: u16,
    elapsed_ms: f64,
    cached: bool,
}

pub fn typed(run: &Run) -> Result<Vec<Table>> {
    let heading = Heading {
        name: "typed",
        title: "Typed `from_slice`",
        unit: Unit::Speed,
        reference: SerdeJson::NAME,
    };
    run.race_on(
        &run.own_set("generated", inputs),
        &heading,
        &[
            (Bumpjson::NAME, entry::<Bumpjson>),
            (SerdeJson::NAME, entry::<SerdeJson>),
            ("serde_json, simdutf8", entry::<SerdeJsonFromStr>),
            (SonicRs::NAME, entry::<SonicRs>),
        ],
    )
}

fn inputs() -> Vec<Input> {
    let input = |name, shape, style| {
        Input::single(name, generate::document(shape, style, GENERATED_BYTES, SEED))
    };
    vec![
        input(BORROWED, Shape::Records, Style::Compact),
        input(OWNED, Shape::Records, Style::Compact),
        input(PRETTY, Shape::Records, Style::Pretty),
        input(NON_LATIN, Shape::NonLatin, Style::Compact),
        input(ESCAPES, Shape::Escapes, Style::Compact),
        input(FLOATS, Shape::Floats, Style::Compact),
        input(INTEGERS, Shape::SmallIntegers, Style::Compact),
        Input::many(LOG, generate::lines(GENERATED_BYTES, SEED).lines()),
    ]
}

fn entry<D: Decode>(input: &Input) -> Result<Option<Job<'_>>> {
    match input.name.as_str() {
        BORROWED | PRETTY => job::<D, Vec<Record<&str>>>(input),
        OWNED => job::<D, Vec<Record<String>>>(input),
        NON_LATIN => job::<D, Vec<Message<'_>>>(input),
        ESCAPES => job::<D, Vec<String>>(input),
        FLOATS => job::<D, Vec<[f64; 2]>>(input),
        INTEGERS => job::<D, Vec<Vec<u16>>>(input),
        LOG => job::<D, LogEntry<'_>>(input),
        _ => bail!("this input has no type"),
    }
}

fn job<'a, D: Decode, T>(input: &'a Input) -> Result<Option<Job<'a>>>
where
    T: Serialize + Deserialize<'a> + 'a,
{
    verify(|| {
        let json = |value: T| serde_json::to_vec(&value).expect("it is plain data");
        // sonic-rs sets the standard here, because serde_json rounds some floats wrongly.
        let expected = input.texts.iter().map(SonicRs::decode).map(json);
        let found = input.texts.iter().map(|text| sum_of(&json(D::decode(text)))).sum();
        check::<D::Library>(&Input::many("", expected), found)
    })?;
    Ok(Some(Job::each_text(input, D::decode::<T>)))
}

trait Decode: 'static {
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
