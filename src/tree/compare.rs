//! Comparing a value with a Rust scalar, as in `value == "yes"`.

use alloc::string::String;

use super::number::Number;
use super::{Key, Value};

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
