//! `match` and `search` take I-Regexp, not the wider syntax of the engine behind them.

use bumpjson::{JsonPath, json};

/// Checks that a pattern means the same in the query and in the document.
fn test(function: &str, pattern: &str, text: &str) -> bool {
    let doc = json!([{"text": text, "pattern": pattern}]).unwrap();
    let literal = doc.root().pointer("/0/pattern").unwrap().to_json();
    let [written, found] = [&*literal, "@.pattern"].map(|pattern| {
        let query = JsonPath::parse(&format!("$[?{function}(@.text, {pattern})]")).unwrap();
        !query.select(doc.root()).unwrap().is_empty()
    });
    assert_eq!(written, found, "{pattern}");
    written
}

#[test]
fn each_form_matches_what_it_should_and_no_more() {
    for (pattern, yes, no) in [
        ("", "", "a"),
        ("a|ab|", "ab", "abc"),
        ("(a|b)*c", "abbac", "abca"),
        ("a{2}b{1,}c{0,2}", "aabbbcc", "aabccc"),
        (".", "😀", "\r"),
        ("[^a]", "\n", "a"),
        ("[-a]+", "a-", "b"),
        ("[a-c-]+", "b-", "d"),
        ("[--]", "-", ","),
        ("[a&&b~~^]+", "&~^", "c"),
        (r"[\]\-\n]+", "]-\n", "\\"),
        (r"[^\p{L}\P{Nd}]", "٣", "é"),
        (r"\p{Sc}\p{Cn}\p{C}", "€\u{378}\0", "€a\0"),
        (r"a b#\^[$]", "a b#^$", "ab"),
        ("^a$", "a", "a\n"),
    ] {
        assert!(test("match", pattern, yes) && !test("match", pattern, no), "{pattern}");
    }
}

#[test]
fn search_looks_anywhere_unless_it_is_anchored() {
    assert!(test("search", "b+", "abbc") && test("search", "c$", "abc") && test("search", "", ""));
    assert!(!test("search", "^b", "a\nb") && !test("search", "b$", "b\n"));
}

#[test]
fn a_pattern_that_is_not_an_i_regexp_matches_nothing() {
    let patterns = r"\d \w \x61 \ba (?i)a (?:a) a*? a** a{,2} a{2,1} a{1 { a} ] ( a) * a|+ [] [^] [b-a]
        [a-b-c] [[:alpha:]] [a \ \$ \pL \p{Latin} \p{Cs} \p{Lul} \p{} [\p{L}-a] [a-\p{L}]";
    for pattern in patterns.split_whitespace() {
        assert!(!test("search", pattern, &format!("a1- {pattern}")), "{pattern}");
    }
}

#[test]
fn each_value_can_bring_its_own_pattern() {
    let rows: Vec<_> = (0..40).map(|n| format!("[\"{}\", \"{}\"]", n % 20, n % 19)).collect();
    let json = format!("[{}]", rows.join(","));
    assert_eq!(crate::select("$[?match(@[0], @[1])]", &json).split(' ').count(), 19);
    let both = "$[?search(@[0], @[1]) && !match(@[0], @[1])][0]";
    assert_eq!(crate::select(both, r#"[["ab", "a"], ["a", "a"]]"#), "\"ab\"");
}
