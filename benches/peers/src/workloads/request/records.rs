//! Parsing a long array of records, and reading two fields of each.

use anyhow::{Context, Result, ensure};
use bumpjson::{Elements, Parser, Value};
use serde::{Deserialize, Serialize};

use super::{descendants, requests};
use crate::input::{Input, Text};
use crate::libraries::{Bumpjson, Library, on_demand};
use crate::table::{Table, Unit};
use crate::timing::Job;
use crate::workloads::{Heading, Run, verify};

const FEWEST_RECORDS: usize = 20;

/// The array of objects that makes up most of a document.
#[derive(Serialize, Deserialize)]
pub struct Records {
    pub pointer: String,
    /// The first and the last member that is a string in every record, or else an integer in every one.
    fields: [Field; 2],
}

#[derive(Clone, Serialize, Deserialize)]
struct Field {
    /// A slash, then the key.
    pointer: String,
    is_string: bool,
}

impl Records {
    pub fn of(input: &Input) -> Option<Self> {
        let [text] = &input.texts[..] else { return None };
        let document = bumpjson::parse(text.bytes()).ok()?;
        let array = descendants(document.root()).into_iter().find(|value| {
            value.span().is_some_and(|span| span.len() > text.len() / 2)
                && value.elements().len() >= FEWEST_RECORDS
                && value.elements().all(Value::is_object)
        })?;
        let field = |(key, value): (&str, Value<'_>)| {
            let is_string = value.is_string();
            let fits =
                |value: Value<'_>| if is_string { value.is_string() } else { value.is_u64() };
            let plain = key.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
            (plain && array.elements().all(|record| record.get(key).is_some_and(fits)))
                .then(|| Field { pointer: format!("/{key}"), is_string })
        };
        let fields: Vec<_> = array.get(0)?.members().filter_map(field).collect();
        let [first, .., last] = &fields[..] else { return None };
        // On-Demand is fastest when it may count on their order.
        let start =
            |record: Value<'_>, field: &Field| Some(record.pointer(&field.pointer)?.span()?.start);
        array.elements().all(|record| start(record, first) < start(record, last)).then_some(())?;
        Some(Self { pointer: array.to_pointer()?, fields: [first.clone(), last.clone()] })
    }
}

pub fn require(run: &Run) -> Result<Vec<Table>> {
    ensure!(on_demand::is_at_its_best(), "On-Demand was not built for this processor");
    let heading = Heading {
        name: "require",
        title: "Parse, then require two fields of each record",
        unit: Unit::Speed,
        reference: on_demand::NAME,
    };
    let set = requests(run, |input| serde_json::to_string(&Records::of(input)?).ok());
    run.race_on(&set, &heading, &[(Bumpjson::NAME, required), (on_demand::NAME, demanded)])
}

fn required(input: &Input) -> Result<Option<Job<'_>>> {
    let mut parser = Parser::new();
    let mut read = move |text: &Text, records: &Records| -> bumpjson::Result<u64> {
        let (document, mut sum) = (parser.parse(text.bytes())?, 0u64);
        for record in document.root().require::<Elements<'_>>(&records.pointer)? {
            for Field { pointer, is_string } in &records.fields {
                sum = sum.wrapping_add(match is_string {
                    true => record.require::<&str>(pointer)?.len() as u64,
                    false => record.require(pointer)?,
                });
            }
        }
        Ok(sum)
    };
    job(input, move |text, records| read(text, records).expect("bumpjson missed a field"))
}

fn demanded(input: &Input) -> Result<Option<Job<'_>>> {
    let mut parser = on_demand::Parser::new();
    job(input, move |text, records| {
        let fields = records.fields.each_ref();
        let fields =
            fields.map(|field| on_demand::Field::new(&field.pointer[1..], field.is_string));
        parser.records(text, &records.pointer, &fields)
    })
}

/// `read` adds up the integers, and the lengths of the strings.
fn job<'a>(
    input: &'a Input,
    mut read: impl FnMut(&Text, &Records) -> u64 + 'a,
) -> Result<Option<Job<'a>>> {
    let records: Records = serde_json::from_str(&input.plan)?;
    verify(|| {
        let document: serde_json::Value = serde_json::from_slice(input.texts[0].bytes())?;
        let array = document.pointer(&records.pointer).and_then(|array| array.as_array());
        let mut sum = 0u64;
        for record in array.context("no records")? {
            for value in records.fields.iter().map(|field| &record[&field.pointer[1..]]) {
                let size = value.as_u64().or(value.as_str().map(|text| text.len() as u64));
                sum = sum.wrapping_add(size.context("no field")?);
            }
        }
        ensure!(read(&input.texts[0], &records) == sum, "the wrong fields were read");
        Ok(())
    })?;
    Ok(Some(Job::each_text(input, move |text| read(text, &records))))
}
