//! The array at a pointer streams the elements and the errors of `parse`, however it is cut into chunks.

#![no_main]

#[path = "../../../streams/checks.rs"]
mod checks;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (input, mut choices) = bumpjson_fuzz::split(data);
    let options = choices.options().control_characters(choices.flag());
    let scale = choices.pick(&[1, 1, 5, 67]);
    let sizes = [(); 4].map(|()| 1 + choices.below(8 * scale));

    // A pointer to something that is there, at least before any damage.
    let mut partial = bumpjson::stream::PartialDocument::with_options(options);
    let _ = partial.push(&input);
    let mut value = partial.root();
    for _ in 0..1 + choices.below(3) {
        let Some(parent) = value.filter(|value| !value.is_empty()) else { break };
        let mut children = parent.elements().chain(parent.members().map(|(_, member)| member));
        value = children.nth(choices.below(parent.len()));
    }
    let pointer = value.and_then(|value| value.to_pointer()).filter(|path| !path.is_empty());
    let pointer = pointer.as_deref().unwrap_or("/0");

    checks::array_in_chunks(&input, pointer, &sizes, options);
    checks::array_at(&input, pointer, &sizes, options);
});
