//! Printing a parsed tree. Speed is per byte of input, because outputs differ a little in length.

use std::hint::black_box;

use anyhow::Result;

use super::{Entry, Heading, Run, check};
use crate::checksum::Checksum;
use crate::input::{Input, Text};
use crate::libraries::{Library, Simdjson, Yyjson, each_library};
use crate::table::{Table, Unit};
use crate::timing::Job;

pub fn print(run: &Run) -> Result<Vec<Table>> {
    let heading = Heading {
        name: "print",
        title: "Print compact",
        unit: Unit::Speed,
        reference: Yyjson::NAME,
    };
    run.race(&heading, &each_library!(L => (L::NAME, compact::<L> as Entry)))
}

fn compact<L: Library>(input: &Input) -> Result<Option<Job<'_>>> {
    if !L::supports(input) {
        return Ok(None);
    }
    // Spare room, for floats that grow and for printers that reserve ahead of each string.
    let capacity = |text: &Text| text.len() + text.len() / 4 + 256;
    let trees = input.texts.iter().map(|text| (L::parse(text), capacity(text)));
    let trees: Vec<_> = trees.collect();

    let mut printed = Checksum::default();
    for (tree, capacity) in &trees {
        L::print(tree, *capacity, |json| {
            printed += Simdjson::read(&Simdjson::parse(&Text::new(json)));
        });
    }
    check::<L>(input, printed)?;

    Ok(Some(Job::each(trees, |(tree, capacity)| {
        L::print(tree, *capacity, |json| {
            black_box(json);
        });
    })))
}
