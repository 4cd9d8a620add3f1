//! `set`, `delete`, `patch` and `merge`, to standard output.

use super::*;

#[test]
fn set_changes_only_the_value_and_ends_as_the_source_did() {
    assert_prints(
        "{ \"a\" : 1.50, \"b\": [ \"\\u00e9\", 2 ] }",
        &[
            ("set /a '\"x\"'", "{ \"a\" : \"x\", \"b\": [ \"\\u00e9\", 2 ] }"),
            ("set /b/1 -1E-5", "{ \"a\" : 1.50, \"b\": [ \"\\u00e9\", -1E-5 ] }"),
            ("set '$..[?@ > 0]' null", "{ \"a\" : null, \"b\": [ \"\\u00e9\", null ] }"),
            ("set '$.c' 1", "{ \"a\" : 1.50, \"b\": [ \"\\u00e9\", 2 ] }"),
        ],
    );
    assert_prints(" 1\r\n\r\n", &[("set '' true", " true\r\n\r\n"), ("set $ 2", " 2\r\n\r\n")]);
}

#[test]
fn set_makes_the_parents_of_a_pointer_and_appends_to_arrays() {
    assert_prints(
        "{\"l\":[1]}\n",
        &[("set /a/b~1c 1", "{\"l\":[1],\"a\":{\"b/c\":1}}\n"), ("set /l/- 2", "{\"l\":[1,2]}\n")],
    );
    assert_fails(run("set /l/5 2", "{\"l\":[1]}"), 1, "/l/5: not found");
    assert_fails(run("set /l/0/x 2", "{\"l\":[1]}"), 1, "found a number");
}

