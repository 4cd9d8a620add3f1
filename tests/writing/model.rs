//! Data in every shape of serde's model, made from arbitrary bytes, and what must hold when it is
//! written. The seeded tests and the `serialize` fuzz target share it.

use bumpjson::{ErrorKind, NonFinite, Printer, to_document};
use serde::ser::{self, Error as _, Serialize, Serializer};

/// Names of fields and variants: one of each length class, and some that need escapes.
const NAMES: [&str; 10] = [
    "",
    "a",
    "id",
    "name",
    "created_at",
    "a/b~\"c\"\n",
    "é<\u{2028}😀",
    "seventeen_bytes__",
    "a_name_that_is_longer_than_thirty_two_bytes",
    "a name that is too long to be written by a few stores\\",
];

#[derive(Debug)]
pub enum Data {
    Unit,
    None,
    UnitStruct,
    UnitVariant(&'static str),
    Bool(bool),
    /// The bits, and which of the ten integer types they are cut to.
    Integer(i128, u8),
    F32(f32),
    F64(f64),
    Char(char),
    Str(String),
    Displayed(String, char),
    Bytes(Vec<u8>),
    Some(Box<Data>),
    Newtype(Box<Data>),
    NewtypeVariant(&'static str, Box<Data>),
    /// The elements, and which of five ways they take.
    Elements(Vec<Data>, u8, &'static str),
    Fields(Vec<(&'static str, Data)>, Option<&'static str>),
    /// The members, and which of three ways they take.
    Map(Vec<(Data, Data)>, u8),
    Fails,
    /// A map that gets these keys (`true`) and values in any order, and ignores every error.
    Unruly(Vec<(bool, Data)>),
}

struct Choices<'b> {
    bytes: std::slice::Iter<'b, u8>,
    /// Whether to make data that fails or breaks serde's protocol.
    hostile: bool,
}

impl Choices<'_> {
    fn byte(&mut self) -> u8 {
        self.bytes.next().copied().unwrap_or(0)
    }

    fn array<const N: usize>(&mut self) -> [u8; N] {
        std::array::from_fn(|_| self.byte())
    }

    fn name(&mut self) -> &'static str {
        NAMES[usize::from(self.byte()) % NAMES.len()]
    }

    fn char(&mut self) -> char {
        match self.byte() {
            byte @ 0..0x80 => byte.into(),
            byte => ['é', '€', '\u{2028}', '\u{FB33}', '😀', '"', '\\', 'x'][usize::from(byte % 8)],
        }
    }

    fn text(&mut self) -> String {
        let run = |this: &mut Self| {
            "x".repeat(usize::from(this.byte() >> (this.byte() % 8))) + &this.char().to_string()
        };
        self.some(run).concat()
    }

    fn some<T>(&mut self, mut one: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.byte() % 5).map(|_| one(self)).collect()
    }

    fn float(&mut self) -> f64 {
        match self.byte() % 16 {
            digits @ 0..12 => {
                f64::from(i32::from_le_bytes(self.array())) / 10f64.powi(digits.into())
            }
            15 if self.hostile => f64::NAN,
            _ => Some(f64::from_le_bytes(self.array())).filter(|f| f.is_finite()).unwrap_or(-0.0),
        }
    }

    /// What can be a key.
    fn scalar(&mut self) -> Data {
        match self.byte() % 10 {
            0 => Data::UnitVariant(self.name()),
            1 => Data::Bool(self.byte() > 127),
            2 | 3 => {
                let bits = i128::from_le_bytes(self.array()) >> (self.byte() % 128);
                Data::Integer(bits, self.byte() % 10)
            }
            4 => Data::F32((self.float() as f32).clamp(f32::MIN, f32::MAX)),
            5 => Data::F64(self.float()),
            6 => Data::Char(self.char()),
            7 => Data::Displayed(self.text(), self.char()),
            _ => Data::Str(self.text()),
        }
    }

