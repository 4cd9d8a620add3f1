//! The containers that are being printed, and their styles, which are only worked out for new text.

use super::gap::Gap;
use super::plan::{Entry, NOWHERE, Role, Shape};
use super::source::{Source, Stack, try_push};
use super::style::Style;
use crate::error::ErrorKind;

#[derive(Clone, Copy)]
pub(super) struct Frame {
    /// Where its part of `Plan::entries` and of `Plan::removed` starts.
    pub(super) base: (usize, usize),
    /// The entry to print next.
    pub(super) next: usize,
    /// `None` for a new container.
    pub(super) shape: Option<Shape>,
    /// The start of the value that a new container was set over, or `NOWHERE`.
    pub(super) replaces: u32,
    /// The start of the gap whose tail belongs to what was last printed, or `NOWHERE`.
    pub(super) tail: u32,
    pub(super) object: bool,
    pub(super) has_items: bool,
    pub(super) is_shifted: bool,
    /// Whether a reference shows it. It then counts as new, and so does all in it.
    pub(super) is_shown: bool,
    /// Whether the walk has come to new items at the end of compact text, which need no style.
    pub(super) is_compact: bool,
}

impl Frame {
    /// Whether `entry` came straight after what was last printed in the source too.
    #[inline]
    pub(super) fn adjoins(&self, entry: &Entry) -> bool {
        let has_gap = entry.role != Role::New && entry.gap != NOWHERE;
        has_gap && entry.gap == self.tail && entry.removed().is_empty()
    }

    /// Whether a [compact](Self::is_compact) frame has no comment to print after its last item.
    #[inline]
    pub(super) fn has_no_tail(&self) -> bool {
        self.tail == NOWHERE || self.shape.is_some_and(|shape| shape.close == self.tail)
    }
}

/// What has been learnt about a frame.
struct Learnt<'s> {
    style: Style<'s>,
    /// The style of its last element, once a new container has asked for a model.
    sibling: Option<Option<Style<'s>>>,
    /// The gap that its last new item imitated.
    gap: Option<Gap>,
}

pub(super) struct Frames<'s> {
    open: Stack<Frame, 6>,
    /// For the outermost of `open`.
    learnt: Stack<Learnt<'s>, 2>,
}

impl<'s> Frames<'s> {
    #[inline]
    pub(super) fn new() -> Self {
        Self { open: Stack::new(), learnt: Stack::new() }
    }

    #[inline]
    pub(super) fn top(&mut self) -> Option<&mut Frame> {
        self.open.last_mut()
    }

    #[inline]
    pub(super) fn push(&mut self, frame: Frame) -> Result<(), ErrorKind> {
        try_push(&mut self.open, frame)
    }

    #[inline]
    pub(super) fn pop(&mut self) {
        self.open.pop();
        self.learnt.truncate(self.open.len());
    }

    /// The style of the innermost container.
    #[inline]
    pub(super) fn style(&mut self, source: &mut Source<'s>) -> Result<&Style<'s>, ErrorKind> {
        while self.learnt.len() < self.open.len() {
            self.learn_next(source)?;
        }
        Ok(self.learnt.last().map_or(&Style::OUTSIDE, |learnt| &learnt.style))
    }

    /// [`Gap::at`] in the innermost container, which does not read one gap again for each new item.
    pub(super) fn model_gap(
        &mut self,
        source: &mut Source<'s>,
        start: u32,
    ) -> Result<Gap, ErrorKind> {
        self.style(source)?;
        let known = self.learnt.last().and_then(|learnt| learnt.gap);
        let known = known.filter(|gap| gap.start == start as usize);
        let gap = known.unwrap_or_else(|| Gap::at(source.text, start as usize));
        if let Some(learnt) = self.learnt.last_mut() {
            learnt.gap = Some(gap);
        }
        Ok(gap)
    }

    fn learn_next(&mut self, source: &mut Source<'s>) -> Result<(), ErrorKind> {
        let frame = self.open[self.learnt.len()];
        let parent = self.learnt.last().map_or(Style::OUTSIDE, |learnt| learnt.style);
        let style = match frame.shape {
            Some(shape) => parent.of_parsed(source, shape),
            None => match model(source, &parent, frame.replaces)? {
                Some(model) => parent.of_new(Some(&model)),
                None => parent.of_new(self.sibling(source)?.as_ref()),
            },
        };
        try_push(&mut self.learnt, Learnt { style, sibling: None, gap: None })
    }

    /// The model for a new element of the last frame that has a style, if that is a parsed array.
    fn sibling(&mut self, source: &mut Source<'s>) -> Result<Option<Style<'s>>, ErrorKind> {
        let Some(at) = self.learnt.len().checked_sub(1) else { return Ok(None) };
        let (frame, learnt) = (self.open[at], &mut self.learnt[at]);
        if let (None, Some(shape), false) = (learnt.sibling, frame.shape, frame.object) {
            let last = Gap::at(source.text, shape.last as usize).end as u32;
            learnt.sibling = Some(model(source, &learnt.style, last)?);
        }
        Ok(learnt.sibling.flatten())
    }
}

/// The style of the value at `start`, if it is a container with something in it.
fn model<'s>(
    source: &mut Source<'s>,
    parent: &Style<'s>,
    start: u32,
) -> Result<Option<Style<'s>>, ErrorKind> {
    if start == NOWHERE || !matches!(source.text.get(start as usize), Some(b'[' | b'{')) {
        return Ok(None);
    }
    let shape = Shape::of(source, start as usize)?;
    Ok((!shape.is_empty()).then(|| parent.of_parsed(source, shape)))
}