#[test]
fn a_value_that_is_not_json_is_answered_with_quotes_that_work() {
    for (value, quoted, result) in [
        ("hello", r#"'"hello"'"#, r#"["hello"]"#),
        ("1.2.3", r#"'"1.2.3"'"#, r#"["1.2.3"]"#),
        (r#""it's""#, r#"'"it'\''s"'"#, r#"["it's"]"#),
    ] {
        assert_fails(run(&format!("set /0 {value}"), "[0]"), 2, quoted);
        assert_prints("[0]", &[(&format!("set /0 {quoted}"), result)]);
    }
}

#[test]
fn edits_keep_comments() {
    let text = "{\n    // how\n    \"a\": 1, // old\n    \"b\": NaN // now\n}\n";
    assert_prints(
        text,
        &[
            ("set --lenient /a 2", &text.replace('1', "2")),
            ("delete --lenient /a", "{\n    // how\n    \"b\": NaN // now\n}\n"),
            ("delete --lenient '$.b'", "{\n    // how\n    \"a\": 1 // old\n}\n"),
        ],
    );
}

#[test]
fn matches_inside_matches_and_repeated_ones_are_no_error() {
    assert_prints(
        r#"{"p":{"p":{"p":1}},"q":[{"p":2}]}"#,
        &[
            ("set '$..p' 0", r#"{"p":0,"q":[{"p":0}]}"#),
            ("delete '$..p'", r#"{"q":[{}]}"#),
            ("delete '$.q[0,0,-1]'", r#"{"p":{"p":{"p":1}},"q":[]}"#),
        ],
    );
}

#[test]
fn an_edit_takes_every_member_that_has_the_key() {
    assert_prints(
        r#"{"~/":1,"b":2,"~/":3}"#,
        &[("set /~0~1 0", r#"{"~/":0,"b":2,"~/":0}"#), ("delete /~0~1", r#"{"b":2}"#)],
    );
}

#[test]
fn delete_needs_a_pointer_to_name_something_but_not_a_query() {
    assert_fails(run("delete /b", "{}"), 1, "/b: not found");
    assert_prints("{ }", &[("delete '$.b'", "{ }")]);
    for root in ["''", "$"] {
        assert_fails(run(&format!("delete {root}"), "{}"), 1, "a whole document cannot be deleted");
    }
}

#[test]
fn each_document_of_a_stream_is_edited_and_the_text_between_them_stays() {
    for (framing, text) in [
        ("--lines", "\u{FEFF}{\"a\": 1} \r\n\n {\"a\":1}"),
        ("--lines --lenient", "// log\n{\"a\": 1} // one\n"),
        ("--concatenated", "{\n \"a\": 1\n}{\"a\":1}\n\n"),
        ("--seq", "\x1E{\"a\": 1}\n\x1E{\"a\":1}\n"),
        ("--each /f", "{\"n\": 0, \"f\": [ {\"a\": 1},\n{\"a\":1} ], \"a\": 0}\n"),
    ] {
        assert_prints(text, &[(&format!("set {framing} /a 22"), &text.replace('1', "22"))]);
    }
    assert_prints(
        "{\"a\":1,\"b\":2}\n{\"b\":3}\n",
        &[
            ("delete --lines /b", "{\"a\":1}\n{}\n"),
            ("set --lines /b '[\n1\n]'", "{\"a\":1,\"b\":[1]}\n{\"b\":[1]}\n"),
        ],
    );
}

#[test]
fn documents_that_become_numbers_do_not_run_together() {
    assert_prints("1 2\"a\"[3]", &[("set --concatenated '' 7", "7 7\n7\n7")]);
    assert_prints(
        "[1][2]",
        &[("set --concatenated '' {}", "{}{}"), ("set --concatenated /0 7", "[7][7]")],
    );
    assert_prints("\x1E[]\x1E[]\n\x1E[]", &[("set --seq '' 7", "\x1E7\n\x1E7\n\x1E7\n")]);
}

#[test]
fn a_line_that_is_bad_or_cannot_be_edited_is_reported_and_passed_on() {
    let (status, output, errors) = run("set --lines /a 2", "{\"a\":1}\n{?\n7\n{\"a\":1}\n");
    assert_eq!((status, &*output), (1, "{\"a\":2}\n{?\n7\n{\"a\":2}\n"));
    assert!(errors.starts_with("<stdin>:2:2: ") && errors.contains("\n<stdin>:3:1: "), "{errors}");
}

#[test]
fn a_patch_keeps_the_layout_on_request() {
    let patch = r#"[{"op": "replace", "path": "/a", "value": 2}]"#;
    let folder = Folder::with(&[("patch", patch), ("merge", r#"{"a": 2}"#)]);
    for command in ["patch patch", "merge merge"] {
        let run = |flags, input| folder.run(&format!("{command} {flags}"), input);
        assert_eq!(run("--keep-layout", "{ \"a\": 1 }"), success("{ \"a\": 2 }"));
        assert_eq!(run("", "{ \"a\": 1 }"), success("{\"a\":2}\n"));
        assert_eq!(run("--lines", "{ \"a\": 1 }\n{\"a\":0}"), success("{\"a\":2}\n{\"a\":2}\n"));
    }
    let (status, output, errors) = folder.run("patch --lines patch", "{\"a\":1}\n{}\n");
    assert_eq!((status, &*output), (1, "{\"a\":2}\n"));
    assert!(errors.starts_with("patch:1:2: ") && errors.contains("\n<stdin>:2:1: "), "{errors}");
}

#[test]
fn hiding_duplicates_is_refused_wherever_the_layout_is_kept() {
    let text = r#"{"user":{"password":"s3cret"},"user":{}}"#;
    let folder = Folder::with(&[("f", text), ("p", "[]")]);
    for args in ["delete '$..password'", "set /a 1", "patch --keep-layout p", "merge -i p"] {
        let outcome = folder.sh(&format!("bumpjson {args} --duplicates last f"));
        assert_fails(outcome, 2, "would stay in the text");
    }
    assert_eq!(folder.read("f"), text);
    assert_eq!(folder.sh("bumpjson patch --duplicates last p f"), success("{\"user\":{}}\n"));
    assert_prints(text, &[("delete '$..password'", r#"{"user":{},"user":{}}"#)]);
}

#[test]
fn the_texts_of_several_files_do_not_run_together() {
    let folder = Folder::with(&[("a", "1"), ("b", "2\n"), ("c", "3 // c")]);
    for (args, expected) in [
        ("a a", "5\n5"),
        ("b a b", "5\n5\n5\n"),
        ("--lenient c a", "5 // c\n5"),
        ("--lines a a", "5\n5"),
    ] {
        assert_eq!(folder.sh(&format!("bumpjson set '' 5 {args}")), success(expected), "{args}");
    }
}

#[test]
fn a_document_that_becomes_a_number_does_not_run_into_a_byte_order_mark() {
    let edited = "\u{FEFF}7\n\u{FEFF}7";
    assert_prints("\u{FEFF}[1]\u{FEFF}[2]", &[("set --concatenated '' 7", edited)]);
    assert_prints(edited, &[("fmt --concatenated", "7\n7\n")]);
}
