//! A document that arrives in chunks only grows, fails when `parse` would, and ends as `parse` does.

#![no_main]

#[path = "../../../streams/checks.rs"]
mod checks;

use bumpjson::Duplicates;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (input, mut choices) = bumpjson_fuzz::split(data);
    let options = choices.options().control_characters(choices.flag());
    let policy = choices.pick(&[Duplicates::Keep, Duplicates::LastWins, Duplicates::Refuse]);
    // The check parses again and prints each value after each chunk, so a long text gets fewer chunks.
    let scale = choices.pick(&[1, 1, 5, 67]) * (1 + input.len() / 256) * (1 + input.len() / 4096);
    let sizes = [(); 4].map(|()| 1 + choices.below(4 * scale));
    checks::partial(&input, &[&sizes[..], &[scale]].concat(), options, policy);
});
