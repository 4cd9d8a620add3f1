//! Setting, adding and deleting, each as a text before and after.

use bumpjson::build::{CopyOf, Raw};

use crate::{check, check_edit};

const CONFIG: &str = r#"{
    // how to build
    "target": "es5", // old
    "lib": ["dom", "es5"] // for now
}
"#;

/// Checks an edit of `CONFIG`, also with tabs, CRLF, a byte-order mark and no final newline.
#[track_caller]
fn check_config(operations: &str, old: &str, new: &str) {
    assert!(CONFIG.contains(old));
    let variants: [fn(&str) -> String; 5] = [
        str::to_owned,
        |text| text.replace("    ", "\t"),
        |text| text.replace('\n', "\r\n"),
        |text| format!("\u{FEFF}{text}"),
        |text| text.trim_end().to_owned(),
    ];
    for variant in variants {
        check(&variant(CONFIG), operations, &variant(&CONFIG.replacen(old, new, 1)));
    }
}

#[test]
fn setting_a_value_changes_only_that_value() {
    check_config(r#"replace /target "es2022""#, r#""es5""#, r#""es2022""#);
    check_config("replace /lib/1 6", r#""es5"]"#, "6]");
    let set = |doc: &mut bumpjson::Document<'_>| doc.pointer_mut("/1")?.set(true);
    check_edit("[ 1.50 ,\t\"\\u0041\" /* b */ ,1E3]", set, "[ 1.50 ,\ttrue /* b */ ,1E3]");
    check(r#"{"\u0061" /* k */ :  [ 1 ] }"#, "replace /a 2", r#"{"\u0061" /* k */ :  2 }"#);
}

#[test]
fn a_container_on_one_line_stays_on_it_with_its_own_spacing() {
    check_config(r#"add /lib/- "es6""#, r#""es5"]"#, r#""es5", "es6"]"#);
    check("[1,2]", "add /- 3", "[1,2,3]");
    check(r#"{"a":1,"b":2}"#, "add /c 3\nadd /d [4]", r#"{"a":1,"b":2,"c":3,"d":[4]}"#);
    check(r#"{"a":1,"b": 2}"#, "add /c 3", r#"{"a":1,"b": 2,"c": 3}"#);
    check("[[0/*z*/],1,2]", "move /0/0 /-\nadd /- 3", "[[],1,2,0/*z*/,3]");
    check("[ 1 , 2 ]", "add /- 3\nadd /0 0", "[ 0 , 1 , 2 , 3 ]");
    check(r#"{ "a" : 1 }"#, r#"add /b {"c":[1,2]}"#, r#"{ "a" : 1, "b" : { "c" : [1, 2] } }"#);
    check(r#"{"a":[1]}"#, r#"add /a/- {"b":2}"#, r#"{"a":[1,{"b":2}]}"#);
    check("[[1, 2]]", "add /- [3,4]", "[[1, 2], [3, 4]]");
    check(r#"{"a": [1]}"#, "add /a/- 2", r#"{"a": [1, 2]}"#);
}

#[test]
fn a_new_member_takes_lines_like_its_siblings_and_the_comma_goes_before_the_comment() {
    let new = "], // for now\n    \"paths\": {\n        \"a\": 1\n    }\n";
    check_config(r#"add /paths {"a":1}"#, "] // for now\n", new);
}

#[test]
fn a_deleted_member_takes_its_line_and_leaves_the_comment_above() {
    check_config("remove /target", "    \"target\": \"es5\", // old\n", "");
}

#[test]
fn deleting_the_last_member_takes_the_comma_before_it() {
    check_config("remove /lib", ", // old\n    \"lib\": [\"dom\", \"es5\"] // for now", " // old");
}

#[test]
fn deleting_every_member_leaves_the_free_comments() {
    check(CONFIG, "remove /lib\nremove /target", "{\n    // how to build\n}\n");
    check("[1, 2,]", "remove /0\nremove /0", "[]");
}

#[test]
fn deleting_from_one_line_closes_the_gap() {
    let list = "[ /* a */ 1, /* b */ 2 /* B */, 3 /* C */ ]";
    check(list, "remove /0", "[ /* b */ 2 /* B */, 3 /* C */ ]");
    check(list, "remove /1", "[ /* a */ 1, 3 /* C */ ]");
    check(list, "remove /2", "[ /* a */ 1, /* b */ 2 /* B */ ]");
    check("[1, // one\n 2]", "remove /1", "[1 // one\n]");
}

#[test]
fn trailing_commas_carry_on() {
    let text = "{\n  \"a\": 1, // one\n}";
    check(text, "add /b [2]", "{\n  \"a\": 1, // one\n  \"b\": [\n    2,\n  ],\n}");
    check("[\n  1,\n  2,\n]", "remove /1", "[\n  1,\n]");
    check("[1, 2,]", "add /- 3", "[1, 2, 3,]");
}

#[test]
fn commas_that_start_lines_carry_on() {
    let text = "[ 1\n, 2\n]";
    check(text, "add /- 3", "[ 1\n, 2\n, 3\n]");
    check(text, "add /0 0", "[ 0\n, 1\n, 2\n]");
    check(text, "remove /0", "[ 2\n]");
}

#[test]
fn rows_of_elements_stay_rows() {
    let text = "[\n  1, 2,\n  3, 4\n]";
    check(text, "add /- 5", "[\n  1, 2,\n  3, 4, 5\n]");
    check(text, "remove /2", "[\n  1, 2,\n  4\n]");
    check(text, "remove /1", "[\n  1,\n  3, 4\n]");
    check("[\n  1, 2 // two\n]", "add /- 3", "[\n  1, 2, // two\n  3\n]");
}

#[test]
fn an_insertion_does_not_part_a_comment_from_its_item() {
    let text = "[\n  // head\n\n  // one\n  1, // 1\n  // two\n  2\n  // end\n]";
    let after = "[\n  // head\n\n  0,\n  // one\n  1, // 1\n  8,\n  // two\n  2,\n  9\n  // end\n]";
    check(text, "add /- 9\nadd /1 8\nadd /0 0", after);
    check("[1 /* one */]", "add /- 2", "[1 /* one */,2]");
}

#[test]
fn an_empty_container_keeps_its_lines() {
    check("{}", "add /a 1\nadd /b [2]", r#"{"a":1,"b":[2]}"#);
    check("{ }", "add /a 1", r#"{ "a":1 }"#);
    check("{\r\n}", "add /a 1", "{\r\n  \"a\": 1\r\n}");
    check("{\n\t// none\n}", "add /a [1]", "{\n\t// none\n\t\"a\": [\n\t\t1\n\t]\n}");
    check("{\n\t\"a\": []\n}", "add /a/- 1\nadd /a/- 2", "{\n\t\"a\": [1, 2]\n}");
    check("{\n\t\"a\": [\n\t]\n}", "add /a/- 1", "{\n\t\"a\": [\n\t\t1\n\t]\n}");
}

#[test]
fn a_new_container_imitates_the_one_it_replaces_or_the_last_element() {
    check_config("replace /lib [1,2]", r#"["dom", "es5"]"#, "[1, 2]");
    check("[\n  { \"x\": 0 }\n]", r#"add /- {"x":1}"#, "[\n  { \"x\": 0 },\n  { \"x\": 1 }\n]");
    check("[{\n  \"x\": 0\n}]", r#"add /- {"x":1}"#, "[{\n  \"x\": 0\n}, {\n  \"x\": 1\n}]");
    check("{\n\"a\": 0\n}", "replace /a [1,[]]", "{\n\"a\": [\n1,\n[]\n]\n}");
}

#[test]
fn a_set_element_keeps_its_own_comment_when_its_neighbours_go() {
    let text = "[\n  1, // one\n  2, // two\n  3 // three\n]";
    check(text, "replace /1 0\nremove /0\nremove /1", "[\n  0 // two\n]");
    check(text, "remove /1\nadd /1 0", "[\n  1, // one\n  0,\n  3 // three\n]");
    let set_twice = |doc: &mut bumpjson::Document<'_>| {
        let three = doc.pointer_mut("/2")?.id();
        doc.pointer_mut("/0")?.set(Raw("[]"))?;
        doc.pointer_mut("/0")?.set(CopyOf(three))
    };
    check_edit(text, set_twice, &text.replace('1', "3"));
}

#[test]
fn renaming_changes_only_the_key() {
    let rename = |doc: &mut bumpjson::Document<'_>| doc.pointer_mut("/target")?.rename("goal");
    check_edit(CONFIG, rename, &CONFIG.replace("target", "goal"));
}

#[test]
fn a_merge_patch_keeps_the_layout() {
    let patch = bumpjson::parse(r#"{"target": null, "lib": 1}"#).unwrap();
    let after = "{\n    // how to build\n    \"lib\": 1 // for now\n}\n";
    check_edit(CONFIG, |doc| doc.apply_merge_patch(patch.root()), after);
}

#[test]
fn a_failed_patch_leaves_the_source() {
    let patch = r#"[{"op": "replace", "path": "/lib/0", "value": 1}, {"op": "remove", "path": "/target"},
        {"op": "move", "from": "/lib", "path": ""}, {"op": "test", "path": "", "value": 0}]"#;
    let fail = |doc: &mut bumpjson::Document<'_>| {
        assert!(doc.apply_patch(bumpjson::parse(patch)?.root()).is_err());
        Ok(())
    };
    check_edit(CONFIG, fail, CONFIG);
}

#[test]
fn scalars_that_are_set_in_any_order_and_a_push_after_them_change_only_their_places() {
    let text = r#"{"a": [1,  {"b": "\n"}, 3], "c": [4], "d": {"e": [5, 6]}}"#;
    let mut doc = bumpjson::parse(text).unwrap();
    for (pointer, value) in [("/d/e/1", 60), ("/a/2", 30), ("/a/1/b", 2), ("/a/2", 31)] {
        doc.pointer_mut(pointer).unwrap().set(value).unwrap();
    }
    let print = |doc: &bumpjson::Document<'_>, at| {
        bumpjson::Printer::preserving().to_string(doc.pointer(at).unwrap()).unwrap()
    };
    assert_eq!(print(&doc, ""), r#"{"a": [1,  {"b": 2}, 31], "c": [4], "d": {"e": [5, 60]}}"#);
    assert_eq!(print(&doc, "/a/1"), r#"{"b": 2}"#);
    doc.pointer_mut("/d/e").unwrap().push(7).unwrap();
    assert_eq!(print(&doc, "/d"), r#"{"e": [5, 60, 7]}"#);
}
