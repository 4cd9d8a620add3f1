//! Random layouts, random edits, and what must hold after each. The fuzz target shares this file.

use bumpjson::build::{Array, CopyOf, Raw, Reference};
use bumpjson::{Document, Duplicates, Kind, NodeId, NonFinite, Options, Printer, Value};

/// Gives a number below its argument.
pub type Choose<'c> = &'c mut dyn FnMut(usize) -> usize;

pub fn lenient() -> Options {
    Options::new().lenient(true).control_characters(true)
}

pub fn kept(doc: &Document<'_>) -> String {
    Printer::preserving().to_string(doc.root()).unwrap()
}

fn compact(value: Value<'_>, sort: bool) -> String {
    Printer::compact().non_finite(NonFinite::Literal).sort_keys(sort).to_string(value).unwrap()
}

fn pick<T: Copy>(choose: Choose<'_>, from: &[T]) -> T {
    from[choose(from.len())]
}

/// A document with random spacing, and comments that all differ.
pub fn document(choose: Choose<'_>) -> String {
    const NEWLINES: [&str; 3] = ["\n", "\r\n", "\r"];
    let (noise, newlines) =
        (choose(6), pick(choose, &[&NEWLINES[..1], &NEWLINES[1..2], &NEWLINES]));
    let mut writer =
        Writer { text: pick(choose, &["", "", "\u{FEFF}"]).into(), choose, noise, newlines };
    writer.gap();
    writer.value(3);
    writer.gap();
    writer.text
}

struct Writer<'c> {
    text: String,
    choose: Choose<'c>,
    /// The most pieces in a gap.
    noise: usize,
    newlines: &'static [&'static str],
}

impl Writer<'_> {
    fn gap(&mut self) {
        for _ in 0..(self.choose)(self.noise + 1) {
            let (id, newline) = (self.text.len(), pick(self.choose, self.newlines));
            self.text += &match (self.choose)(10) {
                0..3 => " ".into(),
                3 => "\t".into(),
                4 => newline.into(),
                5 | 6 => format!("{newline}  "),
                7 => format!("/*#{id}#{}*/", pick(self.choose, &["", ",", "\"", "]", "\n", "//é"])),
                _ => {
                    format!("//#{id}#{}{newline}", pick(self.choose, &["", ", ", "\"", "}", "/*"]))
                }
            };
        }
    }

    fn value(&mut self, depth: usize) {
        const SCALARS: [&str; 10] = [
            "1",
            "-0.50",
            "1E+2",
            "null",
            "true",
            "NaN",
            r#""""#,
            r#""\u0041\/""#,
            "\"/* ,]\n é<\"",
            r#""\\""#,
        ];
        let object = match (self.choose)(if depth == 3 { 20 } else { 2 + depth * 2 }) {
            0 => return self.text += pick(self.choose, &SCALARS),
            1 if depth != 3 => return self.text += pick(self.choose, &SCALARS),
            kind => kind % 2 == 0,
        };
        self.text.push(if object { '{' } else { '[' });
        let count = (self.choose)(5);
        for index in 0..count {
            self.gap();
            if object {
                let key = pick(self.choose, &["a", "b", "c", "d", "e", "//", r"\u0066", "g"]);
                self.text += &format!("\"{key}\"");
                self.gap();
                self.text.push(':');
                self.gap();
            }
            self.value(depth - 1);
            self.gap();
            if index + 1 < count || (self.choose)(5) == 0 {
                self.text.push(',');
            }
        }
        self.gap();
        self.text.push(if object { '}' } else { ']' });
    }
}

/// The marks of the comments that [`document`] wrote, sorted.
fn comments(text: &str) -> Vec<&str> {
    let mut marks: Vec<_> = text.split('#').skip(1).step_by(2).collect();
    marks.sort_unstable();
    marks
}

/// Every value, parents first.
fn values<'v>(doc: &'v Document<'_>) -> Vec<Value<'v>> {
    let (mut all, mut next) = (vec![doc.root()], 0);
    while let Some(&value) = all.get(next) {
        all.extend(value.elements().chain(value.members().map(|(_, member)| member)));
        next += 1;
    }
    all
}

fn is_container(value: Value<'_>) -> bool {
    matches!(value.kind(), Kind::Array | Kind::Object)
}

