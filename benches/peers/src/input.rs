//! The documents that are measured.

use std::path::Path;
use std::{fs, mem};

use anyhow::{Context, Result};

use crate::generate::{self, Shape, Style};

/// simdjson and simd-json read this far past the end of a document.
pub const PADDING: usize = 64;
pub const SEED: u64 = 8259;
pub const GENERATED_BYTES: usize = 1_000_000;

/// One document. Every library reads the same buffer; only those that need the padding see it.
#[derive(Clone)]
pub struct Text {
    padded: Vec<u8>,
}

impl Text {
    pub fn new(bytes: impl Into<Vec<u8>>) -> Self {
        let mut padded = bytes.into();
        padded.reserve_exact(PADDING);
        padded.extend([0; PADDING]);
        Self { padded }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.padded.len() - PADDING
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.padded[..self.len()]
    }

    #[inline]
    pub fn padded(&self) -> &[u8] {
        &self.padded
    }

    /// The lines that are not blank.
    pub fn lines(&self) -> impl Iterator<Item = &[u8]> {
        let (bytes, mut start) = (self.bytes(), 0);
        let ends = memchr::memchr_iter(b'\n', bytes).chain([bytes.len()]);
        let lines = ends.map(move |end| &bytes[mem::replace(&mut start, end + 1)..end]);
        lines.filter(|line| !line.trim_ascii_start().is_empty())
    }
}

/// One row of a table: a document, or many that are taken in turn.
#[derive(Clone)]
pub struct Input {
    pub name: String,
    pub texts: Vec<Text>,
    /// What a workload has worked out beforehand for its jobs, in a form of its own.
    pub plan: String,
}

impl Input {
    pub fn single(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self::many(name, [bytes])
    }

    pub fn many(name: impl Into<String>, texts: impl IntoIterator<Item: Into<Vec<u8>>>) -> Self {
        let texts = texts.into_iter().map(Text::new).collect();
        Self { name: name.into(), texts, plan: String::new() }
    }

    pub fn bytes(&self) -> usize {
        self.texts.iter().map(Text::len).sum()
    }

    pub fn longest(&self) -> usize {
        self.texts.iter().map(Text::len).max().unwrap_or(0)
    }
}

/// The inputs that share a table and a geometric mean.
pub struct InputSet {
    pub name: String,
    pub inputs: Vec<Input>,
}

impl InputSet {
    /// The `.json` files in a folder, under the folder's own name.
    pub fn folder(folder: &Path) -> Result<Self> {
        let inputs = files(folder, &["json"], |text| check_json(text.bytes()))?;
        let name = last_part(&folder.canonicalize()?);
        Ok(Self { name, inputs })
    }

    pub fn corpus() -> Result<Self> {
        Ok(Self {
            name: "corpus".into(),
            ..Self::folder(&crate::repository().join("corpus/documents"))?
        })
    }

    /// The shapes that are mostly strings, and the rest. Indentation is little of the first.
    pub fn generated() -> [Self; 2] {
        use Shape::*;
        let input = |shape: Shape, style: Style| {
            let json = generate::document(shape, style, GENERATED_BYTES, SEED);
            Input::single(format!("{}, {}", shape.name(), style.name()), json)
        };
        let text = [NonLatin, Escapes, SourceCode, Prose, NestedJson, EscapedNonLatin];
        let data = Shape::ALL.into_iter().filter(|shape| !text.contains(shape));
        let data = data.flat_map(|shape| Style::ALL.map(|style| input(shape, style)));
        [
            Self {
                name: "text shapes".into(),
                inputs: text.map(|shape| input(shape, Style::Compact)).into(),
            },
            Self { name: "data shapes".into(), inputs: data.collect() },
        ]
    }

    /// A branch predictor learns a small document that is parsed again and again. These have too
    /// many branches between repeats for that.
    pub fn rotations() -> Self {
        let rotation = |count, bytes| {
            let texts = generate::small_documents(count, bytes, SEED);
            Input::many(format!("rotation of {count} × {bytes} B"), texts)
        };
        Self { name: "rotations".into(), inputs: vec![rotation(8000, 100), rotation(2000, 1000)] }
    }
}

/// The files of JSON Lines in a folder.
pub fn lines_in(folder: &Path) -> Result<Vec<Input>> {
    files(folder, &["jsonl", "ndjson"], |text| text.lines().try_for_each(check_json))
}

fn files(folder: &Path, endings: &[&str], check: fn(&Text) -> Result<()>) -> Result<Vec<Input>> {
    let file = |path: &Path| -> Result<Input> {
        let input = Input::single(last_part(path), fs::read(path)?);
        check(&input.texts[0])?;
        Ok(input)
    };
    let cannot_read = || format!("cannot read {}", folder.display());
    let mut inputs = Vec::new();
    for entry in fs::read_dir(folder).with_context(cannot_read)? {
        let path = entry.with_context(cannot_read)?.path();
        if path.extension().is_some_and(|end| endings.iter().any(|&ending| end == ending)) {
            inputs.push(file(&path).with_context(|| format!("cannot use {}", path.display()))?);
        }
    }
    inputs.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(inputs)
}

/// A stray file is better named now than by a panic minutes into the run.
fn check_json(bytes: &[u8]) -> Result<()> {
    serde_json::from_slice::<serde_json::Value>(bytes)?;
    Ok(())
}

fn last_part(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default();
    name.to_string_lossy().into_owned()
}
