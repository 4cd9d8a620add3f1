//! The documents that are measured.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::generate::{self, Shape, Style};

/// simdjson and simd-json read this far past the end of a document.
const PADDING: usize = 64;
const SEED: u64 = 8259;
const GENERATED_BYTES: usize = 1_000_000;

/// One document. Every library reads the same buffer; only those that need the padding see it.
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
}

/// One row of a table: a document, or many that are taken in turn.
pub struct Input {
    pub name: String,
    pub texts: Vec<Text>,
}

impl Input {
    pub fn single(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), texts: vec![Text::new(bytes)] }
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
        let cannot_read = || format!("cannot read {}", folder.display());
        let mut inputs = Vec::new();
        for entry in fs::read_dir(folder).with_context(cannot_read)? {
            let path = entry.with_context(cannot_read)?.path();
            if path.extension().is_some_and(|end| end == "json") {
                inputs.push(file(&path).with_context(|| format!("cannot use {}", path.display()))?);
            }
        }
        ensure!(!inputs.is_empty(), "{} has no .json files", folder.display());
        inputs.sort_by(|a, b| a.name.cmp(&b.name));
        let name = last_part(&folder.canonicalize()?);
        Ok(Self { name, inputs })
    }

    pub fn corpus() -> Result<Self> {
        Ok(Self {
            name: "corpus".into(),
            ..Self::folder(&crate::repository().join("corpus/documents"))?
        })
    }

    pub fn generated() -> Self {
        let mut inputs = Vec::new();
        for shape in Shape::ALL {
            for style in Style::ALL {
                let name = format!("{}, {}", shape.name(), style.name());
                let json = generate::document(shape, style, GENERATED_BYTES, SEED);
                inputs.push(Input::single(name, json));
            }
        }
        let name = "generated".into();
        Self { name, inputs }
    }

    /// A branch predictor learns a small document that is parsed again and again. These have too
    /// many branches between repeats for that.
    pub fn rotations() -> Self {
        let rotation = |count, bytes| Input {
            name: format!("rotation of {count} × {bytes} B"),
            texts: generate::small_documents(count, bytes, SEED)
                .into_iter()
                .map(Text::new)
                .collect(),
        };
        Self { name: "rotations".into(), inputs: vec![rotation(8000, 100), rotation(2000, 1000)] }
    }
}

fn file(path: &Path) -> Result<Input> {
    let bytes = fs::read(path)?;
    // A stray file is better named now than by a panic minutes into the run.
    serde_json::from_slice::<serde_json::Value>(&bytes)?;
    Ok(Input::single(last_part(path), bytes))
}

fn last_part(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default();
    name.to_string_lossy().into_owned()
}
