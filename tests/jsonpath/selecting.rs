//! What the standard leaves open, or its suite does not reach.

use bumpjson::build::{Borrowed, Reference};
use bumpjson::{Document, ErrorKind, JsonPath};

use crate::select;

fn paths(query: &str, doc: &Document<'_>) -> Vec<String> {
    let found = JsonPath::parse(query).unwrap().select_paths(doc.root()).unwrap();
    found.into_iter().map(|(path, _)| path).collect()
}

#[test]
fn a_name_selects_every_member_that_has_it() {
    let json = r#"{"a": {"b": 1, "b": 2}, "c": 0, "\u0061": {"b": 3}}"#;
    for query in ["$.a.b", "$..b", "$.*.b", "$['a', 'x']['b']", "$..['b', 'x']"] {
        assert_eq!(select(query, json), "1 2 3", "{query}");
    }
}

#[test]
fn duplicates_are_found_in_a_large_object_before_and_after_it_has_an_index() {
    let members: String = (0..300).map(|n| format!("\"k{n}\": {n}, ")).collect();
    let mut doc: Document = format!("{{\"a\": 1, {members} \"a\": 2}}").parse().unwrap();
    let count = |query, doc: &Document<'_>| paths(query, doc).len();
    for _ in 0..50 {
        assert_eq!([count("$.a", &doc), count("$.k299", &doc), count("$.x", &doc)], [2, 1, 0]);
    }
    doc.root_mut().remove("a").unwrap();
    doc.root_mut().push_member("k299", 0).unwrap();
    assert_eq!([count("$.a", &doc), count("$.k299", &doc)], [1, 2]);
}

#[test]
fn a_comparison_takes_the_first_value_that_its_query_selects() {
    let json = r#"[{"a": 1, "a": 2, "b": {}, "b": {"c": 3}}]"#;
    for (test, holds) in [
        ("@.a == 1", true),
        ("@.a == 2", false),
        ("count(@.a) == 2", true),
        ("value(@.a) == 1", false),
        ("@.b.c", true),
        ("@.b.c == 3", true),
    ] {
        assert_eq!(select(&format!("$[?{test}]"), json).is_empty(), !holds, "{test}");
    }
}

#[test]
fn a_scalar_passes_a_test_about_members_that_it_lacks() {
    for test in ["@.a != 1", "!@.a", "@.a == @.b", "@.a == $.x", "@.a > 1 || @ == 7", "!(@.a > 1)"]
    {
        assert_eq!(select(&format!("$[?{test}]"), "[7]"), "7", "{test}");
    }
}

#[test]
fn numbers_compare_by_exact_value() {
    let ascending = [
        "-1e99999999999999999999",
        "-1e400",
        "-9007199254740993",
        "-9007199254740992",
        "-1e-400",
        "0",
        "1e-401",
        "1e-400",
        "0.1",
        "0.10000000000000000001",
        "18446744073709551616",
        "18446744073709551617",
        "1e400",
        "10.1e399",
        "1e99999999999999999999",
    ];
    let json = format!("[{}]", ascending.join(","));
    for (at, number) in ascending.iter().enumerate() {
        assert_eq!(select(&format!("$[?@ < {number}]"), &json), ascending[..at].join(" "));
        assert_eq!(select(&format!("$[?@ >= {number}]"), &json), ascending[at..].join(" "));
        assert_eq!(select(&format!("$[?@ == $[{at}]]"), &json), *number);
    }
    assert_eq!(select("$[?@ == 1]", "[1.0, 10e-1, 1.1, \"1\"]"), "1.0 10e-1");
    assert_eq!(select("$[?@ == -0]", "[0, -0.0, 0e9]"), "0 -0.0 0e9");
}

#[test]
fn infinity_is_beyond_every_number_and_nan_equals_only_itself() {
    let json = "[NaN, Infinity, -Infinity, 1e999, 1]";
    assert_eq!(select("$[?@ > 1e400]", json), "Infinity 1e999");
    assert_eq!(select("$[?@ < $[1]]", json), "-Infinity 1e999 1");
    assert_eq!(select("$[?@ <= $[0] || $[0] <= @]", json), "NaN");
}

