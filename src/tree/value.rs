//! The handle through which a value is read.

use alloc::string::String;
use core::fmt;
use core::ops::Range;

use super::node::{NO_FRACTION, Node, form};
use super::{Elements, Entries, Keys, Members, Store, number, unlikely};

/// The type of a JSON value. JSON has these six and no others, so a `match` needs no wildcard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    /// `null`.
    Null,
    /// `true` or `false`.
    Bool,
    /// A number of any size.
    Number,
    /// A string.
    String,
    /// An array.
    Array,
    /// An object.
    Object,
}

impl Kind {
    /// The name as it stands in a sentence.
    pub(crate) fn described(self) -> &'static str {
        match self {
            Self::Null => "null",
            Self::Bool => "a boolean",
            Self::Number => "a number",
            Self::String => "a string",
            Self::Array => "an array",
            Self::Object => "an object",
        }
    }
}

/// `null`, `boolean`, `number`, `string`, `array` or `object`.
impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.described().rsplit(' ').next().unwrap_or_default())
    }
}

/// Names one value of one [`Document`](crate::Document) without borrowing it.
///
/// An id stays good through every edit until its value is removed or the document is
/// [compacted](crate::Document::compact). After that, or with another document, using it is an
/// error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId {
    pub(crate) stamp: u64,
    pub(crate) slot: u32,
}

/// A position in an array (`usize`) or a key of an object (`str`, `String`), or a reference to one.
///
/// This trait is sealed, and has no public methods.
pub trait Index: sealed::Index {}

pub(crate) use sealed::Step;

mod sealed {
    #[derive(Clone, Copy, Debug)]
    pub enum Step<'k> {
        Position(usize),
        Key(&'k str),
    }

    #[diagnostic::on_unimplemented(
        message = "`{Self}` is not a position or a key",
        note = "pass a `usize` or a `&str`"
    )]
    pub trait Index {
        #[doc(hidden)]
        fn step(&self) -> Step<'_>;
    }
}

impl<'k> Step<'k> {
    #[inline]
    pub(crate) fn key(self) -> Option<&'k str> {
        if let Self::Key(key) = self { Some(key) } else { None }
    }
}

impl<T: sealed::Index + ?Sized> Index for T {}

impl sealed::Index for usize {
    #[inline(always)]
    fn step(&self) -> Step<'_> {
        Step::Position(*self)
    }
}

impl sealed::Index for str {
    #[inline(always)]
    fn step(&self) -> Step<'_> {
        Step::Key(self)
    }
}

impl sealed::Index for String {
    #[inline(always)]
    fn step(&self) -> Step<'_> {
        Step::Key(self)
    }
}

impl<T: sealed::Index + ?Sized> sealed::Index for &T {
    #[inline(always)]
    fn step(&self) -> Step<'_> {
        (**self).step()
    }
}

/// A value in a [`Document`](crate::Document): two words, and `Copy`.
///
/// The `as_` methods return `None` for a value of another kind. For an error that says which value
/// was wrong, use [`require`](Self::require).
///
/// ```
/// let doc = bumpjson::parse(r#"{"id": 7, "tags": ["a", "b"], "price": 12.50}"#)?;
/// let root = doc.root();
/// assert_eq!(root.get("id").and_then(|id| id.as_u64()), Some(7));
/// assert_eq!(root.pointer("/tags/1").and_then(|tag| tag.as_str()), Some("b"));
/// assert_eq!(root.to_json(), r#"{"id":7,"tags":["a","b"],"price":12.50}"#);
/// # Ok::<(), bumpjson::Error>(())
/// ```
///
/// # Equality
///
/// `==` compares as JSON: member order does not count, and numbers compare by exact value, so
/// `1.0 == 1` but `9007199254740993 != 9007199254740992`. Members with the same key are paired in
/// their order. A value also compares with a Rust string, number or `bool`, as in `value == "yes"`,
/// and with a [`Document`](crate::Document). The value goes on the left. A float stands for the shortest
/// text that reads back as it, so `0.1` equals both `0.1f64` and `0.1f32`.
#[derive(Clone, Copy)]
pub struct Value<'v> {
    pub(crate) store: &'v Store,
    /// A node of `store`. It may be a reference.
    pub(crate) node: &'v Node,
}

impl<'v> Value<'v> {
    #[inline(always)]
    pub(crate) fn new(store: &'v Store, slot: u32) -> Self {
        Self { store, node: store.node(slot) }
    }

    #[inline(always)]
    pub(crate) fn slot(self) -> u32 {
        self.store.slot_of(self.node)
    }

    /// The target, if this is a reference. A target is never a reference itself.
    #[inline(always)]
    pub(crate) fn resolved(self) -> Self {
        if self.node.form() == form::REFERENCE { self.target() } else { self }
    }

