//! Queries and documents that are made to exhaust time, stack or memory.

use bumpjson::{ErrorKind, JsonPath, Options};

use crate::{common, select, try_select};

fn nested(open: &str, middle: &str, close: &str, depth: usize) -> String {
    open.repeat(depth) + middle + &close.repeat(depth)
}

fn array_of(element: &str, count: usize) -> String {
    format!("[{}]", vec![element; count].join(","))
}

/// How many values are selected within this many steps.
fn count_within(steps: u64, query: &str, json: &str) -> Result<usize, ErrorKind> {
    let (query, doc) = (JsonPath::parse(query).unwrap(), bumpjson::parse(json).unwrap());
    query.max_work(steps).select(doc.root()).map(|found| found.len()).map_err(|e| e.kind())
}

#[test]
fn a_deep_tree_takes_no_stack() {
    common::on_small_stack(|| {
        let json = nested("[", "{\"a\":1}", "]", 50_000);
        assert_eq!(select("$..a", &json), "1");
        assert_eq!(select("$[?@ == $[1]]..a", &array_of(&json, 2)), "1 1");
        let doc = Options::new().max_depth(usize::MAX).parse(&json).unwrap();
        let found = JsonPath::parse("$..a").unwrap().select_paths(doc.root()).unwrap();
        assert!(found[0].0 == format!("${}['a']", "[0]".repeat(50_000)));
        let long = format!("${}", "[*]".repeat(20_000));
        assert_eq!(JsonPath::parse(&long).unwrap().select(doc.root()).unwrap().len(), 1);
    });
}

#[test]
fn a_query_may_nest_64_deep_and_no_more() {
    // On a test's own thread, since an unoptimised build needs more than the small stack.
    let json = nested("[", "\"a\"", "]", 70);
    let pattern = nested("(b|", "a", ")*", 16);
    let shapes: [&dyn Fn(usize) -> String; 4] = [
        &|n| format!("${}", nested("[?@", "", "]", n)),
        &|n| format!("$[?{}]", nested("(@.x || @ && ", "@", ")", n - 1)),
        &|n| format!("$[?{} != 0]", nested("length(", "@", ")", n - 1)),
        &|n| format!("${}", nested("[?@", &format!("..[?match(@, '{pattern}')]"), "]", n - 2)),
    ];
    for shape in shapes {
        assert!(!select(&shape(64), &json).is_empty());
        for depth in [65, 3000] {
            let error = JsonPath::parse(&shape(depth)).unwrap_err();
            assert!(error.to_string().contains("nest 64 deep"), "{error}");
        }
    }
}

#[test]
fn a_query_may_have_65536_bytes_and_no_more() {
    let query = |len: usize| JsonPath::parse(&format!("$.{}", "a".repeat(len - 2)));
    assert!(query(65_536).is_ok());
    let error = query(65_537).unwrap_err();
    assert_eq!((error.kind(), error.offset()), (ErrorKind::InvalidQuery, 65_536));
    common::on_small_stack(|| {
        assert_eq!(select(&format!("$[?{}@ == 2]", "@ == 0 || ".repeat(6000)), "[1, 2]"), "2");
    });
}

#[test]
fn the_default_limit_stops_an_explosion_and_allows_the_step_before_it() {
    let json = nested("[", "", "]", 1000);
    let doc = bumpjson::parse(&json).unwrap();
    let count = |query| JsonPath::parse(query).unwrap().select(doc.root()).map(|found| found.len());
    assert_eq!(count("$..*..*"), Ok(999 * 998 / 2));
    assert_eq!(count("$..*..*..*").unwrap_err().kind(), ErrorKind::WorkLimit);
}