    fn data(&mut self, depth: u8) -> Data {
        let below = |this: &mut Self| this.data(depth + 1);
        match self.byte() % if depth < 6 { 24 } else { 10 } {
            0 => Data::Unit,
            1 => Data::None,
            2 => Data::UnitStruct,
            3 => Data::Bytes(self.some(Self::byte)),
            10 => Data::Some(below(self).into()),
            11 => Data::Newtype(below(self).into()),
            12 => Data::NewtypeVariant(self.name(), below(self).into()),
            13..16 => Data::Elements(self.some(below), self.byte() % 5, self.name()),
            16..19 => {
                let variant = self.byte().is_multiple_of(3).then(|| self.name());
                Data::Fields(self.some(|this| (this.name(), below(this))), variant)
            }
            19..22 => {
                let key = |this: &mut Self| match this.hostile && this.byte() < 32 {
                    true => below(this),
                    false => this.scalar(),
                };
                Data::Map(self.some(|this| (key(this), below(this))), self.byte() % 3)
            }
            22 if self.hostile => Data::Fails,
            23 if self.hostile => Data::Unruly(self.some(|this| (this.byte() > 127, below(this)))),
            _ => self.scalar(),
        }
    }
}

impl Serialize for Data {
    fn serialize<S: Serializer>(&self, s: S) -> Result<S::Ok, S::Error> {
        macro_rules! each {
            ($open:expr, $trait:ident $add:ident, $items:expr, $item:pat => $($argument:expr),+) => {{
                let mut open = $open?;
                for $item in $items {
                    ser::$trait::$add(&mut open, $($argument),+)?;
                }
                ser::$trait::end(open)
            }};
        }
        use ser::SerializeMap;
        match self {
            Self::Unit => s.serialize_unit(),
            Self::None => s.serialize_none(),
            Self::UnitStruct => s.serialize_unit_struct("U"),
            Self::UnitVariant(name) => s.serialize_unit_variant("E", 0, name),
            Self::Bool(set) => s.serialize_bool(*set),
            &Self::Integer(n, kind) => match kind {
                0 => s.serialize_i8(n as _),
                1 => s.serialize_i16(n as _),
                2 => s.serialize_i32(n as _),
                3 => s.serialize_i64(n as _),
                4 => s.serialize_i128(n),
                5 => s.serialize_u8(n as _),
                6 => s.serialize_u16(n as _),
                7 => s.serialize_u32(n as _),
                8 => s.serialize_u64(n as _),
                _ => s.serialize_u128(n as _),
            },
            Self::F32(float) => s.serialize_f32(*float),
            Self::F64(float) => s.serialize_f64(*float),
            Self::Char(c) => s.serialize_char(*c),
            Self::Str(text) => s.serialize_str(text),
            Self::Displayed(text, c) => s.collect_str(&format_args!("{text}{c}")),
            Self::Bytes(bytes) => s.serialize_bytes(bytes),
            Self::Some(inner) => s.serialize_some(inner),
            Self::Newtype(inner) => s.serialize_newtype_struct("N", inner),
            Self::NewtypeVariant(name, inner) => s.serialize_newtype_variant("E", 0, name, inner),
            Self::Elements(all, way, name) => match (way, all.len()) {
                (0, _) => s.collect_seq(all),
                (1, _) => each!(s.serialize_seq(None), SerializeSeq serialize_element, all, x => x),
                (2, n) => {
                    each!(s.serialize_tuple(n), SerializeTuple serialize_element, all, x => x)
                }
                (3, n) => {
                    let open = s.serialize_tuple_struct("T", n);
                    each!(open, SerializeTupleStruct serialize_field, all, x => x)
                }
                (_, n) => {
                    let open = s.serialize_tuple_variant("E", 0, name, n);
                    each!(open, SerializeTupleVariant serialize_field, all, x => x)
                }
            },
            Self::Fields(all, None) => {
                let open = s.serialize_struct("S", all.len());
                each!(open, SerializeStruct serialize_field, all, (name, x) => name, x)
            }
            Self::Fields(all, Some(variant)) => {
                let open = s.serialize_struct_variant("E", 0, variant, all.len());
                each!(open, SerializeStructVariant serialize_field, all, (name, x) => name, x)
            }
            Self::Map(all, 0) => s.collect_map(all.iter().map(|(key, x)| (key, x))),
            Self::Map(all, 1) => {
                each!(s.serialize_map(None), SerializeMap serialize_entry, all, (key, x) => key, x)
            }
            Self::Map(all, _) => {
                let mut map = s.serialize_map(Some(all.len()))?;
                for (key, x) in all {
                    map.serialize_key(key)?;
                    map.serialize_value(x)?;
                }
                map.end()
            }
            Self::Fails => Err(S::Error::custom("it fails")),
            Self::Unruly(calls) => {
                let mut map = s.serialize_map(Some(1))?;
                for (is_key, x) in calls {
                    let _ = if *is_key { map.serialize_key(x) } else { map.serialize_value(x) };
                }
                map.end()
            }
        }
    }
}

