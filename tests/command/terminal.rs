//! Colour, escapes and progress, on a pseudo-terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::{FromRawFd, OwnedFd};
use std::ptr::null_mut;

use super::*;

/// A terminal that translates nothing: the side that reads its screen, and the side that a program has.
fn terminal() -> (File, OwnedFd) {
    let (mut screen, mut program) = (0, 0);
    // SAFETY: each pointer is valid or may be null, and nothing else owns the new descriptors.
    unsafe {
        let mut raw = std::mem::zeroed();
        libc::cfmakeraw(&mut raw);
        assert_eq!(libc::openpty(&mut screen, &mut program, null_mut(), &raw, null_mut()), 0);
        for descriptor in [screen, program] {
            libc::fcntl(descriptor, libc::F_SETFD, libc::FD_CLOEXEC);
        }
        (File::from_raw_fd(screen), OwnedFd::from_raw_fd(program))
    }
}

/// Reads until `end` has been shown.
fn read_until(screen: &mut File, end: &str) -> String {
    let mut shown = Vec::new();
    while !shown.ends_with(end.as_bytes()) {
        let mut byte = [0];
        screen.read_exact(&mut byte).unwrap();
        shown.extend(byte);
    }
    String::from_utf8(shown).unwrap()
}

/// What a script shows on a terminal, with `text` in the file `f`.
fn shown(script: &str, text: impl AsRef<[u8]>) -> String {
    let (folder, (mut screen, program)) = (Folder::with(&[]), terminal());
    folder.write("f", text);
    let mut shell = folder.shell(&format!("{script}; printf '<end>'"));
    let mut child = shell.stdout(program.try_clone().unwrap()).stderr(program).spawn().unwrap();
    let shown = read_until(&mut screen, "<end>");
    child.wait().unwrap();
    shown.replace("<end>", "")
}

/// Gives the colours names.
fn named(shown: &str) -> String {
    let colours = [
        ("1m\x1B[34m", "<key "),
        ("32m", "<string "),
        ("36m", "<word "),
        ("2m", "<dim "),
        ("0m", ">"),
    ];
    colours
        .iter()
        .fold(shown.into(), |text, (code, name)| text.replace(&format!("\x1B[{code}"), name))
}

#[test]
fn keys_strings_words_and_comments_each_have_a_colour() {
    let text = r#"{"a\"": ["{", "b", -1e3], /* "x" */ "c": {"d": null}} // end"#;
    assert_eq!(
        named(&shown("bumpjson set --lenient /c/d true f", text)),
        r#"{<key "a\"">: [<string "{">, <string "b">, <word -1e3>], <dim /* "x" */> <key "c">: {<key "d">: <word true>}} <dim // end>"#
    );
    assert_eq!(named(&shown("bumpjson get -r '$.*' f", r#"["\"1", 2]"#)), "\"1\n<word 2>\n");
}

#[test]
fn colour_follows_the_terminal_the_environment_and_the_flag() {
    for (script, coloured) in [
        ("bumpjson ARGS", true),
        ("NO_COLOR= bumpjson ARGS", true),
        ("NO_COLOR=1 bumpjson ARGS", false),
        ("TERM=dumb bumpjson ARGS", false),
        ("CI=true CLICOLOR=1 TERM=dumb bumpjson ARGS", false),
        ("CLICOLOR_FORCE=1 bumpjson ARGS 2>&1 | cat", false),
        ("bumpjson ARGS --color never", false),
        ("bumpjson ARGS 2>&1 | cat", false),
        ("NO_COLOR=1 bumpjson --color=always ARGS 2>&1 | cat", true),
    ] {
        for args in ["fmt f", "get /missing f", "fmt --nonsense", "fmt --help"] {
            let shown = shown(&script.replace("ARGS", args), "{\"a\": 1}");
            assert_eq!(shown.contains('\x1B'), coloured, "{script} {args}: {shown}");
        }
    }
}

#[test]
fn control_characters_reach_a_terminal_only_as_escapes() {
    let escaped = r#"{"\u009b\u007f": "\u001b[2J\u0007\r\u009b"}"#.as_bytes();
    for (args, text) in [
        ("fmt", escaped),
        ("get -r '$.*'", escaped),
        ("get --paths '$.*'", escaped),
        ("set --lenient /0 2", "[1] // \x1B[2J\r \u{9B}".as_bytes()),
        ("set --control-characters /0 2", b"[1, \"\x1B[2J\"]\r"),
        ("set --lines /0 2", b"\x1B[2J\x9B\xC2\n[1]\xC2"),
        ("get \"$(printf '\\033[2J\\r')\"", b""),
        ("set /0 \"$(printf '\\033[2J\\302\\233')\"", b""),
        ("fmt f \"$(printf '\\033[2J\\r')\"", b""),
    ] {
        let shown = shown(&format!("NO_COLOR=1 bumpjson {args} f"), text);
        let steers = shown.contains(|c: char| c.is_control() && c != '\n');
        assert!(!shown.is_empty() && !steers, "{args}: {shown:?}");
    }
    let lines = r#""a\tb\r\nc\u001b""#;
    assert_eq!(shown("bumpjson get -r '' f", lines), "a\tb\r\nc\\u001b\n");
    assert_prints(lines, &[("get -r ''", "a\tb\r\nc\x1B\n")]);
}

#[test]
fn a_character_that_is_split_between_two_writes_is_shown_whole() {
    let text = format!("{{\"a\": \"{}\", \"f\": []}}", "€".repeat(50_000));
    assert!(shown("NO_COLOR=1 bumpjson set --each /f /a 1 f", &text) == text);
}

#[test]
fn slow_work_shows_progress_which_is_erased_before_an_error_and_at_the_end() {
    let (folder, (mut screen, program)) = (Folder::with(&[]), terminal());
    folder.sh("mkfifo slow");
    let mut shell = folder.shell("NO_COLOR=1 bumpjson fmt --lines slow; printf '<end>' >&2");
    let child = shell.stderr(program).spawn().unwrap();
    let mut slow = File::options().write(true).open(folder.0.join("slow")).unwrap();
    assert!(read_until(&mut screen, " s").starts_with("slow: 0 MB read, "));
    slow.write_all(b"[ 1 ]\n?!\n").unwrap();
    assert!(read_until(&mut screen, "slow:2:1: ").ends_with("\r\x1B[Kslow:2:1: "));
    read_until(&mut screen, " read, ");
    drop(slow);
    assert!(read_until(&mut screen, "<end>").ends_with("\r\x1B[K<end>"));
    assert_eq!(child.wait_with_output().unwrap().stdout, b"[1]\n");
}

#[test]
fn there_is_no_progress_among_values_or_where_errors_go_to_a_file() {
    let slowly = "mkfifo a b; for f in a b; do (sleep 1; cat f) >$f & done";
    let script =
        format!("{slowly}; bumpjson fmt b 2>e >&2 & NO_COLOR=1 bumpjson fmt a; wait; cat e");
    assert_eq!(shown(&script, "1"), "1\n1\n");
}
