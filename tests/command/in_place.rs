//! `--in-place` never loses data.

use std::os::unix::fs::MetadataExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Child;

use super::*;

const LINE: &str = "{\"a\": 1, \"text\": \"enough to make a line of some length\"}\n";

fn metadata(folder: &Folder, name: &str) -> std::fs::Metadata {
    std::fs::symlink_metadata(folder.0.join(name)).unwrap()
}

#[test]
fn set_changes_only_its_value_in_each_encoding_and_with_each_line_end() {
    let old = "// é😀\n{\n\t\"a\" : 1,\n\t\"b\": [1.50, \"\\u00e9\",],\n}\n";
    let script = "bumpjson set -i --lenient /a '\"ü😀\"' f";
    assert_changes_however_saved(
        script,
        &["\n", "\r\n", "\r"],
        old,
        &old.replace(": 1", ": \"ü😀\""),
    );
    let lines = "{\"a\": 1}\n\n{\"é\": 0, \"a\": 1}";
    let script = "bumpjson set -i --lines /a 22 f";
    assert_changes_however_saved(script, &["\n", "\r\n"], lines, &lines.replace('1', "22"));
}

#[test]
fn a_new_member_takes_the_line_ends_of_its_file() {
    let (old, new) = ("{\n  \"a\": 1\n}", "{\n  \"a\": 1,\n  \"b\": {\n    \"c\": 2\n  }\n}");
    assert_changes_however_saved("bumpjson set -i /b/c 2 f", &["\r\n"], old, new);
}

#[test]
fn every_editing_command_changes_each_of_its_files() {
    let patch = r#"[{"op": "remove", "path": "/a"}]"#;
    let old = "{\"a\": 1, \"b\": 2}\n";
    for command in ["delete /a", "patch patch", "merge merge"] {
        let files =
            [("patch", patch), ("merge", "{\"a\":null}"), ("x", old), ("bad", "{"), ("y", old)];
        let folder = Folder::with(&files);
        assert_fails(folder.sh(&format!("bumpjson {command} x bad y --in-place")), 1, "bad:1:2: ");
        assert_eq!(
            ["x", "bad", "y"].map(|name| folder.read(name)),
            ["{\"b\": 2}\n", "{", "{\"b\": 2}\n"]
        );
        assert_eq!(folder.names().len(), files.len());
    }
}

#[test]
fn the_new_text_may_part_from_the_old_anywhere() {
    let long = " ".repeat(200_000);
    for (command, old, new) in [
        ("set -i '' 1", format!("{long}12"), format!("{long}1")),
        ("set -i '' 123", format!("{long}12"), format!("{long}123")),
        ("set -i '' 2", format!("1{long}"), format!("2{long}")),
        ("fmt -i --lines", "\n".into(), String::new()),
    ] {
        let folder = Folder::with(&[("f", &old)]);
        assert_eq!(folder.sh(&format!("bumpjson {command} f")), success(""));
        assert!(folder.read("f") == new, "{command}");
    }
}

#[test]
fn a_link_is_followed_and_permissions_and_owner_are_kept() {
    let folder = Folder::with(&[("real", "[1]")]);
    // Only root can give the file away.
    folder.sh("mkdir d; ln -s ../real d/link; chown 1:2 real; chmod 754 real");
    let identity = |file: std::fs::Metadata| (file.mode(), file.uid(), file.gid());
    let before = identity(metadata(&folder, "real"));
    assert_eq!(folder.sh("umask 077; bumpjson set -i /0 2 d/link"), success(""));
    assert!(metadata(&folder, "d/link").is_symlink());
    assert_eq!((&*folder.read("real"), identity(metadata(&folder, "real"))), ("[2]", before));
}

#[test]
fn an_unchanged_file_is_not_rewritten() {
    let folder = Folder::with(&[("f", "[1]\n")]);
    let stamps = || ["f", "."].map(|name| metadata(&folder, name)).map(|m| (m.ino(), m.mtime()));
    folder.sh("touch -t 200001010000 f .");
    let before = stamps();
    for command in ["set /0 1", "delete '$.x'", "fmt -c", "set --lines /0 1"] {
        assert_eq!(folder.sh(&format!("bumpjson {command} -i f")), success(""));
        assert_eq!(stamps(), before, "{command}");
    }
}

