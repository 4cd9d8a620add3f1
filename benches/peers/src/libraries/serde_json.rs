use serde_json::Value;

use super::Library;
use crate::checksum::Checksum;
use crate::input::Text;

pub struct SerdeJson;

impl Library for SerdeJson {
    const NAME: &str = "serde_json";
    const EXACT_FLOATS: bool = false;

    type Tree<'a> = Value;

    fn version() -> String {
        env!("VERSION_serde_json").into()
    }

    fn settings() -> String {
        "`Value` by simdutf8 and `from_str`, which is faster than `from_slice`. Without the slower \
         `float_roundtrip`, so its floats may be out in the last place."
            .into()
    }

    #[inline]
    fn parse(text: &Text) -> Value {
        let text = simdutf8::basic::from_utf8(text.bytes()).expect("the input is not UTF-8");
        serde_json::from_str(text).expect("serde_json refused the input")
    }

    fn read(tree: &Value) -> Checksum {
        walk(tree)
    }

    fn print(tree: &Value, capacity: usize, mut consume: impl FnMut(&[u8])) {
        let mut json = Vec::with_capacity(capacity);
        serde_json::to_writer(&mut json, tree).expect("a vector takes any write");
        consume(&json);
    }
}

fn walk(value: &Value) -> Checksum {
    match value {
        Value::Null => Checksum::NULL,
        Value::Bool(value) => Checksum::bool(*value),
        Value::Number(number) => Checksum::number(number.as_f64().unwrap_or_default()),
        Value::String(text) => Checksum::string(text),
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
