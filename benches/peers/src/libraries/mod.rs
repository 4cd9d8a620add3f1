//! One file for each library, behind one trait.
//!
//! Every library starts from bytes, so checking UTF-8 is part of its time. Each `walk` is the same
//! plain recursion, written with that library's cheapest accessors.

mod bumpjson;
mod cjson;
mod jiter;
pub mod on_demand;
mod serde_json;
mod serde_json_borrow;
mod simd_json;
mod simdjson;
mod sonic_rs;
mod yyjson;

use std::hint::black_box;

pub use self::bumpjson::Bumpjson;
pub use self::cjson::Cjson;
pub use self::jiter::Jiter;
pub use self::serde_json::SerdeJson;
pub use self::serde_json_borrow::SerdeJsonBorrow;
pub use self::simd_json::SimdJsonRs;
pub use self::simdjson::Simdjson;
pub use self::sonic_rs::SonicRs;
pub use self::yyjson::{Lookups as YyjsonLookups, Yyjson, YyjsonRawNumbers};
use crate::checksum::Checksum;
use crate::input::{Input, Text};

/// The calls panic if the library refuses a text.
pub trait Library: 'static {
    const NAME: &str;
    /// False if a float may be out in its last places after parsing or printing.
    const EXACT_FLOATS: bool = true;

    type Tree<'a>;

    fn version() -> String;

    /// For the report: how the library is called.
    fn settings() -> String;

    /// False for an input whose values the library is known not to keep.
    fn supports(_: &Input) -> bool {
        true
    }

    /// Parses with no memory carried over from an earlier document.
    fn parse(text: &Text) -> Self::Tree<'_>;

    /// Visits every key and value.
    fn read(tree: &Self::Tree<'_>) -> Checksum;

    /// Prints compactly to a fresh buffer, shows it to `consume`, and frees it. A library that does
    /// not estimate the size itself starts at `capacity`, so that it does not lose time in growing.
    fn print(tree: &Self::Tree<'_>, capacity: usize, consume: impl FnMut(&[u8]));

    /// A parser for the texts of `input` that keeps whatever the library lets it keep. Each call
    /// parses, reads the tree if `READ`, and lets it go.
    fn reused<'a, const READ: bool>(_: &'a Input) -> impl FnMut(&'a Text) -> Checksum {
        |text| finish::<READ, _>(&Self::parse(text), Self::read)
    }
}

/// Reads the tree, or only keeps the compiler from skipping the work of building it.
#[inline(always)]
pub fn finish<const READ: bool, T>(tree: &T, read: impl FnOnce(&T) -> Checksum) -> Checksum {
    if READ {
        read(tree)
    } else {
        black_box(tree);
        Checksum::default()
    }
}

/// An array of an expression's value for each library, with the given name standing for its type.
macro_rules! each_library {
    ($L:ident => $value:expr) => {
        each_library!($L in [
            Bumpjson, Simdjson, Yyjson, YyjsonRawNumbers, SonicRs, SimdJsonRs, Jiter,
            SerdeJsonBorrow, SerdeJson, Cjson
        ] => $value)
    };
    ($L:ident in [$($library:ident),+] => $value:expr) => {
        [$({
            type $L = $crate::libraries::$library;
            $value
        }),+]
    };
}
pub(crate) use each_library;
