//! Values to text. There is one walk; the `Printer` gives it a style and a destination.

mod cjson;
mod output;
mod printer;
mod sprint;
mod walk;

pub use printer::{NonFinite, Printer};
