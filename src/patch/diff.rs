//! Finds a JSON Patch that turns one value into another.

use alloc::string::String;
use alloc::vec::Vec;

use super::align::matching_runs;
use super::fingerprint::{Fingerprints, Side};
use super::keys::KeyList;
use super::{try_collect, try_push};
use crate::edit::Transaction;
use crate::error::{ErrorKind, Result};
use crate::tree::node::form;
use crate::tree::{Document, Kind, Step, Value, pointer};

/// About how many steps the alignment of arrays may take in one diff, unless the documents are huge.
const ALIGNMENT_WORK: usize = 1 << 27;

impl Value<'_> {
    /// A JSON Patch (RFC 6902) that turns this value into one equal to `new`.
    ///
    /// It uses `add`, `remove` and `replace`, and lines up arrays, so one element inserted anywhere is
    /// one operation. It is small, but need not be the smallest. An object with duplicate keys is
    /// replaced whole. [References](crate::build::Reference) count as the values that they show, so
    /// the patch is right for a copy of this value that has none.
    ///
    /// ```
    /// let (old, new) = (bumpjson::parse("[1, 2, 3]")?, bumpjson::parse("[0, 1, 2, 3]")?);
    /// let patch = old.root().diff(new.root())?;
    /// assert_eq!(patch.to_string(), r#"[{"op":"add","path":"/0","value":0}]"#);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// A failed allocation.
    pub fn diff(self, new: Value<'_>) -> Result<Document<'static>> {
        let fingerprints = Fingerprints::new(self, new)?;
        let nodes = self.store.nodes.len() + new.store.nodes.len();
        let find = |whole: bool| {
            Document::made_by(|edit| {
                let mut differ = Differ {
                    patch: edit.container(form::ARRAY)?,
                    edit,
                    fingerprints: &fingerprints,
                    reach: (ALIGNMENT_WORK / nodes).clamp(64, 2048),
                    allowance: super::expansion_limit(self.store, new.store),
                    path: String::new(),
                    pending: Vec::new(),
                };
                if whole {
                    differ.emit("replace", None, Some(new))
                } else {
                    differ.run(self, new)
                }?;
                Ok(differ.patch)
            })
        };
        match find(false) {
            // Many changes under long paths would make a patch far larger than the new value.
            Err(error) if error.kind() == ErrorKind::ExpansionLimit => find(true),
            result => result,
        }
    }
}

/// Two values that differ, at `step` from the first `base` bytes of the path.
struct Difference<'v> {
    base: usize,
    step: Option<Step<'v>>,
    old: Value<'v>,
    new: Value<'v>,
}

struct Differ<'d, 's, 'v> {
    edit: &'d mut Transaction<'s, 'static>,
    patch: u32,
    fingerprints: &'d Fingerprints,
    reach: usize,
    /// How many bytes of paths may still be written.
    allowance: u64,
    path: String,
    /// The next one last.
    pending: Vec<Difference<'v>>,
}

impl<'v> Differ<'_, '_, 'v> {
    fn run(&mut self, old: Value<'v>, new: Value<'v>) -> Result<()> {
        self.compare(None, old, new)?;
        while let Some(Difference { base, step, old, new }) = self.pending.pop() {
            self.path.truncate(base);
            self.descend(step)?;
            let start = self.pending.len();
            match (old.kind(), new.kind()) {
                (Kind::Array, Kind::Array) => self.arrays(old, new)?,
                (Kind::Object, Kind::Object) => self.objects(old, new)?,
                _ => self.emit("replace", None, Some(new))?,
            }
            self.pending[start..].reverse();
        }
        Ok(())
    }

    fn descend(&mut self, step: Option<Step<'_>>) -> Result<(), ErrorKind> {
        let Some(step) = step else { return Ok(()) };
        self.path.try_reserve(if let Step::Key(key) = step { 2 * key.len() + 1 } else { 21 })?;
        pointer::push(&mut self.path, step);
        Ok(())
    }

    fn compare(&mut self, step: Option<Step<'v>>, old: Value<'v>, new: Value<'v>) -> Result<()> {
        if !self.fingerprints.equal(old, new)? {
            try_push(&mut self.pending, Difference { base: self.path.len(), step, old, new })?;
        }
        Ok(())
    }

    fn objects(&mut self, old: Value<'v>, new: Value<'v>) -> Result<()> {
        let (olds, news) = (KeyList::of(old)?, KeyList::of(new)?);
        if olds.has_duplicates() || news.has_duplicates() {
            return self.emit("replace", None, Some(new));
        }
        for (key, _) in old.members().filter(|(key, _)| news.get(key).is_none()) {
            self.emit("remove", Some(Step::Key(key)), None)?;
        }
        new.members().try_for_each(|(key, value)| match olds.get(key) {
            Some(before) => self.compare(Some(Step::Key(key)), before, value),
            None => self.emit("add", Some(Step::Key(key)), Some(value)),
        })
    }

    /// Adds and removes from left to right, so each element is named by its place in `new`.
    fn arrays(&mut self, old: Value<'v>, new: Value<'v>) -> Result<()> {
        let prints =
            |side: &Side, array: Value<'_>| try_collect(array.elements().map(|e| side.of(e)));
        let prints = (prints(&self.fingerprints.old, old)?, prints(&self.fingerprints.new, new)?);
        let runs = matching_runs(&prints.0, &prints.1, self.reach)?;
        let (mut olds, mut news) = (old.elements(), new.elements());
        let (mut x, mut y) = (0, 0);
        for run in runs {
            // What lies between two runs is paired up as far as it goes.
            while x < run.old + run.len || y < run.new + run.len {
                let step = Some(Step::Position(y));
                let in_gap = (x < run.old, y < run.new);
                let before = if in_gap == (false, true) { None } else { olds.next() };
                let after = if in_gap == (true, false) { None } else { news.next() };
                match (before, after) {
                    (Some(before), Some(after)) => self.compare(step, before, after)?,
                    (Some(_), None) => self.emit("remove", step, None)?,
                    (None, _) => self.emit("add", step, after)?,
                }
                (x, y) = (x + usize::from(before.is_some()), y + usize::from(after.is_some()));
            }
        }
        Ok(())
    }

    fn emit(&mut self, name: &str, step: Option<Step<'_>>, value: Option<Value<'_>>) -> Result<()> {
        let base = self.path.len();
        self.descend(step)?;
        let left = self.allowance.checked_sub(self.path.len() as u64);
        self.allowance = left.ok_or(ErrorKind::ExpansionLimit)?;
        let edit = &mut *self.edit;
        let operation = edit.container(form::OBJECT)?;
        for (key, text) in [("op", name), ("path", &self.path)] {
            let (key, text) =
                (edit.text(form::MADE_STRING, key)?, edit.text(form::MADE_STRING, text)?);
            edit.fill(operation, Some(key), text);
        }
        if let Some(value) = value {
            let (key, value) = (edit.text(form::MADE_STRING, "value")?, edit.import(value)?);
            edit.fill(operation, Some(key), value);
        }
        edit.fill(self.patch, None, operation);
        self.path.truncate(base);
        Ok(())
    }
}