#[test]
fn one_bad_line_leaves_the_whole_stream_as_it_was() {
    for bad in ["{?\n", "[]\n"] {
        let text = LINE.repeat(2000) + bad + LINE;
        let folder = Folder::with(&[("f", &text)]);
        let outcome = folder.sh("bumpjson set -i --lines /a 2 f");
        assert!(outcome.2.ends_with("f: nothing was changed\n"), "{}", outcome.2);
        assert_fails(outcome, 1, "f:2001:");
        assert!(folder.read("f") == text && folder.names() == ["f"]);
    }
}

#[test]
fn what_would_lose_data_or_has_no_file_is_refused() {
    let folder = Folder::with(&[("f", "[1]")]);
    for (args, words) in [
        ("fmt -i --partial f", "--partial cannot be used with --in-place"),
        ("set -i --replace-invalid-utf8 /0 2 f", "--replace-invalid-utf8 cannot"),
        ("fmt -i --each '' f", "only the elements"),
        ("set -i /0 2", "needs a FILE"),
        ("set -i /0 2 f -", "needs a FILE"),
        ("set -i /0 2 .", "needs a regular file"),
        ("set -i /0 2 missing", "missing: "),
    ] {
        assert_fails(folder.sh(&format!("bumpjson {args}")), 2, words);
        assert!(folder.read("f") == "[1]" && folder.names() == ["f"]);
    }
}

/// A limit on the size of files makes a write fail part of the way, as a full disk does.
#[test]
fn a_write_that_finds_no_room_leaves_the_old_file_and_nothing_else() {
    let lines = LINE.repeat(4000);
    let array = format!("[{}0]", lines.replace('\n', ","));
    for (command, text) in [("set --lines /a 2", &lines), ("set /3000 2", &array), ("fmt", &array)]
    {
        for blocks in [0, 1, 200] {
            let folder = Folder::with(&[("f", text)]);
            let script = format!("trap '' XFSZ; ulimit -f {blocks}; bumpjson {command} -i f");
            assert_fails(folder.sh(&script), 2, "it is unchanged");
            assert!(folder.read("f") == *text && folder.names() == ["f"]);
        }
    }
}

/// Gives up root's right to write anywhere, for this process and all that it runs.
fn obey_permissions() -> std::io::Result<()> {
    const OVERRIDE_PERMISSIONS: libc::c_ulong = 1;
    const VERSION: u32 = 0x2008_0522;
    // The effective, permitted and inheritable rights: the low half of each, then the high half.
    let (mut header, mut rights) = ([VERSION, 0], [0u32; 6]);
    let [on, unused]: [libc::c_ulong; 2] = [1, 0];
    // SAFETY: plain system calls, with arrays of the layout that this version has.
    unsafe {
        // Root gets its rights again with each program. Either of these stops that; not every
        // container allows the first.
        libc::prctl(libc::PR_CAPBSET_DROP, OVERRIDE_PERMISSIONS);
        libc::prctl(libc::PR_SET_NO_NEW_PRIVS, on, unused, unused, unused);
        libc::syscall(libc::SYS_capget, &raw mut header, &raw mut rights);
        rights[..3].iter_mut().for_each(|low| *low &= !(1 << OVERRIDE_PERMISSIONS));
        libc::syscall(libc::SYS_capset, &raw mut header, &raw const rights);
    }
    Ok(())
}

#[test]
fn a_read_only_folder_is_an_error_only_if_the_file_would_change() {
    let folder = Folder::with(&[("f", "[1]")]);
    let set = |value| {
        let mut shell = folder.shell(&format!("chmod 555 .; bumpjson set -i /0 {value} f"));
        // SAFETY: it takes no lock and does not allocate.
        unsafe { shell.pre_exec(obey_permissions) };
        finish(&mut shell, b"")
    };
    let (same, changed) = (set(1), set(2));
    folder.sh("chmod 755 .");
    assert_eq!(same, success(""));
    assert_fails(changed, 2, "cannot write the new file beside it");
    assert!(folder.read("f") == "[1]" && folder.names() == ["f"]);
}

