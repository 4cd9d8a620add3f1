//! Parsing into new memory, changing three fields, printing, and dropping the tree.

pub mod verbs;

use std::hint::black_box;

use anyhow::Result;
use sonic_rs::{JsonValueMutTrait, PointerNode};

use super::fields::{self, Field, Step};
use super::{Entry, Heading, Run, check, print_capacity, sum_of, verify};
use crate::checksum::Checksum;
use crate::input::{Input, Text};
use crate::libraries::{Bumpjson, Library, SerdeJson, SonicRs, each_library};
use crate::table::{Table, Unit};
use crate::timing::Job;

const NEW_VALUES: (&str, u64, bool) = ("edited", 8259, true);

pub fn edit(run: &Run) -> Result<Vec<Table>> {
    let heading = Heading {
        name: "edit",
        title: "Parse, change three fields, print",
        unit: Unit::Speed,
        reference: SerdeJson::NAME,
    };
    let entries =
        each_library!(L in [Bumpjson, SerdeJson, SonicRs] => (L::NAME, job::<L> as Entry));
    run.race_on(&fields::first_set(run), &heading, &entries)
}

fn job<L: Edit>(input: &Input) -> Result<Option<Job<'_>>> {
    let planned = fields::planned(input)?;
    let items = planned.iter().map(|(text, fields)| (*text, fields.each_ref().map(L::path)));
    let items: Vec<_> = items.collect();
    verify(|| {
        let mut printed = Checksum::default();
        for (text, paths) in &items {
            round_trip::<L>(text, paths, |json| printed += sum_of(json));
        }
        let expected = planned.iter().map(|(text, fields)| spliced(text, fields));
        check::<L>(&Input::many("", expected), printed)
    })?;
    Ok(Some(Job::each(items, |(text, paths)| {
        round_trip::<L>(text, paths, |json| {
            black_box(json);
        });
    })))
}

fn round_trip<L: Edit>(text: &Text, paths: &[L::Path; 3], consume: impl FnMut(&[u8])) {
    let mut tree = L::parse(text);
    L::change(&mut tree, paths).expect("each path names a value");
    L::print(&tree, print_capacity(text), consume);
}

/// The right result, made with no tree.
fn spliced(text: &Text, fields: &[Field; 3]) -> Vec<u8> {
    let values =
        [format!("{:?}", NEW_VALUES.0), NEW_VALUES.1.to_string(), NEW_VALUES.2.to_string()];
    let mut json = text.bytes().to_vec();
    for (field, value) in fields.iter().zip(values).rev() {
        json.splice(field.span.clone(), value.into_bytes());
    }
    json
}

trait Edit: Library {
    /// The form of path that the library follows fastest.
    type Path;

    fn path(field: &Field) -> Self::Path;

    fn change(tree: &mut Self::Tree<'_>, paths: &[Self::Path; 3]) -> Option<()>;
}

impl Edit for Bumpjson {
    type Path = String;

    fn path(field: &Field) -> String {
        field.pointer.clone()
    }

    fn change(tree: &mut Self::Tree<'_>, paths: &[String; 3]) -> Option<()> {
        tree.pointer_mut(&paths[0]).ok()?.set(NEW_VALUES.0).ok()?;
        tree.pointer_mut(&paths[1]).ok()?.set(NEW_VALUES.1).ok()?;
        tree.pointer_mut(&paths[2]).ok()?.set(NEW_VALUES.2).ok()
    }
}

impl Edit for SerdeJson {
    // Its `pointer_mut` allocates at each step.
    type Path = Vec<Step>;

    fn path(field: &Field) -> Vec<Step> {
        field.steps.clone()
    }

    fn change(tree: &mut serde_json::Value, paths: &[Vec<Step>; 3]) -> Option<()> {
        let values = [NEW_VALUES.0.into(), NEW_VALUES.1.into(), NEW_VALUES.2.into()];
        for (path, new) in paths.iter().zip(values) {
            *path.iter().try_fold(&mut *tree, |value, step| match step {
                Step::Key(key) => value.get_mut(key),
                Step::Position(position) => value.get_mut(position),
            })? = new;
        }
        Some(())
    }
}

impl Edit for SonicRs {
    type Path = Vec<PointerNode>;

    fn path(field: &Field) -> Vec<PointerNode> {
        field.sonic_path()
    }

    fn change(tree: &mut sonic_rs::Value, paths: &[Vec<PointerNode>; 3]) -> Option<()> {
        *tree.pointer_mut(&paths[0])? = NEW_VALUES.0.into();
        *tree.pointer_mut(&paths[1])? = NEW_VALUES.1.into();
        *tree.pointer_mut(&paths[2])? = NEW_VALUES.2.into();
        Some(())
    }
}
