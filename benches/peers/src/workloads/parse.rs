//! Parsing: with a reused parser, with every value read, and with fresh memory.

use std::hint::black_box;

use anyhow::Result;

use super::{Entry, Heading, Run, check, verify};
use crate::input::Input;
use crate::libraries::{Bumpjson, Library, Simdjson, Yyjson, YyjsonRawNumbers, each_library};
use crate::table::{Table, Unit};
use crate::timing::Job;

pub fn parse(run: &Run) -> Result<Vec<Table>> {
    let heading = Heading {
        name: "parse",
        title: "Parse, parser reused",
        unit: Unit::Speed,
        reference: Simdjson::NAME,
    };
    run.race(&heading, &each_library!(L => (L::NAME, reused::<L, false> as Entry)))
}

pub fn read(run: &Run) -> Result<Vec<Table>> {
    let heading = Heading {
        name: "read",
        title: "Parse and read every value",
        unit: Unit::Speed,
        reference: Simdjson::NAME,
    };
    let mut entries = each_library!(L => (L::NAME, reused::<L, true> as Entry)).to_vec();
    // Nobody who wants the numbers asks yyjson to leave them as text.
    entries.retain(|&(name, _)| name != YyjsonRawNumbers::NAME);
    run.race(&heading, &entries)
}

pub fn oneshot(run: &Run) -> Result<Vec<Table>> {
    let heading = Heading {
        name: "oneshot",
        title: "One-shot parse and drop",
        unit: Unit::Speed,
        reference: Yyjson::NAME,
    };
    run.race(&heading, &each_library!(L => (L::NAME, fresh::<L> as Entry)))
}

pub fn memcpy(run: &Run) -> Result<Vec<Table>> {
    let heading = Heading {
        name: "memcpy",
        title: "Parse, beside copying the input",
        unit: Unit::Speed,
        reference: "memcpy",
    };
    run.race_first(&heading, &[(Bumpjson::NAME, reused::<Bumpjson, false>), ("memcpy", copy)])
}

pub fn reused<L: Library, const READ: bool>(input: &Input) -> Result<Option<Job<'_>>> {
    if !L::supports(input) {
        return Ok(None);
    }
    verify(|| check::<L>(input, input.texts.iter().map(L::reused::<true>(input)).sum()))?;
    Ok(Some(Job::each_text(input, L::reused::<READ>(input))))
}

fn fresh<L: Library>(input: &Input) -> Result<Option<Job<'_>>> {
    if !L::supports(input) {
        return Ok(None);
    }
    let read = |text| L::read(&L::parse(text));
    verify(|| check::<L>(input, input.texts.iter().map(read).sum()))?;
    Ok(Some(Job::each_text(input, L::parse)))
}

fn copy(input: &Input) -> Result<Option<Job<'_>>> {
    let mut buffer = vec![0; input.longest()];
    Ok(Some(Job::each_text(input, move |text| {
        buffer[..text.len()].copy_from_slice(text.bytes());
        black_box(&mut buffer);
    })))
}