fn styles() -> impl Iterator<Item = Printer> {
    [
        Printer::compact(),
        Printer::indented(2),
        Printer::indented(0),
        Printer::indented(11),
        Printer::tabs(),
        Printer::cjson(),
        Printer::canonical(),
        Printer::preserving().non_finite(NonFinite::Refuse),
        Printer::compact().ascii_only(true),
        Printer::tabs().html_safe(true),
        Printer::indented(3).sort_keys(true).ascii_only(true),
        Printer::cjson().sort_keys(true),
    ]
    .into_iter()
}

fn by_serde_json(data: &Data, indent: &[u8]) -> String {
    let (mut text, layout) = (Vec::new(), serde_json::ser::PrettyFormatter::with_indent(indent));
    data.serialize(&mut serde_json::Serializer::with_formatter(&mut text, layout)).unwrap();
    String::from_utf8(text).unwrap()
}

/// The text in this style, which every destination must agree on.
pub fn written(style: Printer, data: &impl Serialize) -> bumpjson::Result<String> {
    let text = style.serialize(data);
    let (mut appended, mut streamed, mut pushed) = (b"x".to_vec(), Vec::new(), String::new());
    let mut writer = style.string_writer(&mut pushed);
    let results = [
        style.serialize_into(&mut appended, data),
        style.serialize_to_writer(&mut streamed, data),
        writer.serialize(data).and_then(|()| writer.finish()),
    ];
    results.iter().for_each(|result| assert_eq!(result.as_ref().err(), text.as_ref().err()));
    let expected = text.as_deref().unwrap_or_default().as_bytes();
    assert!(str::from_utf8(expected).is_ok());
    assert_eq!((&appended[1..], pushed.as_bytes()), (expected, expected));
    assert!(text.is_err() || streamed == expected);
    text
}

/// Well-behaved data prints the same bytes directly, through a tree and by serde_json.
pub fn check_well_behaved(bytes: &[u8]) {
    let data = &Choices { bytes: bytes.iter(), hostile: false }.data(0);
    let compact = bumpjson::to_string(data).unwrap();
    assert_eq!(compact, serde_json::to_string(data).unwrap());
    assert_eq!(bumpjson::to_string_pretty(data).unwrap(), by_serde_json(data, b"  "));
    assert_eq!(Printer::tabs().serialize(data).unwrap(), by_serde_json(data, b"\t"));
    let (built, parsed) = (to_document(data).unwrap(), bumpjson::parse(&compact).unwrap());
    assert_eq!(parsed.to_json_pretty(), by_serde_json(data, b"  "));
    for style in styles() {
        let outcome = |result: bumpjson::Result<String>| result.map_err(|error| error.kind());
        let direct = outcome(written(style, data));
        assert_eq!(direct, outcome(style.to_string(built.root())), "{style:?}");
        assert!(
            direct.is_ok()
                || (style, direct) == (Printer::canonical(), Err(ErrorKind::DuplicateKey))
        );
    }
}

/// Data that fails gives the error that building a tree gives. Data that breaks the protocol gives an
/// error, or the text of that tree.
pub fn check_hostile(bytes: &[u8]) {
    let data = &Choices { bytes: bytes.iter(), hostile: true }.data(0);
    let unruly = format!("{data:?}").contains("Unruly");
    let tree = to_document(data);
    for style in styles().filter(|&style| style != Printer::canonical()) {
        match (written(style, data), &tree) {
            (Ok(text), tree) => {
                assert_eq!(Ok(text), style.to_string(tree.as_ref().unwrap().root()))
            }
            (Err(_), _) if unruly => {}
            (Err(error), tree) => assert_eq!(Some(&error), tree.as_ref().err()),
        }
    }
}
