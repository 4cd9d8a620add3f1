//! Typed writing, writing by hand, and indented printing. Typed writing is shown as a time, since a
//! partial type writes little of the input that it was read from.

use std::hint::black_box;

use anyhow::{Result, ensure};
use bumpjson::Printer;
use serde::{Deserialize, Serialize};

use super::typed::{self, Decode, Record, Task, entry};
use super::{Heading, Run, Workload, check, sum_of, verify};
use crate::checksum::Checksum;
use crate::input::Input;
use crate::libraries::{Bumpjson, Jiter, Library, SerdeJson, SonicRs, Yyjson, YyjsonRawNumbers};
use crate::table::{Table, Unit};
use crate::timing::Job;

pub const WORKLOADS: &[(&str, Workload)] = &[
    ("write", write),
    ("write-reused", write_reused),
    ("write-pretty", write_pretty),
    ("writer", writer),
    ("indent", indent),
];

const EXPECT: &str = "it is plain data";

/// One library's calls for typed data.
trait Encode: Library {
    fn to_vec<T: Serialize>(value: &T) -> Vec<u8>;
    fn to_vec_pretty<T: Serialize>(value: &T) -> Vec<u8>;
    fn append<T: Serialize>(buffer: &mut Vec<u8>, value: &T);
}

macro_rules! encode {
    ($($library:ident: $($module:ident)::+, |$buffer:ident, $value:ident| $append:expr;)*) => {$(
        impl Encode for $library {
            fn to_vec<T: Serialize>(value: &T) -> Vec<u8> {
                $($module)::+::to_vec(value).expect(EXPECT)
            }

            fn to_vec_pretty<T: Serialize>(value: &T) -> Vec<u8> {
                $($module)::+::to_vec_pretty(value).expect(EXPECT)
            }

            fn append<T: Serialize>($buffer: &mut Vec<u8>, $value: &T) {
                $append.expect(EXPECT)
            }
        }
    )*};
}

encode! {
    Bumpjson: bumpjson, |buffer, value| Printer::compact().serialize_into(buffer, value);
    SerdeJson: serde_json, |buffer, value| serde_json::to_writer(buffer, value);
    SonicRs: sonic_rs, |buffer, value| sonic_rs::to_writer(buffer, value);
    Jiter: jiter::serde, |buffer, value| jiter::serde::write_to_vec(buffer, value);
}

/// Declares a workload in which each library puts the JSON of a value in a buffer.
macro_rules! typed_workload {
    ($function:ident $name:literal $title:literal: |$buffer:ident, $value:ident| $write:expr) => {
        fn $function(run: &Run) -> Result<Vec<Table>> {
            struct Write<E>(E);

            impl<E: Encode> Task for Write<E> {
                fn job<'a, T>(input: &'a Input) -> Result<Option<Job<'a>>>
                where
                    T: Serialize + Deserialize<'a> + 'a,
                {
                    write_job(input, |$buffer: &mut Vec<u8>, $value: &T| $write)
                }
            }

            let heading =
                Heading { name: $name, title: $title, unit: Unit::Time, reference: Jiter::NAME };
            let entries: [(_, super::Entry); 4] = [
                (Bumpjson::NAME, entry::<Write<Bumpjson>>),
                (Jiter::NAME, entry::<Write<Jiter>>),
                (SonicRs::NAME, entry::<Write<SonicRs>>),
                (SerdeJson::NAME, entry::<Write<SerdeJson>>),
            ];
            typed::race(run, &heading, &entries)
        }
    };
}

typed_workload!(write "write" "Typed `to_vec`": |_buffer, value| Some(E::to_vec(value)));
typed_workload!(write_pretty "write-pretty" "Typed `to_vec_pretty`": |_buffer, value| {
    Some(E::to_vec_pretty(value))
});
typed_workload!(write_reused "write-reused" "Typed writing to a reused buffer": |buffer, value| {
    buffer.clear();
    E::append(buffer, value);
    None
});

/// `write` returns the text, or leaves it in the buffer that it is given.
fn write_job<'a, T: Serialize + Deserialize<'a> + 'a>(
    input: &'a Input,
    write: impl Fn(&mut Vec<u8>, &T) -> Option<Vec<u8>> + 'a,
) -> Result<Option<Job<'a>>> {
    let values: Vec<T> = input.texts.iter().map(SonicRs::decode).collect();
    let mut buffer = Vec::new();
    verify(|| {
        for value in &values {
            let found = sum_of(write(&mut buffer, value).as_ref().unwrap_or(&buffer));
            ensure!(found.agrees(sum_of(&SerdeJson::to_vec(value)), 0), "it wrote other values");
        }
        Ok(())
    })?;
    Ok(Some(Job::each(values, move |value| write(black_box(&mut buffer), value))))
}