    #[inline(always)]
    fn target(self) -> Self {
        unlikely();
        Self::new(self.store, self.node.first())
    }

    /// The node, if it is of this form, or refers to one that is.
    #[inline(always)]
    pub(crate) fn container(self, form: u8) -> Option<&'v Node> {
        if self.node.form() == form {
            return Some(self.node);
        }
        Some(self.resolved().node).filter(|node| node.form() == form)
    }

    /// Which of JSON's six types this is.
    #[inline(always)]
    pub fn kind(self) -> Kind {
        // A caller's `match` goes straight from these tests to its arms, and the accessor there need not
        // test again. That is faster than a jump table.
        let form = self.node.form();
        if form == form::STRING {
            return Kind::String;
        } else if form == form::NUMBER {
            return Kind::Number;
        } else if self.node.is_container() {
            return if self.node.is_object() { Kind::Object } else { Kind::Array };
        } else if form == form::NULL {
            return Kind::Null;
        } else if form & !form::VARIANT == form::FALSE {
            return Kind::Bool;
        }
        match self.resolved().node.form() & form::KIND {
            form::NULL => Kind::Null,
            form::FALSE => Kind::Bool,
            form::NUMBER => Kind::Number,
            form::STRING => Kind::String,
            form::ARRAY => Kind::Array,
            _ => Kind::Object,
        }
    }

    /// Whether this is `null`.
    #[inline]
    pub fn is_null(self) -> bool {
        self.kind() == Kind::Null
    }

    /// Whether this is `true` or `false`.
    #[inline]
    pub fn is_boolean(self) -> bool {
        self.kind() == Kind::Bool
    }

    /// Whether this is a number.
    #[inline]
    pub fn is_number(self) -> bool {
        self.kind() == Kind::Number
    }

    /// Whether this is a string.
    #[inline]
    pub fn is_string(self) -> bool {
        self.kind() == Kind::String
    }

    /// Whether this is an array.
    #[inline]
    pub fn is_array(self) -> bool {
        self.kind() == Kind::Array
    }

    /// Whether this is an object.
    #[inline]
    pub fn is_object(self) -> bool {
        self.kind() == Kind::Object
    }

    /// Whether this is a number that [`as_i64`](Self::as_i64) can read.
    ///
    /// ```
    /// let doc = bumpjson::parse("[-1, 1, 1.0]")?;
    /// let tests = doc.root().elements().map(|n| (n.is_i64(), n.is_u64(), n.is_f64()));
    /// assert!(tests.eq([(true, false, false), (true, true, false), (false, false, true)]));
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    #[inline]
    pub fn is_i64(self) -> bool {
        self.as_i64().is_some()
    }

    /// Whether this is a number that [`as_u64`](Self::as_u64) can read. See [`is_i64`](Self::is_i64).
    #[inline]
    pub fn is_u64(self) -> bool {
        self.as_u64().is_some()
    }

    /// Whether this is a number that only [`as_f64`](Self::as_f64) can read. As in serde_json, it is
    /// false if [`is_i64`](Self::is_i64) or [`is_u64`](Self::is_u64) is true.
    #[inline]
    pub fn is_f64(self) -> bool {
        !self.is_i64() && !self.is_u64() && self.as_f64().is_some()
    }

    /// The value of `true` or `false`.
    #[inline(always)]
    pub fn as_bool(self) -> Option<bool> {
        let form = self.resolved().node.form();
        (form & form::KIND == form::FALSE).then_some(form & form::VARIANT != 0)
    }

    /// The text of a string, with its escapes decoded.
    #[inline(always)]
    pub fn as_str(self) -> Option<&'v str> {
        if let Some(text) = self.store.plain_string(self.node) {
            return Some(text);
        }
        let node = self.resolved().node;
        (node.form() & form::KIND == form::STRING).then(|| self.store.string(node))
    }

    /// The nearest float to a number. `None` if the number is too large for a float; `-0` keeps its
    /// sign.
    #[inline(always)]
    pub fn as_f64(self) -> Option<f64> {
        if let Some(integer) = self.as_small_integer() {
            return Some(integer.into());
        }
        if self.node.form() == form::NUMBER
            && let Some(float) = number::short_float(self.store.input_through(self.node), self.node)
        {
            return Some(float);
        }
        // The hint keeps this `None` a branch of its own, so that the paths above need not test for it.
        self.store.float(self.node).or_else(|| {
            unlikely();
            None
        })
    }

    /// The exact value of a number that is written as an integer and fits. As in serde_json, `1.0`
    /// and `1e3` are not written as integers.
    #[inline(always)]
    pub fn as_i64(self) -> Option<i64> {
        self.as_integer()
    }

    /// Like [`as_i64`](Self::as_i64), for the range of `u64`.
    #[inline(always)]
    pub fn as_u64(self) -> Option<u64> {
        self.as_integer()
    }

    /// A parsed integer of up to eight digits and no sign, unless it is at the very start of the input.
    #[inline(always)]
    pub(crate) fn as_small_integer(self) -> Option<u32> {
        self.node.is_integer_text().then_some(())?;
        number::small_integer(self.store.input_through(self.node), self.node)
    }

    /// The same for up to sixteen digits, which must be further from the start.
    #[cfg(feature = "serde")]
    #[inline(always)]
    pub(crate) fn as_short_unsigned(self) -> Option<u64> {
        let input = self.store.input().get(..self.node.range().end);
        let input = input.filter(|_| self.node.is_integer_text())?;
        number::short_unsigned(input, self.node)
    }

    #[inline(always)]
    pub(crate) fn as_integer<T: TryFrom<i64> + TryFrom<i128>>(self) -> Option<T> {
        if self.node.form() == form::NUMBER {
            if self.node.fraction() != NO_FRACTION {
                return None;
            }
            let input = self.store.input_through(self.node);
            if let Some(integer) = number::short_integer(input, self.node) {
                return integer.try_into().ok();
            }
        }
        self.store.integer(self.resolved().node)?.try_into().ok()
    }

    /// The number of elements or members, in constant time. It is 0 for any other value.
    #[inline]
    pub fn len(self) -> usize {
        let node = self.resolved().node;
        if node.is_container() { node.count() as usize } else { 0 }
    }

    /// Whether [`len`](Self::len) is 0.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// An element of an array by position, or a member of an object by key. For a chain of lookups, see
    /// [`at`](Self::at).
    ///
    /// If several members have the key, this finds the **first**, as cJSON does; serde_json keeps
    /// the last. See [`Duplicates`](crate::Duplicates). A loop of lookups in a large container takes
    /// near-linear time in all.
    #[inline(always)]
    pub fn get(self, index: impl Index) -> Option<Self> {
        self.child(index.step())
    }

    #[inline(always)]
    pub(crate) fn child(self, step: Step<'_>) -> Option<Self> {
        let store = self.store;
        Some(match step {
            Step::Position(position) => {
                Self::new(store, store.element(self.container(form::ARRAY)?, position)?)
            }
            Step::Key(key) => Self { store, node: store.member(self.node, key)? },
        })
    }

    /// Whether this is an object that has a member with this key, even one that is `null`.
    ///
    /// ```
    /// let doc = bumpjson::parse(r#"{"id": null}"#)?;
    /// assert!(doc.root().contains_key("id") && !doc.root().contains_key("name"));
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    #[inline]
    pub fn contains_key(self, key: &str) -> bool {
        self.get(key).is_some()
    }

    /// The first member whose key equals `key` when ASCII case is ignored. It walks the members.
    pub fn get_ignore_case(self, key: &str) -> Option<Self> {
        self.members().find(|(found, _)| found.eq_ignore_ascii_case(key)).map(|(_, value)| value)
    }

    /// The elements of an array, in order. Empty for any other value.
    #[inline(always)]
    pub fn elements(self) -> Elements<'v> {
        Elements::new(self)
    }

    /// The keys and values of an object, in order, duplicates included. Empty for any other value.
    #[inline(always)]
    pub fn members(self) -> Members<'v> {
        Members::new(self)
    }

    /// The keys of an object, in order, duplicates included. Empty for any other value.
    ///
    /// ```
    /// let doc = bumpjson::parse(r#"{"b": 1, "a": 2}"#)?;
    /// assert!(doc.root().keys().eq(["b", "a"]));
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    #[inline]
    pub fn keys(self) -> Keys<'v> {
        Keys::new(self)
    }

    /// Like [`members`](Self::members), with keys that know their place in the input.
    #[inline]
    pub fn entries(self) -> Entries<'v> {
        Entries::new(self)
    }

    /// The id by which this value can be found again, or edited.
    pub fn id(self) -> NodeId {
        NodeId { stamp: self.store.stamp(), slot: self.slot() }
    }

    /// The bytes of the input that this value was read from, quotes and brackets included.
    ///
    /// A span always parses to the value as it is now. So a value that an edit made has none, and
    /// an edit takes away the span of each container around it. Other values keep theirs, even if
    /// they move, and a scalar that is copied within its document keeps that of its original.
    pub fn span(self) -> Option<Range<usize>> {
        let span = self.store.span(self.node)?;
        Some(self.store.origin + span.start..self.store.origin + span.end)
    }

    /// The text of the [`span`](Self::span), exactly as it was written. For text that outlives the
    /// document, see [`Document::source`](crate::Document::source).
    pub fn source(self) -> Option<&'v str> {
        simdutf8::basic::from_utf8(&self.store.input()[self.store.span(self.node)?]).ok()
    }
}
