use serde_json_borrow::Value;

use super::Library;
use crate::checksum::Checksum;
use crate::input::Text;

pub struct SerdeJsonBorrow;

impl Library for SerdeJsonBorrow {
    const NAME: &str = "serde_json_borrow";
    const EXACT_FLOATS: bool = false;

    type Tree<'a> = Value<'a>;

    fn version() -> String {
        env!("VERSION_serde_json_borrow").into()
    }

    fn settings() -> String {
        "Borrowed `Value`, parsed and printed by serde_json as it is set up here.".into()
    }

    #[inline]
    fn parse(text: &Text) -> Value<'_> {
        let text = simdutf8::basic::from_utf8(text.bytes()).expect("the input is not UTF-8");
        serde_json::from_str(text).expect("serde_json_borrow refused the input")
    }

    fn read(tree: &Value<'_>) -> Checksum {
        walk(tree)
    }

    fn print(tree: &Value<'_>, capacity: usize, mut consume: impl FnMut(&[u8])) {
        let mut json = Vec::with_capacity(capacity);
        serde_json::to_writer(&mut json, tree).expect("a vector takes any write");
        consume(&json);
    }
}

fn walk(value: &Value<'_>) -> Checksum {
    match value {
        Value::Null => Checksum::NULL,
        Value::Bool(value) => Checksum::bool(*value),
        Value::Number(number) => Checksum::number(number.as_f64().unwrap_or_default()),
        Value::Str(text) => Checksum::string(text),
        Value::Array(elements) => {
            let mut sum = Checksum::ARRAY;
            for element in elements.iter() {
                sum += walk(element);
            }
            sum
        }
        Value::Object(members) => {
            let mut sum = Checksum::OBJECT;
            for (key, member) in members.iter() {
                sum += Checksum::string(key);
                sum += walk(member);
            }
            sum
        }
    }
}
