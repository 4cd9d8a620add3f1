//! A plain tree of vectors, whose edits are too simple to be wrong.

use std::fmt;

use bumpjson::{Kind, Options, Value};

use crate::Choices;

/// Unlike serde_json's tree, it keeps the order of members, equal keys and the text of numbers.
#[derive(Clone, Debug, PartialEq)]
pub enum Model {
    /// Its JSON text.
    Scalar(String),
    Array(Vec<Model>),
    Object(Vec<(String, Model)>),
}

impl Model {
    pub fn of(value: Value<'_>) -> Self {
        match value.kind() {
            Kind::Array => Self::Array(value.elements().map(Self::of).collect()),
            Kind::Object => Self::Object(
                value.members().map(|(key, value)| (key.into(), Self::of(value))).collect(),
            ),
            _ => Self::Scalar(value.to_json()),
        }
    }

    /// The value of `text` if that is JSON of a modest size, or else an invented one.
    pub fn parse_or_invent(text: &[u8], choices: &mut Choices<'_>) -> Self {
        match Options::new().max_depth(32).max_size(8 << 10).parse(text) {
            Ok(doc) => Self::of(doc.root()),
            Err(_) => Self::invent(choices),
        }
    }

    /// Some containers have more than the 16 elements or 32 members above which they get an index.
    pub fn invent(choices: &mut Choices<'_>) -> Self {
        let number = |n: usize| Self::Scalar(n.to_string());
        match choices.below(8) {
            0 => Self::Array((0..choices.below(150)).map(number).collect()),
            1 => Self::Object(
                (0..choices.below(150)).map(|n| (format!("k{n}"), number(n))).collect(),
            ),
            2 => Self::Array(vec![Self::invent_scalar(choices), Self::Object(Vec::new())]),
            3 => Self::Object(vec![(Self::invent_key(choices), Self::invent_scalar(choices))]),
            _ => Self::invent_scalar(choices),
        }
    }

    fn invent_scalar(choices: &mut Choices<'_>) -> Self {
        let texts = ["null", "true", "0", "1", "1.0", "-1e400", "\"\"", "\"é\"", r#""a\n\u0000""#];
        Self::Scalar(choices.pick(&texts).into())
    }

    /// Keys come from a small set, so that they meet.
    pub fn invent_key(choices: &mut Choices<'_>) -> String {
        match choices.byte() {
            n @ ..240 => format!("k{n}"),
            n => ["", "K1", "a/b", "~", "-", "0", "\"\n", "é"][usize::from(n % 8)].into(),
        }
    }

    /// How many values it holds, itself included.
    pub fn size(&self) -> usize {
        1 + (0..self.count()).map(|at| self.at(&[at]).size()).sum::<usize>()
    }

    /// How many children it has.
    pub fn count(&self) -> usize {
        match self {
            Self::Scalar(_) => 0,
            Self::Array(elements) => elements.len(),
            Self::Object(members) => members.len(),
        }
    }

    /// The position of the first member with this key.
    pub fn find(&self, key: &str) -> Option<usize> {
        let Self::Object(members) = self else { return None };
        members.iter().position(|member| member.0 == key)
    }

    /// The key of the member at this position.
    pub fn key(&self, at: usize) -> Option<&str> {
        if let Self::Object(members) = self { Some(&members[at].0) } else { None }
    }

    /// The way to some value, as positions and as a JSON Pointer.
    pub fn choose(&self, choices: &mut Choices<'_>) -> (Vec<usize>, String) {
        let (mut path, mut pointer, mut here) = (Vec::new(), String::new(), self);
        for _ in 0..choices.below(4) {
            let (at, token) = match here {
                Self::Array(elements) if !elements.is_empty() => {
                    let at = choices.below(elements.len());
                    (at, at.to_string())
                }
                Self::Object(members) if !members.is_empty() => {
                    let key = &members[choices.below(members.len())].0;
                    (here.find(key).unwrap(), Self::token(key))
                }
                _ => break,
            };
            path.push(at);
            pointer = format!("{pointer}/{token}");
            here = here.at(&[at]);
        }
        (path, pointer)
    }

    /// A key as it stands in a JSON Pointer.
    pub fn token(key: &str) -> String {
        key.replace('~', "~0").replace('/', "~1")
    }

    pub fn at(&self, path: &[usize]) -> &Self {
        path.iter().fold(self, |parent, &at| match parent {
            Self::Scalar(_) => unreachable!(),
            Self::Array(elements) => &elements[at],
            Self::Object(members) => &members[at].1,
        })
    }

    pub fn at_mut(&mut self, path: &[usize]) -> &mut Self {
        path.iter().fold(self, |parent, &at| match parent {
            Self::Scalar(_) => unreachable!(),
            Self::Array(elements) => &mut elements[at],
            Self::Object(members) => &mut members[at].1,
        })
    }

    /// Takes out the value at `path`, unless that is the root.
    pub fn take(&mut self, path: &[usize]) -> Option<Self> {
        let (&at, parent) = path.split_last()?;
        Some(match self.at_mut(parent) {
            Self::Scalar(_) => unreachable!(),
            Self::Array(elements) => elements.remove(at),
            Self::Object(members) => members.remove(at).1,
        })
    }

    /// Inserts into an array at `position`, or into an object at `key`. Returns whether it could.
    pub fn insert(&mut self, position: usize, key: &str, value: Self) -> bool {
        match (self.find(key), self) {
            (Some(at), Self::Object(members)) => members[at].1 = value,
            (None, Self::Object(members)) => members.push((key.into(), value)),
            (_, Self::Array(elements)) if position <= elements.len() => {
                elements.insert(position, value);
            }
            _ => return false,
        }
        true
    }

    /// Sets the value at the end of `steps`, and makes its parents. Returns whether it could.
    pub fn set_at(&mut self, steps: &[String], value: Self) -> bool {
        let Some((step, rest)) = steps.split_first() else {
            *self = value;
            return true;
        };
        let null = Self::Scalar("null".into());
        if *self == null {
            *self = Self::Object(Vec::new());
        }
        let len = self.count();
        let at = match self {
            Self::Array(_) if step == "-" => Some(len),
            Self::Array(_) => step.parse().ok(),
            _ => self.find(step).or(Some(len)),
        };
        at.is_some_and(|at| {
            (at < len || self.insert(at, step, null)) && self.at_mut(&[at]).set_at(rest, value)
        })
    }

    /// Asks `keep` about each child, and if `deep`, first about all that is below it.
    pub fn retain(&mut self, deep: bool, keep: &mut dyn FnMut() -> bool) {
        let mut visit = |child: &mut Self| {
            if deep {
                child.retain(true, keep);
            }
            keep()
        };
        match self {
            Self::Scalar(_) => {}
            Self::Array(elements) => elements.retain_mut(visit),
            Self::Object(members) => members.retain_mut(|member| visit(&mut member.1)),
        }
    }
}

/// Compact JSON.
impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let comma = |at| if at == 0 { "" } else { "," };
        match self {
            Self::Scalar(text) => f.write_str(text),
            Self::Array(elements) => {
                f.write_str("[")?;
                for (at, element) in elements.iter().enumerate() {
                    write!(f, "{}{element}", comma(at))?;
                }
                f.write_str("]")
            }
            Self::Object(members) => {
                f.write_str("{")?;
                for (at, (key, value)) in members.iter().enumerate() {
                    write!(f, "{}{}:{value}", comma(at), serde_json::Value::from(key.as_str()))?;
                }
                f.write_str("}")
            }
        }
    }
}