const NEW: [&str; 7] =
    ["7", r#""new""#, "[]", "{}", "[1,[2,3]]", r#"{"x":{"y":1},"z":[]}"#, "false"];

/// Adds a value to `container`, at the position `at` or under a new key.
fn add<'a>(
    doc: &mut Document<'a>,
    container: NodeId,
    at: usize,
    value: impl bumpjson::IntoValue<'a>,
) -> bumpjson::Result<NodeId> {
    let mut container = doc.node_mut(container)?;
    let len = container.as_value().len();
    Ok(match container.as_value().kind() {
        Kind::Array => container.insert(at % (len + 1), value)?.id(),
        _ => container.push_member(format!("k{at}"), value)?.id(),
    })
}

/// What the edits so far may have done.
#[derive(Default)]
struct History {
    removed: bool,
    referred: bool,
}

/// Makes one edit, which may fail.
fn edit(doc: &mut Document<'_>, history: &mut History, choose: Choose<'_>) -> bumpjson::Result<()> {
    let all = values(doc);
    let containers: Vec<_> = all.iter().copied().filter(|&value| is_container(value)).collect();
    let (a, b) = (pick(choose, &all), pick(choose, &all));
    let into = if containers.is_empty() { a } else { pick(choose, &containers) }.id();
    let paths = [a, b].map(|value| value.to_pointer().unwrap_or_default());
    let (a_is_container, a, b) = (is_container(a), a.id(), b.id());
    let (at, new) = (choose(60), Raw(pick(choose, &NEW)));
    match choose(16) {
        0 | 1 => {
            history.removed |= a_is_container;
            doc.node_mut(a)?.set(new)
        }
        2 => {
            history.removed |= a_is_container;
            doc.node_mut(a)?.set(at)
        }
        3 | 4 => add(doc, into, at, new).map(drop),
        5 | 6 => {
            history.removed = true;
            doc.node_mut(a)?.delete()
        }
        kind @ 7..10 => {
            doc.node_mut(a)?.detach()?;
            let moved =
                if kind == 9 { add(doc, into, at, Array([a])) } else { add(doc, into, at, a) };
            history.removed |= moved.is_err();
            moved.map(drop)
        }
        10 => doc.node_mut(a)?.rename(format!("r{at}")),
        11 if at % 2 == 0 => doc.node_mut(into)?.sort_all_objects(),
        11 => doc.node_mut(into)?.sort_by(|a, b| compact(a, false).cmp(&compact(b, false))),
        12 if at % 2 == 0 => add(doc, into, at, CopyOf(b)).map(drop),
        12 => {
            history.removed |= a_is_container;
            doc.node_mut(a)?.set(CopyOf(b))
        }
        13 => {
            history.referred = true;
            add(doc, into, at, Reference(b)).map(drop)
        }
        _ => {
            let [from, path] = paths.each_ref().map(String::as_str);
            let op = pick(choose, &["move", "move", "copy", "replace", "add", "remove"]);
            let mut patch =
                bumpjson::json!([{"op": op, "from": from, "path": path, "value": new}])?;
            let fails = at % 3 == 0;
            if fails {
                patch.root_mut().push(Raw(r#"{"op": "remove", "path": "/no/such"}"#))?;
            }
            history.removed |= !fails;
            doc.apply_patch(patch.root())
        }
    }
}

/// Edits `source`, if it is a document, and checks what is printed after each edit.
pub fn check(source: &str, choose: Choose<'_>) {
    let last_wins = choose(8) == 0;
    let options =
        lenient().duplicates(if last_wins { Duplicates::LastWins } else { Duplicates::Keep });
    let Ok(mut doc) = options.max_depth(30).parse(source) else { return };
    assert_eq!(kept(&doc), source);
    let mut history = History { removed: last_wins, referred: false };
    let mut marks = comments(source);
    marks.dedup();
    // Text from elsewhere may have a `#` that marks no comment.
    let is_marked = source.matches("/*#").count() + source.matches("//#").count() == marks.len()
        && source.matches('#').count() == 2 * marks.len()
        && marks.iter().all(|mark| mark.parse::<u32>().is_ok())
        && !compact(doc.root(), false).contains('#');

    for _ in 0..choose(8) {
        let _ = edit(&mut doc, &mut history, choose);
        let text = kept(&doc);
        let context = || format!("\n{source:?}\nbecame\n{text:?}");
        // An edit may repeat a key, so each side is read under the same policy.
        let read = |text: &str| options.parse(text).map(|doc| compact(doc.root(), false));
        assert_eq!(read(&text), read(&compact(doc.root(), false)), "{}", context());
        let left = comments(&text);
        if is_marked && history.removed {
            assert!(left.windows(2).all(|pair| pair[0] != pair[1]), "repeated: {}", context());
        } else if is_marked {
            assert_eq!(left, marks, "{}", context());
        }
        if choose(6) == 0 {
            doc.compact().unwrap();
            assert_eq!(kept(&doc), text);
        }
        if values(&doc).len() > 2000 {
            return;
        }
    }
    assert_eq!(kept(&doc.clone()), kept(&doc));
    check_styles(&doc, options, choose);
    if !last_wins && !history.referred {
        check_add_and_delete(&mut doc, choose);
        check_replace(&mut doc, choose);
        if is_marked {
            check_delete(&kept(&doc), choose);
        }
    }
}

/// The printer's options hold for copied text too, and any value can be printed by itself.
fn check_styles(doc: &Document<'_>, options: Options, choose: Choose<'_>) {
    let value = if choose(2) == 0 { doc.root() } else { pick(choose, &values(doc)) };
    let (sort, escape) = (choose(2) == 0, choose(2) == 0);
    let printer = Printer::preserving().sort_keys(sort).ascii_only(escape).html_safe(escape);
    let text = printer.to_string(value).unwrap();
    assert!(!escape || text.is_ascii() && !text.contains('<'), "{text}");
    let read = |text: &str| options.parse(text).map(|doc| compact(doc.root(), false));
    assert_eq!(read(&text), read(&compact(value, sort)), "{text}");
}

/// Replacing a scalar changes only its span.
fn check_replace(doc: &mut Document<'_>, choose: Choose<'_>) {
    let (mut text, all) = (kept(doc), values(doc));
    let index = choose(all.len());
    if !is_container(all[index]) {
        let span = values(&lenient().parse(&text).unwrap())[index].span().unwrap();
        doc.node_mut(all[index].id()).unwrap().set("é\n").unwrap();
        text.replace_range(span, r#""é\n""#);
        assert_eq!(kept(doc), text);
    }
}

/// Adding a child and deleting it gives back the text, even if it is saved and loaded in between.
fn check_add_and_delete(doc: &mut Document<'_>, choose: Choose<'_>) {
    let text = kept(doc);
    let mut loaded = lenient().parse(&text).unwrap();
    let (index, at, new) = (choose(values(doc).len()), choose(60), Raw(pick(choose, &NEW)));
    let Ok(added) = add(doc, values(doc)[index].id(), at, new) else { return };
    doc.node_mut(added).unwrap().delete().unwrap();
    assert_eq!(kept(doc), text);

    let container = values(&loaded)[index];
    // On one line with nothing else, a comment comes to belong to the new child.
    if container.is_empty() && container.source().is_some_and(|source| source.contains("/*")) {
        return;
    }
    let container = container.id();
    let added = add(&mut loaded, container, at, new).unwrap();
    let index = values(&loaded).iter().position(|value| value.id() == added).unwrap();
    let longer = kept(&loaded);
    let mut loaded = lenient().parse(&longer).unwrap();
    loaded.node_mut(values(&loaded)[index].id()).unwrap().delete().unwrap();
    assert_eq!(kept(&loaded), text, "by way of {longer:?}");
}

/// Deleting an item loses no comment that is on another line.
fn check_delete(text: &str, choose: Choose<'_>) {
    let mut doc = lenient().parse(text).unwrap();
    let container = pick(choose, &values(&doc));
    let spans = |(key, value): (Option<_>, Value<'_>)| {
        let span = value.span().unwrap();
        (key.unwrap_or(span.clone()).start..span.end, value.id())
    };
    let members = container.entries().map(|(key, value)| (key.span(), value));
    let items: Vec<_> =
        container.elements().map(|value| (None, value)).chain(members).map(spans).collect();
    if items.is_empty() {
        return;
    }
    let (span, id) = items[choose(items.len())].clone();
    doc.node_mut(id).unwrap().delete().unwrap();
    let shorter = kept(&doc);
    let left = comments(&shorter);
    // A line break within a comment ends no line.
    let flat = text.replace("#\n*/", "# */").replace("#\n ", "#  ").replace("#\n\t", "# \t");
    let start = flat[..span.start].rfind(['\n', '\r']).unwrap_or(0);
    let end = flat[span.end..].find(['\n', '\r']).map_or(text.len(), |len| span.end + len);
    for mark in comments(&text[..start]).into_iter().chain(comments(&text[end..])) {
        assert!(left.contains(&mark), "{mark} of {text:?} is not in {shorter:?}");
    }
}
