//! Any shape of serde's data model prints the same directly, through a tree and by serde_json, and a
//! `Serialize` that misbehaves gives an error or valid JSON.

#![no_main]

#[path = "../../../writing/model.rs"]
mod model;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    model::check_well_behaved(data);
    model::check_hostile(data);
});
