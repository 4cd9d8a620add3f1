//! What a service does with a request once it has it: duplicate checks, lookups and extraction.

#[path = "../../../../corpus/events.rs"]
mod events;
mod lookups;
mod records;

use anyhow::{Result, ensure};
use bumpjson::{Duplicates, ErrorKind, Options, Parser, Value};

use super::{Heading, Run, Workload, parse, verify};
use crate::generate;
use crate::input::{Input, InputSet, SEED, Text};
use crate::libraries::{Bumpjson, Library, on_demand};
use crate::table::{Table, Unit};
use crate::timing::Job;

pub const WORKLOADS: &[(&str, Workload)] = &[
    ("duplicates", duplicates),
    ("get", lookups::get),
    ("pointer", lookups::pointer),
    ("late-fields", late_fields),
    ("require", records::require),
];

/// Too many events for a branch predictor to learn.
pub fn webhook_events() -> Input {
    Input::many("200 webhook events", events::events(200, SEED))
}

/// The events, and each input that has a long array of records.
fn requests(run: &Run, plan: impl Fn(&Input) -> Option<String>) -> [InputSet; 1] {
    run.own_set("requests", || {
        let inputs = run.sets.iter().flat_map(|set| &set.inputs);
        let arrays = inputs.filter(|input| records::Records::of(input).is_some()).cloned();
        let planned = |input: Input| Some(Input { plan: plan(&input)?, ..input });
        [webhook_events()].into_iter().chain(arrays).filter_map(planned).collect()
    })
}

/// `top` and every value below it, in the order of the document.
fn descendants(top: Value<'_>) -> Vec<Value<'_>> {
    let children = top.elements().chain(top.members().map(|(_, member)| member));
    [top].into_iter().chain(children.flat_map(descendants)).collect()
}

fn duplicates(run: &Run) -> Result<Vec<Table>> {
    const PLAIN: &str = "bumpjson, plain parse";
    let heading = Heading {
        name: "duplicates",
        title: "Parse, refusing duplicate keys",
        unit: Unit::Speed,
        reference: PLAIN,
    };
    run.race_on(
        &requests(run, |_| Some(String::new())),
        &heading,
        &[
            (Bumpjson::NAME, |input| with_policy(input, Duplicates::Refuse)),
            (PLAIN, parse::reused::<Bumpjson, false>),
            ("bumpjson, `LastWins`", |input| with_policy(input, Duplicates::LastWins)),
        ],
    )
}

fn with_policy(input: &Input, policy: Duplicates) -> Result<Option<Job<'_>>> {
    let mut parser = Parser::with_options(Options::new().duplicates(policy));
    verify(|| {
        let members = parser.parse(r#"{"k":1,"k":2}"#).map(|document| document.root().len());
        let expected =
            if policy == Duplicates::Refuse { Err(ErrorKind::DuplicateKey) } else { Ok(1) };
        ensure!(members.map_err(|error| error.kind()) == expected, "the policy is not in force");
        Ok(())
    })?;
    // A file that repeats a key has no row.
    let accepted = input.texts.iter().all(|text| parser.parse(text.bytes()).is_ok());
    Ok(accepted.then(|| Job::each_text(input, move |text| parser.parse(text.bytes()).is_ok())))
}

/// The same as in `native/on_demand_calls.cpp`.
const LATE_FIELDS: [&str; 2] = ["/repository/full_name", "/sender/id"];

fn late_fields(run: &Run) -> Result<Vec<Table>> {
    ensure!(on_demand::is_at_its_best(), "On-Demand was not built for this processor");
    let heading = Heading {
        name: "late-fields",
        title: "Extract two late fields of each event",
        unit: Unit::Speed,
        reference: on_demand::NAME,
    };
    run.race_on(
        &run.own_set("requests", || vec![webhook_events()]),
        &heading,
        &[
            (Bumpjson::NAME, |input| {
                let mut parser = Parser::new();
                late_job(input, move |text| {
                    let mut found = parser.extract(text.bytes(), &LATE_FIELDS).ok()?;
                    Some(found.next()??.as_str()?.len() as u64 + found.next()??.as_u64()?)
                })
            }),
            (on_demand::NAME, |input| {
                let mut parser = on_demand::Parser::new();
                late_job(input, move |text| Some(parser.event(text)))
            }),
            ("bumpjson, full parse", |input| {
                let mut parser = Parser::new();
                late_job(input, move |text| {
                    let document = parser.parse(text.bytes()).ok()?;
                    let [name, id] = LATE_FIELDS.map(|pointer| document.root().pointer(pointer));
                    Some(name?.as_str()?.len() as u64 + id?.as_u64()?)
                })
            }),
        ],
    )
}

/// `read` gives the length of the first field plus the value of the second.
fn late_job<'a>(
    input: &'a Input,
    mut read: impl FnMut(&Text) -> Option<u64> + 'a,
) -> Result<Option<Job<'a>>> {
    verify(|| {
        for text in &input.texts {
            let event: serde_json::Value = serde_json::from_slice(text.bytes())?;
            let [name, id] = LATE_FIELDS.map(|pointer| event.pointer(pointer));
            let expected = || Some(name?.as_str()?.len() as u64 + id?.as_u64()?);
            ensure!(expected().is_some() && read(text) == expected(), "the wrong fields were read");
        }
        Ok(())
    })?;
    Ok(Some(Job::each_text(input, read)))
}
