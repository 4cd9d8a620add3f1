//! What a proxy does: parse an event, add one member, change another, and print it.

use std::hint::black_box;

use anyhow::{Result, ensure};
use bumpjson::{Document, Printer};
use sonic_rs::JsonValueMutTrait;

use super::{Entry, Heading, Run, Workload, check, print_capacity, sum_of, verify};
use crate::checksum::Checksum;
use crate::input::{Input, Text};
use crate::libraries::{Bumpjson, Library, SerdeJson, SonicRs};
use crate::table::{Table, Unit};
use crate::timing::Job;

pub const WORKLOADS: &[(&str, Workload)] = &[("preserve", preserve)];

const ADDED: (&str, &str) = ("via", "edge-3");
/// For `/sender/login`.
const CHANGED: &str = "redacted";

fn preserve(run: &Run) -> Result<Vec<Table>> {
    let heading = Heading {
        name: "preserve",
        title: "Parse, add a member, change another, print with the layout kept",
        unit: Unit::Speed,
        reference: SonicRs::NAME,
    };
    let entries = [
        (Bumpjson::NAME, preserving as Entry),
        (SonicRs::NAME, reprinting::<SonicRs>),
        (SerdeJson::NAME, reprinting::<SerdeJson>),
        ("bumpjson, compact", reprinting::<Bumpjson>),
        ("bumpjson, parse alone", parse_alone),
    ];
    let events = run.own_set("events", || vec![super::request::webhook_events()]);
    run.race_on(&events, &heading, &entries)
}

fn preserving(input: &Input) -> Result<Option<Job<'_>>> {
    let pass_on = |text: &Text| {
        let mut tree = Bumpjson::parse(text);
        Bumpjson::stamp(&mut tree).expect("each event has a sender");
        Printer::preserving().to_string(tree.root()).expect("there is memory")
    };
    verify(|| {
        let exact = input.texts.iter().all(|text| pass_on(text).as_bytes() == spliced(text));
        ensure!(exact, "more changed than the two members");
        Ok(())
    })?;
    Ok(Some(Job::each_text(input, pass_on)))
}

/// These keep no layout, so only their values are checked.
fn reprinting<L: Stamp>(input: &Input) -> Result<Option<Job<'_>>> {
    fn pass_on<L: Stamp>(text: &Text, consume: impl FnMut(&[u8])) {
        let mut tree = L::parse(text);
        L::stamp(&mut tree).expect("each event has a sender");
        L::print(&tree, print_capacity(text), consume);
    }
    verify(|| {
        let mut printed = Checksum::default();
        for text in &input.texts {
            pass_on::<L>(text, |json| printed += sum_of(json));
        }
        check::<L>(&Input::many("", input.texts.iter().map(spliced)), printed)
    })?;
    Ok(Some(Job::each_text(input, |text| {
        pass_on::<L>(text, |json| {
            black_box(json);
        });
    })))
}

fn parse_alone(input: &Input) -> Result<Option<Job<'_>>> {
    Ok(Some(Job::each_text(input, Bumpjson::parse)))
}

/// The right result, made with no edit.
fn spliced(text: &Text) -> Vec<u8> {
    let login =
        Bumpjson::parse(text).root().pointer("/sender/login").and_then(|login| login.span());
    let mut json = text.bytes().to_vec();
    json.splice(login.expect("each event has a sender"), format!("{CHANGED:?}").into_bytes());
    json.pop();
    json.extend(format!(",{:?}:{:?}}}", ADDED.0, ADDED.1).bytes());
    json
}

trait Stamp: Library {
    fn stamp(tree: &mut Self::Tree<'_>) -> Option<()>;
}

impl Stamp for Bumpjson {
    fn stamp(tree: &mut Document<'_>) -> Option<()> {
        tree.root_mut().insert(ADDED.0, ADDED.1).ok()?;
        tree.pointer_mut("/sender/login").ok()?.set(CHANGED).ok()
    }
}

impl Stamp for SonicRs {
    fn stamp(tree: &mut sonic_rs::Value) -> Option<()> {
        tree.as_object_mut()?.insert(ADDED.0, ADDED.1);
        *tree.get_mut("sender")?.get_mut("login")? = CHANGED.into();
        Some(())
    }
}

impl Stamp for SerdeJson {
    fn stamp(tree: &mut serde_json::Value) -> Option<()> {
        tree.as_object_mut()?.insert(ADDED.0.into(), ADDED.1.into());
        *tree.get_mut("sender")?.get_mut("login")? = CHANGED.into();
        Some(())
    }
}
