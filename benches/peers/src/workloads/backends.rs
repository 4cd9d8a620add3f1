//! The backends that a processor with wider vectors would never choose.

use anyhow::Result;

use super::{Heading, Run, check, parse, verify};
use crate::input::Input;
use crate::libraries::{Bumpjson, Library, SerdeJson, Simdjson};
use crate::table::{Table, Unit};
use crate::timing::Job;

const OURS: &str = "bumpjson avx2";
pub const HASWELL: &str = "simdjson haswell";

pub fn backends(run: &Run) -> Result<Vec<Table>> {
    let heading = |name, title, reference| Heading { name, title, unit: Unit::Speed, reference };
    let parse = heading("avx2", "AVX2: parse", HASWELL);
    let read = heading("avx2", "AVX2: parse and read every value", HASWELL);
    let portable = heading("portable", "Portable backend: parse", SerdeJson::NAME);
    let mut tables = run.race(
        &parse,
        &[(OURS, |input| ours::<false>(input, "avx2")), (HASWELL, haswell::<false>)],
    )?;
    tables.extend(run.race_first(
        &read,
        &[(OURS, |input| ours::<true>(input, "avx2")), (HASWELL, haswell::<true>)],
    )?);
    tables.extend(run.race_first(
        &portable,
        &[
            ("bumpjson portable", |input| ours::<false>(input, "portable")),
            (SerdeJson::NAME, parse::reused::<SerdeJson, false>),
        ],
    )?);
    Ok(tables)
}

fn ours<'a, const READ: bool>(input: &'a Input, backend: &str) -> Result<Option<Job<'a>>> {
    if let Some(read) = Bumpjson::on_backend::<true>(backend) {
        verify(|| check::<Bumpjson>(input, input.texts.iter().map(read).sum()))?;
    }
    Ok(Bumpjson::on_backend::<READ>(backend).map(|parse| Job::each_text(input, parse)))
}

fn haswell<const READ: bool>(input: &Input) -> Result<Option<Job<'_>>> {
    Ok(Simdjson::on_kernel::<READ>(c"haswell").map(|parse| Job::each_text(input, parse)))
}
