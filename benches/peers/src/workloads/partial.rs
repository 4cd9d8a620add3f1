//! Documents that are huge or still arriving.

use std::hint::black_box;

use anyhow::{Result, anyhow, ensure};
use bumpjson::Options;
use bumpjson::stream::{Format, PartialDocument, ReadStream, parse_partial};
use jiter::{JsonValue, JsonValueScratch, PartialMode};

use super::{Entry, Heading, Run, Workload, check, verify};
use crate::checksum::Checksum;
use crate::generate::{self, Shape, Style};
use crate::input::{Input, SEED, Text};
use crate::libraries::{Bumpjson, Jiter, Library, finish};
use crate::table::{Table, Unit};
use crate::timing::Job;

pub const WORKLOADS: &[(&str, Workload)] = &[("partial", partial), ("wrapped", wrapped)];

const REPLY_BYTES: usize = 16_000;
/// The chunks of a reply of that size. A longer one has more, of the same size.
const REPLY_CHUNKS: usize = 5_000;
const ROWS_BYTES: usize = 8_000_000;

/// A reply that arrives a few bytes at a time, with a look at the tree after each.
fn partial(run: &Run) -> Result<Vec<Table>> {
    let set = run.own_set("replies", || replies(REPLY_BYTES));
    let heading =
        |title, reference| Heading { name: "partial", title, unit: Unit::Time, reference };
    let entries: [(&str, Entry); 2] = [
        (Bumpjson::NAME, |input| {
            verify(|| check::<Bumpjson>(input, grow::<true>(&input.texts[0])))?;
            Ok(Some(Job::each_text(input, grow::<false>)))
        }),
        (Jiter::NAME, |input| {
            verify(|| check::<Jiter>(input, reparse::<true>(&input.texts[0])))?;
            Ok(Some(Job::each_text(input, reparse::<false>)))
        }),
    ];
    let beside_jiter = heading("The tree so far, after each of 5,000 chunks", Jiter::NAME);
    let mut tables = run.race_on(&set, &beside_jiter, &entries)?;

    let entries: [(&str, Entry); 2] = [
        (Bumpjson::NAME, |input| {
            verify(|| {
                let (ours, theirs) = (parse_partial(cut(input))?, jiter_partial(cut(input))?);
                let read = ours.root().map(|root| root.to_json()).unwrap_or_default();
                check::<Jiter>(&Input::single("", read), Jiter::read(&theirs))
            })?;
            Ok(Some(Job::each(vec![cut(input)], |text| parse_partial(text).is_ok())))
        }),
        (Jiter::NAME, |input| {
            Ok(Some(Job::each(vec![cut(input)], |text| jiter_partial(text).is_ok())))
        }),
    ];
    tables.extend(run.race_on(
        &set,
        &heading("A cut-off reply, in one call", Jiter::NAME),
        &entries,
    )?);

    // Both columns read the same number of bytes, so a ratio of one is linear time.
    let long_set = run.own_set("replies", || {
        let pair = |(long, short): (Input, Input)| Input {
            plan: String::from_utf8_lossy(short.texts[0].bytes()).into(),
            ..long
        };
        replies(10 * REPLY_BYTES).into_iter().zip(replies(REPLY_BYTES)).map(pair).collect()
    });
    let growth = heading("The tree so far, at ten times the size", "ten short replies");
    let entries: [(&str, Entry); 2] = [
        ("one long reply", |input| Ok(Some(Job::each_text(input, grow::<false>)))),
        (growth.reference, |input| {
            let short = (0..10).map(|_| Text::new(input.plan.as_bytes()));
            Ok(Some(Job::each(short.collect(), grow::<false>)))
        }),
    ];
    tables.extend(run.race_on(&long_set, &growth, &entries)?);
    Ok(tables)
}

/// The reply without its last bracket.
fn cut(input: &Input) -> &[u8] {
    &input.texts[0].bytes()[..input.texts[0].len() - 1]
}

