//! The Rust values that `json!` and the edit verbs take.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

use bumpjson::{ErrorKind, Result, json};

/// Asserts that both libraries give the same text for each value, by reference and by value.
macro_rules! assert_as_serde_json {
    ($($value:expr),+ $(,)?) => {$(
        let value = $value;
        let expected = serde_json::to_string(&value).unwrap();
        assert_eq!(json!(&value).unwrap().to_json(), expected);
        assert_eq!(json!([value]).unwrap().at(0).to_json(), expected);
    )+};
}

#[test]
fn tuples_maps_and_sets_become_what_serde_json_makes_of_them() {
    assert_as_serde_json!(
        (1,),
        ("a", Some(2.5)),
        (0, 1, 2, 3, 4, 5, 6, 7, 8, 9, ((), [true]), String::from("z")),
        vec![("k", 1), ("k", 2)],
        VecDeque::from([1, 2]),
        BTreeSet::from(["b", "a"]),
        BTreeMap::from([("b\n", vec![1]), ("a", vec![])]),
        BTreeMap::from([(String::from("a"), BTreeMap::from([(-1, 'x'), (2, 'y')]))]),
        BTreeMap::from([('é', (1, 2))]),
        BTreeMap::from([(u128::MAX, ())]),
        BTreeMap::<String, u8>::new(),
    );
}

#[cfg(feature = "std")]
#[test]
fn hashed_maps_and_sets_keep_their_own_order() {
    use std::collections::{HashMap, HashSet};
    assert_as_serde_json!(
        HashMap::<_, _>::from_iter((0..20).map(|n| (format!("k{n}"), n))),
        HashSet::<_>::from_iter(0..20),
    );
}

#[test]
fn the_result_of_the_macro_is_a_value_and_its_error_is_passed_on() -> Result<()> {
    let (good, bad) = (json!({"id": 7}), json!([f64::NAN]));
    let mut doc = json!({"a": &good, "b": [json!(null)], "c": vec![json!(1), json!("2")]})?;
    doc.root_mut().insert("d", good)?;
    assert_eq!(json!({"a": &bad}).unwrap_err().kind(), ErrorKind::NonFinite);
    assert_eq!(doc.root_mut().insert("a", bad).unwrap_err().kind(), ErrorKind::NonFinite);
    assert_eq!(doc.to_json(), r#"{"a":{"id":7},"b":[null],"c":[1,"2"],"d":{"id":7}}"#);
    Ok(())
}

#[test]
fn the_temporaries_of_an_expression_end_inside_the_macro() {
    let cell = RefCell::new(1);
    let seen =
        [(json!(*cell.borrow()), cell.replace(2)), (json!([*cell.borrow()]), cell.replace(3))];
    assert_eq!(json!(seen).unwrap().to_json(), "[[1,1],[[2],2]]");
}
