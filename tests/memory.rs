//! What the crate asks of the allocator, and what it does when the allocator refuses.

mod common;

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ops::Range;

use bumpjson::build::{Array, CopyOf, Object, Raw, Reference};
use bumpjson::bumpalo::Bump;
use bumpjson::stream::{Format, PushStream, SliceStream};
use bumpjson::{Document, Duplicates, ErrorKind, Options, Parser, Printer, Result, Value, parse};
use common::generate::{self, Shape, Style};

/// What one thread has done since its measurement began.
#[derive(Clone, Copy, Debug)]
struct Usage {
    requests: usize,
    frees: usize,
    held: isize,
    peak: isize,
}

const UNUSED: Usage = Usage { requests: 0, frees: 0, held: 0, peak: 0 };

thread_local! {
    static USAGE: Cell<Usage> = const { Cell::new(UNUSED) };
    /// The requests to refuse, by number.
    static REFUSED: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

/// It leaves `realloc` to the default, so that a block that grows counts twice while it moves.
struct Meter;

// SAFETY: every block comes from `System` and goes back to it. The counters allocate nothing.
unsafe impl GlobalAlloc for Meter {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let (mut usage, (from, to)) = (USAGE.get(), REFUSED.get());
        let refused = (from..to).contains(&usage.requests) && !std::thread::panicking();
        usage.requests += 1;
        usage.held += if refused { 0 } else { layout.size() as isize };
        usage.peak = usage.peak.max(usage.held);
        USAGE.set(usage);
        // SAFETY: the caller's promises are the ones that `System` needs.
        if refused { std::ptr::null_mut() } else { unsafe { System.alloc(layout) } }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        let usage = USAGE.get();
        let held = usage.held - layout.size() as isize;
        USAGE.set(Usage { frees: usage.frees + 1, held, ..usage });
        // SAFETY: as in `alloc`.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static METER: Meter = Meter;

fn refusing<T>(requests: Range<usize>, work: impl FnOnce() -> T) -> (T, Usage) {
    USAGE.set(UNUSED);
    REFUSED.set((requests.start, requests.end));
    let result = work();
    REFUSED.set((0, 0));
    (result, USAGE.get())
}

fn measure<T>(work: impl FnOnce() -> T) -> (T, Usage) {
    refusing(0..0, work)
}

/// An object with a large array, a large object, escapes, deep nesting and a duplicate key.
fn sample(len: usize) -> String {
    let list = Vec::from_iter((0..len).map(|n| format!("\"{n}\\n\""))).join(",");
    let map = Vec::from_iter((0..len).rev().map(|n| format!("\"k{n}\":[{n}]"))).join(",");
    let deep = format!("{}{len}{}", "{\"d\":".repeat(70), "}".repeat(70));
    format!(r#"{{"list":[{list}],"map":{{{map}}},"deep":{deep},"twice":{{"k":1,"k":2}}}}"#)
}

/// Enough lookups in a `sample` to build its indexes.
fn look_up_all(root: Value<'_>) {
    let (list, map) = (root.get("list").unwrap(), root.get("map").unwrap());
    assert!((0..list.len()).all(|index| list.get(index).is_some()));
    assert!(map.members().all(|(key, _)| map.get(key).is_some()));
}

/// How many documents the stream can give now.
fn drain(stream: &mut PushStream) -> Result<usize> {
    std::iter::from_fn(|| stream.next_document().map(|doc| doc.map(|_| 1))).sum()
}

#[test]
fn a_warm_parser_allocates_nothing() {
    let mut inputs = generate::small_documents(50, 200, 1);
    inputs.extend(Shape::ALL.map(|shape| generate::document(shape, Style::Pretty, 50_000, 1)));
    let mut parser = Parser::new();
    let mut round = || {
        for input in &inputs {
            parser.parse(input).unwrap();
            parser.parse_prefix(input).unwrap();
            parser.validate(input).unwrap();
            parser.extract(input, &["/0", "/id"]).unwrap();
            parser.extract(r#"{"a/b": 1}"#, &["/a~1b"]).unwrap();
            parser.parse(&input.as_bytes()[..input.len() / 2]).unwrap_err();
        }
    };
    assert_ne!(measure(&mut round).1.requests, 0);
    assert_eq!(measure(round).1.requests, 0);
}

#[test]
fn a_warm_parser_allocates_nothing_for_lookups_edits_or_printing() {
    let (input, mut printed) = (sample(2000), Vec::new());
    for policy in [Duplicates::Keep, Duplicates::LastWins] {
        let mut parser = Parser::with_options(Options::new().duplicates(policy));
        let mut round = || {
            let mut doc = parser.parse(&input).unwrap();
            look_up_all(doc.root());
            doc.root_mut().insert("new", ["a", "b"]).unwrap();
            printed.clear();
            Printer::compact().append(&mut printed, doc.root().get("map").unwrap()).unwrap();
        };
        // The arena of the indexes keeps only its largest block, so it may take a second round.
        (0..2).for_each(|_| round());
        assert_eq!(measure(round).1.requests, 0, "{policy:?}");
    }
}

#[test]
fn a_warm_stream_allocates_nothing() {
    let lines = generate::lines(100_000, 1);
    for (format, start, text) in [
        (Format::Lines, "", lines.clone()),
        (Format::Concatenated, "", lines.clone()),
        (Format::ArrayElements, "[", lines.replace('\n', ",")),
    ] {
        let mut stream = PushStream::new(format);
        stream.push(start).unwrap();
        let mut round = || -> Result<usize> {
            let chunks = text.as_bytes().chunks(1000);
            chunks.map(|chunk| stream.push(chunk).and_then(|()| drain(&mut stream))).sum()
        };
        round().unwrap();
        let (count, usage) = measure(round);
        assert_eq!((count, usage.requests), (Ok(lines.lines().count()), 0), "{format:?}");
    }
}

#[test]
fn a_parser_gives_back_a_spike_only_above_its_ceiling() {
    let huge = sample(20_000);
    let held_after = |ceiling, small_documents| {
        let mut parser = Parser::with_options(Options::new().max_retained(ceiling));
        let ((), usage) = measure(|| {
            look_up_all(parser.parse(&huge).unwrap().root());
            (0..small_documents).for_each(|_| drop(parser.parse("[1]").unwrap()));
        });
        assert!(parser.memory_used().abs_diff(usage.held as usize) < 512);
        usage.held
    };
    assert!(held_after(64 << 10, 17) < 4096);
    assert!(held_after(64 << 10, 10) > 1 << 20);
    assert!(held_after(64 << 20, 100) > 1 << 20);
}

#[test]
fn a_stream_gives_back_a_spike() {
    let huge = sample(20_000) + "\n";
    let mut stream = PushStream::with_options(Format::Lines, Options::new().max_retained(64 << 10));
    let ((), usage) = measure(|| {
        for chunk in huge.as_bytes().chunks(4096).chain([&b"[1]\n"[..]; 20]) {
            stream.push(chunk).unwrap();
            drain(&mut stream).unwrap();
        }
    });
    assert!(usage.peak > 1 << 20 && usage.held < 64 << 10, "{usage:?}");
}

#[test]
fn a_stream_holds_no_more_than_its_limit_whatever_comes() {
    let endless = [("[", "[1,2],\n"), ("", " \r\n"), ("[\"", "a"), ("[/*", "*"), ("[", "// a\n")];
    for format in [Format::Lines, Format::Concatenated, Format::ArrayElements] {
        for (start, unit) in endless {
            let chunk = unit.repeat(1000 / unit.len());
            let options = Options::new().comments(true).max_size(4096);
            let mut stream = PushStream::with_options(format, options);
            let ((), usage) = measure(|| {
                for chunk in [start].into_iter().chain([chunk.as_str(); 300]) {
                    stream.push(chunk).unwrap();
                    while stream.next_document().is_some() {}
                }
            });
            assert!(usage.peak < 128 << 10, "{format:?} {start}{unit}: {usage:?}");
        }
    }
}

#[cfg(feature = "std")]
#[test]
fn a_huge_array_is_read_in_the_memory_of_its_buffer() {
    let input = format!("[{}0]", "{\"a\": [1, \"\\n\"]},\n".repeat(300_000));
    let mut stream = bumpjson::stream::ReadStream::new(input.as_bytes(), Format::ArrayElements);
    let elements = std::iter::from_fn(|| stream.next_document().map(|doc| drop(doc.unwrap())));
    let (count, usage) = measure(|| elements.count());
    assert!(count == 300_001 && usage.peak < 512 << 10, "{count} {usage:?}");
}

/// Budgets from none to ample for `sample(500)`.
fn budgets() -> impl Iterator<Item = usize> {
    (0..300_000).step_by(1777)
}

#[test]
fn a_parser_never_exceeds_its_budget_and_outlives_meeting_it() {
    let (small, large) = (sample(20), sample(500));
    for policy in [Duplicates::Keep, Duplicates::LastWins] {
        let mut outcomes = Vec::new();
        for budget in budgets() {
            let options = Options::new().duplicates(policy).max_memory(budget);
            let mut parser = Parser::with_options(options);
            let (results, usage) = measure(|| {
                [&small, &large, &small].map(|input| {
                    parser.parse(input).map(|doc| look_up_all(doc.root())).map_err(|e| e.kind())
                })
            });
            assert!(usage.peak as usize <= budget, "{budget}: {usage:?}");
            assert!(results[0].is_err() || results[2].is_ok(), "{budget}");
            outcomes.push(results[1]);
        }
        outcomes.dedup();
        assert_eq!(outcomes.last(), Some(&Ok(())));
        assert!(
            outcomes.iter().all(|result| matches!(result, Ok(()) | Err(ErrorKind::MemoryLimit)))
        );
    }
}

#[test]
fn a_document_never_exceeds_its_budget_as_it_grows() {
    /// The fixed part of a document, which is not in its tables.
    const HANDLE: usize = 512;
    let input = sample(20);
    for budget in budgets().skip(20) {
        let (error, usage) = measure(|| {
            let mut doc = Options::new().max_memory(budget).parse(&input).unwrap();
            loop {
                if let Err(error) = doc.pointer_mut("/list").unwrap().push(Raw("[\"more\"]")) {
                    look_up_all(doc.root());
                    break error;
                }
            }
        });
        assert_eq!((error.kind(), usage.held), (ErrorKind::MemoryLimit, 0));
        assert!(usage.peak as usize <= budget + 2 * HANDLE, "{budget}: {usage:?}");
    }
}

/// Runs `work` on a fresh state with each allocation refused in turn: alone, and with all that
/// follow it. It must give the right result or run out of memory; then `check` sees the state, and a
/// second try must succeed. Nothing may leak.
fn fail_each_allocation<S, T>(
    fresh: impl Fn() -> S,
    work: impl Fn(&mut S) -> Result<T>,
    check: impl Fn(&S),
    show: impl Fn(&S, T) -> String,
) {
    let mut state = fresh();
    let (result, usage) = measure(|| work(&mut state));
    let (expected, mut failures) = (show(&state, result.unwrap()), 0);
    for refused in (0..usage.requests).flat_map(|at| [at..at + 1, at..usize::MAX]) {
        let (mut state, before) = measure(&fresh);
        let (result, _) = refusing(refused.clone(), || work(&mut state));
        let value = result.unwrap_or_else(|error| {
            assert_eq!(error.kind(), ErrorKind::OutOfMemory, "{refused:?}");
            failures += 1;
            check(&state);
            work(&mut state).unwrap()
        });
        assert!(show(&state, value) == expected, "{refused:?}");
        drop(state);
        assert_eq!(before.held + USAGE.get().held, 0, "{refused:?}");
    }
    assert_ne!(failures, 0);
}

/// For work that keeps no state.
fn fail_each_allocation_of<T: ToString>(work: impl Fn() -> Result<T>) {
    fail_each_allocation(|| (), |()| work(), |()| {}, |(), value| value.to_string());
}

/// For an edit of a `sample`, which a failure must leave as it was.
fn fail_each_allocation_of_edit(edit: impl Fn(&mut Document<'_>) -> Result<()>) {
    let input = sample(100);
    let unchanged = |doc: &Document<'_>| assert!(doc.to_string() == input);
    fail_each_allocation(|| parse(&input).unwrap(), edit, unchanged, |doc, ()| doc.to_string());
}

#[test]
fn parsing_survives_each_failed_allocation() {
    let input = sample(3000);
    for policy in [Duplicates::Keep, Duplicates::LastWins] {
        let options = Options::new().duplicates(policy);
        fail_each_allocation_of(|| options.parse(&input));
        fail_each_allocation_of(|| Ok(options.parse_prefix(&input)?.0));
        let work = |parser: &mut Parser| {
            parser.validate(&input)?;
            parser.extract(&input, &["/list"; 40])?;
            let doc = parser.parse(&input)?;
            look_up_all(doc.root());
            Ok(doc.root().len())
        };
        fail_each_allocation(|| Parser::with_options(options), work, |_| {}, |_, n| n.to_string());
    }
}

#[test]
fn parsing_into_an_arena_survives_each_failed_allocation() {
    let input = sample(100);
    fail_each_allocation_of(|| {
        let arena = Bump::new();
        let mut doc = Parser::new().parse_in(&arena, &input)?;
        doc.root_mut().insert("new", 1)?;
        Printer::compact().to_string(doc.root())
    });
}

#[test]
fn an_owned_parse_survives_each_failed_allocation() {
    let input = std::sync::Arc::<[u8]>::from(sample(100).as_bytes());
    fail_each_allocation_of(|| bumpjson::parse_owned(input.clone()));
    assert_eq!(std::sync::Arc::strong_count(&input), 1);
}

#[cfg(feature = "std")]
#[test]
fn loading_survives_each_failed_allocation() {
    let (input, path) = (sample(100), common::corpus("documents/config.json"));
    let utf16 = Vec::from_iter(input.encode_utf16().flat_map(u16::to_be_bytes));
    fail_each_allocation_of(|| bumpjson::parse_reader(input.as_bytes()));
    fail_each_allocation_of(|| bumpjson::parse_reader(&utf16[..]));
    fail_each_allocation_of(|| bumpjson::parse_path(&path));
}

#[test]
fn streams_survive_each_failed_allocation() {
    let input = format!("[{},{}]\n", sample(10), sample(300));
    let push_all = |mut stream: PushStream, input: &str| -> Result<usize> {
        let chunks = input.as_bytes().chunks(500);
        chunks.map(|chunk| stream.push(chunk).and_then(|()| drain(&mut stream))).sum()
    };
    fail_each_allocation_of(|| {
        let mut partial = bumpjson::stream::PartialDocument::new();
        input.as_bytes().chunks(500).try_for_each(|chunk| partial.push(chunk))?;
        partial.finish()
    });
    let wrapped = format!("{{\"a\":{input},\"r\":{input}}}");
    fail_each_allocation_of(|| push_all(PushStream::array_at("/r", Options::new())?, &wrapped));
    for format in [Format::Lines, Format::Concatenated, Format::ArrayElements, Format::Sequence] {
        let input = if format == Format::Sequence { &format!("\x1E{input}") } else { &input };
        fail_each_allocation_of(|| push_all(PushStream::new(format), input));
        #[cfg(feature = "std")]
        fail_each_allocation_of(|| {
            let mut stream = bumpjson::stream::ReadStream::new(input.as_bytes(), format);
            let lens = std::iter::from_fn(|| Some(stream.next_document()?.map(|d| d.root().len())));
            lens.sum::<Result<usize>>()
        });
    }
}

#[test]
fn the_text_around_an_array_takes_no_memory() {
    let long = |unit: &str| unit.repeat(200_000);
    let (text, digits, values) = (long("é"), long("1"), long("0,"));
    let input = format!("{{\"{text}\":\"{text}\",\"n\":{digits},\"r\":[[1]],\"z\":[{values}0]}}");
    let (count, usage) = measure(|| -> Result<usize> {
        let mut stream = PushStream::array_at("/r", Options::new())?;
        let chunks = input.as_bytes().chunks(1000);
        chunks.map(|chunk| stream.push(chunk).and_then(|()| drain(&mut stream))).sum()
    });
    assert_eq!(count, Ok(1));
    assert!(usage.peak < 16 << 10, "{}", usage.peak);
}

#[test]
fn a_stream_goes_on_after_a_failed_allocation() {
    let mut lines = SliceStream::new("[1]\n[2]", Format::Lines);
    let (error, _) = refusing(0..usize::MAX, || lines.next_document().unwrap().unwrap_err());
    assert_eq!(error.kind(), ErrorKind::OutOfMemory);
    assert_eq!(lines.next_document().unwrap().unwrap().to_string(), "[2]");

    let mut stream = PushStream::new(Format::Concatenated);
    stream.push("[1,").unwrap();
    assert!(refusing(0..usize::MAX, || stream.push([b'x'; 100])).0.is_err());
    stream.push("2]").unwrap();
    assert_eq!(stream.next_document().unwrap().unwrap().to_string(), "[1,2]");
}

#[test]
fn edits_survive_each_failed_allocation() {
    let text = sample(200);
    let other = parse(&text).unwrap();
    let members = || Object((0..500).map(|n| ("key", Array(0..n % 4))));
    fail_each_allocation_of_edit(|doc| doc.root_mut().insert("map", members()).map(drop));
    fail_each_allocation_of_edit(|doc| doc.pointer_mut("/list")?.push(other.root()).map(drop));
    fail_each_allocation_of_edit(|doc| doc.pointer_mut("/list/3")?.set(Raw(&text)));
    fail_each_allocation_of_edit(|doc| doc.pointer_mut("/deep")?.rename(&text));
    fail_each_allocation_of_edit(|doc| {
        doc.pointer_mut("/map")?.retain_members(|key, _| key < "k5")
    });
    fail_each_allocation_of_edit(|doc| doc.root_mut().remove("list").map(drop));
    fail_each_allocation_of_edit(|doc| doc.root_mut().sort_all_objects());
    fail_each_allocation_of_edit(|doc| doc.compact());
    fail_each_allocation_of_edit(|doc| {
        let (root, deep) = (doc.root().id(), doc.root().get("deep").unwrap().id());
        doc.root_mut().insert("both", [CopyOf(root), CopyOf(deep)]).map(drop)
    });
    fail_each_allocation_of_edit(|doc| {
        let deep = doc.root().get("deep").unwrap().id();
        doc.root_mut().insert("again", Reference(deep)).map(drop)
    });
    fail_each_allocation_of(|| Document::new(members()));
}

#[test]
fn patches_and_diffs_survive_each_failed_allocation() {
    let (old, new) = (sample(100), sample(150).replace("\"7\\n\"", "[]"));
    let (old, new) = (parse(&old).unwrap(), parse(&new).unwrap());
    // Fresh documents, so that the allocations of their indexes fail too.
    let diff = || {
        parse(old.root().source().unwrap())?
            .root()
            .diff(parse(new.root().source().unwrap())?.root())
    };
    let merge_diff = || {
        parse(old.root().source().unwrap())?
            .root()
            .merge_diff(parse(new.root().source().unwrap())?.root())
    };
    fail_each_allocation_of(diff);
    fail_each_allocation_of(merge_diff);
    // Equal values, whose comparison needs memory for their depth and for the order of their keys.
    let mut sorted = old.clone();
    sorted.root_mut().sort_all_objects().unwrap();
    fail_each_allocation_of(|| old.root().diff(sorted.root()));
    fail_each_allocation_of(|| old.root().merge_diff(sorted.root()));

    let (patch, merge) = (diff().unwrap(), merge_diff().unwrap());
    fail_each_allocation_of_edit(|doc| doc.apply_patch(patch.root()));
    fail_each_allocation_of_edit(|doc| doc.apply_merge_patch(merge.root()));
    let others = format!(
        r#"[{{"op":"copy","from":"/map","path":"/a~1b"}}, {{"op":"move","from":"/deep","path":"/list/0"}},
            {{"op":"test","path":"/a~1b","value":{}}}]"#,
        sorted.root().get("map").unwrap().to_json()
    );
    let others = parse(&others).unwrap();
    fail_each_allocation_of_edit(|doc| doc.apply_patch(others.root()));
}

#[test]
fn printing_survives_each_failed_allocation() {
    let input = sample(300);
    let doc = parse(&input).unwrap();
    for printer in [Printer::compact(), Printer::indented(2).sort_keys(true), Printer::cjson()] {
        fail_each_allocation_of(|| printer.to_string(doc.root()));
        let append = |buffer: &mut Vec<u8>| printer.append(buffer, doc.root());
        let unchanged = |buffer: &Vec<u8>| assert_eq!(buffer, b"x");
        fail_each_allocation(|| b"x".to_vec(), append, unchanged, |text, ()| format!("{text:?}"));
    }
}

#[cfg(feature = "serde")]
#[test]
fn serializing_survives_each_failed_allocation() {
    let json: serde_json::Value = serde_json::from_str(&sample(100)).unwrap();
    fail_each_allocation_of(|| bumpjson::to_string(&json));
}

#[test]
fn dropping_a_million_values_frees_a_handful_of_blocks() {
    let input = format!("[{}0]", "{\"a\\n\":[1]},".repeat(340_000));
    let mut doc = parse(&input).unwrap();
    doc.root_mut().push("edited").unwrap();
    assert!((0..1000).all(|index| doc.root().get(index * 300).is_some()));
    let held = doc.memory_used();
    let ((), usage) = measure(|| drop(doc));
    assert!(usage.frees <= 6 && held.abs_diff(usage.held.unsigned_abs()) < 1024, "{usage:?}");
}

#[test]
fn documents_in_an_arena_leak_nothing_if_they_are_never_dropped() {
    let input = sample(500);
    for policy in [Duplicates::Keep, Duplicates::LastWins] {
        let ((), usage) = measure(|| {
            let (arena, options) = (Bump::new(), Options::new().duplicates(policy));
            let mut parser = Parser::with_options(options);
            for _ in 0..3 {
                look_up_all(arena.alloc(parser.parse_in(&arena, &input).unwrap()).root());
            }
        });
        assert_eq!(usage.held, 0, "{policy:?}");
    }
}

#[test]
fn a_tiny_tree_is_two_blocks_and_under_800_bytes() {
    let (doc, usage) = refusing(0..0, || parse(r#"{"id":7,"tags":["a","b"],"ok":true}"#));
    assert!(doc.is_ok() && usage.requests == 2 && usage.held < 800, "{usage:?}");
}

#[test]
fn a_document_that_gets_denser_moves_its_nodes_only_once_when_they_are_many() {
    let text = format!("[{}{}0]", "0.1234567890123,".repeat(30_000), "12345,".repeat(25_000));
    let (doc, usage) = measure(|| parse(&text).unwrap());
    assert_eq!(doc.root().len(), 55_001);
    // The document, a first small table, the forecast and one more.
    assert_eq!(usage.requests, 4);
}

#[test]
fn an_early_cluster_of_escapes_does_not_size_the_table_of_text() {
    let escaped = format!(r#""{}\n","#, "a".repeat(100)).repeat(20);
    let plain = format!(r#""{}","#, "a".repeat(102));
    let peak = |start: &str| {
        let text = format!("[{start}{}0]", plain.repeat(1000));
        measure(|| parse(&text).unwrap()).1.peak
    };
    assert!(peak(&escaped) <= peak(&plain.repeat(20)) + (16 << 10));
}
