//! Random queries, well formed and damaged, on random documents.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::TestRunner;

use crate::{common, laws};

fn any_query() -> impl Strategy<Value = String> {
    let plain = select(&["'a'", "'b'", "''", "*", "0", "-1", "1:", "::-1", ":2", "-3::2"][..]);
    let selector = plain.prop_map(String::from).prop_recursive(3, 12, 2, |selector| {
        let operand = ["@", "@.a", "@[0]", "$[0]", "1", "'a'", "null", "length(@)", "count(@.*)"];
        let operand = || select(operand.to_vec());
        let test = prop_oneof![
            (operand(), select(&["==", "!=", "<", ">="][..]), operand())
                .prop_map(|(left, sign, right)| format!("{left} {sign} {right}")),
            (operand(), select(&["'a.*'", "'[^b]+'", "@", "'('"][..]))
                .prop_map(|(subject, pattern)| format!("search({subject}, {pattern})")),
            (select(&["@", "!@", "$", "@.."][..]), selector)
                .prop_map(|(start, selector)| format!("{start}[{selector}]")),
        ];
        (prop::collection::vec(test, 1..3), select(&[" && ", " || "][..]))
            .prop_map(|(tests, join)| format!("?{}", tests.join(join)))
    });
    let segment = (select(&["", ".."][..]), prop::collection::vec(selector, 1..3))
        .prop_map(|(dots, selectors)| format!("{dots}[{}]", selectors.join(",")));
    prop::collection::vec(segment, 1..4).prop_map(|segments| format!("${}", segments.concat()))
}

#[test]
fn values_paths_and_ids_agree_and_a_damaged_query_never_panics() {
    let selecting = Cell::new(0);
    let tree = |(a, b)| serde_json::json!([{"a": a, "b": [1, "a", {"a": 1}]}, b, "ab"]);
    let trees = (common::any_json(), common::any_json()).prop_map(tree);
    let cases = (any_query(), trees, any::<Index>(), "[]\\[()'\\\\.!=é 0-]?");
    let outcome = TestRunner::new(common::seeded(300)).run(&cases, |(query, json, at, damage)| {
        let json = json.to_string();
        bumpjson::JsonPath::parse(&query).unwrap();
        let count = laws::check(&query, json.as_bytes());
        selecting.set(selecting.get() + usize::from(count > Some(0)));
        let (before, after) = query.split_at(at.index(query.len()));
        laws::check(&format!("{before}{damage}{}", &after[1..]), json.as_bytes());
        Ok(())
    });
    outcome.unwrap();
    assert!(selecting.get() > 60, "{}", selecting.get());
}

#[test]
fn every_slice_selects_what_stepping_through_its_bounds_does() {
    let bounds = || (-6..=6i64).map(Some).chain([None]);
    for (len, step) in [0, 1, 4].into_iter().flat_map(|len| (-3..=3).map(move |step| (len, step))) {
        let json = format!("{:?}", Vec::from_iter(0..len));
        for (start, end) in bounds().flat_map(|start| bounds().map(move |end| (start, end))) {
            let place = |bound: i64| if bound < 0 { bound + len } else { bound };
            let (from, to) = (start.map(place), end.map(place));
            let forward = (0..len).filter(|&i| from <= Some(i) && to.is_none_or(|to| i < to));
            let backward =
                (0..len).rev().filter(|&i| from.is_none_or(|from| i <= from) && Some(i) > to);
            let expected: Vec<_> = match step {
                0i32 => Vec::new(),
                1.. => forward.step_by(step as usize).map(|i| i.to_string()).collect(),
                _ => backward.step_by(-step as usize).map(|i| i.to_string()).collect(),
            };
            let [start, end] = [start, end].map(|b| b.map_or(String::new(), |b| b.to_string()));
            let query = format!("$[{start}:{end}:{step}]");
            assert_eq!(crate::select(&query, &json), expected.join(" "), "{query} {json}");
        }
    }
}
