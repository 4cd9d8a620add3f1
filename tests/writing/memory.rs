//! What writing takes from the allocator.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::collections::BTreeMap;
use std::io;
use std::net::Ipv4Addr;

use bumpjson::stream::{Format, SliceStream};
use bumpjson::{Printer, RawValue, parse};
use serde::Serialize;

thread_local! {
    /// The bytes that this thread has asked for.
    static ASKED: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every request goes to the system's allocator as it is.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ASKED.set(ASKED.get().wrapping_add(layout.size()));
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn asked_by<T>(work: impl FnOnce() -> T) -> usize {
    let before = ASKED.get();
    work();
    ASKED.get().wrapping_sub(before)
}

#[test]
fn typed_data_goes_into_a_reused_buffer_with_no_allocation() {
    #[derive(Serialize)]
    struct Reply<'a> {
        text: String,
        address: Ipv4Addr,
        shown: std::fmt::Arguments<'a>,
        #[serde(flatten)]
        rest: BTreeMap<u32, f64>,
        raw: &'a RawValue,
        theirs: Box<serde_json::value::RawValue>,
        tree: bumpjson::Document<'a>,
    }
    let reply = Reply {
        text: "é\n".repeat(500),
        address: Ipv4Addr::LOCALHOST,
        shown: format_args!("shown"),
        rest: BTreeMap::from([(1, 0.5)]),
        raw: RawValue::new("[1, 2]").unwrap(),
        theirs: serde_json::value::to_raw_value(&[[1]]).unwrap(),
        tree: parse(r#"{"a": [12.50]}"#).unwrap(),
    };
    let mut buffer = Vec::new();
    for style in [Printer::compact(), Printer::indented(2), Printer::cjson().ascii_only(true)] {
        let mut write = || {
            buffer.clear();
            style.serialize_into(&mut buffer, &reply).unwrap();
            let mut writer = style.vec_writer(&mut buffer);
            writer.begin_array().and_then(|()| writer.value(&reply.tree)).unwrap();
            writer.end_array().and_then(|()| writer.finish()).unwrap();
        };
        write();
        assert_eq!(asked_by(write), 0, "{style:?}");
    }
}

#[test]
fn any_length_of_output_to_a_writer_takes_constant_memory() {
    let (long, many) = ("é\"".repeat(200_000), vec![(1, "two"); 30_000]);
    let raw = format!("[{}1]", "1,".repeat(100_000));
    for style in [Printer::compact(), Printer::tabs().html_safe(true)] {
        assert_eq!(asked_by(|| style.serialize_to_writer(io::sink(), &(&long, &many)).unwrap()), 0);
        let by_hand = || -> bumpjson::Result<()> {
            let mut writer = style.io_writer(io::sink());
            writer.begin_array()?;
            writer.value(&long)?;
            writer.raw(&raw)?;
            (0..30_000).try_for_each(|n| writer.value(n))?;
            writer.end_array()?;
            writer.finish()
        };
        assert!(asked_by(|| by_hand().unwrap()) < 20_000);
    }
}

#[test]
fn a_small_part_of_a_large_input_prints_in_little_memory() {
    let lines = "{\"n\":1}\n".repeat(50_000);
    let mut stream = SliceStream::new(&lines, Format::Lines);
    for _ in 0..3 {
        let mut doc = stream.next_document().unwrap().unwrap();
        doc.root_mut().insert("n", 2).unwrap();
        for style in [Printer::compact(), Printer::indented(2), Printer::preserving()] {
            assert!(asked_by(|| style.to_string(doc.root()).unwrap()) < 2000, "{style:?}");
        }
    }

    let input = format!(r#"{{"inner": {{"big": "{}", "n": 1}}}}"#, "x".repeat(1 << 20));
    let mut doc = parse(&input).unwrap();
    doc.pointer_mut("/inner").unwrap().remove("big").unwrap();
    assert!(asked_by(|| assert_eq!(doc.to_json(), r#"{"inner":{"n":1}}"#)) < 8000);
    assert!(asked_by(|| doc.root().get("inner").unwrap().to_json()) < 8000);
    doc.root_mut().set(1).unwrap();
    assert!(asked_by(|| doc.to_json()) < 8000);
}
