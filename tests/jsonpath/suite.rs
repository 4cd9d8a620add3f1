//! The JSONPath Compliance Test Suite.

use bumpjson::{ErrorKind, JsonPath, Value};

use crate::{common, laws};

#[test]
#[ignore = "needs the public suites"]
fn conformance_jsonpath_values_and_paths() {
    let bytes = std::fs::read(common::conformance("jsonpath").join("cts.json")).unwrap();
    let suite = bumpjson::parse(&bytes).unwrap();
    let (mut valid, mut invalid) = (0, 0);
    for case in suite.root().get("tests").unwrap().elements() {
        let selector: &str = case.require("/selector").unwrap();
        let query = JsonPath::parse(selector);
        if case.get("invalid_selector").is_some() {
            assert_eq!(query.err().map(|e| e.kind()), Some(ErrorKind::InvalidQuery), "{case}");
            invalid += 1;
            continue;
        }
        let query = query.unwrap_or_else(|error| panic!("{error}: {case}"));
        let document = case.get("document").unwrap();
        let (paths, values): (Vec<_>, Vec<_>) =
            query.select_paths(document).unwrap().into_iter().unzip();
        // Where the order of members is open, the suite lists each result that it allows.
        let allowed = |one, several| -> Vec<Value<'_>> {
            case.get(several)
                .map_or_else(|| vec![case.get(one).unwrap()], |v| v.elements().collect())
        };
        let mut allowed =
            allowed("result", "results").into_iter().zip(allowed("result_paths", "results_paths"));
        let agrees = |(result, result_paths): (Value<'_>, Value<'_>)| {
            result.elements().eq(values.iter().copied())
                && result_paths.elements().eq(paths.iter().map(String::as_str))
        };
        assert!(allowed.any(agrees), "{paths:?} {values:?}: {case}");
        laws::check(selector, document.source().unwrap().as_bytes());
        valid += 1;
    }
    assert_eq!((valid, invalid), (456, 247));
}
