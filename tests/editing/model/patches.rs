//! Both kinds of patch, on the reference tree.

use bumpjson::{Kind, Value};

use super::tree::{Data, Tree};

pub fn unescape(token: &str) -> String {
    token.replace("~1", "/").replace("~0", "~")
}

impl Tree {
    fn find(&self, path: &str) -> Option<usize> {
        path.split('/').skip(1).try_fold(self.root, |node, token| {
            if self.is(node, Data::Array) {
                Some(self.children(node).get(token.parse::<usize>().ok()?)?.1)
            } else {
                self.member(node, &unescape(token))
            }
        })
    }

    fn find_live(&self, path: &str) -> Option<usize> {
        self.live(self.find(path)?).ok()
    }

    fn add(&mut self, path: &str, node: usize, moved: bool) -> Option<()> {
        let replace = if moved { Self::substitute } else { Self::overwrite };
        let Some((parent, last)) = path.rsplit_once('/') else {
            replace(self, self.root, node);
            return Some(());
        };
        let parent = self.live(self.resolve(self.find(parent)?)).ok()?;
        self.may_move(node, Some(parent)).ok()?;
        let len = self.children(parent).len();
        match (&self.nodes[parent].data, self.member(parent, &unescape(last))) {
            (Data::Object, Some(old)) => replace(self, old, node),
            (Data::Object, None) => self.append(parent, &unescape(last), node),
            (Data::Array, _) if last == "-" => self.append(parent, "", node),
            (Data::Array, _) => {
                self.insert(parent, last.parse().ok().filter(|&at| at <= len)?, "", node);
            }
            _ => return None,
        }
        Some(())
    }

    /// One operation of a JSON Patch. A failure may leave part of it done.
    pub fn operate(&mut self, name: &str, path: &str, from: &str, value: Value<'_>) -> Option<()> {
        match name {
            "add" => {
                let node = self.import(value, false);
                self.add(path, node, false)?;
            }
            "replace" => {
                let node = self.import(value, false);
                self.overwrite(self.find_live(path)?, node);
            }
            "remove" if !path.is_empty() => self.delete(self.find_live(path)?),
            "copy" => {
                let node = self.copy(self.find(from)?, true);
                self.add(path, node, false)?;
            }
            "move" if from == path => drop(self.find_live(from)?),
            "move" if !path.starts_with(&format!("{from}/")) => {
                let node = self.find_live(from)?;
                self.delete(node);
                self.add(path, node, true)?;
            }
            _ => return None,
        }
        Some(())
    }

    /// RFC 7396's algorithm. A failure may leave part of it done.
    pub fn merge(&mut self, node: usize, patch: Value<'_>) -> Option<()> {
        if patch.kind() != Kind::Object {
            let new = self.import(patch, false);
            self.overwrite(node, new);
            return Some(());
        }
        if !self.is(node, Data::Object) {
            let new = self.create(Data::Object);
            self.overwrite(node, new);
        }
        let object = self.live(self.resolve(node)).ok()?;
        for (key, change) in patch.members() {
            if change.is_null() {
                while let Some(member) = self.member(object, key) {
                    self.delete(member);
                }
                continue;
            }
            if self.member(object, key).is_none() {
                let member = self.create(Data::Array);
                self.append(object, key, member);
            }
            self.merge(self.member(object, key)?, change)?;
        }
        Some(())
    }
}
