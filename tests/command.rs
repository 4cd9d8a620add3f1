//! The `bumpjson` command, run as a user runs it.

#![cfg(feature = "cli")]

mod common;

/// These run whole shell commands, and use pseudo-terminals and resource limits.
#[cfg(target_os = "linux")]
#[path = "command/mod.rs"]
mod scripts;

use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};

use common::{corpus, files};

/// The exit status, standard output and standard error.
type Outcome = (i32, String, String);

/// A working directory, which is deleted when it is dropped.
struct Folder(PathBuf);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        static MADE: AtomicUsize = AtomicUsize::new(0);
        let unique = format!("{}-{}", std::process::id(), MADE.fetch_add(1, Ordering::Relaxed));
        let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(unique);
        // A run that was killed leaves its folders, and in a container the next may have its id.
        let _ = std::fs::remove_dir_all(&path);
        std::fs::create_dir_all(&path).unwrap();
        files.iter().for_each(|(name, text)| std::fs::write(path.join(name), text).unwrap());
        Self(path)
    }

    fn run(&self, args: &str, input: &str) -> Outcome {
        finish(command(args).current_dir(&self.0), input.as_bytes())
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        let _ = std::fs::remove_dir_all(&self.0);
    }
}

/// A program on three pipes, with no more of our environment than it takes to start and to instrument it.
fn isolated(program: &str) -> Command {
    let needed = ["LD_LIBRARY_PATH", "SYSTEMROOT", "ASAN_OPTIONS", "LLVM_PROFILE_FILE"];
    let kept = needed.into_iter().filter_map(|name| Some((name, std::env::var_os(name)?)));
    let mut command = Command::new(program);
    command.env_clear().envs(kept);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn command(args: &str) -> Command {
    let mut command = isolated(env!("CARGO_BIN_EXE_bumpjson"));
    command.args(args.split_whitespace());
    command
}

fn finish(command: &mut Command, input: &[u8]) -> Outcome {
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // The command may rightly end without reading it all.
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

fn run(args: &str, input: impl AsRef<[u8]>) -> Outcome {
    finish(&mut command(args), input.as_ref())
}

fn success(output: &str) -> Outcome {
    (0, output.into(), String::new())
}

/// Checks that nothing was printed but an error whose first line holds `words`.
#[track_caller]
fn assert_fails((status, output, errors): Outcome, expected: i32, words: &str) {
    assert_eq!((status, &*output), (expected, ""), "{errors}");
    assert!(errors.lines().next().is_some_and(|line| line.contains(words)), "{errors}");
}

/// A pipe that nobody reads.
fn closed_pipe() -> std::io::PipeWriter {
    let (_, mut writer) = std::io::pipe().unwrap();
    // A child that another test is starting holds the other end for a while. This outlasts it.
    while writer.write_all(&[0; 4096]).is_ok() {}
    writer
}

#[test]
fn check_is_silent_about_valid_files() {
    let names = files(corpus("valid")).into_iter().map(|(name, _)| name);
    let outcome = finish(command("check").args(names).current_dir(corpus("valid")), b"");
    assert_eq!(outcome, success(""));
    assert_eq!(run("check", "[]"), success(""));
}

#[test]
fn check_reports_every_invalid_file() {
    let names: Vec<_> = files(corpus("invalid")).into_iter().map(|(name, _)| name).collect();
    let (status, _, errors) =
        finish(command("check").args(&names).current_dir(corpus("invalid")), b"");
    let reported: Vec<_> =
        errors.lines().step_by(3).map(|line| line.split(':').next().unwrap()).collect();
    assert_eq!(reported, names);
    assert_eq!(status, 1);
}

#[test]
fn an_error_gives_file_line_column_cause_excerpt_and_caret() {
    let folder = Folder::with(&[("bad.json", "{\n  \"é\": [1 2]\n}")]);
    let errors = "bad.json:2:11: expected `,` or `]`\n  \"é\": [1 2]\n          ^\n";
    assert_eq!(folder.run("check bad.json", ""), (1, String::new(), errors.into()));
    assert_fails(run("fmt -", "?"), 1, "<stdin>:1:1: expected a value");
}

#[test]
fn a_file_that_cannot_be_read_is_status_2_and_the_rest_are_still_checked() {
    let folder = Folder::with(&[("bad.json", "?")]);
    let (status, _, errors) = folder.run("check missing.json bad.json", "");
    assert!(
        status == 2 && errors.starts_with("missing.json: ") && errors.contains("\nbad.json:1:1: ")
    );
    for args in ["fmt .", "fmt --lines .", "get /a --lines missing.json", "patch missing.json"] {
        assert_fails(folder.run(args, "{}"), 2, "os error");
    }
}

#[test]
fn control_bytes_never_reach_the_terminal() {
    let bad_input = run("check", "[\x1B[2J\x07]");
    let bad_key = run("fmt --lenient", r#"{"\u001b[2J": NaN}"#);
    for (status, _, errors) in [bad_input, bad_key, run("check \x1B[2J", "")] {
        assert!(
            status != 0 && errors.contains("[2J") && !errors.contains(['\x1B', '\x07']),
            "{errors}"
        );
    }
}

#[test]
fn fmt_prints_each_layout_with_one_final_newline() {
    for (args, expected) in [
        ("fmt", "{\n  \"b\": [\n    1.50,\n    2\n  ],\n  \"a\": {}\n}\n"),
        ("fmt --indent 1", "{\n \"b\": [\n  1.50,\n  2\n ],\n \"a\": {}\n}\n"),
        ("fmt --compact", "{\"b\":[1.50,2],\"a\":{}}\n"),
        ("fmt --compact --sort-keys", "{\"a\":{},\"b\":[1.50,2]}\n"),
        ("fmt --cjson", "{\n\t\"b\":\t[1.5, 2],\n\t\"a\":\t{\n\t}\n}\n"),
    ] {
        assert_eq!(run(args, "{\"b\": [1.50, 2], \"a\": {}}\n\n"), success(expected), "{args}");
    }
}

#[test]
fn get_prints_compact_json_or_says_what_is_missing() {
    let input = r#"{"a/b": [1, {"c": "x"}]}"#;
    assert_eq!(run("get /a~1b", input), success("[1,{\"c\":\"x\"}]\n"));
    assert_eq!(run("get /a~1b/1/c", input), success("\"x\"\n"));
    assert_eq!(finish(command("get").arg(""), b" null "), success("null\n"));
    assert_fails(run("get /a~1b/2", input), 1, "<stdin>:1:9: /a~1b/2: not found");
    assert_fails(run("get /a~1b/0/c", input), 1, "expected an object, found a number");
    assert_fails(run("get /a", r#"{"a": 1, ?}"#), 1, "expected a key");
}

#[test]
fn patch_prints_the_result_or_points_at_the_operation_that_failed() {
    let patch = "[{\"op\": \"add\", \"path\": \"/b\", \"value\": 2},\n {\"op\": \"remove\", \"path\": \"/a\"}]";
    let folder = Folder::with(&[("patch.json", patch), ("doc.json", "{\"a\": 1}")]);
    assert_eq!(folder.run("patch patch.json doc.json", ""), success("{\"b\":2}\n"));
    assert_eq!(folder.run("patch - doc.json", patch), success("{\"b\":2}\n"));
    assert_fails(folder.run("patch patch.json", "{}"), 1, "patch.json:2:2: patch operation 1: ");
    assert_fails(folder.run("patch patch.json", "{"), 1, "<stdin>:1:2: ");
    assert_fails(folder.run("patch doc.json", "{}"), 1, "doc.json:1:1: ");
}

#[test]
fn merge_sets_and_removes_members() {
    let folder = Folder::with(&[("merge.json", r#"{"a": null, "b": {"d": 3}}"#)]);
    let merged = folder.run("merge merge.json", r#"{"a": 1, "b": {"c": 2}}"#);
    assert_eq!(merged, success("{\"b\":{\"c\":2,\"d\":3}}\n"));
}

#[test]
fn diff_prints_a_patch_that_applies_and_succeeds_either_way() {
    let new = "{\"a\":[0,1,2],\"c\":true}\n";
    let folder = Folder::with(&[("old", r#"{"a": [1, 2], "b": 1}"#), ("new", new)]);
    for (diff, apply) in [("diff old new", "patch - old"), ("diff --merge old new", "merge - old")]
    {
        let (status, patch, _) = folder.run(diff, "");
        assert_eq!((status, folder.run(apply, &patch)), (0, success(new)));
    }
    assert_eq!(folder.run("diff new -", new), success("[]\n"));
    assert_eq!(folder.run("diff --merge new new", ""), success("{}\n"));
    assert_fails(folder.run("diff --merge old -", r#"{"b": null}"#), 1, "<stdin>:1:7: /b: ");
}

#[test]
fn lines_are_handled_one_by_one() {
    let input = "{\"b\": 1, \"a\": 2}\r\n\n{\"a\": [3]}";
    assert_eq!(run("check --lines", input), success(""));
    assert_eq!(run("--lines fmt --sort-keys", input), success("{\"a\":2,\"b\":1}\n{\"a\":[3]}\n"));
    assert_eq!(run("get --lines /a", input), success("2\n[3]\n"));
    assert_eq!(run("fmt --lines --indent 1", "[1]\n2"), success("[\n 1\n]\n2\n"));
    assert_eq!(run("fmt --lines", ""), success(""));
}

#[test]
fn a_bad_line_is_reported_in_its_place_and_the_rest_go_on() {
    let (reader, writer) = std::io::pipe().unwrap();
    let mut get = command("get --lines /0");
    get.stdout(writer.try_clone().unwrap()).stderr(writer);
    assert_eq!(finish(&mut get, b"[1]\n[?]\n[3]\n[]\n[5]\n").0, 1);
    drop(get);
    assert_eq!(
        std::io::read_to_string(reader).unwrap(),
        "1\n<stdin>:2:2: expected a value\n[?]\n ^\n3\n<stdin>:4:1: /0: not found\n[]\n^\n5\n"
    );
}

#[test]
fn a_line_is_printed_before_the_next_arrives() {
    let mut child = command("fmt --lines").spawn().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap()).lines();
    for n in 0..3 {
        writeln!(child.stdin.as_mut().unwrap(), "{n}").unwrap();
        assert_eq!(output.next().unwrap().unwrap(), n.to_string());
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn utf16_and_byte_order_marks_are_read_as_clean_utf8() {
    let text = "\u{FEFF}[\"é😀\"]\r\n";
    let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for input in [text.as_bytes(), &wide, &wide[2..]] {
        for args in ["fmt --compact", "fmt --lines"] {
            assert_eq!(run(args, input), success("[\"é😀\"]\n"));
        }
    }
}

#[test]
fn lenient_input_is_printed_as_strict_json() {
    assert_eq!(run("fmt --compact --lenient", "// a\n[\"\\ud800\",]"), success("[\"\u{FFFD}\"]\n"));
    assert_eq!(run("fmt --lines --lenient", "// a\n[1,]\n"), success("[1]\n"));
}

#[test]
fn nan_is_printed_only_on_request() {
    assert_eq!(run("check --lenient", "[NaN]"), success(""));
    let late = format!("[{}NaN]", "0,".repeat(100_000));
    assert_fails(
        run("fmt --lenient", late),
        1,
        "/100000: JSON cannot hold NaN or Infinity; see --non-finite",
    );
    assert_eq!(run("get /0 --lenient --non-finite null", "[NaN]"), success("null\n"));
    assert_eq!(run("get /0 --lenient --non-finite literal", "[NaN]"), success("NaN\n"));
}

#[test]
fn the_limits_can_be_lowered_and_raised() {
    let deep = "[".repeat(100_000) + &"]".repeat(100_000) + "\n";
    assert_fails(
        run("check", &deep),
        1,
        ":1:1025: nesting exceeds the depth limit; raise it with --max-depth",
    );
    assert!(run("fmt --compact --max-depth 100000", &deep) == success(&deep));
    assert_fails(run("check --lines --max-depth 1", "[[]]"), 1, "depth limit");
    assert_eq!(run("check --max-size 3", "[1]"), success(""));
    assert_fails(run("check --max-size 2", "[1]"), 1, "size limit; see --max-size");
    assert_fails(run("check --lines --max-size 2", "[]\n[1]\n"), 1, "<stdin>:2:3: ");
}

#[test]
fn a_flag_is_suggested_only_where_it_would_help() {
    assert_fails(run("check", "{}\n{}\n"), 1, "use --lines");
    assert_fails(run("check --lines", "{}\r{}\r"), 1, "--lines needs LF or CRLF");
    assert_fails(run("check --lines", "[\n1\n]"), 1, "--lines needs each document on one line");
    for input in ["[1,]", "// a\n1", "[NaN]", "-Infinity", r#""\ud800""#] {
        assert_fails(run("check", input), 1, "--lenient");
        assert_eq!(run("check --lenient", input), success(""));
    }
    for input in ["# a\n1", "[nan]", "[-inf]", "['a']"] {
        let (status, _, errors) = run("check", input);
        assert!(status == 1 && !errors.contains("--lenient"), "{errors}");
    }
}

#[test]
fn a_usage_error_is_status_2() {
    for (args, words) in [
        ("", "Check, format"),
        ("frobnicate", "frobnicate"),
        ("fmt --compact --cjson", "cannot be used with"),
        ("fmt --indent wide", "wide"),
        ("fmt a b", "unexpected argument"),
        ("check --max-depth=-1", "--max-depth"),
        ("get", "required"),
        ("get name", "start with `/`"),
        ("get /a/~2", "`~` must be followed"),
        ("diff --lines a b", "--lines works with"),
        ("diff - -", "only one"),
        ("patch -", "only one"),
    ] {
        assert_fails(run(args, "{}"), 2, words);
    }
}

#[test]
fn help_and_version_go_to_standard_output() {
    assert_eq!(
        run("--version", ""),
        success(concat!("bumpjson ", env!("CARGO_PKG_VERSION"), "\n"))
    );
    let (status, help, _) = run("fmt --help", "");
    assert!(status == 0 && help.contains("--sort-keys"));
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let (lines, array) = ("[1]\n".repeat(100_000), format!("[{}0]", "0,".repeat(100_000)));
    for (args, input) in [("fmt", "1"), ("fmt", &array), ("fmt --lines", &lines), ("--help", "")] {
        assert_eq!(finish(command(args).stdout(closed_pipe()), input.as_bytes()), success(""));
    }
}

#[test]
fn a_closed_pipe_is_noticed_while_the_input_stays_open() {
    let mut child = command("fmt --lines").stdout(closed_pipe()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    // The pipe holds far less than this, so a write fails once the command has ended.
    let written = (0..10_000).take_while(|_| writeln!(stdin, "1{:1000}", "").is_ok()).count();
    drop(stdin);
    assert!(child.wait().unwrap().success() && written < 10_000);
}

#[test]
fn a_closed_pipe_does_not_hide_bad_input() {
    let input = format!("?\n{}", "[1]\n".repeat(100_000));
    assert_fails(
        finish(command("fmt --lines").stdout(closed_pipe()), input.as_bytes()),
        1,
        ":1:1: ",
    );
    assert_eq!(finish(command("check").stderr(closed_pipe()), b"?").0, 1);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_status_2() {
    for args in ["fmt", "fmt --lines"] {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        assert_fails(finish(command(args).stdout(full), b"1\n"), 2, "<stdout>: ");
    }
}
