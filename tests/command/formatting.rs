//! `fmt`: its layouts, `--check` and `--in-place`.

use super::*;

#[test]
fn each_new_layout_is_printed() {
    assert_prints(
        r#"{"é": [1.50], "a": 1E3}"#,
        &[
            ("fmt --tab", "{\n\t\"é\": [\n\t\t1.50\n\t],\n\t\"a\": 1E3\n}\n"),
            ("fmt -cS --ascii", "{\"a\":1E3,\"\\u00e9\":[1.50]}\n"),
            ("fmt --canonical", "{\"a\":1000,\"é\":[1.5]}\n"),
        ],
    );
    for flags in ["--tab -c", "--canonical --indent 2", "--canonical --ascii", "--check -i f"] {
        assert_fails(run(&format!("fmt {flags}"), "1"), 2, "cannot be used with");
    }
}

#[test]
fn a_document_with_no_canonical_form_prints_nothing() {
    let late = format!("[{}{{\"a\":1,\"a\":2}}]", "0,".repeat(100_000));
    assert_fails(run("fmt --canonical", late), 1, "duplicate key; see --duplicates");
}

#[test]
fn check_names_each_file_that_would_change_and_changes_none() {
    let files = [("good", "[\n  1\n]\n"), ("bare", "[\n  1\n]"), ("flat", "[1]\n"), ("bad", "[")];
    let folder = Folder::with(&files);
    assert_eq!(folder.sh("bumpjson fmt --check good - <good"), success(""));
    assert_eq!(folder.sh("bumpjson fmt --check -c flat"), success(""));
    let named = "bare: would be reformatted\n<stdin>: would be reformatted\n";
    assert_eq!(folder.sh("bumpjson fmt --check bare good - <flat"), (1, "".into(), named.into()));
    assert_fails(folder.sh("bumpjson fmt --check good bad"), 1, "bad:1:2: ");
    assert_fails(folder.sh("bumpjson fmt --check missing flat"), 2, "missing: ");
    files.iter().for_each(|(name, text)| assert_eq!(folder.read(name), *text));
}

#[test]
fn in_place_keeps_the_encoding_and_line_ends_and_then_passes_the_check() {
    let script = "! bumpjson fmt --check f 2>e && bumpjson fmt -i f && bumpjson fmt --check f";
    let (old, new) = ("[\"é😀\\n\",\n1]", "[\n  \"é😀\\n\",\n  1\n]\n");
    assert_changes_however_saved(script, &["\n", "\r\n", "\r"], old, new);
}

#[test]
fn a_stream_is_reformatted_in_its_own_framing() {
    for (flags, old, new) in [
        ("--lines", "[ 1 ]\n\n{ }", "[1]\n{}\n"),
        ("--concatenated", "[1] [2] 3\n", "[1]\n[2]\n3\n"),
        ("--concatenated --indent 1", "[1]\n2", "[\n 1\n]\n2\n"),
        ("--seq", "\x1E[ 1 ]\n\x1E2\n", "\x1E[1]\n\x1E2\n"),
    ] {
        let script = format!("bumpjson fmt -i {flags} f && bumpjson fmt --check {flags} f");
        assert_changes_however_saved(&script, &["\r\n"], old, new);
    }
    assert_prints("", &[("fmt --check --lines", "")]);
    assert_fails(run("fmt --check --lines", "1\n\n"), 1, "would be reformatted");
}

#[test]
fn in_place_refuses_what_it_would_lose() {
    for (flags, text, words) in [
        ("--lenient", "[1] // keep\n", "fmt would lose them"),
        ("", "[/* keep */ 1]", "fmt would lose them"),
        ("--lenient --lines", "[ 1]\n// keep\n", "fmt would lose them"),
        ("--lenient --concatenated", "[ 1] /* keep */ 2", "fmt would lose them"),
        ("--lenient", "[\"\\ud800\"]", "fmt would lose it"),
        ("--lenient", "[NaN]", "--non-finite"),
        ("--lines", "[ 1]\n[?]\n[ 3]\n", "f:2:2: "),
    ] {
        let folder = Folder::with(&[("f", text)]);
        assert_fails(folder.sh(&format!("bumpjson fmt -i {flags} f")), 1, words);
        assert_eq!((folder.read("f"), folder.names()), (text.into(), vec!["f".into()]));
    }
    let folder = Folder::with(&[("f", "[\"// no comment\",]")]);
    assert_eq!(folder.sh("bumpjson fmt -ic --lenient f; cat f"), success("[\"// no comment\"]\n"));
}

#[test]
fn a_carriage_return_alone_never_becomes_the_line_end_of_a_framing_that_needs_a_line_feed() {
    for (flags, old, new) in [
        ("--lines", "[ 1 ]\r\r\n[ 2 ]\r\r\n", "[1]\r\n[2]\r\n"),
        ("--lines", "[\r1 ]\n[ 2 ]\n", "[1]\n[2]\n"),
        ("--lines", "[\r1 ]\r\n[ 2 ]\r\n", "[1]\r\n[2]\r\n"),
        ("--lines", "[ 1 ]\r", "[1]\n"),
        ("--seq", "\x1E[ 1 ]\r\x1E[ 2 ]\r", "\x1E[1]\n\x1E[2]\n"),
        ("--concatenated", "[ 1 ]\r[ 2 ]\n", "[1]\r[2]\r"),
        ("-c", "[ 1 ]\r", "[1]\r"),
    ] {
        let folder = Folder::with(&[("f", old)]);
        let script = format!("bumpjson fmt -i {flags} f && bumpjson fmt --check {flags} f");
        assert_eq!((folder.sh(&script), &*folder.read("f")), (success(""), new), "{old:?}");
    }
}

/// Reading the text of each level would be some terabytes.
#[test]
fn a_deep_document_is_checked_for_rounding_in_linear_time() {
    let core = format!("\"{}\",1.5", "é".repeat(4 << 20));
    let text = ["[".repeat(1_000_000), core, "]".repeat(1_000_000), "\n".into()].concat();
    let script = "ulimit -t 60; bumpjson fmt --check --canonical --max-depth 1000000 f";
    assert_eq!(Folder::with(&[("f", &text)]).sh(script), success(""));
}
