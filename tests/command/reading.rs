//! Framings and leniency, and the advice that leads to them.

use super::*;

#[test]
fn each_framing_gives_its_documents() {
    let features = r#"{"type":"FeatureCollection","features":[{"a":1},{"a":2}],"crs":null}"#;
    for (flag, text) in [
        ("--concatenated", "{\n \"a\":1\n}\n{\n \"a\":2\n}"),
        ("--seq", "\x1E{\"a\":1}\n\x1E{\n\"a\":2}\n"),
        ("--each /features", features),
        ("--each ''", "[{\"a\":1},\n{\"a\":2}]"),
    ] {
        assert_prints(
            text,
            &[
                (&format!("check {flag}"), ""),
                (&format!("{flag} fmt"), "{\"a\":1}\n{\"a\":2}\n"),
                (&format!("get {flag} '$.a'"), "1\n2\n"),
            ],
        );
    }
    assert_fails(run("fmt --each /type", features), 1, "expected an array");
    assert_fails(run("fmt --each /none", features), 1, "not found");
}

#[test]
fn a_sequence_goes_on_after_a_bad_record() {
    let (status, output, _) = run("fmt --seq", "\x1E[1]\n\x1E[2\x1E[3]\n");
    assert_eq!((status, &*output), (1, "[1]\n[3]\n"));
}

#[test]
fn flags_that_exclude_each_other_are_refused_on_either_side_of_the_command() {
    for (args, words) in [
        ("--lines fmt --seq", "--lines cannot be used with --seq"),
        ("fmt --concatenated --each ''", "cannot be used with --each"),
        ("fmt --lines --partial", "cannot be used with --partial"),
        ("diff --seq a b", "--seq works with"),
        ("fmt --each features", "`/features`"),
        ("patch p a b", "several files need --in-place"),
    ] {
        assert_fails(run(args, "[]"), 2, words);
    }
}

/// With a limit on its heap that is less than the input.
#[test]
fn streams_take_bounded_memory() {
    // The sanitizer's own tables are over the limit.
    if crate::common::is_sanitized() {
        return;
    }
    let record = format!("{{\"a\":1,\"b\":\"{}\"}}", "x".repeat(4000));
    let many = |between: &str| vec![&*record; 3000].join(between);
    let within = format!("{{\"skipped\":[{0}],\"f\":[{0}]}}", many(","));
    let (lines, sequence) = (many("\n") + "\n", format!("\x1E{}\n", many("\n\x1E")));
    let folder = Folder::with(&[("lines", &lines), ("sequence", &sequence), ("within", &within)]);
    let limited = |args| folder.sh(&format!("ulimit -d 8000; bumpjson {args}"));
    for args in [
        "fmt --check --lines <lines",
        "set --concatenated /a 2 <lines >out",
        "fmt -iS --tab --seq sequence",
        "set -i --each /f /a 2 within",
    ] {
        assert_eq!(limited(args), success(""), "{args}");
    }
    assert_fails(limited("check within"), 1, "out of memory");
}

