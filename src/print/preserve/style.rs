//! Learns how to lay out new text from the text around it.

use super::gap::{Gap, comments, indentation, next_token};
use super::plan::Shape;
use super::source::Source;

/// Indentation from the text, and then so many further levels.
#[derive(Clone, Copy, Default)]
pub(super) struct Indent<'s> {
    pub(super) text: &'s [u8],
    pub(super) levels: usize,
}

impl<'s> Indent<'s> {
    fn new(text: &'s [u8]) -> Self {
        Self { text, levels: 0 }
    }

    fn deeper(self) -> Self {
        Self { levels: self.levels + 1, ..self }
    }
}

/// One blank, or nothing.
pub(super) type Space = Option<u8>;

/// The layout of one container. What it does not show itself, it takes from the one around it.
#[derive(Clone, Copy)]
pub(super) struct Style<'s> {
    /// Whether an item added at the end starts a line.
    pub(super) breaks: bool,
    /// Whether the first item starts a line.
    opens_line: bool,
    pub(super) trailing_comma: bool,
    newline: Option<&'s [u8]>,
    /// One level of indentation.
    pub(super) unit: &'s [u8],
    /// The indentation of the closing bracket's line.
    pub(super) outer: Indent<'s>,
    /// The indentation of the items, if any starts a line.
    inner: Option<Indent<'s>>,
    /// Before and after.
    colon: Option<[Space; 2]>,
    comma: Option<[Space; 2]>,
    /// Inside the brackets of an array, and of an object, on one line.
    padding: [Space; 2],
}

impl<'s> Style<'s> {
    /// With nothing to learn from, new text is compact.
    pub(super) const OUTSIDE: Self = Self {
        breaks: false,
        opens_line: false,
        trailing_comma: false,
        newline: None,
        unit: b"  ",
        outer: Indent { text: b"", levels: 0 },
        inner: None,
        colon: None,
        comma: None,
        padding: [None; 2],
    };

    /// The style of a container of the text that stands in this one.
    pub(super) fn of_parsed(&self, source: &Source<'s>, shape: Shape) -> Self {
        let text = source.text;
        let first = &Gap::at(text, shape.first as usize);
        let last = &Gap::at(text, shape.last as usize);
        let close = &Gap::at(text, shape.close as usize);
        let object = text[first.start - 1] == b'{';
        let outer = close.line(text).map_or(self.indent(), |line| Indent::new(line.1));
        let mut style = Self { outer, breaks: last.breaks, opens_line: first.breaks, ..*self };
        let newline = [last, first, close].iter().find_map(|gap| gap.line(text));
        style.newline = newline.map(|line| line.0).or(self.newline);

        let indent_of = |gap: &Gap| match shape.is_empty() {
            true => comments(text, gap.tail()).find_map(|comment| indentation(text, comment.start)),
            false => gap.line(text).map(|line| line.1),
        };
        style.inner = indent_of(last).or(indent_of(first)).map(Indent::new);
        if let Some(unit) = indent_of(first).and_then(|indent| indent.strip_prefix(outer.text))
            && outer.levels == 0
            && (close.breaks || !unit.is_empty())
        {
            style.unit = unit;
        }
        if !first.breaks {
            let padding =
                if first.tail_has_comment { Some(b' ') } else { space(text, first.start) };
            style.padding[usize::from(object)] = padding;
        }
        if shape.is_empty() {
            style.inner = style.inner.or(close.breaks.then(|| outer.deeper()));
            style.trailing_comma = close.breaks && self.ends_lines_with_commas();
            return style;
        }
        style.trailing_comma = close.comma.is_some();
        if let Some(comma) = last.comma.filter(|_| !last.breaks) {
            style.learn_separator(text, comma);
        }
        if object {
            style.learn_separator(text, next_token(text, source.scalar_end(last.end)));
        } else if style.colon.is_none() && matches!(text[last.end], b'[' | b'{') {
            // An array has no colon, and may have no comma. Its last element may start with one.
            let inside = next_token(text, last.end + 1);
            let is_scalar = !matches!(text.get(inside), Some(b'[' | b'{' | b']' | b'}'));
            let after = is_scalar.then(|| next_token(text, source.scalar_end(inside)));
            if let Some(at) =
                after.filter(|&at| style.comma.is_none() || text.get(at) == Some(&b':'))
            {
                style.learn_separator(text, at);
            }
        }
        style
    }

    fn learn_separator(&mut self, text: &[u8], at: usize) {
        let around = Some([space(text, at - 1), space(text, at + 1)]);
        match text.get(at) {
            Some(b':') => self.colon = around,
            Some(b',') => self.comma = around,
            _ => {}
        }
    }

    /// The style of a new container in this one. `model` is that of a container to imitate.
    pub(super) fn of_new(&self, model: Option<&Self>) -> Self {
        let (breaks, trailing_comma) = match model {
            Some(model) => (model.opens_line, model.trailing_comma),
            None => (self.breaks, self.ends_lines_with_commas()),
        };
        let outer = self.indent();
        let inner = breaks.then(|| outer.deeper());
        Self { breaks, opens_line: breaks, trailing_comma, outer, inner, ..*model.unwrap_or(self) }
    }

    fn ends_lines_with_commas(&self) -> bool {
        self.breaks && self.trailing_comma
    }

    /// The indentation of the lines that the items are on.
    pub(super) fn indent(&self) -> Indent<'s> {
        self.inner.unwrap_or(self.outer)
    }

    /// The indentation for an item that starts a line.
    pub(super) fn item_indent(&self) -> Indent<'s> {
        self.inner.unwrap_or(self.outer.deeper())
    }

    pub(super) fn newline(&self, text: &[u8]) -> &'s [u8] {
        self.newline.unwrap_or(if text.ends_with(b"\r\n") { b"\r\n" } else { b"\n" })
    }

    pub(super) fn colon(&self) -> [Space; 2] {
        self.colon.unwrap_or_else(|| self.guess(self.comma))
    }

    pub(super) fn comma(&self) -> [Space; 2] {
        self.comma.unwrap_or_else(|| self.guess(self.colon))
    }

    pub(super) fn padding(&self, object: bool) -> Space {
        self.padding[usize::from(object)]
    }

    /// The spaces around a comma by those around a colon, or the other way. Failing that, a text
    /// with lines was written to be read.
    fn guess(&self, other: Option<[Space; 2]>) -> [Space; 2] {
        let spaced = other.map_or(self.newline.is_some(), |[_, after]| after.is_some());
        [None, spaced.then_some(b' ')]
    }
}

fn space(text: &[u8], at: usize) -> Space {
    match text.get(at)? {
        b' ' | b'\n' | b'\r' => Some(b' '),
        b'\t' => Some(b'\t'),
        _ => None,
    }
}
