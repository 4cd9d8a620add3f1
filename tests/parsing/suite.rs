//! JSONTestSuite.

use bumpjson::{ErrorKind, Options};

use crate::common::{conformance, files, to_oracle};
use crate::{outcome, outcome_with};

fn cases(prefix: &str) -> Vec<(String, Vec<u8>)> {
    let mut cases = files(conformance("parsing"));
    cases.retain(|(name, _)| name.starts_with(prefix));
    cases
}

#[test]
#[ignore = "needs the public suites"]
fn conformance_every_valid_case_reads_as_in_serde_json() {
    let cases = cases("y_");
    assert_eq!(cases.len(), 95);
    for (name, bytes) in cases {
        let printed = outcome(&bytes).expect(&name);
        let expected: serde_json::Value = serde_json::from_slice(&bytes).unwrap();
        assert_eq!(to_oracle(bumpjson::parse(&bytes).unwrap().root()), expected, "{name}");
        assert_eq!(serde_json::from_str::<serde_json::Value>(&printed).unwrap(), expected);
    }
}

#[test]
#[ignore = "needs the public suites"]
fn conformance_every_invalid_case_is_refused() {
    let cases = cases("n_");
    assert_eq!(cases.len(), 188);
    for (name, bytes) in cases {
        assert!(outcome(&bytes).expect_err(&name).locate(&bytes).excerpt().is_some());
        outcome_with(Options::new().max_depth(usize::MAX), &bytes).expect_err(&name);
    }
}

#[test]
#[ignore = "needs the public suites"]
fn conformance_open_cases_go_the_documented_way() {
    let mut counts = [0; 5];
    for (name, bytes) in cases("i_") {
        let has = |part: &str| name.to_lowercase().contains(part);
        let (group, expected) = match () {
            () if has("i_number") => (0, None),
            () if has("i_structure") => (1, None),
            () if has("utf16") || has("utf-16") => (2, Some(ErrorKind::Encoding)),
            () if has("surrogate") && bytes.is_ascii() => (3, Some(ErrorKind::LoneSurrogate)),
            () => (4, Some(ErrorKind::InvalidUtf8)),
        };
        counts[group] += 1;
        let result = outcome(&bytes);
        assert_eq!(result.as_ref().err().map(|error| error.kind()), expected, "{name}");
        let lenient = outcome_with(Options::new().lenient(true), &bytes);
        match group {
            0 => assert_eq!(result.unwrap().as_bytes(), bytes.trim_ascii(), "{name}"),
            #[cfg(feature = "std")]
            2 => assert_eq!(bumpjson::parse_reader(&bytes[..]).unwrap().to_string(), "[\"é\"]"),
            3 => assert!(lenient.unwrap().contains('\u{FFFD}'), "{name}"),
            _ => assert_eq!(lenient, result, "{name}"),
        }
    }
    assert_eq!(counts, [10, 2, 3, 10, 10]);
}
