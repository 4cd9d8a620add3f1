//! The backends that a processor with wider vectors would never choose.

use anyhow::Result;

use super::{Heading, Run, check, parse, verify};
use crate::input::Input;
use crate::libraries::{Bumpjson, Library, SerdeJson, Simdjson};
use crate::table::{Table, Unit};
use crate::timing::Job;

pub fn backends(run: &Run) -> Result<Vec<Table>> {
    let avx2 = Heading {
        name: "avx2",
        title: "Parse with AVX2",
        unit: Unit::Speed,
        reference: "simdjson haswell",
    };
    let portable = Heading {
        name: "portable",
        title: "Parse with the portable backend",
        unit: Unit::Speed,
        reference: SerdeJson::NAME,
    };
    let mut tables = run.race(
        &avx2,
        &[("bumpjson avx2", |input| ours(input, "avx2")), (avx2.reference, haswell)],
    )?;
    tables.extend(run.race(
        &portable,
        &[
            ("bumpjson portable", |input| ours(input, "portable")),
            (SerdeJson::NAME, parse::reused::<SerdeJson, false>),
        ],
    )?);
    Ok(tables)
}

fn ours<'a>(input: &'a Input, backend: &str) -> Result<Option<Job<'a>>> {
    if let Some(read) = Bumpjson::on_backend::<true>(backend) {
        verify(|| check::<Bumpjson>(input, input.texts.iter().map(read).sum()))?;
    }
    Ok(Bumpjson::on_backend::<false>(backend).map(|parse| Job::each_text(input, parse)))
}

fn haswell(input: &Input) -> Result<Option<Job<'_>>> {
    Ok(Simdjson::on_kernel::<false>(c"haswell").map(|parse| Job::each_text(input, parse)))
}
