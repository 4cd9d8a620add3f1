//! Lookups in trees that are already parsed: every key of every object, and the pointer from each
//! event or record to each of its scalars.

use std::hint::black_box;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use bumpjson::{Document, Value};
use serde::{Deserialize, Serialize};

use super::records::Records;
use super::{descendants, requests};
use crate::input::{Input, InputSet};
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
    let inputs = requests(run, plan::<false>);
    // Only the events, since finding each record of a long array would leave yyjson with colder caches.
    let events = run.own_set("events", || inputs[0].inputs.iter().take(1).cloned().collect());
    let (again, once) = ("Get each member by its key", "Get each member once, in a new tree");
    let mut tables = race(run, &inputs, ("get", again), [ours::<false>, yyjson::<false>])?;
    tables.extend(race(run, &events, ("get", once), [ours_once, yyjson_once])?);
    Ok(tables)
}

pub fn pointer(run: &Run) -> Result<Vec<Table>> {
    let names = ("pointer", "Follow a pointer to each scalar");
    race(run, &requests(run, plan::<true>), names, [ours::<true>, yyjson::<true>])
}

fn race(
    run: &Run,
    inputs: &[InputSet],
    (name, title): (&'static str, &'static str),
    [ours, theirs]: [Entry; 2],
) -> Result<Vec<Table>> {
    let heading = Heading { name, title, unit: Unit::Time, reference: Yyjson::NAME };
    run.race_on(inputs, &heading, &[(Bumpjson::NAME, ours), (Yyjson::NAME, theirs)])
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

/// The value that a lookup starts from, and its key or pointer.
type Lookup<'a> = (Value<'a>, &'a str);

fn parse_all(input: &Input) -> Result<Vec<Document<'_>>> {
    Ok(input.texts.iter().map(|text| bumpjson::parse(text.bytes())).collect::<Result<_, _>>()?)
}

fn our_lookups<'a>(documents: &'a [Document<'_>], plan: &'a Plan) -> Result<Vec<Lookup<'a>>> {
    let mut lookups = Vec::new();
    for (document, starts) in documents.iter().zip(&plan.documents) {
        for (from, texts) in starts {
            let from: Value<'_> = document.root().require(from)?;
            lookups.extend(texts.iter().map(|text| (from, text.as_str())));
        }
    }
    Ok(lookups)
}

fn look_up<'a, const POINTERS: bool>(lookups: &[Lookup<'a>], found: &mut [Option<Value<'a>>]) {
    for (found, &(from, text)) in found.iter_mut().zip(lookups) {
        *found = if POINTERS { from.pointer(text) } else { from.get(text) };
    }
}

fn ours<const POINTERS: bool>(input: &Input) -> Result<Option<Job<'_>>> {
    // The values borrow the plan and the documents for as long as the job lives.
    let plan: &Plan = Box::leak(serde_json::from_str(&input.plan)?);
    let lookups = our_lookups(parse_all(input)?.leak(), plan)?;
    let mut found = vec![None; lookups.len()];
    look_up::<POINTERS>(&lookups, &mut found);
    check(plan, found.iter().map(|value| value.map(Value::is_string)))?;
    Ok(Some(Job::each(vec![()], move |()| look_up::<POINTERS>(&lookups, black_box(&mut found)))))
}

fn ours_once(input: &Input) -> Result<Option<Job<'_>>> {
    let plan: Plan = serde_json::from_str(&input.plan)?;
    each_pass(move || {
        let documents = parse_all(input)?;
        let lookups = our_lookups(&documents, &plan)?;
        let mut found = vec![None; lookups.len()];
        let start = Instant::now();
        look_up::<false>(&lookups, black_box(&mut found));
        let took = start.elapsed();
        check(&plan, found.iter().map(|value| value.map(Value::is_string))).map(|()| took)
    })
}

fn their_lookups<'p>(input: &Input, plan: &'p Plan) -> YyjsonLookups<'p> {
    let mut lookups = YyjsonLookups::default();
    for (text, starts) in input.texts.iter().zip(&plan.documents) {
        lookups.add_document(text);
        starts.iter().for_each(|(from, texts)| lookups.add(from, texts.iter().map(String::as_str)));
    }
    lookups
}

fn yyjson<const POINTERS: bool>(input: &Input) -> Result<Option<Job<'_>>> {
    let plan: &Plan = Box::leak(serde_json::from_str(&input.plan)?);
    let mut lookups = their_lookups(input, plan);
    lookups.run(POINTERS);
    check(plan, lookups.found())?;
    Ok(Some(Job::each(vec![()], move |()| lookups.run(POINTERS))))
}

fn yyjson_once(input: &Input) -> Result<Option<Job<'_>>> {
    let plan: Plan = serde_json::from_str(&input.plan)?;
    each_pass(move || {
        let mut lookups = their_lookups(input, &plan);
        let start = Instant::now();
        lookups.run(false);
        let took = start.elapsed();
        check(&plan, lookups.found()).map(|()| took)
    })
}

/// A job whose every pass prepares its own trees, and says how long the lookups took.
fn each_pass<'a>(pass: impl Fn() -> Result<Duration> + 'a) -> Result<Option<Job<'a>>> {
    pass()?;
    Ok(Some(Job::self_timed(move |passes| {
        (0..passes).map(|_| pass().expect("the first pass succeeded")).sum()
    })))
}

fn check(plan: &Plan, found: impl Iterator<Item = Option<bool>>) -> Result<()> {
    ensure!(found.eq(plan.strings.iter().copied().map(Some)), "the wrong values were found");
    Ok(())
}
