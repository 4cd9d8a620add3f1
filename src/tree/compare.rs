//! Comparing a value with a Rust scalar, as in `value == "yes"`, or with a document.
//!
//! The value is always on the left. Where a type has one `PartialEq` impl, the compiler infers the right
//! side from it, as in `doc == text.parse()?`; a second impl on `Document`, or one on a primitive type,
//! would stop such code from compiling.

use alloc::string::String;

use super::number::Number;
use super::{Document, Key, Value};

macro_rules! compare {
    ($($($type:ty),+: |$value:ident, $other:ident| $equal:expr;)*) => {$($(
        impl PartialEq<$type> for Value<'_> {
            #[inline]
            fn eq(&self, $other: &$type) -> bool {
                let $value = self.resolved();
                $equal
            }
        }
    )+)*};
}

// Numbers compare as they do between values, so `1.0` equals the integer 1.
compare! {
    str, &str, String: |value, text| value.as_str() == Some(AsRef::<str>::as_ref(text));
    bool: |value, set| value.as_bool() == Some(*set);
    i32, u32: |value, number| value == i64::from(*number);
    i64: |value, number| value.store.number(value.node) == Some(Number::I64(*number));
    u64: |value, number| value.store.number(value.node) == Some(Number::U64(*number));
    f64: |value, float| value.store.number(value.node) == Some(Number::F64(*float));
    usize: |value, number| value == *number as u64;
    f32: |value, float| match float.is_finite() {
        true => value.store.number(value.node) == Some(Number::Text(zmij::Buffer::new().format_finite(*float))),
        false => value == f64::from(*float),
    };
    Document<'_>: |value, document| value == document.root();
}

impl PartialEq<str> for Key<'_> {
    fn eq(&self, text: &str) -> bool {
        self.as_str() == text
    }
}

impl PartialEq<&str> for Key<'_> {
    fn eq(&self, text: &&str) -> bool {
        self.as_str() == *text
    }
}
