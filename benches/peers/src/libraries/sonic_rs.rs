use sonic_rs::{JsonNumberTrait, Value, ValueRef};

use super::Library;
use crate::checksum::Checksum;
use crate::input::Text;

pub struct SonicRs;

impl Library for SonicRs {
    const NAME: &str = "sonic-rs";

    type Tree<'a> = Value;

    fn version() -> String {
        env!("VERSION_sonic-rs").into()
    }

    fn settings() -> String {
        "`Value` by `from_slice`; it reuses a thread-local buffer by itself. It picks its vector \
         instructions at compile time, so it has AVX2 in the build for the processor, which `--best` \
         and `--publish` add."
            .into()
    }

    #[inline]
    fn parse(text: &Text) -> Value {
        sonic_rs::from_slice(text.bytes()).expect("sonic-rs refused the input")
    }

    fn read(tree: &Value) -> Checksum {
        walk(tree)
    }

    fn print(tree: &Value, capacity: usize, mut consume: impl FnMut(&[u8])) {
        let mut json = Vec::with_capacity(capacity);
        sonic_rs::to_writer(&mut json, tree).expect("a vector takes any write");
        consume(&json);
    }
}

fn walk(value: &Value) -> Checksum {
    match value.as_ref() {
        ValueRef::Null => Checksum::NULL,
        ValueRef::Bool(value) => Checksum::bool(value),
        ValueRef::Number(number) => Checksum::number(number.as_f64().unwrap_or_default()),
        ValueRef::String(text) => Checksum::string(text),
        ValueRef::Array(elements) => {
            let mut sum = Checksum::ARRAY;
            for element in elements.iter() {
                sum += walk(element);
            }
            sum
        }
        ValueRef::Object(members) => {
            let mut sum = Checksum::OBJECT;
            for (key, member) in members.iter() {
                sum += Checksum::string(key);
                sum += walk(member);
            }
            sum
        }
    }
}
