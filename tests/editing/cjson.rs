//! cJSON's functions, in the order of its header, each beside the code that does its job here.
//! `docs/from-cjson.md` has the same as a table.

use bumpjson::build::{Borrowed, CopyOf, EmptyArray, EmptyObject, Raw, Reference, ShallowCopyOf};
use bumpjson::{Document, Kind, Parser, Printer, Result, Value, bumpalo::Bump, json, parse};

#[test]
fn parsing() -> Result<()> {
    // cJSON_Parse, cJSON_ParseWithLength
    assert_eq!(parse("[1]")?, parse(&b"[1] and more"[..3])?);
    // cJSON_ParseWithOpts, cJSON_ParseWithLengthOpts
    assert_eq!(bumpjson::parse_prefix("[1] and more")?.1, 3);
    // cJSON_GetErrorPtr
    assert_eq!(parse("[1, ?]").unwrap_err().offset(), 4);
    // cJSON_InitHooks, cJSON_malloc, cJSON_free
    let arena = Bump::new();
    let doc = Parser::new().parse_in(&arena, "[1]")?;
    assert_eq!(doc.memory_used(), 0);
    // cJSON_Delete
    drop(doc);
    Ok(())
}

#[test]
fn printing() -> Result<()> {
    let doc = parse(r#"{"a": [1, 2]}"#)?;
    // cJSON_Print
    assert_eq!(Printer::cjson().to_string(doc.root())?, "{\n\t\"a\":\t[1, 2]\n}");
    // cJSON_PrintUnformatted
    assert_eq!(doc.root().to_json(), r#"{"a":[1,2]}"#);
    // cJSON_PrintBuffered
    let mut growing = Vec::with_capacity(64);
    Printer::compact().append(&mut growing, doc.root())?;
    // cJSON_PrintPreallocated
    let mut fixed = [0; 64];
    let len = Printer::compact().to_slice(&mut fixed, doc.root())?;
    assert_eq!(fixed[..len], growing);
    // cJSON_Minify
    let mut text = String::from("[1, /* two */ 2]");
    bumpjson::minify(&mut text)?;
    assert_eq!(text, "[1,2]");
    Ok(())
}

#[test]
fn reading() -> Result<()> {
    let doc = parse(r#"{"List": [null, true, 1.5, "s", [], {}]}"#)?;
    // cJSON_GetObjectItem, cJSON_HasObjectItem
    let list = doc.root().get_ignore_case("list").unwrap();
    // cJSON_GetObjectItemCaseSensitive
    assert_eq!((doc.root().get("List"), doc.root().get("list")), (Some(list), None));
    // cJSON_GetArraySize
    assert_eq!(list.len(), 6);
    // cJSON_GetArrayItem, cJSON_IsInvalid
    assert_eq!(list.get(6), None);
    // cJSON_IsTrue, cJSON_IsFalse
    assert_eq!(list.get(1).and_then(Value::as_bool), Some(true));
    // cJSON_GetNumberValue
    assert_eq!(list.get(2).and_then(Value::as_f64), Some(1.5));
    // cJSON_GetStringValue
    assert_eq!(list.get(3).and_then(Value::as_str), Some("s"));
    // cJSON_ArrayForEach, cJSON_IsNull, cJSON_IsBool, cJSON_IsNumber, cJSON_IsString,
    // cJSON_IsArray, cJSON_IsObject
    let kinds = [Kind::Null, Kind::Bool, Kind::Number, Kind::String, Kind::Array, Kind::Object];
    assert!(list.elements().map(Value::kind).eq(kinds));
    Ok(())
}

#[test]
fn creating() -> Result<()> {
    let mut doc = Document::new(EmptyArray)?;
    let items = [
        doc.create(())?.id(),              // cJSON_CreateNull
        doc.create(true)?.id(),            // cJSON_CreateTrue, cJSON_CreateFalse, cJSON_CreateBool
        doc.create(1.5)?.id(),             // cJSON_CreateNumber
        doc.create("a")?.id(),             // cJSON_CreateString
        doc.create(Borrowed("b"))?.id(),   // cJSON_CreateStringReference
        doc.create(Raw("1.50"))?.id(),     // cJSON_CreateRaw
        doc.create(EmptyArray)?.id(),      // cJSON_CreateArray
        doc.create(EmptyObject)?.id(),     // cJSON_CreateObject
        doc.create([1, 2])?.id(),          // cJSON_CreateIntArray
        doc.create([0.1f32])?.id(),        // cJSON_CreateFloatArray
        doc.create(vec![0.2])?.id(),       // cJSON_CreateDoubleArray
        doc.create(&["c", "d"][..])?.id(), // cJSON_CreateStringArray
    ];
    for item in items {
        // cJSON_AddItemToArray
        doc.root_mut().push(item)?;
    }
    assert_eq!(
        doc.to_string(),
        r#"[null,true,1.5,"a","b",1.50,[],{},[1,2],[0.1],[0.2],["c","d"]]"#
    );
    Ok(())
}

#[test]
fn adding_to_an_object() -> Result<()> {
    let mut doc = Document::new(EmptyObject)?;
    let mut root = doc.root_mut();
    // cJSON_AddItemToObject, cJSON_AddNullToObject
    root.push_member("a", ())?;
    // cJSON_AddTrueToObject, cJSON_AddFalseToObject, cJSON_AddBoolToObject
    root.push_member("b", false)?;
    // cJSON_AddNumberToObject
    root.push_member("c", 1)?;
    // cJSON_AddStringToObject
    root.push_member("d", "s")?;
    // cJSON_AddRawToObject
    root.push_member("e", Raw("[ 1 ]"))?;
    // cJSON_AddArrayToObject
    root.push_member("f", EmptyArray)?.push(2)?;
    // cJSON_AddObjectToObject, then cJSON_AddItemToObjectCS
    root.push_member("g", EmptyObject)?.push_member(Borrowed("h"), 3)?;
    assert_eq!(
        doc.to_string(),
        r#"{"a":null,"b":false,"c":1,"d":"s","e":[1],"f":[2],"g":{"h":3}}"#
    );
    Ok(())
}

#[test]
fn sharing_and_duplicating() -> Result<()> {
    let mut doc = parse(r#"{"a": [1]}"#)?;
    let a = doc.pointer_mut("/a")?.id();
    // cJSON_CreateArrayReference, cJSON_CreateObjectReference
    let reference = doc.create(Reference(a))?.id();
    let mut root = doc.root_mut();
    // cJSON_AddItemReferenceToObject
    root.push_member("b", Reference(a))?;
    // cJSON_AddItemReferenceToArray
    root.push_member("c", [reference])?.push(Reference(a))?;
    // cJSON_Duplicate, with and without `recurse`
    root.push_member("d", CopyOf(a))?;
    root.push_member("e", ShallowCopyOf(a))?;
    doc.pointer_mut("/a/0")?.set(2)?;
    // cJSON_Compare, with and without `case_sensitive`
    assert_eq!(doc, json!({"e": [], "d": [1], "c": [[2], [2]], "b": [2], "a": [2]})?);
    assert!(json!({"k": 1})?.root().eq_ignore_case(json!({"K": 1})?.root()));
    Ok(())
}

#[test]
fn detaching_and_deleting() -> Result<()> {
    let mut doc = parse(r#"{"list": [0, 1, 2], "a": 3, "b": 4, "c": 5, "d": 6}"#)?;
    let last = doc.pointer_mut("/list/2")?.id();
    let detached = [
        // cJSON_DetachItemViaPointer
        doc.node_mut(last)?.detach()?,
        // cJSON_DetachItemFromArray
        doc.pointer_mut("/list")?.get_mut(1)?.detach()?,
        // cJSON_DetachItemFromObject
        doc.root_mut().get_mut_ignore_case("A")?.detach()?,
        // cJSON_DetachItemFromObjectCaseSensitive
        doc.root_mut().get_mut("b")?.detach()?,
    ];
    // cJSON_DeleteItemFromArray
    doc.pointer_mut("/list")?.remove(0)?;
    // cJSON_DeleteItemFromObject
    doc.root_mut().remove_ignore_case("C")?;
    // cJSON_DeleteItemFromObjectCaseSensitive
    doc.root_mut().remove("d")?;
    doc.root_mut().push_member("detached", detached)?;
    assert_eq!(doc.to_string(), r#"{"list":[],"detached":[2,1,3,4]}"#);
    Ok(())
}

#[test]
fn inserting_and_replacing() -> Result<()> {
    let mut doc = parse(r#"{"list": [0, 0], "a": 0, "b": 0, "c": 0}"#)?;
    let last = doc.pointer_mut("/list/1")?.id();
    // cJSON_InsertItemInArray
    doc.pointer_mut("/list")?.insert(0, 1)?;
    // cJSON_ReplaceItemInArray
    doc.pointer_mut("/list")?.get_mut(1)?.set(2)?;
    // cJSON_ReplaceItemViaPointer
    doc.node_mut(last)?.set(3)?;
    // cJSON_ReplaceItemInObject
    doc.root_mut().get_mut_ignore_case("A")?.set(4)?;
    // cJSON_ReplaceItemInObjectCaseSensitive
    doc.root_mut().get_mut("b")?.set(5)?;
    // cJSON_SetValuestring, cJSON_SetIntValue, cJSON_SetNumberValue, cJSON_SetNumberHelper,
    // cJSON_SetBoolValue
    doc.pointer_mut("/c")?.set("six")?;
    assert_eq!(doc.to_string(), r#"{"list":[1,2,3],"a":4,"b":5,"c":"six"}"#);
    Ok(())
}

#[test]
fn pointers_and_sorting() -> Result<()> {
    let mut doc = parse(r#"{"b": [7], "C": 0, "a": 0}"#)?;
    // cJSONUtils_GetPointerCaseSensitive
    let seven = doc.root().pointer("/b/0").unwrap();
    // cJSONUtils_GetPointer
    assert_eq!(doc.root().pointer_ignore_case("/B/0"), Some(seven));
    // cJSONUtils_FindPointerFromObjectTo
    assert_eq!(seven.to_pointer().as_deref(), Some("/b/0"));
    // cJSONUtils_SortObject
    doc.root_mut().sort_keys_ignore_case()?;
    assert_eq!(doc.to_string(), r#"{"a":0,"b":[7],"C":0}"#);
    // cJSONUtils_SortObjectCaseSensitive
    doc.root_mut().sort_keys()?;
    assert_eq!(doc.to_string(), r#"{"C":0,"a":0,"b":[7]}"#);
    Ok(())
}

#[test]
fn patching() -> Result<()> {
    let (old, new) = (json!({"a": 1})?, json!({"b": 2})?);
    let mut doc = old.clone();
    // cJSONUtils_GeneratePatchesCaseSensitive
    let mut patch = old.root().diff(new.root())?;
    // cJSONUtils_AddPatchToArray
    patch.root_mut().push(json!({"op": "test", "path": "/b", "value": 2})?)?;
    // cJSONUtils_ApplyPatchesCaseSensitive
    doc.apply_patch(patch.root())?;
    assert_eq!(doc, new);
    // cJSONUtils_GenerateMergePatchCaseSensitive
    let back = new.root().merge_diff(old.root())?;
    // cJSONUtils_MergePatchCaseSensitive
    doc.apply_merge_patch(back.root())?;
    assert_eq!(doc, old);
    Ok(())
}
