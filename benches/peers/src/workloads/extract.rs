//! Doing without the tree: validating, and finding the source text of three fields.

use std::hint::black_box;

use anyhow::{Result, ensure};
use bumpjson::{Parser, Value};
use sonic_rs::{PointerNode, PointerTree};

use super::fields::{self, Field};
use super::{Heading, Run, parse, verify};
use crate::input::{Input, Text};
use crate::libraries::{Bumpjson, Library};
use crate::table::{Table, Unit};
use crate::timing::Job;

const FULL_PARSE: &str = "bumpjson, full parse";
const ROOT: [PointerNode; 0] = [];

pub fn extract(run: &Run) -> Result<Vec<Table>> {
    verify(sonic_rs_checks_what_the_readme_says)?;
    let set = fields::first_set(run);
    let heading = |name, title| Heading { name, title, unit: Unit::Speed, reference: FULL_PARSE };
    let mut tables = run.race_on(
        &set,
        &heading("validate", "Validate"),
        &[
            (Bumpjson::NAME, validate),
            (FULL_PARSE, parse::reused::<Bumpjson, false>),
            ("sonic-rs `get`", get_root),
        ],
    )?;
    tables.extend(run.race_on(
        &set,
        &heading("extract", "Extract three pointers"),
        &[
            (Bumpjson::NAME, extracted),
            (FULL_PARSE, parsed),
            ("sonic-rs `get_many`", get_many),
            ("sonic-rs `get`, three times", get),
        ],
    )?);
    Ok(tables)
}

fn sonic_rs_checks_what_the_readme_says() -> Result<()> {
    let accepts = |json: &[u8]| sonic_rs::get(json, [1]).is_ok();
    let refused: [&[u8]; 5] =
        [b"[[1 2],0]", b"[1.,0]", b"[\"\\x\",0]", b"[\"\x01\",0]", b"[\"\xff\",0]"];
    let accepted: [&[u8]; 3] = [br#"["\uZZZZ",0]"#, br#"["\ud800",0]"#, b"[0,0,?\xff"];
    ensure!(
        !refused.into_iter().any(accepts) && accepted.into_iter().all(accepts),
        "what sonic-rs's `get` validates has changed: correct benches/README.md"
    );
    Ok(())
}

fn validate(input: &Input) -> Result<Option<Job<'_>>> {
    let mut parser = Parser::new();
    validator(input, move |json| parser.validate(json).is_ok())
}

fn get_root(input: &Input) -> Result<Option<Job<'_>>> {
    validator(input, |json| sonic_rs::get(json, &ROOT).is_ok())
}

fn validator<'a>(
    input: &'a Input,
    mut accepts: impl FnMut(&[u8]) -> bool + 'a,
) -> Result<Option<Job<'a>>> {
    verify(|| {
        for (text, [.., last]) in fields::planned(input)? {
            let mut spoilt = text.bytes().to_vec();
            spoilt[last.span.start] = b'?';
            ensure!(accepts(text.bytes()) && !accepts(&spoilt), "a validator is wrong");
        }
        Ok(())
    })?;
    Ok(Some(Job::each_text(input, move |text| accepts(text.bytes()))))
}

/// Is shown the source text of each field, in order.
type Found<'a> = &'a mut dyn FnMut(&str);

fn pointers(fields: &[Field; 3]) -> [String; 3] {
    fields.each_ref().map(|field| field.pointer.clone())
}

fn source(value: Option<Value<'_>>) -> &str {
    value.and_then(Value::source).expect("bumpjson missed a field")
}

fn extracted(input: &Input) -> Result<Option<Job<'_>>> {
    let mut parser = Parser::new();
    finder(input, pointers, move |text, pointers, found| {
        let values = parser.extract(text.bytes(), &pointers.each_ref().map(String::as_str));
        values.expect("bumpjson refused the input").for_each(|value| found(source(value)));
    })
}

fn parsed(input: &Input) -> Result<Option<Job<'_>>> {
    let mut parser = Parser::new();
    finder(input, pointers, move |text, pointers, found| {
        let document = parser.parse(text.bytes()).expect("bumpjson refused the input");
        pointers.iter().for_each(|pointer| found(source(document.root().pointer(pointer))));
    })
}

fn get_many(input: &Input) -> Result<Option<Job<'_>>> {
    let tree = |fields: &[Field; 3]| {
        let mut tree = PointerTree::new();
        fields.iter().for_each(|field| tree.add_path(field.sonic_path()));
        tree
    };
    finder(input, tree, |text, tree, found| {
        for value in sonic_rs::get_many(text.bytes(), tree).expect("sonic-rs refused the input") {
            found(value.expect("sonic-rs missed a field").as_raw_str());
        }
    })
}

fn get(input: &Input) -> Result<Option<Job<'_>>> {
    let paths = |fields: &[Field; 3]| fields.each_ref().map(Field::sonic_path);
    finder(input, paths, |text, paths, found| {
        for path in paths {
            found(sonic_rs::get(text.bytes(), path).expect("sonic-rs missed a field").as_raw_str());
        }
    })
}

/// `prepare` puts the paths into the library's own form, outside the timing.
fn finder<'a, P: 'a>(
    input: &'a Input,
    prepare: impl Fn(&[Field; 3]) -> P,
    mut find: impl FnMut(&Text, &P, Found<'_>) + 'a,
) -> Result<Option<Job<'a>>> {
    let planned = fields::planned(input)?;
    verify(|| {
        for (text, fields) in &planned {
            let mut sources = Vec::new();
            find(text, &prepare(fields), &mut |source| sources.push(source.as_bytes().to_vec()));
            let expected = fields.each_ref().map(|field| &text.bytes()[field.span.clone()]);
            ensure!(sources == expected, "the wrong fields were found");
        }
        Ok(())
    })?;
    let items = planned.iter().map(|(text, fields)| (*text, prepare(fields))).collect();
    Ok(Some(Job::each(items, move |(text, paths)| {
        find(text, paths, &mut |source| {
            black_box(source);
        });
    })))
}