/// Starts an edit of the file `f`, and stops the process while its new file is part written.
fn stopped_midway(folder: &Folder, text: &str) -> Child {
    for _ in 0..100 {
        folder.write("f", text);
        let mut child = folder.shell("exec bumpjson set -i --lines /a 2 f").spawn().unwrap();
        let pid = child.id() as i32;
        let draft = folder.0.join(format!(".bumpjson-{pid}-0.tmp"));
        let is_midway = || draft.metadata().is_ok_and(|draft| draft.len() < text.len() as u64 / 2);
        while child.try_wait().unwrap().is_none() {
            if is_midway() {
                // SAFETY: plain system calls, on a child that has not been reaped and is not by these.
                unsafe {
                    libc::kill(pid, libc::SIGSTOP);
                    let events = libc::WSTOPPED | libc::WEXITED | libc::WNOWAIT;
                    libc::waitid(libc::P_PID, pid as u32, &mut std::mem::zeroed(), events);
                }
                if is_midway() {
                    return child;
                }
                resume(&child);
            }
            std::thread::sleep(std::time::Duration::from_micros(200));
        }
        child.wait().unwrap();
    }
    panic!("the command always finished first");
}

fn resume(child: &Child) {
    // SAFETY: a plain system call, on a child that has not been reaped.
    unsafe { libc::kill(child.id() as i32, libc::SIGCONT) };
}

#[test]
fn a_kill_midway_leaves_the_old_file_whole_and_the_next_run_works() {
    let (folder, text) = (Folder::with(&[]), LINE.repeat(30_000));
    let mut child = stopped_midway(&folder, &text);
    child.kill().unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(libc::SIGKILL));
    assert!(folder.read("f") == text);
    assert_eq!(metadata(&folder, &folder.names()[0]).mode() & 0o077, 0);
    assert_eq!(folder.sh("bumpjson set -i --lines /a 2 f"), success(""));
    assert!(folder.read("f") == text.replace('1', "2"));
}

#[test]
fn a_file_that_changes_meanwhile_is_not_overwritten() {
    let (folder, text) = (Folder::with(&[]), LINE.repeat(30_000));
    let child = stopped_midway(&folder, &text);
    folder.sh("echo {} >>f");
    resume(&child);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("another program changed it"));
    assert!(folder.read("f") == text + "{}\n" && folder.names() == ["f"]);
}

#[test]
fn a_layout_that_would_change_a_number_leaves_the_file_alone() {
    let folder = Folder::with(&[]);
    for flags in ["-i --canonical", "-i --canonical --lines", "--check --canonical"] {
        for number in ["9007199254740993", "0.1000000000000000000001", "1e-400"] {
            let text = format!("[1.0, {{\"a\": {number}}}]\n");
            folder.write("f", &text);
            let outcome = folder.sh(&format!("bumpjson fmt {flags} f"));
            assert_fails(outcome, 1, "would change this number");
            assert_eq!((folder.read("f"), folder.names().len()), (text, 1));
        }
    }
    folder.write("f", "[9007199254740993]");
    assert_eq!(folder.sh("bumpjson fmt -i --cjson f; cat f"), success("[9007199254740993]\n"));
    folder.write("f", "[1.50, 1E3, 0.1, -0, 9007199254740992]");
    assert_eq!(folder.sh("bumpjson fmt -i --canonical f"), success(""));
    assert_eq!(folder.read("f"), "[1.5,1000,0.1,0,9007199254740992]\n");
}

#[test]
fn json_lines_are_not_saved_in_a_layout_of_several_lines() {
    let folder = Folder::with(&[("f", LINE)]);
    for flags in ["-i --indent 2", "-i --indent 0", "-i --tab", "-i --cjson", "--check --tab"] {
        assert_fails(folder.sh(&format!("bumpjson fmt --lines {flags} f")), 2, "several lines");
    }
    assert_eq!(folder.read("f"), LINE);
}