fn jiter_partial(text: &[u8]) -> Result<JsonValue<'_>> {
    JsonValue::parse_with_config(text, false, PartialMode::TrailingStrings)
        .map_err(|error| anyhow!("{error}"))
}

fn replies(bytes: usize) -> Vec<Input> {
    let document = |shape| generate::document(shape, Style::Compact, bytes, SEED);
    let answer = |sentence: &str| {
        format!(r#"{{"role":"assistant","text":"{}"}}"#, sentence.repeat(bytes / sentence.len()))
    };
    vec![
        Input::single("records", document(Shape::Records)),
        Input::single("paragraphs", document(Shape::Prose)),
        Input::single(
            "one string, with escapes",
            answer(r#"Each line of a \"reply\" ends in an escape.\n"#),
        ),
        Input::single("one string, plain", answer("No character of this reply needs an escape. ")),
    ]
}

/// Where each chunk ends.
fn chunk_ends(text: &Text) -> impl Iterator<Item = usize> {
    let len = text.len();
    (1..)
        .map(|chunk| chunk * REPLY_BYTES / REPLY_CHUNKS)
        .take_while(move |&end| end < len)
        .chain([len])
}

fn grow<const READ: bool>(text: &Text) -> Checksum {
    let (mut reply, mut start) = (PartialDocument::new(), 0);
    for end in chunk_ends(text) {
        reply.push(&text.bytes()[start..end]).expect("bumpjson refused a chunk");
        black_box(reply.root());
        start = end;
    }
    finish::<READ, _>(&reply.finish().expect("bumpjson refused the input"), Bumpjson::read)
}

fn reparse<const READ: bool>(text: &Text) -> Checksum {
    let mut scratch = JsonValueScratch::new();
    for end in chunk_ends(text).filter(|&end| end < text.len()) {
        black_box(&scratch.parse(&text.bytes()[..end], false, PartialMode::TrailingStrings));
    }
    let whole = scratch.parse(text.bytes(), false, PartialMode::Off);
    finish::<READ, _>(&whole.expect("jiter refused the input"), Jiter::read)
}

/// Rows inside a document, a tenth of which comes before them, beside the same rows as JSON Lines.
fn wrapped(run: &Run) -> Result<Vec<Table>> {
    let set = run.own_set("rows", || {
        let rows = |bytes| generate::small_documents(ROWS_BYTES / bytes, bytes, SEED).join("\n");
        vec![
            Input::single("short rows, 60 B", rows(60)),
            Input::single("log entries", generate::lines(ROWS_BYTES, SEED)),
            Input::single("long rows, 10 kB", rows(10_000)),
        ]
    });
    let heading = Heading {
        name: "wrapped",
        title: "The rows of an array inside a document, from a reader",
        unit: Unit::Speed,
        reference: "JSON Lines",
    };
    let entries: [(&str, Entry); 2] = [
        ("array at a pointer", |input| {
            let rows = Vec::from_iter(input.texts[0].lines());
            let (meta, all) = (rows[..rows.len() / 9].join(&b','), rows.join(&b','));
            let document = [br#"{"meta":["#, &meta[..], br#"],"rows":["#, &all, b"]}"].concat();
            let read = |document: &Vec<u8>| {
                let stream = ReadStream::array_at(&document[..], "/rows", Options::new());
                children(stream.expect("the pointer is well formed"))
            };
            verify(|| {
                ensure!(read(&document) == as_lines(&input.texts[0]), "the framings disagree");
                Ok(())
            })?;
            Ok(Some(Job::each(vec![document], read)))
        }),
        (heading.reference, |input| Ok(Some(Job::each_text(input, as_lines)))),
    ];
    run.race_on(&set, &heading, &entries)
}

fn as_lines(text: &Text) -> usize {
    children(ReadStream::new(text.bytes(), Format::Lines))
}

/// How many children the rows have in all.
fn children(mut rows: ReadStream<&[u8]>) -> usize {
    let mut count = 0;
    while let Some(row) = rows.next_document() {
        count += row.expect("bumpjson refused a row").root().len();
    }
    count
}
