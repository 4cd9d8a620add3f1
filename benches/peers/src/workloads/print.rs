//! Printing a parsed tree. Speed is per byte of input, because outputs differ a little in length.

use std::hint::black_box;

use anyhow::{Result, ensure};
use bumpjson::Printer;
use canon_json::CanonJsonSerialize;

use super::{Entry, Heading, Run, check, print_capacity, sum_of, verify};
use crate::checksum::Checksum;
use crate::input::{Input, Text};
use crate::libraries::{Bumpjson, Library, SerdeJson, SonicRs, Yyjson, each_library};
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
    let trees = input.texts.iter().map(|text| (L::parse(text), print_capacity(text)));
    let trees: Vec<_> = trees.collect();

    verify(|| {
        let mut printed = Checksum::default();
        for (tree, capacity) in &trees {
            L::print(tree, *capacity, |json| printed += sum_of(json));
        }
        check::<L>(input, printed)
    })?;

    Ok(Some(Job::each(trees, |(tree, capacity)| {
        L::print(tree, *capacity, |json| {
            black_box(json);
        });
    })))
}

pub fn canonical(run: &Run) -> Result<Vec<Table>> {
    let heading = Heading {
        name: "canonical",
        title: "Print canonical JSON",
        unit: Unit::Speed,
        reference: "canon-json",
    };
    let ours: Entry = |input| {
        let print = |tree: &bumpjson::Document<'_>| Printer::canonical().to_string(tree.root());
        let trees: Vec<_> = input.texts.iter().map(Bumpjson::parse).collect();
        verify(|| {
            let mut printed = Checksum::default();
            for tree in &trees {
                // canon-json does not round long integers as the RFC asks, so it gets our text to
                // print again. Unlike serde_json's, this tree rounds every float rightly.
                let json = print(tree)?;
                let again = SonicRs::parse(&Text::new(json.as_str())).to_canon_json_string()?;
                ensure!(json == again, "the text is not canonical");
                printed += sum_of(json.as_bytes());
            }
            check::<Bumpjson>(input, printed)
        })?;
        Ok(Some(Job::each(trees, print)))
    };
    let theirs: Entry = |input| {
        let trees = input.texts.iter().map(SerdeJson::parse).collect();
        Ok(Some(Job::each(trees, serde_json::Value::to_canon_json_vec)))
    };
    run.race_first(&heading, &[(Bumpjson::NAME, ours), (heading.reference, theirs)])
}
