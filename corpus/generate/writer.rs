//! The text so far, with its punctuation and white space.

use super::Rng;

/// The white space between tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// None.
    Compact,
    /// A line for each element or member, indented by two spaces a level.
    Pretty,
}

impl Style {
    pub const ALL: [Self; 2] = [Self::Compact, Self::Pretty];

    pub fn name(self) -> &'static str {
        match self {
            Self::Compact => "compact",
            Self::Pretty => "pretty",
        }
    }
}

pub(super) const ARRAY: [char; 2] = ['[', ']'];
pub(super) const OBJECT: [char; 2] = ['{', '}'];

pub(super) struct Writer {
    pub(super) out: String,
    pub(super) rng: Rng,
    style: Style,
    depth: usize,
    /// Whether the innermost open container has nothing in it yet.
    empty: bool,
}

impl Writer {
    pub(super) fn new(style: Style, approx_bytes: usize, seed: u64) -> Self {
        Self {
            // With room for the last item, so that a gigabyte does not double at the very end.
            out: String::with_capacity(approx_bytes + approx_bytes / 64 + 1024),
            rng: Rng::new(seed),
            style,
            depth: 0,
            empty: true,
        }
    }

    pub(super) fn container(&mut self, [open, close]: [char; 2], fill: impl FnOnce(&mut Self)) {
        self.out.push(open);
        self.depth += 1;
        self.empty = true;
        fill(self);
        self.depth -= 1;
        if !self.empty {
            self.new_line();
        }
        self.empty = false;
        self.out.push(close);
    }

    pub(super) fn array_of(&mut self, count: usize, mut element: impl FnMut(&mut Self)) {
        self.container(ARRAY, |w| {
            for _ in 0..count {
                w.separate();
                element(w);
            }
        });
    }

    /// Starts an element or a member.
    pub(super) fn separate(&mut self) {
        if !self.empty {
            self.out.push(',');
        }
        self.empty = false;
        self.new_line();
    }

    fn new_line(&mut self) {
        if self.style == Style::Pretty {
            self.out.push('\n');
            for _ in 0..self.depth {
                self.out.push_str("  ");
            }
        }
    }

    pub(super) fn key(&mut self, key: &str) -> &mut Self {
        self.separate();
        self.quoted(|w| w.out.push_str(key));
        self.colon();
        self
    }

    pub(super) fn colon(&mut self) {
        self.out.push(':');
        if self.style == Style::Pretty {
            self.out.push(' ');
        }
    }

    pub(super) fn quoted(&mut self, fill: impl FnOnce(&mut Self)) {
        self.out.push('"');
        fill(self);
        self.out.push('"');
    }

    pub(super) fn choice(&mut self, texts: &[&str]) {
        self.out.push_str(self.rng.pick(texts));
    }
}
