//! The three fields that `edit` changes and `extract` finds: a document's first, middle and last
//! scalar, at any depth.

use std::ops::Range;

use anyhow::Result;
use bumpjson::{Kind, Value};
use serde::{Deserialize, Serialize};
use sonic_rs::PointerNode;

use super::Run;
use crate::input::{Input, InputSet, Text};

#[derive(Serialize, Deserialize)]
pub struct Field {
    pub pointer: String,
    /// The same path, for the libraries that take it in pieces.
    pub steps: Vec<Step>,
    pub span: Range<usize>,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Step {
    Key(String),
    Position(usize),
}

impl Field {
    pub fn sonic_path(&self) -> Vec<PointerNode> {
        let node = |step: &Step| match step {
            Step::Key(key) => PointerNode::from(key.as_str()),
            Step::Position(position) => PointerNode::from(*position),
        };
        self.steps.iter().map(node).collect()
    }
}

/// The first set of inputs, with the fields as each one's plan. An input with a document of fewer
/// than three scalars is left out.
pub fn first_set(run: &Run) -> [InputSet; 1] {
    let planned = |input: &Input| {
        let fields: Vec<_> = input.texts.iter().map(choose).collect::<Option<_>>()?;
        let plan = serde_json::to_string(&fields).expect("the fields are plain data");
        Some(Input { plan, ..input.clone() })
    };
    let set = run.sets.first();
    run.own_set(set.map_or("", |set| &set.name), || {
        set.iter().flat_map(|set| &set.inputs).filter_map(planned).collect()
    })
}

/// Each text of an input from [`first_set`], with its fields in document order.
pub fn planned(input: &Input) -> Result<Vec<(&Text, [Field; 3])>> {
    let fields: Vec<_> = serde_json::from_str(&input.plan)?;
    Ok(input.texts.iter().zip(fields).collect())
}

fn choose(text: &Text) -> Option<[Field; 3]> {
    let document = bumpjson::parse(text.bytes()).expect("bumpjson refused the input");
    let mut scalars = Vec::new();
    collect_scalars(document.root(), &mut scalars);
    let count = scalars.len();
    (count >= 3).then(|| [0, count / 2, count - 1].map(|at| field(document.root(), scalars[at])))
}

fn collect_scalars<'v>(value: Value<'v>, scalars: &mut Vec<Value<'v>>) {
    match value.kind() {
        Kind::Array => value.elements().for_each(|element| collect_scalars(element, scalars)),
        Kind::Object => value.members().for_each(|(_, member)| collect_scalars(member, scalars)),
        _ => scalars.push(value),
    }
}

fn field(root: Value<'_>, scalar: Value<'_>) -> Field {
    let pointer = scalar.to_pointer().expect("a parsed value is attached");
    let (mut steps, mut value) = (Vec::new(), root);
    for token in pointer.split('/').skip(1) {
        steps.push(match token.parse() {
            Ok(position) if value.kind() == Kind::Array => Step::Position(position),
            _ => Step::Key(token.replace("~1", "/").replace("~0", "~")),
        });
        value = value.pointer(&format!("/{token}")).expect("no key is repeated");
    }
    Field { pointer, steps, span: scalar.span().expect("a parsed value has a span") }
}
