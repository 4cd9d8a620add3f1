use bumpjson::{Backend, Document, Kind, Options, Parser, Value};

use super::{Library, finish};
use crate::checksum::Checksum;
use crate::input::{Input, Text};

pub struct Bumpjson;

impl Bumpjson {
    /// Like [`Library::reused`], on one backend. `None` if this processor cannot run it.
    pub fn on_backend<const READ: bool>(
        name: &str,
    ) -> Option<impl FnMut(&Text) -> Checksum + use<READ>> {
        let backend = Backend::available().find(|backend| backend.name() == name)?;
        Some(reuse::<READ>(Parser::with_options(Options::new().backend(backend))))
    }
}

impl Library for Bumpjson {
    const NAME: &str = "bumpjson";

    type Tree<'a> = Document<'a>;

    fn version() -> String {
        env!("VERSION_bumpjson").into()
    }

    fn settings() -> String {
        let backends: Vec<_> = Backend::available().map(|backend| backend.name()).collect();
        format!(
            "Default options; `Parser` reused. Backend chosen at run time from {}. Numbers are \
             checked when parsed, converted when read, and printed from their source text.",
            backends.join(", ")
        )
    }

    #[inline]
    fn parse(text: &Text) -> Document<'_> {
        bumpjson::parse(text.bytes()).expect("bumpjson refused the input")
    }

    fn read(tree: &Document<'_>) -> Checksum {
        walk(tree.root())
    }

    fn print(tree: &Document<'_>, _: usize, mut consume: impl FnMut(&[u8])) {
        consume(tree.root().to_json().as_bytes());
    }

    fn reused<'a, const READ: bool>(_: &'a Input) -> impl FnMut(&'a Text) -> Checksum {
        reuse::<READ>(Parser::new())
    }
}

fn reuse<const READ: bool>(mut parser: Parser) -> impl FnMut(&Text) -> Checksum {
    move |text| {
        let tree = parser.parse(text.bytes()).expect("bumpjson refused the input");
        finish::<READ, _>(&tree, |tree| walk(tree.root()))
    }
}

fn walk(value: Value<'_>) -> Checksum {
    match value.kind() {
        Kind::Null => Checksum::NULL,
        Kind::Bool => Checksum::bool(value.as_bool().unwrap_or_default()),
        Kind::Number => Checksum::number(value.as_f64().unwrap_or_default()),
        Kind::String => Checksum::string(value.as_str().unwrap_or_default()),
        Kind::Array => {
            let mut sum = Checksum::ARRAY;
            for element in value.elements() {
                sum += walk(element);
            }
            sum
        }
        Kind::Object => {
            let mut sum = Checksum::OBJECT;
            for (key, member) in value.members() {
                sum += Checksum::string(key);
                sum += walk(member);
            }
            sum
        }
    }
}
