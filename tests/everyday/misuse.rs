//! Safe code that panics in the middle of an edit, or calls what `json!` expands to, leaves a whole tree.

use std::panic::{AssertUnwindSafe, catch_unwind};

use bumpjson::__private::{Literal, Room};
use bumpjson::build::{EmptyArray, EmptyObject};
use bumpjson::{ErrorKind, IntoValue};

struct PanicsWhenDropped;

impl AsRef<[u8]> for PanicsWhenDropped {
    fn as_ref(&self) -> &[u8] {
        b"7"
    }
}

impl Drop for PanicsWhenDropped {
    fn drop(&mut self) {
        panic!("dropped");
    }
}

#[test]
fn a_value_that_panics_as_it_is_added_leaves_nothing_behind() {
    let mut doc = bumpjson::parse(r#"{"a":1}"#).unwrap();
    let mut root = doc.root_mut();
    let value = bumpjson::parse_owned(PanicsWhenDropped).unwrap();
    assert!(catch_unwind(AssertUnwindSafe(|| drop(root.push_member("lost", value)))).is_err());
    root.push_member("b", 2).unwrap();
    assert_eq!(doc.to_string(), r#"{"a":1,"b":2}"#);
    assert!(doc.at("b") == 2);
}

#[test]
fn the_calls_behind_the_macro_are_refused_out_of_order() {
    fn outcome(root: impl IntoValue<'static>, calls: fn(&mut Literal<'_>)) -> ErrorKind {
        let mut literal = Literal::new(Room::for_source(""), root);
        calls(&mut literal);
        literal.finish().unwrap_err().kind()
    }
    assert_eq!(outcome("é", |to| to.element(0)), ErrorKind::OutOfOrder);
    assert_eq!(outcome([1], |to| to.element(0)), ErrorKind::OutOfOrder);
    assert_eq!(outcome(EmptyObject, |to| to.element("k")), ErrorKind::WrongType);
    assert_eq!(outcome(EmptyArray, |to| to.member("k", 0)), ErrorKind::WrongType);
    assert_eq!(outcome(EmptyArray, |to| to.leave()), ErrorKind::OutOfOrder);
    let enters_a_string = |to: &mut Literal<'_>| {
        to.element("a");
        to.enter();
    };
    assert_eq!(outcome(EmptyArray, enters_a_string), ErrorKind::OutOfOrder);
}