#[test]
fn partial_shows_what_there_is_and_refuses_what_cannot_be_mended() {
    for (text, shown) in [
        (r#"{"a":[1,2"#, "{\"a\":[1]}\n"),
        (r#"{"a":"caf\u00"#, "{\"a\":\"caf\"}\n"),
        ("[1] ", "[1]\n"),
        ("12", "12\n"),
    ] {
        assert_prints(text, &[("fmt -c --partial", shown), ("get --partial $", shown)]);
    }
    assert_prints(r#"{"a":[1,2"#, &[("set --partial /a/0 5", "{\"a\":[5]}")]);
    assert_fails(run("fmt --partial", r#"{"a":1,]"#), 1, "<stdin>:1:8: ");
    assert_fails(run("fmt --partial", " "), 1, "empty");
    assert_fails(run("fmt", "[1,"), 1, "--partial");
}

#[test]
fn duplicates_are_kept_reduced_or_refused() {
    let text = r#"{"a":1,"a":2}"#;
    assert_prints(
        text,
        &[("get --duplicates keep '$.a'", "1\n2\n"), ("get --duplicates last /a", "2\n")],
    );
    assert_fails(run("check --duplicates refuse", text), 1, "<stdin>:1:8: duplicate key");
}

#[test]
fn each_leniency_switch_is_suggested_and_works() {
    for (flag, text, shown) in [
        ("--control-characters", &b"{\"a\":\"x\ty\"}"[..], "{\"a\":\"x\\ty\"}\n"),
        ("--replace-invalid-utf8", b"[\"caf\xE9\"]", "[\"caf\u{FFFD}\"]\n"),
    ] {
        for framing in ["", "--lines"] {
            assert_fails(run(&format!("check {framing}"), text), 1, flag);
            assert_prints(text, &[(&format!("fmt -c {flag} {framing}"), shown)]);
        }
    }
}

#[test]
fn an_error_names_the_flag_that_reads_the_file() {
    for (flags, text, advice) in [
        ("--lines", "[\n  1,\n  2\n]\n", "--each ''"),
        ("--lines", "{\n \"a\":1\n}\n{\n \"a\":2\n}\n", "--concatenated"),
        ("--lines", "{}{}\n", "--concatenated"),
        ("", "{\n}\n{\n}\n", "--concatenated"),
        ("--lines", "\x1E{\"a\":1}\n", "--seq"),
        ("--concatenated", "\x1E{\"a\":1}\n", "--seq"),
        ("", "\x1E{\"a\":1}\n", "--seq"),
    ] {
        assert_fails(run(&format!("check {flags}"), text), 1, advice);
        assert_prints(text, &[(&format!("check {advice}"), "")]);
    }
    assert_fails(run("check --lines", "\x1E{\"a\":1}\n"), 1, "record separator");
}

#[test]
fn a_last_line_that_is_cut_short_is_called_so() {
    let outcome = run("check --lines", "{\"a\":1}\n{\"a\":\"x");
    assert!(!outcome.2.contains("one line"), "{}", outcome.2);
    assert_eq!(outcome.2.lines().next(), Some("<stdin>:2:8: the last line is cut short"));
    assert_eq!(outcome.0, 1);
}

#[test]
fn nul_bytes_in_a_log_are_named_and_every_other_line_is_read() {
    for (before, nuls) in [("", 1), ("", 2), ("", 3), ("", 4), ("[0]\n", 1), ("[0]\n", 500)] {
        let text = format!("{before}{}[1]\n[2]\n[3]\n", "\0".repeat(nuls));
        let (status, output, errors) = run("fmt --lines", text);
        assert_eq!((status, output), (1, format!("{before}[2]\n[3]\n")));
        assert!(errors.contains("NUL"), "{errors}");
    }
}

#[test]
fn no_message_advises_a_rust_item() {
    let wide_line = b"[1]\n[\x001\x00]\x00\n";
    let texts: [&[u8]; 7] =
        [wide_line, b"[\n1]", b"{\n}", b"\x1E1\n", b"1 2", b"\x1F\x8B\x08", b"[\"\xFF\", 1e999]"];
    for flags in ["", "--lines", "--concatenated", "--seq", "--each /a"] {
        for text in texts {
            let (_, _, errors) = run(&format!("get --canonical {flags} /1"), text);
            let in_rust =
                ["::", "parse_", "()", "Options"].iter().any(|word| errors.contains(word));
            assert!(!errors.is_empty() && !in_rust, "{errors}");
        }
    }
}

#[test]
fn a_nul_before_a_line_of_one_character_is_named() {
    let (status, output, errors) = run("fmt --lines", "\x001\n2\n");
    assert_eq!((status, &*output), (1, "2\n"));
    assert!(errors.contains("NUL") && !errors.contains("UTF-16"), "{errors}");
}

#[test]
fn an_error_under_each_shows_its_pointer_once() {
    for (text, line) in [
        (r#"{"f":null}"#, "<stdin>:1:6: /f: expected an array, found null"),
        (r#"{"f":[1,{"a":?}]}"#, "<stdin>:1:14: /f/1/a: expected a value"),
        (r#"{"\n\u001b":?}"#, r"<stdin>:1:13: /\u000a\u001b: expected a value"),
        ("{}", "<stdin>: /f: not found"),
        ("?", "<stdin>:1:1: expected a value"),
    ] {
        let (status, _, errors) = run("check --each /f", text);
        assert_eq!((status, errors.lines().next()), (1, Some(line)));
    }
    assert_fails(run("check --lines", "[?]"), 1, "<stdin>:1:2: expected a value");
}

#[test]
fn an_error_about_an_element_shows_its_pointer_from_the_root() {
    let folder = Folder::with(&[
        ("f", r#"{"f":[{"a":[0]},{"a":[]},7]}"#),
        ("patch", r#"[{"op":"test","path":"/a/0","value":0}]"#),
    ]);
    let missing =
        ["f:1:22: /f/1/a/0: not found", "f:1:26: /f/2: expected an object, found a number"];
    let refused = [
        "f:1:17: /f/1: the patch does not apply to this document",
        "f:1:26: /f/2: the patch does not apply to this document",
    ];
    for (command, lines) in
        [("get /a/0", missing), ("delete /a/0", missing), ("patch patch", refused)]
    {
        let (status, _, errors) = folder.sh(&format!("bumpjson {command} --each /f f"));
        let shown = Vec::from_iter(errors.lines().filter(|line| line.starts_with("f:")));
        assert_eq!((status, &shown[..]), (1, &lines[..]), "{command}");
    }
    assert_fails(run("get --each '' /a", "[{}]"), 1, "<stdin>:1:2: /0/a: not found");
    assert_fails(run("get --each '' --max-work 1 '$..*'", "[[[1]]]"), 1, " /0: ");
}
