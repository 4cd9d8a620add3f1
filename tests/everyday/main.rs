//! The API as someone who comes from serde_json meets it.

mod examples;
mod inference;
mod misuse;
mod reading;
mod values;
