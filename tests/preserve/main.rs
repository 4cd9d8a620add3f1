//! `Printer::preserving`: the source wherever it is unchanged.

#[path = "../common/mod.rs"]
mod common;

mod documents;
#[cfg(feature = "std")]
mod encodings;
mod model;
mod moves;
mod rules;
mod scale;

use bumpjson::{Document, Options, Printer, Result};
use common::generate::Rng;
use model::{kept, lenient};

/// Checks that `edit` turns `before` into `after`, which reads as the edited tree, and that `clone`,
/// `compact` and `into_owned` do not change that.
#[track_caller]
fn check_edit(before: &str, edit: impl FnOnce(&mut Document<'_>) -> Result<()>, after: &str) {
    let mut doc = lenient().parse(before).unwrap();
    edit(&mut doc).unwrap();
    assert_eq!(kept(&doc), after);
    assert_eq!(lenient().parse(after).unwrap().to_string(), doc.to_string());
    assert_eq!(kept(&doc.clone()), after);
    doc.compact().unwrap();
    assert_eq!(kept(&doc), after);
    assert_eq!(kept(&doc.into_owned().unwrap()), after);
}

/// [`check_edit`] for operations such as `add /a 1`, `remove /a` and `move /from /to`, one to a line.
#[track_caller]
fn check(before: &str, operations: &str, after: &str) {
    let operation = |line: &str| match *line.splitn(3, ' ').collect::<Vec<_>>() {
        [op @ ("move" | "copy"), from, to] => {
            format!(r#"{{"op":"{op}","from":"{from}","path":"{to}"}}"#)
        }
        [op, path, value] => format!(r#"{{"op":"{op}","path":"{path}","value":{value}}}"#),
        [op, path] => format!(r#"{{"op":"{op}","path":"{path}"}}"#),
        _ => panic!("{line} is no operation"),
    };
    let patch = format!("[{}]", operations.lines().map(operation).collect::<Vec<_>>().join(","));
    check_edit(before, |doc| doc.apply_patch(bumpjson::parse(&patch)?.root()), after);
}

fn printed(printer: Printer, options: Options, text: &str) -> Result<String> {
    printer.to_string(options.parse(text)?.root())
}

#[test]
fn random_edits_of_random_layouts_keep_every_promise() {
    let seeds = std::env::var("BUMPJSON_SEEDS").map_or(1500, |seeds| seeds.parse().unwrap());
    for seed in 0..seeds {
        let mut rng = Rng::new(seed);
        let choose = &mut |bound| rng.below(bound);
        let source = model::document(choose);
        lenient().parse(&source).unwrap();
        model::check(&source, choose);
    }
}
