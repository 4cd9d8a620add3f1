//! JSON Lines in memory: on one thread beside other libraries, and on two beside one.

use std::time::Duration;

use anyhow::{Result, ensure};
use bumpjson::stream::{Format, SliceStream, par_map_lines};
use bumpjson::{Backend, Document, Options};

use super::backends::HASWELL;
use super::{Entry, Heading, Run, check, verify};
use crate::checksum::Checksum;
use crate::generate;
use crate::input::{Input, SEED, Text};
use crate::libraries::{Bumpjson, Library, SerdeJson, Simdjson, SonicRs, finish};
use crate::table::{Table, Unit};
use crate::timing::{self, Job};

const GENERATED_BYTES: usize = 4_000_000;
/// Waking a thread can take as long as parsing a megabyte, so each input is repeated to this size.
const THREADED_BYTES: usize = 64_000_000;
/// What simdjson is tried with. The last is its default.
const BATCH_SIZES: [usize; 6] = [16 << 10, 32 << 10, 64 << 10, 128 << 10, 256 << 10, 1_000_000];

pub fn lines(run: &Run) -> Result<Vec<Table>> {
    let set = run.own_set("lines", || {
        let inputs = run.lines.iter().cloned().chain(generated());
        inputs.map(|input| Input { plan: best_batch_size(&input).to_string(), ..input }).collect()
    });
    let long_set = run.own_set("lines", || {
        let repeat = |input: &Input| {
            let text = [input.texts[0].bytes().trim_ascii_end(), b"\n"].concat();
            Input::single(&input.name, text.repeat(THREADED_BYTES.div_ceil(text.len())))
        };
        set[0].inputs.iter().map(repeat).collect()
    });
    let heading = |title, reference| Heading { name: "lines", title, unit: Unit::Speed, reference };
    let parse = heading("JSON Lines, parse", Simdjson::NAME);
    let read = heading("JSON Lines, parse and read every value", Simdjson::NAME);
    let threads = heading("JSON Lines on two threads", "bumpjson, one thread");

    let mut tables = run.race_on(&set, &parse, &entries::<false>())?;
    tables.extend(run.race_on(&set, &read, &entries::<true>())?);
    let avx2 = Heading {
        name: "avx2",
        ..heading("AVX2: JSON Lines, parse and read every value", HASWELL)
    };
    tables.extend(run.race_on(
        &set,
        &avx2,
        &[("bumpjson avx2", on_avx2), (HASWELL, on_haswell)],
    )?);
    tables.extend(run.race_on(
        &long_set,
        &threads,
        &[("bumpjson, two threads", two_threads), (threads.reference, one_thread)],
    )?);
    Ok(tables)
}

fn generated() -> [Input; 3] {
    let irregular = |name, bytes| {
        let lines = generate::small_documents(GENERATED_BYTES / bytes, bytes, SEED);
        Input::single(name, lines.join("\n") + "\n")
    };
    [
        irregular("short lines, 60 B", 60),
        Input::single("log entries", generate::lines(GENERATED_BYTES, SEED)),
        irregular("long lines, 10 kB", 10_000),
    ]
}

fn best_batch_size(input: &Input) -> usize {
    // A batch must hold a whole document and the start of the next.
    let least = 2 * input.texts[0].lines().map(<[u8]>::len).max().unwrap_or(0);
    let sizes = BATCH_SIZES.map(|size| size.max(least));
    let mut jobs = sizes.map(|size| Job::each_text(input, Simdjson::many::<false>(size)));
    let scores = timing::race(&mut jobs, Duration::from_millis(200));
    let best = sizes.into_iter().zip(scores).min_by(|a, b| a.1.cost.total_cmp(&b.1.cost));
    best.expect("there are sizes").0
}

fn entries<const READ: bool>() -> [(&'static str, Entry); 4] {
    [
        (Bumpjson::NAME, |input| job::<Bumpjson>(input, stream::<true>, stream::<READ>)),
        (Simdjson::NAME, |input| {
            let batch = input.plan.parse()?;
            job::<Simdjson>(input, Simdjson::many::<true>(batch), Simdjson::many::<READ>(batch))
        }),
        (SonicRs::NAME, |input| job::<SonicRs>(input, sonic_rs::<true>, sonic_rs::<READ>)),
        (SerdeJson::NAME, |input| job::<SerdeJson>(input, serde_json::<true>, serde_json::<READ>)),
    ]
}

fn on_avx2(input: &Input) -> Result<Option<Job<'_>>> {
    let Some(avx2) = Backend::available().find(|backend| backend.name() == "avx2") else {
        return Ok(None);
    };
    let read = move |text: &Text| stream_with::<true>(text, Options::new().backend(avx2));
    job::<Bumpjson>(input, read, read)
}

fn on_haswell(input: &Input) -> Result<Option<Job<'_>>> {
    let batch = input.plan.parse()?;
    let read = || Simdjson::many_on_kernel::<true>(c"haswell", batch);
    read().zip(read()).map_or(Ok(None), |(once, timed)| job::<Simdjson>(input, once, timed))
}

fn job<'a, L: Library>(
    input: &'a Input,
    read: impl FnOnce(&Text) -> Checksum,
    timed: impl FnMut(&Text) -> Checksum + 'a,
) -> Result<Option<Job<'a>>> {
    let text = &input.texts[0];
    verify(|| check::<L>(&Input::many("", text.lines()), read(text)))?;
    Ok(Some(Job::each_text(input, timed)))
}

fn stream<const READ: bool>(text: &Text) -> Checksum {
    stream_with::<READ>(text, Options::new())
}

fn stream_with<const READ: bool>(text: &Text, options: Options) -> Checksum {
    let mut stream = SliceStream::with_options(text.bytes(), Format::Lines, options);
    let mut sum = Checksum::default();
    while let Some(document) = stream.next_document() {
        sum += finish::<READ, _>(&document.expect("bumpjson refused a line"), Bumpjson::read);
    }
    sum
}

fn sonic_rs<const READ: bool>(text: &Text) -> Checksum {
    let parse = |line| sonic_rs::from_slice(line).expect("sonic-rs refused a line");
    text.lines().map(|line| finish::<READ, _>(&parse(line), SonicRs::read)).sum()
}

fn serde_json<const READ: bool>(text: &Text) -> Checksum {
    let parse = |line| {
        let line = simdutf8::basic::from_utf8(line).expect("a line is not UTF-8");
        serde_json::from_str(line).expect("serde_json refused a line")
    };
    text.lines().map(|line| finish::<READ, _>(&parse(line), SerdeJson::read)).sum()
}

/// As little work as gives a result for each line, so that it is parsing that must scale.
fn root_length(document: bumpjson::Result<Document<'_>>) -> usize {
    document.expect("bumpjson refused a line").root().len()
}

fn lengths(text: &Text) -> Vec<usize> {
    let mut stream = SliceStream::new(text.bytes(), Format::Lines);
    std::iter::from_fn(|| stream.next_document().map(root_length)).collect()
}

fn one_thread(input: &Input) -> Result<Option<Job<'_>>> {
    Ok(Some(Job::each_text(input, lengths)))
}

fn two_threads(input: &Input) -> Result<Option<Job<'_>>> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build()?;
    let in_parallel = move |text: &Text| {
        pool.install(|| par_map_lines(text.bytes(), Options::new(), root_length))
    };
    verify(|| {
        let text = &input.texts[0];
        ensure!(in_parallel(text) == lengths(text), "two threads and one disagree");
        Ok(())
    })?;
    Ok(Some(Job::each_text(input, in_parallel)))
}
