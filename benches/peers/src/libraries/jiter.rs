use jiter::{JsonValue, JsonValueScratch, JsonWriter, PartialMode};
use num_traits::ToPrimitive;

use super::{Library, finish};
use crate::checksum::Checksum;
use crate::input::{Input, Text};

pub struct Jiter;

impl Library for Jiter {
    const NAME: &str = "jiter";

    type Tree<'a> = JsonValue<'a>;

    fn version() -> String {
        env!("VERSION_jiter").into()
    }

    fn settings() -> String {
        "Borrowed `JsonValue`; `JsonValueScratch` reused.".into()
    }

    #[inline]
    fn parse(text: &Text) -> JsonValue<'_> {
        JsonValue::parse(text.bytes(), false).expect("jiter refused the input")
    }

    fn read(tree: &JsonValue<'_>) -> Checksum {
        walk(tree)
    }

    fn print(tree: &JsonValue<'_>, capacity: usize, mut consume: impl FnMut(&[u8])) {
        let mut json = Vec::with_capacity(capacity);
        let mut writer = JsonWriter::new(&mut json);
        tree.write_json(&mut writer).expect("a vector takes any write");
        writer.finish();
        consume(&json);
    }

    fn reused<'a, const READ: bool>(_: &'a Input) -> impl FnMut(&'a Text) -> Checksum {
        let mut scratch = JsonValueScratch::new();
        move |text| {
            let tree = scratch.parse(text.bytes(), false, PartialMode::Off);
            finish::<READ, _>(&tree.expect("jiter refused the input"), walk)
        }
    }
}

fn walk(value: &JsonValue<'_>) -> Checksum {
    match value {
        JsonValue::Null => Checksum::NULL,
        JsonValue::Bool(value) => Checksum::bool(*value),
        JsonValue::Int(number) => Checksum::number(*number as f64),
        JsonValue::BigInt(number) => Checksum::number(number.to_f64().unwrap_or_default()),
        JsonValue::Float(number) => Checksum::number(*number),
        JsonValue::Str(text) => Checksum::string(text),
        JsonValue::Array(elements) => {
            let mut sum = Checksum::ARRAY;
            for element in elements.iter() {
                sum += walk(element);
            }
            sum
        }
        JsonValue::Object(members) => {
            let mut sum = Checksum::OBJECT;
            for (key, member) in members.iter() {
                sum += Checksum::string(key);
                sum += walk(member);
            }
            sum
        }
    }
}
