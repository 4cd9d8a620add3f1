//! The files of `corpus/`, on every backend.

mod common;

use common::{backends, corpus, files, to_oracle};

#[test]
fn documents_read_as_serde_json_reads_them() {
    for (name, bytes) in files(corpus("documents")) {
        let expected: serde_json::Value = serde_json::from_slice(&bytes).unwrap();
        for options in backends() {
            assert_eq!(to_oracle(options.parse(&bytes).unwrap().root()), expected, "{name}");
        }
    }
}

#[test]
fn valid_files_print_and_parse_again_to_an_equal_value() {
    for (name, bytes) in files(corpus("valid")) {
        for options in backends() {
            let doc = options.parse(&bytes).expect(&name);
            assert_eq!(options.parse(&doc.to_string()).unwrap(), doc, "{name}");
        }
    }
}

#[test]
fn invalid_files_get_the_same_error_from_every_backend() {
    for (name, bytes) in files(corpus("invalid")) {
        let expected = bumpjson::validate(&bytes).expect_err(&name);
        for options in backends() {
            assert_eq!(options.parse(&bytes).unwrap_err(), expected, "{name}");
        }
    }
}
