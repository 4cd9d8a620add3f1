//! What moves, sorts, copies and references do to comments.

use bumpjson::Document;
use bumpjson::build::{Array, Reference};

use crate::model::lenient;
use crate::{check, check_edit};

const UNSORTED: &str = "{ // top\n  // head\n\n  // about b\n  \"b\": 2, // two\n  /* A */ \"a\": 1 // one\n  // end\n}";
const SORTED: &str = "{ // top\n  // head\n\n  /* A */ \"a\": 1, // one\n  // about b\n  \"b\": 2 // two\n  // end\n}";

#[test]
fn a_sort_takes_along_the_comments_beside_and_above() {
    check_edit(UNSORTED, |doc| doc.root_mut().sort_keys(), SORTED);
    check_edit(
        r#"{"b": 2 /* B */, "a": 1}"#,
        |doc| doc.root_mut().sort_keys(),
        r#"{"a": 1, "b": 2 /* B */}"#,
    );
}

#[test]
fn a_printer_that_sorts_gives_what_a_sort_does() {
    let printer = bumpjson::Printer::preserving().sort_keys(true);
    assert_eq!(crate::printed(printer, lenient(), UNSORTED).unwrap(), SORTED);
    let nested = crate::printed(printer, lenient(), r#"[ {"b":1,"a":2} ]"#);
    assert_eq!(nested.unwrap(), r#"[ {"a":2,"b":1} ]"#);
}

#[test]
fn a_move_within_a_container_is_like_a_sort() {
    check(UNSORTED, "move /b /c", &SORTED.replace("\"b\"", "\"c\""));
    check("[\n  1, // one\n  2 // two\n]", "move /1 /0", "[\n  2, // two\n  1 // one\n]");
}

#[test]
fn a_move_to_another_container_takes_the_comments_on_its_own_lines() {
    let before =
        "{\n  // above\n  /* lead */ \"a\": /* mid */ 1, // tail\n  \"b\": [\n    0\n  ]\n}";
    let after = "{\n  // above\n  \"b\": [\n    0,\n    /* lead */ /* mid */ 1 // tail\n  ]\n}";
    check(before, "move /a /b/-", after);
}

#[test]
fn a_line_comment_that_moves_into_one_line_breaks_it() {
    check("[\n  [2, 3],\n  1 // one\n]", "move /1 /0/0", "[\n  [1, // one\n    2, 3]\n]");
}

#[test]
fn a_moved_container_is_indented_for_its_new_place_but_its_strings_are_not() {
    let outer =
        "{\n  \"b\": {\n    \"x\": 0\n  },\n  \"a\": [\n    // \"in\n\n    \"raw\n  text\"\n  ]\n}";
    let inner = "{\n  \"b\": {\n    \"x\": 0,\n    \"a\": [\n      // \"in\n\n      \"raw\n  text\"\n    ]\n  }\n}";
    check(outer, "move /a /b/a", inner);
    check(inner, "move /b/a /a", outer);
    check(outer, "move /a /b/a\nadd /b/a/- 1", &inner.replace("text\"", "text\",\n      1"));
}

#[test]
fn a_value_keeps_its_comments_when_it_is_wrapped_or_unwrapped() {
    let wrap = |doc: &mut Document<'_>| {
        let one = doc.pointer_mut("/0")?.detach()?;
        doc.root_mut().push(Array([one])).map(drop)
    };
    check_edit("[\n\t1 // one\n]", wrap, "[\n\t[\n\t\t1 // one\n\t]\n]");
    check("{\n  \"a\": {\n    \"b\": 1 // one\n  }\n}", "move /a/b /a", "{\n  \"a\": 1 // one\n}");
    check("// top\n{\n  \"a\": [\n    1\n  ] // a\n}\n", "move /a ", "// top\n// a\n[\n  1\n]\n");
}

#[test]
fn a_copy_is_new_text_and_has_no_comments() {
    let text = "{\n  \"a\": [1.50 /* in */] // a\n}";
    let after = "{\n  \"a\": [1.50 /* in */], // a\n  \"b\": [\n    1.50\n  ]\n}";
    check(text, "copy /a /b", after);
    let other = lenient().parse("[ 1.50, // other\n]").unwrap();
    check_edit(text, |doc| doc.root_mut().insert("b", other.root()).map(drop), after);
    let refer = |doc: &mut Document<'_>| {
        let target = doc.pointer_mut("/a")?.id();
        doc.root_mut().insert("b", Reference(target)).map(drop)
    };
    check_edit(text, refer, after);
    check("[1, /* two */ 2]", "copy /1 /0", "[2, 1, /* two */ 2]");
}