#[test]
fn strings_are_ordered_and_measured_by_code_point() {
    assert_eq!(select("$[?@ > '\u{FFFF}']", "[\"😀\", \"z\"]"), "\"😀\"");
    assert_eq!(select("$[?length(@) == 2]", r#"["😀é", "abc", "\ud83d\ude00"]"#), "\"😀é\"");
}

#[test]
fn a_normalized_path_escapes_only_what_it_must() {
    let doc = bumpjson::parse(r#"{"'\"\\/\n\u001f\u007fé": [0, {"": 1}]}"#).unwrap();
    assert_eq!(paths("$.*[-1].*", &doc), ["$['\\'\"\\\\/\\n\\u001f\x7Fé'][1]['']"]);
    assert_eq!(paths("$", &doc), ["$"]);
}

#[test]
fn edited_values_and_references_are_selected_like_parsed_ones() {
    let mut doc = bumpjson::parse(r#"{"a": {"n": 1}}"#).unwrap();
    let target = doc.root().get("a").unwrap().id();
    doc.root_mut().push_member(Borrowed("shared"), Reference(target)).unwrap();
    doc.root_mut().push_member("made", [0.1, 2.5]).unwrap();
    assert_eq!(paths("$..n", &doc), ["$['a']['n']", "$['shared']['n']"]);
    assert_eq!(paths("$.shared[?@ == 1]", &doc), ["$['shared']['n']"]);
    assert_eq!(paths("$.made[?@ == 0.1]", &doc), ["$['made'][0]"]);
}

#[test]
fn ids_can_be_deleted_in_their_order_even_after_values_have_moved() {
    let mut doc = bumpjson::parse(r#"{"x": [1], "y": {"x": {}}, "z": 0}"#).unwrap();
    let early = doc.pointer_mut("/x").unwrap().detach().unwrap();
    doc.pointer_mut("/y/x").unwrap().push_member("x", early).unwrap();
    let ids = JsonPath::parse("$..['x', 'x', 0]").unwrap().select_ids(doc.root()).unwrap();
    assert_eq!(ids.len(), 3);
    ids.into_iter().for_each(|id| doc.node_mut(id).unwrap().delete().unwrap());
    assert_eq!(doc.to_string(), r#"{"y":{},"z":0}"#);
}

#[test]
fn one_query_serves_many_threads() {
    let query = JsonPath::parse("$[?match(@, 'a[0-9]+')]").unwrap();
    std::thread::scope(|scope| {
        for thread in 0..4 {
            let query = &query;
            scope.spawn(move || {
                for n in 0..100 {
                    let doc = Document::new(["b1", &format!("a{thread}{n}")]).unwrap();
                    assert_eq!(query.select(doc.root()).unwrap(), [format!("a{thread}{n}")]);
                }
            });
        }
    });
}

#[test]
fn a_bad_query_is_an_error_at_its_place() {
    for (query, offset, words) in [
        ("a.b", 0, "starts with `$`"),
        ("$.a.", 4, "expected a name"),
        ("$.a.0", 4, "brackets"),
        ("$.dev-tools", 5, "needs quotes"),
        ("$[a]", 2, "a name in quotes"),
        ("$['é' 1]", 7, "expected `,` or `]`"),
        ("$['a", 4, "closing quote"),
        ("$['\\ud800\\u0041']", 3, "invalid escape"),
        ("$[01]", 2, "leading zero"),
        ("$[9007199254740992]", 2, "2^53"),
        ("$[?@.a = 1]", 7, "`==`"),
        ("$[?@.* == 1]", 3, "more than one value"),
        ("$[?length(@)]", 3, "must be compared"),
        ("$[?!@.a == 1]", 4, "parentheses"),
        ("$[?size(@) > 1]", 3, "the functions are"),
        ("$[?count(1) > 1]", 9, "takes a query"),
        ("$[?match(@, 'a') == true]", 3, "gives no value"),
    ] {
        let error = JsonPath::parse(query).unwrap_err();
        assert_eq!((error.kind(), error.offset()), (ErrorKind::InvalidQuery, offset), "{query}");
        assert!(error.to_string().contains(words), "{query}: {error}");
        assert_eq!(error.column(), Some(query[..offset].chars().count() + 1));
    }
}

#[test]
fn a_document_stands_for_its_root() -> bumpjson::Result<()> {
    let (doc, path) = (bumpjson::parse(r#"{"a": {"a": 7}}"#)?, JsonPath::parse("$.a.a")?);
    let seven = doc.at("a").at("a");
    assert_eq!(path.select(&doc)?, [7]);
    assert_eq!(path.select_ids(&doc)?, [seven.id()]);
    assert_eq!(path.select_paths(&doc)?, [("$['a']['a']".to_string(), seven)]);
    assert!(path.select(doc.at("a"))?.is_empty());
    Ok(())
}
