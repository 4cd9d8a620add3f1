//! `get`.

use super::*;

const USERS: &str = r#"{"users": [{"name": "A\"n\tn", "id": 1.50}, {"name": "Zoë", "id": null}]}"#;

#[test]
fn a_query_prints_one_match_a_line_and_may_match_nothing() {
    assert_prints(
        USERS,
        &[
            ("get '$..id'", "1.50\nnull\n"),
            ("get '$.users[?@.id > 1].name'", "\"A\\\"n\\tn\"\n"),
            ("get '$.none'", ""),
        ],
    );
}

#[test]
fn raw_takes_the_quotes_off_strings_only() {
    assert_prints(
        USERS,
        &[
            ("get -r '$.users[*].*'", "A\"n\tn\n1.50\nZoë\nnull\n"),
            ("get --raw /users/1", "{\"name\":\"Zoë\",\"id\":null}\n"),
        ],
    );
}

#[test]
fn paths_are_printed_in_the_form_that_was_given() {
    assert_prints(
        USERS,
        &[
            ("get --paths '$..id'", "$['users'][0]['id']\n$['users'][1]['id']\n"),
            ("get --paths /users/1", "/users/1\n"),
        ],
    );
    assert_fails(run("get --paths /users/2", USERS), 1, "not found");
}

#[test]
fn the_layout_flags_apply_to_each_value() {
    assert_prints(
        USERS,
        &[
            ("get -S --ascii -c /users/1", "{\"id\":null,\"name\":\"Zo\\u00eb\"}\n"),
            ("get --tab /users/1", "{\n\t\"name\": \"Zoë\",\n\t\"id\": null\n}\n"),
            ("get --indent 1 '$.users[1]'", "{\n \"name\": \"Zoë\",\n \"id\": null\n}\n"),
            ("get --canonical '$..id'", "1.5\nnull\n"),
        ],
    );
}

#[test]
fn several_files_are_read_in_turn_past_a_bad_one() {
    let folder = Folder::with(&[("a", "[1]"), ("b", "[]"), ("c", "[3]")]);
    let (status, output, errors) = folder.sh("echo [4] | bumpjson get /0 a b c -");
    assert_eq!((status, &*output), (1, "1\n3\n4\n"));
    assert!(errors.starts_with("b:1:1: /0: not found"), "{errors}");
}

#[test]
fn a_bad_query_is_a_usage_error_with_a_caret() {
    let outcome = run("get '$.a[?@ = 1]'", "{}");
    assert!(outcome.2.contains("\n$.a[?@ = 1]\n       ^\n"), "{}", outcome.2);
    assert_fails(outcome, 2, "column 8");
}

#[test]
fn a_path_in_the_style_of_jq_is_answered_with_ours() {
    assert_fails(run("get .version", "{}"), 2, "`/version`");
    assert_fails(run("get '.users[].name'", "{}"), 2, "`$.users[*].name`");
    assert_fails(run("get '.[1:]'", "{}"), 2, "`$[1:]`");
}

#[test]
fn a_step_that_is_no_index_is_called_so() {
    for step in ["-", "-1", "01", "*"] {
        let words = format!("`{step}` is not an index of the array");
        assert_fails(run(&format!("get '/l/{step}'"), r#"{"l":[1,2]}"#), 1, &words);
    }
}

#[test]
fn the_work_of_a_query_is_limited_and_can_be_raised() {
    assert_fails(run("get --max-work 5 '$..*'", "[[1]]"), 1, "; see --max-work");
    assert_prints("[[1]]", &[("get --max-work 500 '$..*'", "[1]\n1\n")]);
}
