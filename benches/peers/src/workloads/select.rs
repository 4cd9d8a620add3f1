//! JSONPath: selecting on a parsed tree, and from text.

use anyhow::{Context, Result, ensure};
use bumpjson::{JsonPath, Parser};
use rsonpath::engine::{Compiler, Engine, RsonpathEngine};
use rsonpath::input::BorrowedBytes;

use super::{Heading, Run, Workload, request, verify};
use crate::input::{Input, Text};
use crate::libraries::{Bumpjson, Library};
use crate::table::{Table, Unit};
use crate::timing::Job;

pub const WORKLOADS: &[(&str, Workload)] = &[("select", select)];

const SERDE_JSON_PATH: &str = "serde_json_path";

/// Each runs on webhook events, one at a time.
const QUERIES: &[&str] = &[
    "$.repository.owner.login",
    "$.*.id",
    "$..login",
    "$..*",
    "$..[0]",
    "$..[?@.id > 1000].id",
    "$[?@.login == $.sender.login].id",
    "$..[?search(@.url, '/[a-m][a-z]+$')].url",
];

/// Each runs on one array of all the events.
const ARRAY_QUERIES: &[&str] = &["$[*].sender.login", "$[10:190:3].action", "$..email"];

fn select(run: &Run) -> Result<Vec<Table>> {
    let set = run.own_set("webhook events", || {
        let events = request::webhook_events();
        let texts: Vec<_> = events.texts.iter().map(Text::bytes).collect();
        let array = Input::single("", [b"[", &texts.join(&b',')[..], b"]"].concat());
        let row = |query: &&str, input: &Input| Input {
            name: format!("`{query}`"),
            plan: query.to_string(),
            ..input.clone()
        };
        let rows = QUERIES.iter().map(|query| row(query, &events));
        rows.chain(ARRAY_QUERIES.iter().map(|query| row(query, &array))).collect()
    });
    let heading =
        |name, title| Heading { name, title, unit: Unit::Speed, reference: SERDE_JSON_PATH };
    let mut tables = run.race_on(
        &set,
        &heading("select", "JSONPath on a parsed tree"),
        &[(Bumpjson::NAME, on_our_tree), (SERDE_JSON_PATH, on_their_tree)],
    )?;
    tables.extend(run.race_on(
        &set,
        &heading("parse-select", "Parse, then JSONPath"),
        &[
            (Bumpjson::NAME, on_our_text),
            (SERDE_JSON_PATH, on_their_text),
            ("rsonpath (does not validate)", streamed),
        ],
    )?);
    Ok(tables)
}

/// Fails unless `select` finds what serde_json_path does, in any order, since that sorts members.
fn check(input: &Input, select: impl Fn(&Text) -> Result<Vec<Vec<u8>>>) -> Result<()> {
    verify(|| {
        let (query, mut total) = (serde_json_path::JsonPath::parse(&input.plan)?, 0);
        for text in &input.texts {
            let tree = serde_json::from_slice(text.bytes())?;
            let mut expected: Vec<_> = query.query(&tree).iter().map(ToString::to_string).collect();
            let respell = |json: &Vec<u8>| -> Result<String> {
                Ok(serde_json::from_slice::<serde_json::Value>(json)?.to_string())
            };
            let mut found = select(text)?.iter().map(respell).collect::<Result<Vec<_>>>()?;
            expected.sort();
            found.sort();
            ensure!(found == expected, "the wrong values were selected");
            total += found.len();
        }
        ensure!(total > 0, "the query selects nothing");
        Ok(())
    })
}

fn our_query(input: &Input) -> Result<JsonPath> {
    let query = JsonPath::parse(&input.plan)?;
    check(input, |text| {
        let doc = bumpjson::parse(text.bytes())?;
        Ok(query.select(doc.root())?.iter().map(|value| value.to_json().into_bytes()).collect())
    })?;
    Ok(query)
}

fn on_our_tree(input: &Input) -> Result<Option<Job<'_>>> {
    let query = our_query(input)?;
    let trees = input.texts.iter().map(|text| bumpjson::parse(text.bytes()));
    Ok(Some(Job::each(trees.collect::<Result<_, _>>()?, move |doc| {
        query.select(doc.root()).expect("bumpjson refused the query").len()
    })))
}

fn on_their_tree(input: &Input) -> Result<Option<Job<'_>>> {
    let query = serde_json_path::JsonPath::parse(&input.plan)?;
    let trees = input.texts.iter().map(|text| serde_json::from_slice(text.bytes()));
    Ok(Some(Job::each(trees.collect::<Result<_, _>>()?, move |tree| query.query(tree).len())))
}

fn on_our_text(input: &Input) -> Result<Option<Job<'_>>> {
    let (query, mut parser) = (our_query(input)?, Parser::new());
    Ok(Some(Job::each_text(input, move |text| {
        let doc = parser.parse(text.bytes()).expect("bumpjson refused the input");
        query.select(doc.root()).expect("bumpjson refused the query").len()
    })))
}

fn on_their_text(input: &Input) -> Result<Option<Job<'_>>> {
    let query = serde_json_path::JsonPath::parse(&input.plan)?;
    Ok(Some(Job::each_text(input, move |text| {
        let tree = serde_json::from_slice(text.bytes()).expect("serde_json refused the input");
        query.query(&tree).len()
    })))
}

/// rsonpath has no filters, and sits those rows out. It is timed giving the span of each match, which
/// is its cheapest result from which a value can be read.
fn streamed(input: &Input) -> Result<Option<Job<'_>>> {
    if input.plan.contains('?') {
        return Ok(None);
    }
    let engine = RsonpathEngine::compile_query(&rsonpath_syntax::parse(&input.plan)?)
        .context("rsonpath refused the query")?;
    check(input, |text| {
        let mut matches = Vec::new();
        engine.matches(&BorrowedBytes::new(text.bytes()), &mut matches)?;
        Ok(matches.into_iter().map(|found| found.into_bytes()).collect())
    })?;
    let mut spans = Vec::new();
    Ok(Some(Job::each_text(input, move |text| {
        spans.clear();
        let text = BorrowedBytes::new(text.bytes());
        engine.approximate_spans(&text, &mut spans).expect("rsonpath refused the input");
        spans.len()
    })))
}
