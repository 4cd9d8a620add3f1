//! A PATH of either kind, and what `get`, `set` and `delete` do with it.

use std::borrow::Cow;

use bumpjson::{Document, JsonPath, Result, Value};

#[derive(Clone)]
pub enum Target {
    /// Names one value, which must be there.
    Pointer(String),
    /// Selects any number.
    Query(JsonPath),
}

/// Checks the form of a JSON Pointer.
pub fn pointer(text: &str) -> Result<String, String> {
    match Document::default().root().require::<Option<bool>>(text) {
        Ok(_) => Ok(text.into()),
        Err(error) => {
            // clap has quoted the pointer already.
            let message = error.plain_message().to_string();
            Err(message.strip_prefix(&format!("{text}: ")).unwrap_or(&message).into())
        }
    }
}

impl Target {
    pub fn parse(text: &str) -> Result<Self, String> {
        if !text.starts_with('$') {
            // What jq writes as `.a[].b` has no pointer, but it has a query.
            let query = format!("${}", text.replace(".[", "[").replace("[]", "[*]"));
            return pointer(text).map(Self::Pointer).map_err(|message| {
                let fits = text.contains(['*', ':', '?']) || text.contains("[]");
                match fits && JsonPath::parse(&query).is_ok() {
                    true => format!("a JSONPath starts with `$`; did you mean `{query}`?"),
                    false => message,
                }
            });
        }
        let query = JsonPath::parse(text).map(Self::Query);
        query.map_err(|error| {
            let (column, excerpt) = (error.column().unwrap_or(1), error.excerpt().unwrap_or(""));
            format!("column {column}: {}\n{excerpt}", error.plain_message())
        })
    }

    pub fn limited(&self, steps: Option<u64>) -> Self {
        match (self.clone(), steps) {
            (Self::Query(query), Some(steps)) => Self::Query(query.max_work(steps)),
            (target, _) => target,
        }
    }

    pub fn set(&self, document: &mut Document<'_>, value: Value<'_>) -> Result<()> {
        match self {
            Self::Query(query) => {
                let ids = query.select_ids(document.root())?;
                ids.into_iter().try_for_each(|id| document.node_mut(id)?.set(value))
            }
            Self::Pointer(pointer) => match member(document, pointer) {
                Some((object, key)) => {
                    document.pointer_mut(object)?.replace_all(&key, value).map(drop)
                }
                None => document.set_pointer(pointer, value).map(drop),
            },
        }
    }

    pub fn delete(&self, document: &mut Document<'_>) -> Result<()> {
        match self {
            Self::Query(query) => {
                let ids = query.select_ids(document.root())?;
                ids.into_iter().try_for_each(|id| document.node_mut(id)?.delete())
            }
            Self::Pointer(pointer) => match member(document, pointer) {
                Some((object, key)) => document.pointer_mut(object)?.remove_all(&key).map(drop),
                None => document.pointer_mut(pointer)?.delete(),
            },
        }
    }
}

/// The object's pointer and the key, if `pointer` names a member that is there. An edit takes every
/// member with that key, since readers differ on which of them counts.
fn member<'p>(document: &Document<'_>, pointer: &'p str) -> Option<(&'p str, Cow<'p, str>)> {
    let (object, step) = pointer.rsplit_once('/')?;
    let unescaped = || step.replace("~1", "/").replace("~0", "~").into();
    let key: Cow<'_, str> = if step.contains('~') { unescaped() } else { step.into() };
    document.root().pointer(object)?.get(&*key).map(|_| (object, key))
}