#[test]
fn every_kind_of_work_is_counted() {
    let deep = nested("[", "", "]", 100);
    let twice = "[0,0]".repeat(8);
    let inside = |json: String| nested("[", &json, "]", 9);
    let (letters, digits) = (format!("\"{}\"", "a".repeat(20_000)), "1".repeat(20_000));
    let members = (0..30).map(|n| format!("\"{n:0>2000}\":0")).collect::<Vec<_>>().join(",");
    for (query, json) in [
        (format!("${}", "[0,0]".repeat(60)), deep.clone()),
        ("$..[?@..[?@..[?@.x]]]".into(), deep),
        (format!("${}", ".a".repeat(300)), format!("{{{}}}", vec!["\"a\":0"; 50_000].join(","))),
        (format!("${twice}[0]..x"), inside(array_of("0", 2000))),
        (format!("${twice}[0][::1999]"), inside(array_of("0", 2000))),
        (format!("${twice}[0]['{:0>2000}']", 99), inside(format!("{{{members}}}"))),
        (format!("${twice}[?@[0] == @[1]]"), inside(array_of(&array_of("0", 10_000), 2))),
        (format!("${twice}[?@[0] < @[1]]"), inside(array_of(&letters, 2))),
        (format!("${twice}[?@ == 1]"), inside(digits)),
        (format!("${twice}[?length(@) == 1]"), inside(letters.clone())),
        (format!("${twice}[?search(@, 'b')]"), inside(letters)),
    ] {
        let outcome = count_within(100_000, &query, &json);
        assert_eq!(outcome, Err(ErrorKind::WorkLimit), "{query:.80}");
    }
}

#[test]
fn earlier_lookups_do_not_make_a_query_cost_more() {
    let members = Vec::from_iter((0..127).map(|n| format!(r#""k{n}":{n}"#))).join(",");
    let json = format!(r#"[{{{members},"k9":0}}]"#);
    let doc = bumpjson::parse(&json).unwrap();
    assert!((0..100).all(|_| doc.pointer("/0/k126").is_some()));
    let count = |query: &str| {
        let query = JsonPath::parse(query).unwrap().max_work(50_000);
        query.select(doc.root()).unwrap().len()
    };
    assert_eq!(count(&format!("${}{}", array_of("0", 40), array_of("'k126'", 40))), 1600);
    assert_eq!((count("$[0].k9"), count("$[0].absent")), (2, 0));
}

#[test]
fn long_paths_are_counted() {
    let json = format!("{{\"{}\":{}}}", "k".repeat(10_000), array_of("0", 1000));
    let (query, doc) = (JsonPath::parse("$.*.*").unwrap(), bumpjson::parse(&json).unwrap());
    let query = query.max_work(100_000);
    assert_eq!(query.select(doc.root()).unwrap().len(), 1000);
    assert_eq!(query.select_paths(doc.root()).unwrap_err().kind(), ErrorKind::WorkLimit);
}

#[test]
fn what_depends_only_on_the_root_is_evaluated_once() {
    let json = format!("[\"{}\",{}]", "a".repeat(10_000), array_of("0", 2000));
    for test in [
        "$..*",
        "count($..*) > @",
        "$[1][?$[1][?$[1][?@ == 0]]]",
        "length($[0]) > @",
        "match($[0], 'a*')",
        "value($..[1999]) == @",
    ] {
        assert_eq!(count_within(200_000, &format!("$[1][?{test}]"), &json), Ok(2000), "{test}");
    }
}

#[test]
fn a_pattern_that_is_too_large_is_refused_wherever_it_comes_from() {
    for pattern in [
        "a".repeat(4097),
        "((a{100}){100}){100}".into(),
        "a{99999999999999999999999}".into(),
        r"\\p{L}{1000}".into(),
        nested("(", "a", ")", 17),
    ] {
        let error = JsonPath::parse(&format!("$[?match(@, '{pattern}')]")).unwrap_err();
        assert_eq!((error.kind(), error.offset()), (ErrorKind::InvalidQuery, 12));
        let error = try_select("$[?match(@, @)]", &format!("[\"{pattern}\"]")).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::WorkLimit);
    }
}

#[test]
fn a_pattern_pays_for_its_states_and_an_ordinary_one_for_little_more_than_its_text() {
    let text: String =
        (0..2000u32).map(|n| format!("{:b}", n.wrapping_mul(2_654_435_761))).collect();
    let (json, steps) = (format!("[\"{text}\"]"), 2 * text.len() as u64);
    assert_eq!(count_within(steps, "$[?match(@, '[01]*1[01]{3}x?')]", &json).map(|_| ()), Ok(()));
    let thrashing = count_within(steps, "$[?match(@, '[01]*1[01]{30}x')]", &json);
    assert_eq!(thrashing, Err(ErrorKind::WorkLimit));
}