fn writer(run: &Run) -> Result<Vec<Table>> {
    let heading = Heading {
        name: "writer",
        title: "Writing by hand to a reused buffer",
        unit: Unit::Speed,
        reference: Jiter::NAME,
    };
    run.race_on(
        &run.own_set("generated", || vec![Input::single("records", typed::records())]),
        &heading,
        &[
            (Bumpjson::NAME, |input| {
                write_job(input, |buffer, records: &Vec<_>| {
                    buffer.clear();
                    by_bumpjson(buffer, records).map(|()| None).expect(EXPECT)
                })
            }),
            (Jiter::NAME, |input| {
                write_job(input, |buffer, records: &Vec<_>| {
                    buffer.clear();
                    by_jiter(buffer, records).map(|()| None).expect(EXPECT)
                })
            }),
        ],
    )
}

fn by_bumpjson(buffer: &mut Vec<u8>, records: &[Record<&str>]) -> bumpjson::Result<()> {
    let mut writer = Printer::compact().vec_writer(buffer);
    writer.begin_array()?;
    for record in records {
        writer.begin_object()?;
        writer.member("id", record.id)?;
        writer.member("name", record.name)?;
        writer.member("url", record.url)?;
        writer.member("created_at", record.created_at)?;
        writer.member("active", record.active)?;
        writer.member("quantity", record.quantity)?;
        writer.member("price", record.price)?;
        writer.member("note", record.note)?;
        writer.end_object()?;
    }
    writer.end_array()?;
    writer.finish()
}

fn by_jiter(
    buffer: &mut Vec<u8>,
    records: &[Record<&str>],
) -> Result<(), <Vec<u8> as jiter::JsonBuffer>::Error> {
    let mut writer = jiter::JsonWriter::new(buffer);
    writer.start_array()?;
    for record in records {
        writer.start_object()?;
        writer.write_key("id")?;
        writer.write_u64(record.id)?;
        writer.write_key("name")?;
        writer.write_str(record.name)?;
        writer.write_key("url")?;
        writer.write_str(record.url)?;
        writer.write_key("created_at")?;
        writer.write_str(record.created_at)?;
        writer.write_key("active")?;
        writer.write_bool(record.active)?;
        writer.write_key("quantity")?;
        writer.write_u64(record.quantity.into())?;
        writer.write_key("price")?;
        writer.write_f64(record.price)?;
        writer.write_key("note")?;
        match record.note {
            Some(note) => writer.write_str(note)?,
            None => writer.write_null()?,
        }
        writer.end_object()?;
    }
    writer.end_array()?;
    writer.finish();
    Ok(())
}

fn indent(run: &Run) -> Result<Vec<Table>> {
    let heading = Heading {
        name: "indent",
        title: "Print indented by two spaces",
        unit: Unit::Speed,
        reference: Yyjson::NAME,
    };
    run.race(
        &heading,
        &[
            (Bumpjson::NAME, |input| {
                indent_job::<Bumpjson>(input, |doc, show| show(doc.to_json_pretty().as_bytes()))
            }),
            (Yyjson::NAME, |input| {
                indent_job::<Yyjson>(input, |tree, show| Yyjson::print_indented(tree, show))
            }),
            (YyjsonRawNumbers::NAME, |input| {
                indent_job::<YyjsonRawNumbers>(input, |tree, show| {
                    YyjsonRawNumbers::print_indented(tree, show);
                })
            }),
        ],
    )
}

fn indent_job<'a, L: Library>(
    input: &'a Input,
    print: impl Fn(&L::Tree<'a>, &mut dyn FnMut(&[u8])) + 'a,
) -> Result<Option<Job<'a>>> {
    let trees: Vec<_> = input.texts.iter().map(L::parse).collect();
    verify(|| {
        let mut printed = Checksum::default();
        trees.iter().for_each(|tree| print(tree, &mut |json| printed += sum_of(json)));
        check::<L>(input, printed)
    })?;
    Ok(Some(Job::each(trees, move |tree| print(tree, &mut |json| _ = black_box(json)))))
}
