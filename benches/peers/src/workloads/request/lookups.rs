//! Lookups in trees that are already parsed: every key of every object, and the pointer from each
//! event or record to each of its scalars.

use std::hint::black_box;

use anyhow::{Result, ensure};
use bumpjson::{Document, Value};
use serde::{Deserialize, Serialize};

use super::records::Records;
use super::{descendants, requests};
use crate::input::Input;
use crate::libraries::{Bumpjson, Library, Yyjson, YyjsonLookups};
use crate::table::{Table, Unit};
use crate::timing::Job;
use crate::workloads::{Entry, Heading, Run};

#[derive(Default, Serialize, Deserialize)]
struct Plan {
    /// For each document, the pointers of the values to start from, each with its keys or pointers.
    documents: Vec<Vec<(String, Vec<String>)>>,
    /// For each lookup, whether it finds a string.
    strings: Vec<bool>,
}

pub fn get(run: &Run) -> Result<Vec<Table>> {
    race::<false>(run, "get", "Get each member by its key")
}

pub fn pointer(run: &Run) -> Result<Vec<Table>> {
    race::<true>(run, "pointer", "Follow a pointer to each scalar")
}

fn race<const POINTERS: bool>(
    run: &Run,
    name: &'static str,
    title: &'static str,
) -> Result<Vec<Table>> {
    let heading = Heading { name, title, unit: Unit::Time, reference: Yyjson::NAME };
    let entries: [(_, Entry); 2] =
        [(Bumpjson::NAME, ours::<POINTERS>), (Yyjson::NAME, yyjson::<POINTERS>)];
    run.race_on(&requests(run, plan::<POINTERS>), &heading, &entries)
}

fn plan<const POINTERS: bool>(input: &Input) -> Option<String> {
    let (mut plan, array) = (Plan::default(), Records::of(input));
    for text in &input.texts {
        // A file that repeats a key has no row.
        let options = bumpjson::Options::new().duplicates(bumpjson::Duplicates::Refuse);
        let document = options.parse(text.bytes()).ok()?;
        let mut starts = match &array {
            Some(array) => document.root().pointer(&array.pointer)?.elements().collect(),
            None => vec![document.root()],
        };
        if !POINTERS {
            starts = starts
                .into_iter()
                .flat_map(descendants)
                .filter(|value| value.is_object())
                .collect();
        }
        let mut lookups = Vec::new();
        for start in starts {
            let from = start.to_pointer()?;
            let targets: Vec<(String, Value<'_>)> = if POINTERS {
                let scalars =
                    descendants(start).into_iter().filter(|at| !at.is_array() && !at.is_object());
                scalars
                    .map(|at| Some((at.to_pointer()?.split_off(from.len()), at)))
                    .collect::<Option<_>>()?
            } else {
                start.members().map(|(key, value)| (key.into(), value)).collect()
            };
            plan.strings.extend(targets.iter().map(|(_, value)| value.is_string()));
            lookups.push((from, targets.into_iter().map(|(text, _)| text).collect()));
        }
        plan.documents.push(lookups);
    }
    serde_json::to_string(&plan).ok()
}

fn ours<const POINTERS: bool>(input: &Input) -> Result<Option<Job<'_>>> {
    // The values borrow the plan and the documents for as long as the job lives.
    let plan: &Plan = Box::leak(serde_json::from_str(&input.plan)?);
    let mut lookups = Vec::new();
    for (text, starts) in input.texts.iter().zip(&plan.documents) {
        let document: &Document<'_> = Box::leak(Box::new(bumpjson::parse(text.bytes())?));
        for (from, texts) in starts {
            let from: Value<'_> = document.root().require(from)?;
            lookups.extend(texts.iter().map(|text| (from, text.as_str())));
        }
    }
    let mut found = vec![None; lookups.len()];
    let run = move |found: &mut [Option<_>]| {
        for (found, &(from, text)) in found.iter_mut().zip(&lookups) {
            *found = if POINTERS { from.pointer(text) } else { from.get(text) };
        }
    };
    run(&mut found);
    check(plan, found.iter().map(|value| value.map(Value::is_string)))?;
    Ok(Some(Job::each(vec![()], move |()| run(black_box(&mut found)))))
}

fn yyjson<const POINTERS: bool>(input: &Input) -> Result<Option<Job<'_>>> {
    let plan: &Plan = Box::leak(serde_json::from_str(&input.plan)?);
    let mut lookups = YyjsonLookups::default();
    for (text, starts) in input.texts.iter().zip(&plan.documents) {
        lookups.add_document(text);
        starts.iter().for_each(|(from, texts)| lookups.add(from, texts.iter().map(String::as_str)));
    }
    lookups.run(POINTERS);
    check(plan, lookups.found())?;
    Ok(Some(Job::each(vec![()], move |()| lookups.run(POINTERS))))
}

fn check(plan: &Plan, found: impl Iterator<Item = Option<bool>>) -> Result<()> {
    ensure!(found.eq(plan.strings.iter().copied().map(Some)), "the wrong values were found");
    Ok(())
}
