//! The examples of `--help` and of `docs/command.md` work as they are written.

use super::*;

const MANUAL: &str = include_str!("../../docs/command.md");

const COMMANDS: [&str; 9] =
    ["check", "fmt", "get", "set", "delete", "patch", "merge", "diff", "completions"];

/// Has the files that the examples name. The manual shows `config.json` in its first JSON block.
fn example_files() -> Folder {
    let config = MANUAL.split_once("```json\n").unwrap().1.split_once("```").unwrap().0;
    Folder::with(&[
        ("config.json", config),
        ("package.json", "{\"version\": \"1.0.0\", \"private\": true}\n"),
        ("events.jsonl", "{\"id\": 1, \"password\": \"x\"}\n{\"id\": 2}\n"),
        ("tsconfig.json", "{\n  \"compilerOptions\": {} // none yet\n}\n"),
    ])
}

/// The jq command, ours, and what both print, from each row of the manual's table.
fn one_liners() -> Vec<[String; 3]> {
    let code = |cell: &str| cell.split('`').skip(1).step_by(2).collect::<Vec<_>>().join("\n");
    let rows = MANUAL.lines().filter(|line| line.starts_with("| `jq ")).map(|row| {
        let cells: Vec<_> = row.split(" | ").map(|cell| code(cell).replace("\\|", "|")).collect();
        cells.try_into().unwrap()
    });
    let rows: Vec<_> = rows.collect();
    assert!(rows.len() >= 10);
    rows
}

#[track_caller]
fn assert_one_liner(command: &str, expected: &str) {
    let outcome = example_files().sh(&format!("<config.json {command}"));
    assert_eq!(outcome, success(&format!("{expected}\n")), "{command}");
}

#[test]
fn each_one_liner_prints_what_the_manual_says() {
    one_liners().iter().for_each(|[_, ours, expected]| assert_one_liner(ours, expected));
}

#[test]
#[ignore = "needs jq"]
fn jq_prints_the_same_for_each_one_liner() {
    one_liners().iter().for_each(|[jq, _, expected]| assert_one_liner(jq, expected));
}

#[test]
fn the_examples_of_the_manual_succeed() {
    let examples: Vec<_> = MANUAL.lines().filter(|line| line.starts_with("bumpjson ")).collect();
    assert!(examples.len() >= 8);
    let (status, _, errors) = example_files().sh(&format!("set -e\n{}", examples.join("\n")));
    assert_eq!((status, &*errors), (0, ""));
}

#[test]
fn each_command_has_examples_in_its_help_and_they_succeed() {
    for command in COMMANDS.into_iter().chain([""]) {
        let (_, help, _) = run(&format!("{command} --help"), "");
        let examples = help.rsplit_once("\nExample").unwrap().1.split_once('\n').unwrap().1;
        assert!(examples.contains(&format!("bumpjson {command}")), "{help}");
        let (status, _, errors) = example_files().sh(&format!("set -e\n{examples}"));
        assert_eq!((status, &*errors), (0, ""), "{examples}");
    }
}

#[test]
fn the_manual_names_every_flag() {
    for command in COMMANDS {
        let (_, help, _) = run(&format!("{command} -h"), "");
        let words = help.split(|c: char| !c.is_ascii_alphanumeric() && c != '-');
        for flag in words.filter(|word| word.starts_with("--")) {
            assert!(MANUAL.contains(flag), "{flag}");
        }
    }
}

#[test]
fn completions_know_the_commands_and_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let (status, script, _) = run(&format!("completions {shell}"), "");
        assert!(status == 0 && script.contains("delete") && script.contains("in-place"), "{shell}");
    }
}
