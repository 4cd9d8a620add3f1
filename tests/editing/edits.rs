//! What single edits do to contents, ids, spans and memory.

use bumpjson::{Duplicates, ErrorKind, Options, Parser, Result};

use crate::{apply, doc, id, refusal};

#[test]
fn a_member_added_after_a_sort_goes_last() -> Result<()> {
    let mut doc = doc(r#"{"y":0,"b":0}"#);
    doc.root_mut().sort_keys()?;
    doc.root_mut().insert("m", 1)?;
    assert_eq!(doc.to_string(), r#"{"b":0,"y":0,"m":1}"#);
    Ok(())
}

#[test]
fn sorting_is_stable_and_by_code_point() -> Result<()> {
    let mut doc = doc(r#"{"😀":0,"b":1,"\uffe0":0,"a":[{"z":0,"y":0}],"B":2,"b":0}"#);
    doc.root_mut().sort_keys_ignore_case()?;
    assert_eq!(doc.to_string(), r#"{"a":[{"z":0,"y":0}],"b":1,"B":2,"b":0,"￠":0,"😀":0}"#);
    doc.root_mut().sort_all_objects()?;
    assert_eq!(doc.to_string(), r#"{"B":2,"a":[{"y":0,"z":0}],"b":1,"b":0,"￠":0,"😀":0}"#);
    Ok(())
}

#[test]
fn a_key_is_not_confused_with_a_longer_one() -> Result<()> {
    let mut doc = doc(r#"{"idx":1,"id":2}"#);
    assert_eq!(doc.root().require("/id"), Ok(2));
    doc.root_mut().insert("id", 3)?;
    assert_eq!(doc.root_mut().remove("i"), Ok(false));
    assert_eq!(doc.to_string(), r#"{"idx":1,"id":3}"#);
    Ok(())
}

#[test]
fn equal_keys_are_compared_in_their_order() {
    let twins = r#"{"k":true,"k":null}"#;
    assert_eq!(doc(twins), doc(twins));
    assert_ne!(doc(twins), doc(r#"{"k":null,"k":true}"#));
    assert_eq!(doc(r#"{"k":1,"a":0,"k":2}"#), doc(r#"{"a":0,"k":1,"k":2}"#));
    assert_ne!(doc(r#"{"k":1,"k":1,"a":1}"#), doc(r#"{"k":1,"a":1,"a":1}"#));
}

#[test]
fn only_the_ignore_case_calls_ignore_case_and_only_in_ascii_keys() -> Result<()> {
    let mut mixed = doc(r#"{"Ab":{"C":"x"},"ab":1,"É":2}"#);
    let root = mixed.root();
    assert_eq!((root.get("AB"), root.get_ignore_case("é")), (None, None));
    assert_eq!(root.pointer_ignore_case("/aB/c").and_then(|v| v.as_str()), Some("x"));
    assert!(root.eq_ignore_case(doc(r#"{"É":2,"AB":{"c":"x"},"AB":1}"#).root()));
    assert!(!root.eq_ignore_case(doc(r#"{"É":2,"AB":{"c":"X"},"AB":1}"#).root()));
    assert_eq!(mixed.root_mut().remove_ignore_case("ab"), Ok(true));
    mixed.root_mut().get_mut_ignore_case("AB")?.set(3)?;
    assert_eq!(mixed.to_string(), r#"{"ab":3,"É":2}"#);
    Ok(())
}

#[test]
fn set_keeps_the_id_and_ends_those_below() -> Result<()> {
    let mut doc = doc("[[1]]");
    let (outer, inner) = (id(&doc, "/0"), id(&doc, "/0/0"));
    doc.node_mut(outer)?.set("new")?;
    assert_eq!(doc.node(outer)?.as_str(), Some("new"));
    assert_eq!(refusal(doc.node(inner)), ErrorKind::Removed);
    Ok(())
}

#[test]
fn a_child_can_become_the_root() -> Result<()> {
    let mut doc = doc(r#"{"data": [1, 2], "meta": 0}"#);
    let (old, data) = (doc.root().id(), doc.pointer_mut("/data")?.detach()?);
    doc.root_mut().set(data)?;
    assert_eq!((doc.root().id(), doc.root().source()), (data, Some("[1, 2]")));
    assert_eq!(refusal(doc.node(old)), ErrorKind::Removed);
    Ok(())
}

#[test]
fn the_path_of_a_node_follows_it() -> Result<()> {
    let mut doc = doc(r#"{"a/b":[0,{"~":1}],"":[]}"#);
    let node = id(&doc, "/a~1b/1/~0");
    assert_eq!(doc.node(node)?.to_pointer().as_deref(), Some("/a~1b/1/~0"));
    let parent = doc.pointer_mut("/a~1b/1")?.detach()?;
    assert_eq!(doc.node(node)?.to_pointer(), None);
    doc.pointer_mut("/")?.push(parent)?;
    assert_eq!(doc.node(node)?.to_pointer().as_deref(), Some("//0/~0"));
    Ok(())
}

#[test]
fn an_edit_takes_the_spans_around_it_and_no_others() -> Result<()> {
    let mut doc = doc(r#"{"a": [[ 1 ], "\n"], "b": { }, "c": [ ]}"#);
    apply(&mut doc, r#"[{"op":"move","from":"/a/0","path":"/c/0"}]"#)?;
    doc.pointer_mut("/b")?.rename("z")?;
    doc.pointer_mut("/a")?.push(2)?;
    for doc in [&doc, &doc.clone()] {
        let source = |pointer| doc.root().pointer(pointer).unwrap().source();
        assert_eq!(["", "/a", "/c", "/a/1"].map(source), [None; 4]);
        assert_eq!(["/c/0", "/a/0", "/z"].map(source), ["[ 1 ]", r#""\n""#, "{ }"].map(Some));
        let keys: Vec<_> = doc.root().entries().map(|(key, _)| key.span()).collect();
        assert_eq!(keys, [Some(1..4), None, Some(31..34)]);
    }
    Ok(())
}

#[test]
fn edits_that_change_nothing_keep_the_spans() -> Result<()> {
    let text = r#"{"a": [1], "b": 2}"#;
    let mut doc = doc(text);
    doc.root_mut().sort_all_objects()?;
    doc.root_mut().remove("missing")?;
    doc.root_mut().retain_members(|_, _| true)?;
    doc.pointer_mut("/a")?.rename("a")?;
    apply(&mut doc, r#"[{"op":"move","from":"/b","path":"/b"}]"#)?;
    assert_eq!(doc.root().source(), Some(text));
    Ok(())
}

#[test]
fn compaction_keeps_a_long_lived_document_small() -> Result<()> {
    let mut doc = doc(r#"{"log":[0,0,0]}"#);
    for n in 0..20_000 {
        doc.pointer_mut("/log")?.push([format!("entry {n}")])?;
        doc.pointer_mut("/log")?.remove(0)?;
        if doc.memory_used() > 16 << 10 {
            doc.compact()?;
            assert!(doc.memory_used() < 4 << 10);
        }
    }
    assert_eq!(doc.to_string(), r#"{"log":[["entry 19997"],["entry 19998"],["entry 19999"]]}"#);
    Ok(())
}

#[test]
fn replacing_a_number_again_and_again_takes_no_memory() -> Result<()> {
    let mut doc = doc(r#"{"hits":0}"#);
    doc.root_mut().insert("hits", 0)?;
    let held = doc.memory_used();
    (0..10_000).try_for_each(|n| doc.root_mut().insert("hits", n).map(drop))?;
    assert_eq!(doc.memory_used(), held);
    Ok(())
}

#[test]
fn a_clone_of_an_unedited_document_can_be_read_and_edited() -> Result<()> {
    let mut clone = doc(r#"[{},"\n",[[]]]"#).clone();
    assert_eq!(clone.root().pointer("/2/0").unwrap().span(), Some(10..12));
    clone.pointer_mut("/2/0")?.push(1)?;
    assert_eq!(clone.to_string(), r#"[{},"\n",[[1]]]"#);
    Ok(())
}

#[test]
fn a_document_whose_duplicates_were_dropped_can_be_edited() -> Result<()> {
    let options = Options::new().duplicates(Duplicates::LastWins);
    let mut doc = options.parse(r#"{"a":[1],"b":0,"a":[]}"#)?;
    doc.pointer_mut("/a")?.push(2)?;
    doc.root_mut().insert("c", 3)?;
    assert_eq!(doc.clone().to_string(), r#"{"a":[2],"b":0,"c":3}"#);
    Ok(())
}

#[test]
fn a_parser_forgets_the_edits_and_ids_of_its_last_document() -> Result<()> {
    let mut parser = Parser::new();
    let old = parser.parse("[1]")?.root_mut().push([2])?.id();
    let mut doc = parser.parse("[[],3]")?;
    assert_eq!(refusal(doc.node(old)), ErrorKind::ForeignId);
    doc.pointer_mut("/0")?.push(4)?;
    assert_eq!(doc.to_string(), "[[4],3]");
    Ok(())
}

#[test]
fn setting_a_scalar_first_takes_the_spans_around_it_and_no_others() -> Result<()> {
    for depth in [0, 1, 31, 32, 40] {
        let text = "[".repeat(depth) + r#"{"a":[1,"x\n"],"b":[2]}"# + &"]".repeat(depth);
        let (mut doc, inner) = (bumpjson::parse(&text)?, "/0".repeat(depth));
        doc.pointer_mut(&format!("{inner}/a/1"))?.set(Some('é'))?;
        let refused = doc.pointer_mut(&format!("{inner}/b/0"))?.set(f64::NAN);
        assert_eq!(refused.unwrap_err().kind(), ErrorKind::NonFinite);

        let source = |below: &str| doc.root().pointer(&format!("{inner}{below}")).unwrap().source();
        assert_eq!(["", "/a", "/a/1"].map(source), [None; 3]);
        assert_eq!(["/a/0", "/b"].map(source), [Some("1"), Some("[2]")]);
        assert_eq!(doc.root().span(), None);
        assert_eq!(doc.clone().to_string(), text.replace(r"x\n", "é"));
        doc.pointer_mut(&format!("{inner}/a"))?.push(3)?;
        assert_eq!(doc.to_string(), text.replace(r#"x\n""#, "é\",3"));
    }
    Ok(())
}

#[test]
fn edits_within_a_reservation_take_no_more_memory() -> Result<()> {
    let mut doc = doc("{}");
    doc.reserve(2000, 5000)?;
    let reserved = doc.memory_used();
    (0..1000).try_for_each(|n| doc.root_mut().push_member(format!("{n:05}"), n).map(drop))?;
    assert_eq!((doc.root().len(), doc.memory_used()), (1000, reserved));
    assert_eq!(doc.reserve(usize::MAX, 0).unwrap_err().kind(), ErrorKind::SizeLimit);
    Ok(())
}
