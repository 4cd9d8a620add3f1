//! Many threads read one document. Their lookups build indexes through a shared reference.

use std::sync::Barrier;
use std::thread;

use bumpjson::bumpalo::Bump;
use bumpjson::{Document, Parser, Value};

const THREADS: usize = 8;
const TABLES: usize = 12;
const ROWS: usize = 300;

/// Pairs of an array and an object, each large enough for an index. Row `n` holds `n`.
fn tables() -> String {
    let array = Vec::from_iter((0..ROWS).map(|row| format!("[{row}]"))).join(",");
    let object = Vec::from_iter((0..ROWS).map(|row| format!(r#""k\t{row}":[{row}]"#))).join(",");
    format!("[{}]", vec![format!("[[{array}],{{{object}}}]"); TABLES].join(","))
}

fn read_from_many_threads(doc: &Document<'_>) {
    let (barrier, text) = (Barrier::new(THREADS), doc.to_string());
    let read = |thread: usize| {
        // Counted, because a thread that panicked would leave the others at the barrier.
        let mut wrong = 0;
        for table in 0..TABLES {
            // All reach a container together, so they race to index it.
            barrier.wait();
            for row in (0..ROWS).map(|turn| (turn * 7 + thread * 31) % ROWS) {
                for pointer in [format!("/{table}/0/{row}/0"), format!("/{table}/1/k\t{row}/0")] {
                    let found = doc.root().pointer(&pointer).and_then(Value::as_u64);
                    wrong += usize::from(found != Some(row as u64));
                }
            }
            wrong += usize::from(doc.root().pointer(&format!("/{table}/1/absent")).is_some());
        }
        assert_eq!(wrong, 0);
        assert_eq!(doc.root().pointer("/3/0/250").unwrap().to_pointer().unwrap(), "/3/0/250");
        assert_eq!(doc.to_string(), text);
        assert_eq!(Document::new(doc.root()).unwrap(), *doc);
    };
    thread::scope(|scope| (0..THREADS).for_each(|n| drop(scope.spawn(move || read(n)))));
}

#[test]
fn readers_that_race_to_build_indexes_all_find_the_right_values() {
    let text = tables();
    for _ in 0..5 {
        let doc = bumpjson::parse(&text).unwrap();
        let before = doc.memory_used();
        read_from_many_threads(&doc);
        assert!(doc.memory_used() > before, "no index was built");
    }
}

#[test]
fn readers_race_to_index_objects_of_a_hundred_members() {
    let object = Vec::from_iter((0..100).map(|n| format!(r#""k{n}":{n}"#))).join(",");
    let text = format!("[{}]", vec![format!("{{{object}}}"); 50].join(","));
    let (doc, barrier) = (bumpjson::parse(&text).unwrap(), Barrier::new(THREADS));
    let before = doc.memory_used();
    let read = || {
        barrier.wait();
        for object in doc.root().elements() {
            assert!((0..100).all(|n| object.at(format!("k{n}")) == n));
        }
    };
    thread::scope(|scope| (0..THREADS).for_each(|_| drop(scope.spawn(read))));
    assert!(doc.memory_used() > before, "no index was built");
}

#[test]
fn readers_share_a_document_of_a_reused_parser() {
    let (text, mut parser) = (tables(), Parser::new());
    for _ in 0..3 {
        read_from_many_threads(&parser.parse(&text).unwrap());
    }
}

#[test]
fn readers_share_a_document_in_an_arena_that_its_owner_goes_on_using() {
    let (text, arena) = (tables(), Bump::new());
    let doc = Parser::new().parse_in(&arena, &text).unwrap();
    thread::scope(|scope| {
        scope.spawn(|| read_from_many_threads(&doc));
        let numbers: Vec<&usize> = (0..200_000).map(|n| &*arena.alloc(n)).collect();
        assert!(numbers.into_iter().copied().eq(0..200_000));
    });
}

#[test]
fn readers_share_a_document_between_edits() {
    let mut doc = bumpjson::parse_owned(tables()).unwrap();
    for round in 0..3 {
        read_from_many_threads(&doc);
        for table in 0..TABLES {
            let mut array = doc.pointer_mut(&format!("/{table}/0")).unwrap();
            array.remove(round).unwrap();
            array.insert(round, [round]).unwrap();
            doc.pointer_mut(&format!("/{table}/1")).unwrap().sort_keys().unwrap();
        }
    }
}

#[test]
fn readers_together_stay_within_the_memory_limit() {
    let text = tables();
    let mut doc = bumpjson::parse(&text).unwrap();
    let limit = doc.memory_used() + (20 << 10);
    doc.set_max_memory(limit);
    read_from_many_threads(&doc);
    assert!(doc.memory_used() <= limit);
}
