//! Building a small reply with `json!`, printing it to a new string, and dropping both.

use anyhow::{Result, ensure};

use super::typed::Record;
use super::{Entry, Heading, Run, Workload, verify};
use crate::generate::{self, Shape, Style};
use crate::input::{Input, SEED};
use crate::libraries::{Bumpjson, Library, SerdeJson, SonicRs, each_library};
use crate::table::{Table, Unit};
use crate::timing::Job;

pub const WORKLOADS: &[(&str, Workload)] =
    &[("reply", reply), ("verbs", super::edit::verbs::verbs)];

const REPLIES: usize = 200;

/// Each is the name of an input, and says which literal is built from its records.
const STATUS: &str = "status, 3 members";
const RESULT: &str = "RPC result, 9 members";
const PAGE: &str = "page with a Vec, 6 members";

fn reply(run: &Run) -> Result<Vec<Table>> {
    let heading = Heading {
        name: "reply",
        title: "`json!` 200 small replies and print each",
        unit: Unit::Time,
        reference: SerdeJson::NAME,
    };
    let entries =
        each_library!(L in [Bumpjson, SerdeJson, SonicRs] => (L::NAME, job::<L> as Entry));
    let inputs = || [STATUS, RESULT, PAGE].into_iter().map(records).collect();
    run.race_on(&run.own_set("generated", inputs), &heading, &entries)
}

fn records(name: &str) -> Input {
    let json = generate::document(Shape::Records, Style::Compact, 400 * REPLIES, SEED);
    let records: Vec<Record<&str>> = serde_json::from_str(&json).expect("these are records");
    let plan = serde_json::to_vec(&(name, &records[..REPLIES])).expect("they are plain data");
    Input::single(name, plan)
}

fn job<L: Reply>(input: &Input) -> Result<Option<Job<'_>>> {
    let (name, records): (&str, Vec<Record<&str>>) =
        serde_json::from_slice(input.texts[0].bytes())?;
    let (reply, expected) = (L::reply(name), SerdeJson::reply(name));
    let tags = vec!["new", "sale", "in stock"];
    verify(|| {
        for record in &records {
            let read = |text: String| serde_json::from_str::<serde_json::Value>(&text);
            let same = read(reply(record, &tags))? == read(expected(record, &tags))?;
            ensure!(same, "{} printed another reply", L::NAME);
        }
        Ok(())
    })?;
    Ok(Some(Job::each(vec![records], move |records| {
        records.iter().for_each(|record| drop(std::hint::black_box(reply(record, &tags))));
    })))
}

trait Reply: Library {
    fn reply(name: &str) -> fn(&Record<&str>, &[&str]) -> String;
}

/// Every library is given the same literals.
macro_rules! replies {
    ($($library:ty: $crate_name:ident, $print:expr;)*) => {$(
        impl Reply for $library {
            fn reply(name: &str) -> fn(&Record<&str>, &[&str]) -> String {
                match name {
                    STATUS => |record, _| {
                        $print($crate_name::json!({"ok": true, "id": record.id, "name": record.name}))
                    },
                    RESULT => |record, _| $print($crate_name::json!({
                        "jsonrpc": "2.0",
                        "id": record.id,
                        "result": {
                            "name": record.name,
                            "url": record.url,
                            "active": record.active,
                            "price": record.price,
                            "note": record.note,
                            "stock": [record.quantity, 0]
                        }
                    })),
                    _ => |record, tags| $print($crate_name::json!({
                        "id": record.id,
                        "name": record.name,
                        "tags": tags,
                        "page": {"next": null, "size": 20}
                    })),
                }
            }
        }
    )*};
}

replies! {
    Bumpjson: bumpjson, |reply: bumpjson::Result<bumpjson::Document<'_>>| {
        reply.expect("these are plain values").to_json()
    };
    SerdeJson: serde_json, |reply| serde_json::to_string(&reply).expect("a tree always prints");
    SonicRs: sonic_rs, |reply| sonic_rs::to_string(&reply).expect("a tree always prints");
}
