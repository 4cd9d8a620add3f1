//! After any edits, the preserved text parses to the edited tree, and differs only where it must.

#![no_main]

#[path = "../../../preserve/model.rs"]
mod model;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (input, mut choices) = bumpjson_fuzz::split(data);
    let choose = &mut |bound| choices.below(bound);
    // What is not a document still serves to choose one.
    match str::from_utf8(&input) {
        Ok(text) if model::lenient().parse(text).is_ok() => model::check(text, choose),
        _ => model::check(&model::document(choose), choose),
    }
});
