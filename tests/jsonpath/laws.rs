//! What holds for any query on any document. The fuzz target checks the same.

use std::collections::BTreeSet;

use bumpjson::{Document, ErrorKind, JsonPath, Value};

const STEPS: u64 = 200_000;

/// Returns how many values the query selects, if it is valid and runs within its limit.
pub fn check(query: &str, json: &[u8]) -> Option<usize> {
    let path = match JsonPath::parse(query) {
        Ok(path) => path,
        Err(error) => {
            assert_eq!(error.kind(), ErrorKind::InvalidQuery);
            assert!(error.offset() <= query.len() && error.excerpt().is_some(), "{query}");
            return None;
        }
    };
    assert_eq!(path.to_string(), query);
    let doc = bumpjson::parse(json).ok()?;
    let found = match path.clone().max_work(STEPS).select_paths(doc.root()) {
        Ok(found) => found,
        Err(error) => {
            assert_eq!(error.kind(), ErrorKind::WorkLimit);
            return None;
        }
    };

    let values = path.select(doc.root()).unwrap();
    assert!(values.iter().map(|v| v.id()).eq(found.iter().map(|f| f.1.id())), "{query}");
    for (normalized, value) in found.iter().take(20).filter(|found| found.0.len() < 1000) {
        let again = JsonPath::parse(normalized).unwrap().select_paths(doc.root()).unwrap();
        assert!(again.iter().all(|(spelled, _)| spelled == normalized), "{normalized}");
        assert!(again.iter().any(|(_, there)| there.id() == value.id()), "{query}: {normalized}");
    }

    // A copy is laid out otherwise than a parsed tree.
    let copy = Document::new(doc.root()).unwrap();
    assert_eq!(path.select_paths(copy.root()).unwrap(), found, "{query}");
    let distinct = values.iter().copied().map(Value::id).collect::<BTreeSet<_>>().len();
    for mut edited in [copy, bumpjson::parse(json).unwrap()] {
        let ids = path.select_ids(edited.root()).unwrap();
        assert_eq!(ids.len(), distinct, "{query}");
        ids.into_iter().for_each(|id| edited.node_mut(id).unwrap().set(0).unwrap());
    }
    Some(found.len())
}
